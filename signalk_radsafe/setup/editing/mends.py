"""Changes to the configuration that are proposed: tried in memory, shown as YAML, and applied."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from signalk_radsafe.config.document import read_text
from signalk_radsafe.config.load import load
from signalk_radsafe.config.problems import Place
from signalk_radsafe.config.schema import Config
from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.editing.file import revision, save
from signalk_radsafe.setup.editing.in_place import at, edit
from signalk_radsafe.setup.editing.writing import on_one_line

Mend = dict[tuple[str, ...], Any]
"""The new value of each key, by the keys that lead to it. None removes it."""


def setting(*place: str, to: Any) -> Mend:
    return {place: to}


def as_written(model: BaseModel) -> dict[str, Any]:
    """Its keys that the file gives."""
    return {key: value for key, value in model if key in model.model_fields_set}


def mended(config: Config, mend: Mend) -> Config:
    data: Any = config
    for place, value in mend.items():
        data = _with(data, place, value)
    return Config.model_validate(data)


def apply(file: Path, mends: Iterable[Mend], commissioned: Config) -> str:
    """Changes the file, and gives the name of the copy that is kept. Raises UserError."""
    opened, text = revision(file), read_text(file)
    for mend in mends:
        config = load(file, text)
        for place, value in mend.items():
            if at(plain(config), place) not in (at(plain(commissioned), place), plain(value)):
                raise UserError(f"{'.'.join(place)} has been changed since the test.", "Commission again.")
        text = edit(text, as_edits(config, mend))
    return save(file, text, opened)


def as_edits(config: Config, mend: Mend) -> dict[Place, Any]:
    """Only the values that differ, so that the rest of each key stays as the owner wrote it."""
    edits: dict[Place, Any] = {}
    for place, value in mend.items():
        edits |= _differences(place, at(plain(config), place), plain(value))
    return edits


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


def _differences(place: Place, old: Any, new: Any) -> dict[Place, Any]:
    steps: Iterable[str | int]
    if isinstance(old, dict) and isinstance(new, dict):
        steps = new | old
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        steps = range(len(new))
    else:
        return {} if old == new else {place: new}
    found = (_differences((*place, step), at(old, (step,)), at(new, (step,))) for step in steps)
    return {place: value for each in found for place, value in each.items()}


def as_yaml(mends: Iterable[Mend]) -> str:
    """Each key that changes is on one line, under those that lead to it."""
    data: Any = {}
    for place, value in (each for mend in mends for each in mend.items()):
        data = _with(data, place, on_one_line(plain(value)))
    return _indented(data, "")


def _indented(data: dict[str, Any], indent: str) -> str:
    return "".join(
        f"{indent}{on_one_line(key)}:"
        + (f" {each}\n" if isinstance(each, str) else f"\n{_indented(each, indent + '  ')}")
        for key, each in data.items()
    )


def _with(data: Any, place: tuple[str, ...], value: Any) -> Any:
    if not place:
        return value
    keys = as_written(data) if isinstance(data, BaseModel) else dict(data or {})
    return keys | {place[0]: _with(keys.get(place[0]), place[1:], value)}
