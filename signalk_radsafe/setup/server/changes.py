"""What each press, drag or typed value on the forms changes in the file's text."""

import itertools
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from signalk_radsafe.config.base import ID_PATTERN
from signalk_radsafe.config.load import load
from signalk_radsafe.config.loose_names import gives_the_shape
from signalk_radsafe.config.outputs import THE_SERVER
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.units import Unfit, measure
from signalk_radsafe.errors import UserError
from signalk_radsafe.intake.deltas import Json
from signalk_radsafe.physics.distances import WIDEST_VERTICAL_DEG
from signalk_radsafe.setup.editing.in_place import Edits, as_list, at, edit, read
from signalk_radsafe.setup.editing.mends import plain
from signalk_radsafe.setup.first_file.first_zones import BODY_M
from signalk_radsafe.setup.inputs.devices import TAG_KEYS, moved, tag_system
from signalk_radsafe.setup.inputs.search import Found
from signalk_radsafe.setup.server.card import Card, Field
from signalk_radsafe.setup.server.cards import SECTIONS, cards
from signalk_radsafe.setup.server.checks import parser, units_of
from signalk_radsafe.setup.server.dragging import dragged, written
from signalk_radsafe.setup.server.radar_card import STATES
from signalk_radsafe.text import in_ascii, printable

LONGEST_VALUE = 256
_NUMBER = re.compile(r"[-+]?(\d{1,9}([.,]\d{1,2}|\.\d{1,9})?|\.\d{1,9})", re.ASCII)
_OUTPUTS = "gpio", "nmea2000"
_RADAR_FIGURES = "safe_distance", "spec", "antenna_length_m", "assume_turning"
_ASSUMED_SHAPE = {"vertical_beamwidth_deg": WIDEST_VERTICAL_DEG, "vertical_beamwidth_assumed": True}
"""It counts only where the radar's name gives no better. Without it, the beam could be a ball."""
_TRUTHS = {"true": True, "false": False}
_GONE = "That is no longer in the file.", "Open this page again."


def changed(file: Path, text: str, change: Json) -> str:
    """Raises UserError."""
    if (make := _CHANGES.get(str(change.get("do")))) is None:
        raise UserError("There is no such change.", _GONE[1])
    return edit(text, make(file, text, change))


def with_input(text: str, place: KeyPath, kind: str, found: Found) -> tuple[str, KeyPath]:
    """Adds what a search has found to the card at `place`, or a new person for a tag. Gives the input's place."""
    data = read(text)
    if kind == "tag" and not place:
        # Someone on Signal K is known by their path, and under another id would be watched twice.
        on_signalk = "path" in found.value and ID_PATTERN.fullmatch(found.id)
        new = "people", _unused_id(data, found.id if on_signalk else f"tag {found.id}")
        return edit(text, {new: {"position": found.value}}), (*new, "position")
    if kind not in _card(data, list(place)).can_find:
        raise UserError(*_GONE)
    position = *place, "position"
    if kind == "tag" and tag_system(at(data, position)) == tag_system(found.value):
        # Its frame and its other keys still hold.
        return edit(
            text, {(*position, key): found.value.get(key) for key in (*TAG_KEYS, "needs_proof")}
        ), position
    count = len(as_list(at(data, (*place, "occupied_when"))))
    below = {"breaker": ("powered",), "tag": ("position",)}.get(kind, ("occupied_when", count))
    return edit(text, {(*place, *below): found.value}), (*place, *below)


def _set(_: Path, text: str, change: Json) -> Edits:
    data = read(text)
    fields = (each for section in cards(data).values() for card in section for each in card.all_fields())
    if (field := next((each for each in fields if list(each.place) == change.get("place")), None)) is None:
        raise UserError(*_GONE)
    typed = change.get("value")
    if typed == field.value:
        return {}
    value = _value(field, typed, data)
    try:
        if value is not None and field.kind in ("text", "length"):
            parser(data, field.place, is_a_length=field.kind == "length")(str(typed).strip())
    except ValueError as error:
        raise UserError(str(error)) from None
    if value is None and field.needed:
        raise UserError("This cannot be left empty.", "Type its value.")
    if value is None and field.place[2:] == ("vertical_beamwidth_deg",):
        return {(*field.place[:2], key): each for key, each in _ASSUMED_SHAPE.items()}
    if value is None:
        return {**_removal(data, _with_its_hidden_keys(field.place)), **_old_figures(data, field.place, "")}
    return {field.place: value} | _with_it(data, field.place, value) | _old_figures(data, field.place, value)


def _with_its_hidden_keys(place: KeyPath) -> KeyPath:
    return place[:1] if place[0] in _OUTPUTS else place[:3] if "safe_distance" in place[2:] else place


def _old_figures(data: Any, place: KeyPath, value: Any) -> dict[KeyPath, Any]:
    """One radar's distance must not be kept for another, and a single letter can tell them apart."""
    if place[2:] != ("model",) or not isinstance(old := at(data, place), str):
        return {}
    if "".join(old.casefold().split()) == "".join(value.casefold().split()):
        return {}
    shape = dict.fromkeys(_ASSUMED_SHAPE) if gives_the_shape(value) else _ASSUMED_SHAPE
    return {(*place[:2], key): each for key, each in (dict.fromkeys(_RADAR_FIGURES) | shape).items()}


