"""Changes to the file that a test proposes: tried in memory, shown as YAML, and applied."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from signalk_radsafe.config.load import load
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.schema import Config
from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.editing.in_place import Edits, at, edit, with_value
from signalk_radsafe.setup.editing.writing import on_one_line


def as_written(model: BaseModel) -> dict[str, Any]:
    """Its keys that the file gives."""
    return {key: value for key, value in model if key in model.model_fields_set}


def plain(value: Any) -> Any:
    """As the file would have it."""
    if isinstance(value, BaseModel):
        return plain(as_written(value))
    if isinstance(value, dict):
        # `equals: false` is held as a number, which an owner would not know for their own.
        words = {"equals": bool(value["equals"])} if value.get("equals") in (0, 1) else {}
        return {key: plain(each) for key, each in (value | words).items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def mended(config: Config, mend: Edits) -> Config:
    data = plain(config)
    for place, value in mend.items():
        data = with_value(data, place, plain(value))
    return Config.model_validate(data)


def applied(file: Path, text: str, mend: Edits, tested: Config) -> str:
    """Only the values that differ are changed, so the rest stays as the owner wrote it. Raises UserError."""
    data = plain(load(file, text))
    for place, value in mend.items():
        if at(data, place) not in (at(plain(tested), place), plain(value)):
            raise UserError("That input has been changed since the test.", "Test it again.")
        text = edit(text, _differences(place, at(data, place), plain(value)))
    return text


def _differences(place: KeyPath, old: Any, new: Any) -> dict[KeyPath, Any]:
    steps: Iterable[str | int]
    if isinstance(old, dict) and isinstance(new, dict):
        steps = new | old
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        steps = range(len(new))
    else:
        return {} if old == new else {place: new}
    found = (_differences((*place, step), at(old, (step,)), at(new, (step,))) for step in steps)
    return {place: value for each in found for place, value in each.items()}


def as_yaml(mends: Iterable[Edits]) -> str:
    """Each key that changes is on one line, under those that lead to it."""
    lines, shown = [], set[KeyPath]()
    for place, value in sorted((each for mend in mends for each in mend.items()), key=lambda each: each[0]):
        for depth, step in enumerate(place[:-1]):
            if place[: depth + 1] not in shown:
                shown.add(place[: depth + 1])
                lines.append(f"{'  ' * depth}{on_one_line(step)}:")
        last, written = place[-1], on_one_line(plain(value))
        entry = (
            f"- {written}  # in place of sensor {last + 1}" if isinstance(last, int) else f"{last}: {written}"
        )
        lines.append("  " * (len(place) - 1) + entry)
    return "".join(f"{line}\n" for line in lines)
