"""Several beams together. They add up as fractions of the limit."""

import bisect
import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

from signalk_radsafe.physics.beam import Beam
from signalk_radsafe.physics.geometry import Body, Shape

FINEST_CELL_M = 0.01
MOST_CUTS = 600
_DIRECTIONS = [
    [part / math.hypot(*step) for part in step]
    for step in itertools.product((-1, 0, 1), repeat=3)
    if any(step)
]


def body_exposure(beams: Sequence[Beam], body: Body) -> float:
    """The fraction of the limit, taking each beam where it hits the body hardest."""
    return sum(beam.exposure(body) for beam in beams)


def touches(beams: Sequence[Beam], body: Body, spread_m: float) -> bool:
    """Whether the beams together reach the limit at the body, wherever it is within `spread_m` on the level."""
    return sum([beam.exposure_around(body, spread_m) for beam in beams]) >= 1


def surely_touches(beams: Sequence[Beam], body: Body, error_m: float) -> bool:
    """Whether it still `touches` when it is moved that far in any direction.

    A thin beam has little depth, and yet someone who stands right across it is well inside.
    """
    for direction in _DIRECTIONS:
        forward, starboard, up = (part * error_m for part in direction)
        moved = Body(body.forward + forward, body.starboard + starboard, body.feet + up, body.head + up)
        if not touches(beams, moved, 0):
            return False
    return True


def may_touch(beams: Sequence[Beam], body: Body, spread_m: float, stretch_m: float) -> bool:
    """Quickly. If not, then `touches` is false even for a body that is `stretch_m` longer at each end."""
    total = 0.0
    for beam in beams:
        total += beam.ceiling(body, spread_m, stretch_m)
    return total >= 0.999


def body_clearance(beams: Sequence[Beam], body: Body) -> float:
    """The distance from the body to where the beams together reach the limit; negative inside."""
    if len(beams) == 1:
        return beams[0].clearance(body)
    shares = [beam.exposure(body) for beam in beams]
    total = sum(shares)
    if total >= 1:
        return min(*(beam.clearance(body) for beam in beams), 0) - FINEST_CELL_M
    # What the other beams use of the limit leaves less for this one, which enlarges its zone.
    enlarged = (
        beam.clearance(body, scale=1 / math.sqrt(1 - (total - share)))
        for beam, share in zip(beams, shares, strict=True)
    )
    return min(enlarged, default=math.inf)


def worst_exposure(beams: Sequence[Beam], shape: Shape, *, enough_below: float = 0) -> float:
    """The fraction of the limit at the shape's worst point. It may err high, never low.

    Beams peak in different places, so the cell with the highest bound is cut in two until it is a point,
    or until the bound is under `enough_below`.
    """
    order = itertools.count()
    cell = shape.bounds
    bound = sum(beam.exposure_bound(shape, cell) for beam in beams)
    if len(beams) == 1 and beams[0].axis is None:
        return bound
    cells = [(-bound, next(order), cell)]
    for _ in range(MOST_CUTS):
        if -cells[0][0] <= enough_below or cells[0][2].longest_side() < FINEST_CELL_M:
            break
        for half in heapq.heappop(cells)[2].halves():
            if shape.overlaps(half):
                bound = sum(beam.exposure_bound(shape, half) for beam in beams)
                # The newest cell wins a tie, so the search goes down before it goes across.
                heapq.heappush(cells, (-bound, -next(order), half))
    return -cells[0][0]


def reaches(beams: Sequence[Beam], shape: Shape) -> bool:
    """Whether any point of the shape is at or over the limit."""
    return worst_exposure(beams, shape, enough_below=math.nextafter(1, 0)) >= 1


def clearing_height(beams: Sequence[Beam], shape: Shape) -> float | None:
    """The height, to a centimetre, at and above which every antenna leaves the shape under the limit.

    None if they do so at any height.
    """

    def reaches_from(centimetres: int) -> bool:
        return reaches(
            [replace(beam, centre=beam.centre._replace(up=centimetres / 100)) for beam in beams], shape
        )

    low = math.floor(shape.up[1] * 100)
    if not reaches_from(low):
        return None
    high = low + math.ceil(sum(beam.lobe.reach_m for beam in beams) * 100) + 2
    return (
        low + bisect.bisect(range(low, high), False, key=lambda centimetres: not reaches_from(centimetres))
    ) / 100
