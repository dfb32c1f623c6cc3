"""What a drawing shows, and the part of the boat's frame that it covers."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from signalk_radsafe.config.hull import Hull
from signalk_radsafe.physics.beam import Beam
from signalk_radsafe.physics.geometry import Body, Box, Point, Shape
from signalk_radsafe.physics.limits import Role
from signalk_radsafe.text import Units

HEADROOM_M = 1.2


class DrawnRadar(NamedTuple):
    public: Beam
    occupational: Beam
    state: str
    turning: Beam | None = None
    stalled: Beam | None = None
    """The public's zone in each case, where that is not the one which is enforced."""


class DrawnZone(NamedTuple):
    name: str
    shape: Shape
    keep_out: bool
    allowed: Collection[Role]
    occupied: bool = False

    @property
    def verdict(self) -> str:
        return "open" if "passenger" in self.allowed else "crew" if "crew" in self.allowed else "closed"


class DrawnPerson(NamedTuple):
    id: str
    name: str
    body: Body
    uncertainty_m: float
    state: str


@dataclass(frozen=True)
class Scene:
    hull: Hull | None
    radars: Sequence[DrawnRadar]
    zones: Sequence[DrawnZone]
    people: Sequence[DrawnPerson] = ()
    units: Units = "metres"

    def extent(self) -> Box:
        """People are left out, so that the picture holds still."""
        points = []
        for radar in self.radars:
            forward, starboard, up = radar.public.centre
            points += [
                Point(forward + s * lobe.reach_m, starboard + s * lobe.reach_m, up + s * lobe.height_m)
                for lobe in (each.lobe for each in (radar.public, radar.stalled) if each)
                for s in (-1, 1)
            ]
        # A zone that runs up a tall mast goes off the top, rather than shrink all the rest.
        ceiling = max(point.up for point in points) + HEADROOM_M
        for box in (zone.shape.bounds for zone in self.zones):
            highest = max(ceiling, box.up[0] + 2 * HEADROOM_M)
            points += [corner._replace(up=min(corner.up, highest)) for corner in box.corners()]
        if hull := self.hull:
            points.append(Point(hull.stern_forward, -hull.beam_m / 2, hull.waterline_up - 0.3))
            points.append(
                Point(
                    hull.stern_forward + hull.length_m, hull.beam_m / 2, hull.waterline_up + hull.freeboard_m
                )
            )
        else:
            points.append(Point(0, 0, 0))
        forward_span, starboard_span, up_span = ((min(axis), max(axis)) for axis in zip(*points, strict=True))
        return Box(forward_span, starboard_span, up_span)
