"""Radars whose makers have published safe distances."""

import csv
import difflib
import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from signalk_radsafe.config.spelling import Spelling, spelling
from signalk_radsafe.physics.distances import LONGEST_DOME_M
from signalk_radsafe.physics.limits import LABEL_LEVELS

CONFIRM_NOTE = "Confirm the catalogue's figures against your radar's handbook."
ROTATING_NOTE = (
    "The maker's figures assume a turning antenna and rely on its stall cut-out. "
    "With the antenna stopped, the distances would be 14 to 18 times larger."
)
HANDBOOK_ADVICE = (
    "In its handbook, look under safety, RF radiation or safe distance for the distances to 10 W/m² and "
    "100 W/m², and in the specifications for the vertical beamwidth."
)
_LATER_MODEL = re.compile(r"digital|colou?r|plus|\+", re.IGNORECASE)
"""With one of these, a name may be that of a later radar, whose figures are not published."""


@dataclass(frozen=True)
class Model:
    name: str
    metres: dict[float, float]
    assumes_rotation: bool
    antenna_length_m: float | None
    vertical_beamwidth_deg: float | None
    source: str


@cache
def models() -> tuple[Model, ...]:
    table = files(__package__).joinpath("radar-models.csv").read_text(encoding="utf-8")
    return tuple(_model(row) for row in csv.DictReader(table.splitlines()))


@lru_cache(maxsize=64)
def find(name: str) -> Model | None:
    exact = (model for model in models() if _folded(model.name) == _folded(name))
    return next(exact, None) or (None if _LATER_MODEL.search(name) else _spelt_otherwise(spelling(name)))


def _spelt_otherwise(typed: Spelling) -> Model | None:
    if typed.maker is None and re.match(r"\d+kw", typed.model):  # Every maker has one of those.
        return None
    for model in models():
        listed = spelling(model.name)
        same_model = typed.model.removeprefix("gmr") == listed.model.removeprefix("gmr")
        kind = "dome" if (model.antenna_length_m or math.inf) <= LONGEST_DOME_M else "open array"
        if same_model and typed.may_be_by(listed.maker) and typed.antenna in (None, kind):
            return model
    return None


def perhaps_meant(name: str) -> str:
    """For a name that is not in the catalogue: those that it may be a slip for, if any."""
    return " or ".join(model.name for model in models() if _same_radar(name, model.name))


def _same_radar(typed: str, listed: str) -> bool:
    """The words may be misspelt or left out, and two digits swapped. Any other number is another radar."""
    (typed_words, typed_number), (words, number) = _split(typed), _split(listed)
    slips = [re.sub(rf"^(\d{{{at}}})(\d)(\d)", r"\1\3\2", typed_number) for at in range(3)]
    if not typed_number or not re.fullmatch(rf"({'|'.join([typed_number, *slips])})(scanner|\dkw)?", number):
        return False
    if not typed_words:
        return len(typed_number) > 3
    if len(typed_words) == 1 and typed_words[0] == "".join(words):
        return True
    known = [*words, "gmr"] if words[0] == "garmin" else words
    return all(difflib.get_close_matches(word, known, cutoff=0.75) for word in typed_words)


def _split(name: str) -> tuple[list[str], str]:
    words, *rest = re.split(r"(?=\d)", name.casefold(), maxsplit=1)
    return re.findall(r"[^\W_]+", words), _folded("".join(rest))


def _folded(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def _model(row: dict[str, str]) -> Model:
    cells = {level: row[f"at_{level:g}_m"] for level in LABEL_LEVELS}
    return Model(
        name=row["model"],
        metres={level: float(cell) for level, cell in cells.items() if cell},
        assumes_rotation=row["basis"] == "rotating",
        antenna_length_m=float(row["antenna_length_m"] or 0) or None,
        vertical_beamwidth_deg=float(row["vertical_beamwidth_deg"] or 0) or None,
        source=row["source"],
    )
