"""How far the public zone reaches beyond the hull, where a neighbour may be."""

import math
from typing import NamedTuple

from signalk_radsafe.config.hull import Hull
from signalk_radsafe.drawing.outlines import outline
from signalk_radsafe.physics.beam import Beam


class Overhang(NamedTuple):
    beyond_m: dict[str, float]
    """By the edge of the boat that it passes. The sides are taken at the widest point, where a neighbour lies."""
    lowest_m: float
    highest_m: float
    """Above the water."""


def overhang(hull: Hull, beams: tuple[Beam, ...]) -> Overhang | None:
    """With the beams added up. None if the zone stays above the boat."""
    beyond: dict[str, float] = {}
    heights = []
    for beam in beams:
        reaches = [_outside(hull, point.forward, point.starboard) for point in outline(beam, beams, "plan")]
        # The outline errs outwards by millimetres, which a notice would round up to a tenth of a metre.
        farthest = {edge: math.floor(max(each[edge] for each in reaches) * 50) / 50 for edge in reaches[0]}
        passed = {edge: metres for edge, metres in farthest.items() if metres > 0}
        beyond |= {edge: max(metres, beyond.get(edge, 0)) for edge, metres in passed.items()}
        if passed:
            aboard_m = -max(_outside(hull, beam.centre.forward, beam.centre.starboard).values())
            heights += _heights_past(beam, beams, aboard_m)
    if not beyond:
        return None
    return Overhang(beyond, max(min(heights) - hull.waterline_up, 0), max(heights) - hull.waterline_up)


def _outside(hull: Hull, forward: float, starboard: float) -> dict[str, float]:
    return {
        "to port": -starboard - hull.beam_m / 2,
        "to starboard": starboard - hull.beam_m / 2,
        "astern": hull.stern_forward - forward,
        "ahead": forward - hull.stern_forward - hull.length_m,
    }


def _heights_past(beam: Beam, beams: tuple[Beam, ...], radius_m: float) -> list[float]:
    """The heights of the zone's edge, wherever that is farther than this from the antenna's axis."""
    edge = [
        (math.fabs(point.forward - beam.centre.forward), point.up) for point in outline(beam, beams, "side")
    ]
    heights = [beam.centre.up, *(up for radius, up in edge if radius >= radius_m)]
    for (near, near_up), (far, far_up) in zip(edge, [*edge[1:], edge[0]], strict=True):
        if (near < radius_m) != (far < radius_m):
            heights.append(near_up + (far_up - near_up) * (radius_m - near) / (far - near))
    return heights
