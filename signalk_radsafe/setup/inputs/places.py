"""Where to carry a tag: apart, not in a line, one of them high, and out of the beam where the file allows."""

from typing import NamedTuple

from signalk_radsafe.config.base import FARTHEST_M
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.units import Unfit, measure
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.physics.geometry import Box, Point
from signalk_radsafe.text import Units, length

HOW_TO_PLACE: dict[Units, str] = {
    "metres": "forward, starboard, up, such as 2.5, -1, 3 or 8 ft, -3 ft, 10 ft",
    "feet": "forward, starboard, up, in feet, such as 8, -3, 10",
}
NOT_A_PLACE = "Give three lengths, with commas between them and decimal points. Port is negative."
INSET_M = 0.3
HIGHEST_DECK_M = 3
"""Above the lowest one."""
KNEE_M, WAIST_M, REACH_M = 0.5, 1.0, 2.0


class Stop(NamedTuple):
    words: str
    point: Point | None
    """None where the file gives nothing to go by."""


def route(config: Config) -> list[Stop]:
    floors = _floors(config)
    if not floors:
        ways = ("aft and to port", "aft and to starboard", "well forward", "as high as you can safely reach")
        return [Stop(each, None) for each in ways]
    widest = max(floors, key=lambda name: floors[name].starboard[1] - floors[name].starboard[0])
    wide = floors[widest]
    aft = wide.forward[0] + INSET_M
    farthest = max(floors, key=lambda name: abs(floors[name].forward[1] - aft))
    highest = max(floors, key=lambda name: floors[name].up[0])

    def stop(name: str, words: str, forward: float, starboard: float | None, held_m: float) -> Stop:
        box = floors[name]
        across = sum(box.starboard) / 2 if starboard is None else starboard
        point = Point(*(round(each, 1) for each in (forward, across, box.up[0] + held_m)))
        return Stop(f"{name}, {words}, {length(held_m, config.units)} above its floor", point)

    return [
        stop(widest, "aft and to port", aft, wide.starboard[0] + INSET_M, WAIST_M),
        stop(widest, "aft and to starboard", aft, wide.starboard[1] - INSET_M, KNEE_M),
        stop(farthest, "at its forward end", floors[farthest].forward[1] - INSET_M, None, WAIST_M),
        stop(highest, "in its middle", sum(floors[highest].forward) / 2, None, REACH_M),
    ]


def spelt_out(point: Point, units: Units) -> str:
    ways = (("forward", "aft"), ("to starboard", "to port"), ("up", "down"))
    return ", ".join(
        f"{length(abs(metres), units)} {way[metres < 0]}" for metres, way in zip(point, ways, strict=True)
    )


def typed_point(typed: str, units: Units) -> Point | None:
    try:
        lengths = [measure(each, "m", bare=units) for each in typed.split(",")]
    except Unfit:
        return None
    usable = [each for each in lengths if each is not None and abs(each) <= FARTHEST_M]
    return Point(*usable) if len(usable) == len(lengths) == 3 else None


def _floors(config: Config) -> dict[str, Box]:
    lowest_radar = min(radar.position.up for radar in config.radars.values())
    # A place above a radar, or round a mast, is not one to be walked to.
    places = [
        each
        for each in Places(config).by_id.values()
        if "passenger" in each.roles and isinstance(each.shape, Box) and each.shape.up[0] < lowest_radar
    ]
    deck = min((each.shape.up[0] for each in places), default=0)
    places = [each for each in places if each.shape.up[0] <= deck + HIGHEST_DECK_M]
    if floors := {each.name: each.shape.bounds for each in places}:
        return floors
    if hull := config.hull:
        stern, deck, half = hull.stern_forward, hull.waterline_up + hull.freeboard_m, hull.beam_m * 0.4
        return {"the deck": Box((stern, stern + 0.8 * hull.length_m), (-half, half), (deck, deck))}
    return {}
