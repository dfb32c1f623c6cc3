"""Puts what has been typed into the file's text. What cannot go in is handed back, so the page can keep it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from signalk_radsafe.config.problems import ConfigError, KeyPath
from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.editing.in_place import read
from signalk_radsafe.setup.server.cards import ends_of_a_span
from signalk_radsafe.setup.server.changes import changed
from signalk_radsafe.setup.server.checks import metres_at

Typed = Mapping[KeyPath, str | bool]


class Refusal(NamedTuple):
    why: str
    is_a_mistake: bool = True
    """False where it only waits for the other end of its zone."""


def with_typed(file: Path, text: str, typed: Typed, *, is_final: bool) -> tuple[str, dict[KeyPath, Refusal]]:
    """`is_final`: the owner has pressed Save, so no other end is to come."""
    new, refused = text, dict[KeyPath, Refusal]()
    for place, value in typed.items():
        try:
            new = changed(file, new, {"do": "set", "place": list(place), "value": value})
        except ConfigError:
            refused[place] = Refusal("The file has a mistake. Mend that first, under File.")
        except UserError as error:
            refused[place] = Refusal(f"{error.cause} {error.fix}".strip())
    accepted = [place for place in typed if place not in refused]
    swapped = {place: _swapped(read(new), place, typed, is_final=is_final) for place in accepted}
    if not (held := {place: each for place, each in swapped.items() if each}):
        return new, refused
    new, refused = with_typed(
        file, text, {key: each for key, each in typed.items() if key not in held}, is_final=is_final
    )
    return new, refused | held


def _swapped(data: Any, place: KeyPath, typed: Typed, *, is_final: bool) -> Refusal | None:
    if not (ends := ends_of_a_span(place)):
        return None
    (low_at, low), (high_at, high) = ends.items()
    if metres_at(data, low_at, 0) <= metres_at(data, high_at, float("inf")):
        return None
    if is_final or typed.keys() >= ends.keys():
        return Refusal(f"'{low}' must be less than '{high}'.")
    return Refusal(f"Now type '{high if place == low_at else low}'.", is_a_mistake=False)
