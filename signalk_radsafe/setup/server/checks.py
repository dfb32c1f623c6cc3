"""What a card takes in each field, and what it says of a mistake, in the owner's units and the screen's words."""

import contextlib
import re
from collections.abc import Callable
from typing import Any

from signalk_radsafe.config import families
from signalk_radsafe.config.base import FARTHEST_M, folded
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.units import Unfit, measure
from signalk_radsafe.setup.editing.in_place import at
from signalk_radsafe.setup.first_file import radar_questions, ranges
from signalk_radsafe.setup.first_file.questions import figure
from signalk_radsafe.text import Units, capitalised, length

_OTHER_LENGTHS_M: dict[object, ranges.Range] = {"radius": (0.05, 50), "height_m": (0.4, 2.5)}
_LABELS = {
    "safe_distance": "the handbook's distance",
    "at_10": "the handbook's distance",
    "peak_power_w": "its power",
    "antenna_length_m": "its antenna's length",
    "vertical_beamwidth_deg": "its vertical beamwidth",
    "tag_height_m": "the tag's height",
    "length_m": "the boat's length",
    "beam_m": "the boat's beam",
    "username": "the user name",
}
_FOR_THE_FILE = re.compile(
    r"\w_\w|\b[a-z]+: (?:true|false|always|auto)|[{}]|radsafe |--\w|\bkeys?\b|bare number|\bspec\b|/etc/"
)
"""Marks a sentence that only someone who writes the file could follow."""


def units_of(data: Any) -> Units:
    return "feet" if folded(at(data, ("units",))) in ("feet", "ft") else "metres"


def metres_at(data: Any, place: KeyPath, otherwise: float) -> float:
    with contextlib.suppress(Unfit):
        if isinstance(text := at(data, place), str) and (metres := measure(text, "m")) is not None:
            return metres
    return otherwise


def parser(data: Any, place: KeyPath, *, is_a_length: bool) -> Callable[[str], object]:
    """As the first questions would check it. It raises ValueError, saying what to type instead."""
    model = at(data, (*place[:2], "model"))
    family = families.find(model) if isinstance(model, str) else None
    match place[2:]:
        case ("safe_distance", _):
            return figure(*ranges.AT_10_M, "metres")
        case ("vertical_beamwidth_deg",):
            return figure(*ranges.BEAMWIDTH_DEG, "degrees")
        case ("antenna_length_m",):
            return radar_questions.antenna_length(is_dome=family is not None and family.antenna == "dome")
        case ("spec", "peak_power_w"):
            return radar_questions.peak_power(None)
    return figure(*_range_m(data, place), units_of(data)) if is_a_length else str


def _range_m(data: Any, place: KeyPath) -> ranges.Range:
    length_m = metres_at(data, ("hull", "length_m"), ranges.LENGTH_M[1])
    if place[0] == "hull":
        return ranges.LENGTH_M if place[1] == "length_m" else ranges.beam_m(length_m)
    if place[2] == "tag_height_m":
        return 0, metres_at(data, (*place[:2], "height_m"), 1.8)
    if place[2] == "position" and (at(data, ("hull",)) or place[3] == "up"):
        beam_m = metres_at(data, ("hull", "beam_m"), ranges.beam_m(length_m)[1])
        low, high = ranges.radar_position_m(length_m, beam_m)[str(place[3])]
        origin = {"forward": "stern_forward", "up": "waterline_up"}.get(str(place[3]), "")
        return low + metres_at(data, ("hull", origin), 0), high + metres_at(data, ("hull", origin), 0)
    return _OTHER_LENGTHS_M.get(place[-1], (-FARTHEST_M, FARTHEST_M))


def for_the_screen(text: str, units: Units) -> str:
    """The file's own messages name its keys, and give metres."""
    text = re.sub(rf"'?\b({'|'.join(_LABELS)})\b(?!:)'?", lambda found: _LABELS[found[1]], text)
    text = text.replace("'radsafe models' lists", "we know")
    if units == "feet":
        text = re.sub(r"(?<![\w.])(-?\d+(?:\.\d+)?) m\b", lambda found: length(float(found[1]), units), text)
    sentences = [each for each in re.split(r"(?<=[.?]) +(?=[A-Z'])", text) if not _FOR_THE_FILE.search(each)]
    return " ".join(capitalised(each) for each in sentences if each) or "This cannot be used as it is."
