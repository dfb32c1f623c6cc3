"""Whether a tag's reports match the places that it was held at and, if not, which frame makes them."""

import cmath
import itertools
import math
from collections.abc import Iterator, Sequence
from statistics import fmean, median
from typing import Any, NamedTuple

from signalk_radsafe.config.position import METRES_PER, PositionSource
from signalk_radsafe.intake.positions import Coordinates
from signalk_radsafe.physics.geometry import Point
from signalk_radsafe.setup.editing.mends import as_written
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.text import Units, length

LEVEL_TOLERANCE_M = 0.5
HEIGHT_TOLERANCE_M = 0.5
"""Both allow for the tag's own error, and for a place that was measured by eye."""
CLOSE_FIT_M = 0.15
LEAST_RISE_M = 0.8
RISE_SHARE = 0.2
"""By how much of a large rise a height may be out. Such an error goes on growing, up the mast."""
UNIT_NAMES = {"m": "metres", "cm": "centimetres", "mm": "millimetres", "ft": "feet", "in": "inches"}


class Visit(NamedTuple):
    true: Point
    sent: Coordinates
    """In the source's own frame and unit."""


class _Layout(NamedTuple):
    """On the level, places are forward + port·j."""

    unit: str
    mirrored: bool
    rotation_deg: float
    origin: complex


def typical(reports: Sequence[Coordinates]) -> Coordinates:
    heights = [z for _, _, z in reports if z is not None]
    x, y = (median(axis) for axis in zip(*(each[:2] for each in reports), strict=True))
    return x, y, median(heights) if len(heights) > len(reports) / 2 else None


def judge(
    person_id: str, name: str, source: PositionSource, visits: Sequence[Visit], units: Units = "metres"
) -> Finding:
    what, frame = f"{name}'s tag", source.frame
    given = _Layout(source.unit, frame.mirrored, frame.rotation_deg, _level(frame.origin.point))
    fitting = [
        each for each in _layouts(given, source, visits) if _error(each, source, visits) <= LEVEL_TOLERANCE_M
    ]
    if not fitting:
        still = _spread(given, source, visits) < LEVEL_TOLERANCE_M
        cause = (
            "it did not move"
            if still
            else f"it is {length(_error(given, source, visits), units)} out, in no regular way"
        )
        fix = (
            "Check that this is the right tag, and the survey of the anchors. Then measure the places again."
        )
        return Finding("FAIL", what, cause, fix)
    # Among places that are close together a wrong turn is a small miss, but it grows on the way to the radar.
    errors = {each: _error(each, source, visits) for each in fitting}
    close = [
        each
        for each in fitting
        if each == given or errors[each] <= max(2 * min(errors.values()), CLOSE_FIT_M)
    ]
    best = min(close, key=lambda each: (_changes(given, each), errors[each]))
    causes = list(_level_causes(given, best, units))
    up, height_cause, follows = _height(source, METRES_PER[best.unit] * _maker_scale(source), visits, units)
    causes += [height_cause] if height_cause else []
    if causes:
        position = _mended(source, best, up, has_height=follows is not False)
        fix = "If the places were right, this corrects it."
        if follows is False:
            fix += " They then count as at any height, until the anchors are mounted at different heights."
        return Finding("FAIL", what, "; ".join(causes), fix, {("people", person_id, "position"): position})
    detail = f"it was within {length(errors[best], units)} on the level"
    if any(each.mirrored != best.mirrored for each in fitting):
        fix = "Try again with places that are farther apart, and not in a line."
        return Finding("WARN", what, f"{detail}, but those places cannot tell port from starboard", fix)
    if follows:
        return Finding("PASS", what, f"{detail}, and its height follows")
    if source.has_height and visits[0].sent[2] is not None:
        return Finding(
            "WARN", what, f"{detail}, but its height is not proved", "Try again, with one place higher."
        )
    return Finding("PASS", what, f"{detail}. It has no height, so it counts as at any")


def _level(point: Point) -> complex:
    return complex(point.forward, -point.starboard)


def _maker_scale(source: PositionSource) -> float:
    return source.metres_per_unit / METRES_PER[source.unit]


def _placed(layout: _Layout, source: PositionSource, visits: Sequence[Visit]) -> list[complex]:
    turn = cmath.rect(METRES_PER[layout.unit] * _maker_scale(source), math.radians(layout.rotation_deg))
    return [layout.origin + complex(x, -y if layout.mirrored else y) * turn for _, (x, y, _) in visits]


def _misses(layout: _Layout, source: PositionSource, visits: Sequence[Visit]) -> list[complex]:
    return [_level(each.true) - at for each, at in zip(visits, _placed(layout, source, visits), strict=True)]


