"""A zone's new figures, after its sides have been dragged on the drawing."""

from signalk_radsafe.config.base import FARTHEST_M
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.zone import Zone
from signalk_radsafe.errors import UserError
from signalk_radsafe.intake.deltas import Json
from signalk_radsafe.intake.payload import number
from signalk_radsafe.text import METRES_PER_FOOT, Units, length

SMALLEST_M = 0.2
STEP_M: dict[Units, float] = {"metres": 0.05, "feet": 0.1 * METRES_PER_FOOT}


def written(metres: float, units: Units) -> float | str:
    return length(metres, units) if units == "feet" else round(metres, 2)


def dragged(zone: Zone, drag: Json, units: Units) -> dict[KeyPath, float | str]:
    """`drag` has the `view`, the `sides` that were held, and how many metres `right` and `down` they went."""
    right, down, sides = number(drag.get("right")), number(drag.get("down")), drag.get("sides")
    if (
        right is None
        or down is None
        or max(abs(right), abs(down)) > FARTHEST_M
        or not isinstance(sides, list)
    ):
        raise UserError("That drag could not be read.", "Try it again, or type the figures.")
    moves = {"forward": (right, "left", "right")} | (
        {"starboard": (down, "top", "bottom")}
        if drag.get("view") == "plan"
        else {"up": (-down, "bottom", "top")}
    )
    bounds, found = zone.shape().bounds, dict[KeyPath, float]()
    for axis, (distance, *ends) in moves.items():
        by_m = round(distance / STEP_M[units]) * STEP_M[units]
        held = [index for index, side in enumerate(ends) if side in sides]
        low, high = getattr(bounds, axis)
        if not (by_m and held):
            continue
        if zone.cylinder and axis != "up":
            if len(held) == 2:
                found["cylinder", axis] = (low + high) / 2 + by_m
            elif abs(distance) >= abs(down if axis == "forward" else right) or "up" in moves:
                found["cylinder", "radius"] = max(
                    zone.cylinder.radius + (by_m if held[0] else -by_m), SMALLEST_M
                )
            continue
        moved = [low + by_m, high + by_m]
        if len(held) == 1:
            moved = [min(moved[0], high - SMALLEST_M), max(moved[1], low + SMALLEST_M)]
        found |= {("cylinder" if zone.cylinder else "box", axis, index): moved[index] for index in held}
    return {place: written(each, units) for place, each in found.items()}
