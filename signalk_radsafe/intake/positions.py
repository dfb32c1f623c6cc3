"""What every source of positions has in common."""

import math
import re
import zlib
from collections.abc import Container
from typing import Any

from signalk_radsafe.config.base import ID_PATTERN
from signalk_radsafe.config.hull import TALLEST_PER_LENGTH
from signalk_radsafe.config.position import METRES_PER, PositionSource
from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.payload import MISSING, number
from signalk_radsafe.monitor.events import Fix, NoFix
from signalk_radsafe.physics.geometry import Point

FARTHEST = 1e7
"""In any unit. Beyond it a coordinate is a code for "no fix", and its square could overflow."""
COARSEST_M = 500
"""A fix that is less accurate, as from a mobile mast, says nothing about a boat."""
ZERO_M = 0.02
"""Several systems say that they have lost their target with 0, 0, 0, give or take a rounding."""
NEAR_ZERO_M = 0.2
"""Metres that are read as centimetres put a whole boat within this. So could a tag, so it may still raise."""
BEYOND_M, ABOVE_M = 150, 30
"""From the boat: farther than tags are heard from the quay, and higher than a mast that the file leaves out."""

Coordinates = tuple[float, float, float | None]


def coordinates(x: Any, y: Any, z: Any) -> Coordinates | None:
    """Three usable numbers, or two with no height. None for a failed fix."""
    first, second = number(x), number(y)
    third = 0.0 if z is None or z is MISSING else number(z)
    if first is None or second is None or third is None or abs(first) + abs(second) + abs(third) >= FARTHEST:
        return None
    return first, second, None if z is None or z is MISSING else third


def signalk_coordinates(value: Any) -> Coordinates | None:
    """As x, y and z, in which y is to port."""
    if not isinstance(value, dict):
        return None
    found = coordinates(value.get("forward"), value.get("starboard"), value.get("up"))
    return found and (found[0], -found[1], found[2])


class Surroundings:
    """Where a tag can plausibly be."""

    def __init__(self, config: Config) -> None:
        points = [radar.position.point for radar in config.radars.values()]
        points += [corner for zone in config.zones.values() for corner in zone.shape().bounds.corners()]
        masthead = -math.inf
        if hull := config.hull:
            points += [Point(hull.stern_forward + end, 0, hull.waterline_up) for end in (0, hull.length_m)]
            masthead = hull.waterline_up + TALLEST_PER_LENGTH * hull.length_m
        self._forward, self._starboard, self._up = (
            (min(axis), max(axis)) for axis in zip(*points, strict=True)
        )
        # The file may name nothing below a radar that is high on a mast.
        self._lowest, self._masthead = min(self._up[0], 0), masthead
        self._aboard_m = 3 if config.hull else 10

    def judge(self, fix: Fix, sent: Coordinates, source: PositionSource | None) -> Fix | NoFix:
        """`sent` is what the fix was made from, in the source's own frame and unit."""
        x, y, z = sent
        scale = source.metres_per_unit if source else 1
        level_m = math.hypot(x, y) * scale
        from_zero_m = math.hypot(level_m, (z or 0) * scale)
        if from_zero_m < ZERO_M:
            return NoFix(fix.person, "zero")
        if not self._holds(fix.at, fix.height_known, BEYOND_M, ABOVE_M):
            return NoFix(fix.person, "unit", self._unit_advice(sent, fix.height_known, source))
        if fix.accuracy_m > COARSEST_M:
            return NoFix(fix.person, "coarse")
        if (from_zero_m if fix.height_known else level_m) < NEAR_ZERO_M:
            fix.stale, fix.flaw = True, "zero"
        return fix

    def _holds(self, at: Point, height_known: bool, beyond_m: float, above_m: float) -> bool:
        return (
            self._forward[0] - beyond_m <= at[0] <= self._forward[1] + beyond_m
            and self._starboard[0] - beyond_m <= at[1] <= self._starboard[1] + beyond_m
            and (
                not height_known
                or self._lowest - above_m <= at[2] <= self._up[1] + above_m
                or self._lowest <= at[2] <= self._masthead
            )
        )

    def _unit_advice(self, sent: Coordinates, height_known: bool, source: PositionSource | None) -> str:
        cause = "Its position is nowhere near the boat, so it is not used."
        if source is None or source.format != "json":
            unit = "millimetres" if source and source.format == "pozyx" else "metres"
            return f"{cause} Check that it is sent in {unit}, and from the right origin."
        fitting = [
            unit
            for unit, scale in METRES_PER.items()
            if self._holds(
                source.frame.to_boat(*(scale * (each or 0) for each in sent)),
                height_known,
                self._aboard_m,
                self._aboard_m,
            )
        ]
        hint = f"It would be aboard with unit: {' or '.join(fitting)}." if fitting else "Check its frame too."
        return f"{cause} Check its unit, which is now {source.unit}. {hint}"


def stranger_id(name: str, zone_ids: Container[str]) -> str:
    """An id for an unlisted person that is fit for a Signal K path, and is not a zone's."""
    if ID_PATTERN.fullmatch(name) and name not in zone_ids:
        return name
    return f"{re.sub(r'[^A-Za-z0-9_-]+', '_', name[:32])}-{zlib.crc32(name.encode(errors='replace')):08x}"