def _error(layout: _Layout, source: PositionSource, visits: Sequence[Visit]) -> float:
    return math.sqrt(fmean(abs(each) ** 2 for each in _misses(layout, source, visits)))


def _spread(layout: _Layout, source: PositionSource, visits: Sequence[Visit]) -> float:
    return max(
        abs(one - other) for one, other in itertools.product(_placed(layout, source, visits), repeat=2)
    )


def _layouts(given: _Layout, source: PositionSource, visits: Sequence[Visit]) -> Iterator[_Layout]:
    true = [_level(each.true) for each in visits]
    for unit, mirrored in itertools.product(
        METRES_PER if source.format == "json" else [given.unit], (False, True)
    ):
        unturned = _placed(_Layout(unit, mirrored, 0, 0), source, visits)
        middle, true_middle = sum(unturned) / len(visits), sum(true) / len(visits)
        best_turn = sum(
            (b - true_middle) * (a - middle).conjugate() for a, b in zip(unturned, true, strict=True)
        )
        quarters = [(given.rotation_deg + each + 180) % 360 - 180 for each in (90, 180, 270)]
        for rotation_deg in (given.rotation_deg, *quarters, round(math.degrees(cmath.phase(best_turn)))):
            layout = _Layout(unit, mirrored, rotation_deg, given.origin)
            origin = given.origin + sum(_misses(layout, source, visits)) / len(visits)
            yield layout
            yield layout._replace(origin=complex(round(origin.real, 2), round(origin.imag, 2)))


def _changes(given: _Layout, layout: _Layout) -> int:
    """A quarter turn is a likelier slip than any other."""
    odd_turn = round(layout.rotation_deg - given.rotation_deg, 6) % 90 != 0
    return sum(one != other for one, other in zip(given, layout, strict=True)) + odd_turn


def _level_causes(given: _Layout, best: _Layout, units: Units) -> Iterator[str]:
    if best.unit != given.unit:
        yield f"it sends {UNIT_NAMES[best.unit]}, which are read as {UNIT_NAMES[given.unit]}"
    if best.mirrored != given.mirrored:
        mirrors = {0: "port and starboard are mirrored", 180: "fore and aft are mirrored"}
        swapped = dict.fromkeys((90, 270), "its axes are swapped")
        yield (mirrors | swapped).get(
            round(best.rotation_deg + given.rotation_deg) % 360, "its axes are mirrored"
        )
    elif best.rotation_deg != given.rotation_deg:
        yield f"its axes are turned by {(best.rotation_deg - given.rotation_deg + 180) % 360 - 180:g}°"
    if best.origin != given.origin:
        yield f"it is offset by {length(abs(best.origin - given.origin), units)} on the level"


def _height(
    source: PositionSource, scale: float, visits: Sequence[Visit], units: Units
) -> tuple[float, str, bool | None]:
    """The origin's height, what is wrong, and whether it follows. None if that cannot be told."""
    up = source.frame.origin.up
    pairs = sorted((each.true.up, each.sent[2] * scale) for each in visits if each.sent[2] is not None)
    if not source.has_height or len(pairs) < len(visits) or pairs[-1][0] - pairs[0][0] < LEAST_RISE_M:
        return up, "", None
    rise, shown = (high - low for low, high in zip(pairs[0], pairs[-1], strict=True))
    offset = fmean(true - sent for true, sent in pairs)
    scatter = math.sqrt(fmean((true - sent - offset) ** 2 for true, sent in pairs))
    if abs(shown - rise) > max(RISE_SHARE * rise, HEIGHT_TOLERANCE_M) or scatter > HEIGHT_TOLERANCE_M:
        return (
            up,
            f"its height does not follow: a rise of {length(rise, units)} read as {length(shown, units)}",
            False,
        )
    if abs(offset - up) > HEIGHT_TOLERANCE_M:
        return round(offset, 2), f"its height is offset by {length(abs(offset - up), units)}", True
    return up, "", True


def _mended(source: PositionSource, layout: _Layout, up: float, *, has_height: bool) -> dict[str, Any]:
    origin = {"forward": layout.origin.real, "starboard": 0 - layout.origin.imag, "up": up}
    frame = {
        "origin": any(origin.values()) and origin,
        "rotation_deg": layout.rotation_deg,
        "mirrored": layout.mirrored,
    }
    keys = {key: each for key, each in as_written(source).items() if key != "frame"} | {"needs_proof": True}
    if layout.unit != source.unit:
        keys["unit"] = layout.unit
    if any(frame.values()):
        keys["frame"] = {key: each for key, each in frame.items() if each}
    return keys if has_height else keys | {"has_height": False}
