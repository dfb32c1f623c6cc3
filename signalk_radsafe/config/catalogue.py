"""Radars whose makers have published safe distances."""

import csv
import difflib
import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from signalk_radsafe.physics.limits import LABEL_LEVELS

CONFIRM_NOTE = "Confirm the catalogue's figures against your radar's handbook."
ROTATING_NOTE = (
    "The maker's figures assume a turning antenna and rely on its stall cut-out. "
    "With the antenna stopped, the distances would be 14 to 18 times larger."
)


@dataclass(frozen=True)
class Model:
    name: str
    metres: dict[float, float]
    assumes_rotation: bool
    antenna_length_m: float
    vertical_beamwidth_deg: float | None
    source: str


@cache
def models() -> tuple[Model, ...]:
    table = files(__package__).joinpath("radar-models.csv").read_text(encoding="utf-8")
    return tuple(_model(row) for row in csv.DictReader(table.splitlines()))


def find(name: str) -> Model | None:
    return next((model for model in models() if _folded(model.name) == _folded(name)), None)


def near(name: str) -> list[str]:
    """The names most like `name`, those that contain it first."""
    names = {_folded(model.name): model.name for model in models()}
    wanted = _folded(name)
    containing = [key for key in names if wanted and wanted in key]
    return [names[key] for key in dict.fromkeys(containing + difflib.get_close_matches(wanted, names))][:3]


def _folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def _model(row: dict[str, str]) -> Model:
    cells = {level: row[f"at_{level:g}_m"] for level in LABEL_LEVELS}
    return Model(
        name=row["model"],
        metres={level: float(cell) for level, cell in cells.items() if cell},
        assumes_rotation=row["basis"] == "rotating",
        antenna_length_m=float(row["antenna_length_m"]),
        vertical_beamwidth_deg=float(row["vertical_beamwidth_deg"] or 0) or None,
        source=row["source"],
    )
