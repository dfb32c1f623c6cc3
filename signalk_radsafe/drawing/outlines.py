"""Where zones end, found by asking the same physics that the monitor asks."""

import dataclasses
import math
from functools import lru_cache
from typing import Literal

from signalk_radsafe.physics.beam import Beam
from signalk_radsafe.physics.exposure import body_exposure
from signalk_radsafe.physics.geometry import Body, Point

View = Literal["plan", "side"]

RAYS = 144
STRIDE = 1.15


@lru_cache(maxsize=64)
def outline(beam: Beam, together: tuple[Beam, ...], view: View) -> list[Point]:
    """The edge of the zone around one radar, with the beams of `together` added up, in a cut through its antenna."""
    if view == "plan":  # From above, a tilted beam covers no more than a level one.
        beam = dataclasses.replace(beam, axis=None)
        together = tuple(dataclasses.replace(each, axis=None) for each in together)
    edge = []
    for ray in range(RAYS):
        along, across = math.cos(math.tau * ray / RAYS), math.sin(math.tau * ray / RAYS)
        direction = Point(along, across, 0) if view == "plan" else Point(along, 0, across)
        edge.append(_edge(beam, direction, together))
    return edge


def _edge(own: Beam, direction: Point, beams: tuple[Beam, ...]) -> Point:
    centre, inside_m = own.centre, max(own.lobe.core_m, 0.01)

    def at(metres: float) -> Point:
        return Point(*(start + step * metres for start, step in zip(centre, direction, strict=True)))

    def inside(metres: float) -> bool:
        forward, starboard, up = at(metres)
        point = Body(forward, starboard, up, up)
        # Where this radar adds little, another's outline has it. Following that one from here would draw spikes.
        return body_exposure(beams, point) >= 1 and body_exposure((own,), point) * len(beams) >= 1

    while inside(inside_m * STRIDE):
        inside_m *= STRIDE
    outside_m = inside_m * STRIDE
    for _ in range(6):
        middle = (inside_m + outside_m) / 2
        inside_m, outside_m = (middle, outside_m) if inside(middle) else (inside_m, middle)
    return at(outside_m)