def _with_it(data: Any, place: KeyPath, value: Any) -> dict[KeyPath, Any]:
    """The keys that no form shows, and that this change would leave wrong."""
    if place[2:] == ("state",) and value != STATES["mayara"]:
        return {(*place[:2], "interlock"): None}
    if place[2:] == ("vertical_beamwidth_deg",):
        return {(*place[:2], "vertical_beamwidth_assumed"): None}
    if place[-1] != "topic":
        return {}
    available = *place[:-1], "available"
    topics = ((*available, index, "topic") for index, _ in enumerate(as_list(at(data, available))))
    return {
        each: moved(old, at(data, place), value) for each in topics if isinstance(old := at(data, each), str)
    }


def _value(field: Field, typed: Any, data: Any) -> Any:
    if field.kind == "tick":
        return (
            None if typed is not True else {"gateway": THE_SERVER} if field.place == ("nmea2000",) else True
        )
    if not isinstance(typed, str) or len(typed) > LONGEST_VALUE:
        raise UserError("That is too long.", f"Use at most {LONGEST_VALUE} characters.")
    if field.kind == "choice":
        if typed not in field.choices:
            raise UserError(*_GONE)
        return STATES[typed] if field.place[-1] == "state" else _TRUTHS.get(typed, typed or None)
    typed = typed if field.kind == "password" else typed.strip()
    if field.from_the_handbook and units_of(data) == "feet" and _has_no_unit(typed.replace(",", ".")):
        raise UserError(
            "A maker's figure is often in metres.", f"Give its unit too: {typed} m or {typed} ft."
        )
    if field.kind == "length" and _NUMBER.fullmatch(
        number := typed.removesuffix(" m" * (units_of(data) == "metres"))
    ):
        figure = float(number.replace(",", "."))
        return f"{figure:g} ft" if units_of(data) == "feet" else plain(figure)
    if field.kind == "length" and units_of(data) == "feet" and _has_no_unit(typed):
        return f"{typed} ft"
    if field.place[-1] == "pin" and typed.isascii() and typed.isdecimal():
        return int(typed)
    return _TRUTHS.get(typed, typed) if field.place[-1] == "equals" and typed else typed or None


def _has_no_unit(typed: str) -> bool:
    try:
        return measure(typed, "m", bare="ft") != measure(typed, "m")
    except Unfit:
        return False


def _removal(data: Any, place: KeyPath) -> Edits:
    """A section that would be left empty goes too, unless it is someone's or something's whole entry."""
    while len(place) > 1 and not (len(place) == 3 and place[0] in SECTIONS):
        parent = at(data, place[:-1])
        if (
            len(as_list(parent) if isinstance(place[-1], int) else parent or ()) != 1
            or at(data, place) is None
        ):
            break
        place = place[:-1]
    return {place: None}


def _add(file: Path, text: str, change: Json) -> Edits:
    data, section, name = (
        read(text),
        change.get("section"),
        printable(str(change.get("name") or ""), 80).strip(),
    )
    if not name:
        raise UserError("It has no name yet.", "Type what you call it.")
    key = _unused_id(data, name)
    named = {} if section == "zones" and key == name else {"name": name}
    if section == "radars":
        return {("radars", key): named | {"state": "always"} | _ASSUMED_SHAPE}
    if section != "zones":
        raise UserError(*_GONE)
    # Round the first radar, so that it errs towards an alarm until the owner has placed it.
    config = load(file, text)
    middle = next(iter(config.radars.values())).position
    centres = {"forward": middle.forward, "starboard": middle.starboard, "up": middle.up}
    box = {
        axis: [written(centre + side * BODY_M / 2, config.units) for side in (-1, 1)]
        for axis, centre in centres.items()
    }
    return {("zones", key): named | {"box": box, "guessed": True}}


def _remove(_: Path, text: str, change: Json) -> Edits:
    data = read(text)
    place = _card(data, change.get("place")).place
    if place[0] == "radars" and len(place) == 2 and len(data["radars"]) == 1:
        raise UserError("This is the only radar.", "Add the other one first, or change this one.")
    # With no state at all, it would be looked for on mayara.
    if place[2:] == ("state",):
        return {place: "always"} | _with_it(data, place, "always")
    return _removal(data, place)


def _confirm(_: Path, text: str, change: Json) -> Edits:
    return {(*_card(read(text), change.get("place")).place, "guessed"): None}


def _drag(file: Path, text: str, change: Json) -> Edits:
    config = load(file, text)
    if (zone_id := str(change.get("zone"))) not in config.zones:
        raise UserError(*_GONE)
    return {
        ("zones", zone_id, *place): each
        for place, each in dragged(config.zones[zone_id], change, config.units).items()
    }


def _card(data: Any, place: Any) -> Card:
    found = cards(data)
    every = (each for section in SECTIONS for card in found[section] for each in (card, *card.inputs))
    if (card := next((each for each in every if list(each.place) == place), None)) is None:
        raise UserError(*_GONE)
    return card


def _unused_id(data: Any, name: str) -> str:
    stem = (
        name if ID_PATTERN.fullmatch(name) else re.sub(r"[^\w-]+", "_", in_ascii(name).lower()).strip("_")
    )[:40]
    tried = (f"{stem or 'unnamed'}{number if number > 1 else ''}" for number in itertools.count(1))
    taken = {key for section in SECTIONS if isinstance(keys := at(data, (section,)), dict) for key in keys}
    return next(each for each in tried if each not in taken)


_CHANGES: dict[str, Callable[[Path, str, Json], Edits]] = {
    "set": _set,
    "add": _add,
    "remove": _remove,
    "confirm": _confirm,
    "drag": _drag,
}
