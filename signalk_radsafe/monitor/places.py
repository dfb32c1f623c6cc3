"""The named parts of the boat."""

import math
from functools import lru_cache
from typing import NamedTuple, get_args

from signalk_radsafe.config.schema import Config
from signalk_radsafe.physics.exposure import reaches
from signalk_radsafe.physics.geometry import Body, Shape, gap
from signalk_radsafe.physics.limits import Role

NAMED_WITHIN_M = 0.5
ABOVE_FLOOR_M, BELOW_FLOOR_M = 1.2, 1.2
"""How far from a floor a tag can put the feet of someone who stands, or sits, on it."""
REACHED_FLOOR_M = 0.5
"""Someone farther than this below a floor that is forbidden to them has not got there."""

is_reached = lru_cache(maxsize=4096)(reaches)


class Place(NamedTuple):
    name: str
    shape: Shape
    keep_out: bool
    roles: frozenset[Role]
    """The roles that may be there with every radar transmitting, as `radsafe zones` says."""


class Footing(NamedTuple):
    """How a body stands to the floor of one place."""

    permitted: bool
    beside_m: float
    """The level distance from the place's outline, or 0 within it."""
    raised_m: float
    """The height of the feet above the floor."""
    holds: bool
    """The body is on the floor, or under the place's top."""


class Places:
    def __init__(self, config: Config) -> None:
        antennas = [radar.antenna() for radar in config.radars.values()]
        beams = {
            role: tuple(each.beam(config.limit_set, role) for each in antennas) for role in get_args(Role)
        }
        self.by_id: dict[str, Place] = {}
        for zone_id, zone in config.zones.items():
            shape = zone.shape()
            roles = frozenset(role for role in beams if not (zone.keep_out or is_reached(beams[role], shape)))
            self.by_id[zone_id] = Place(config.name_of("zones", zone_id), shape, zone.keep_out, roles)
        self._floors = [place for place in self.by_id.values() if not place.keep_out]
        self.keep_out = [place for place in self.by_id.values() if place.keep_out]

    def footing(self, body: Body, role: Role, fringe_m: float) -> Footing | None:
        """The floor that this body most likely stands on, if it is on one or within `fringe_m` of one."""
        found = []
        for place in self._floors:
            floor, top = place.shape.up
            raised, under_top = body.feet - floor, body.head <= top
            permitted = role in place.roles
            lowest = -BELOW_FLOOR_M if permitted else -REACHED_FLOOR_M
            if raised >= lowest and (raised <= ABOVE_FLOOR_M or under_top):
                beside = place.shape.radii(body.forward, body.starboard)[0]
                if beside <= (fringe_m if permitted else 0):
                    found.append(Footing(permitted, beside, raised, under_top or raised < 0.01))
        return min(
            found, key=lambda each: (abs(each.raised_m) + each.beside_m, not each.permitted), default=None
        )

    def above_floor_m(self, body: Body) -> float:
        """The height of the feet above the nearest floor that lies under or just over them, or 0 if none does."""
        shapes = (place.shape for place in self._floors)
        heights = (
            body.feet - each.up[0] for each in shapes if each.radii(body.forward, body.starboard)[0] <= 0
        )
        return min((each for each in heights if each >= -REACHED_FLOOR_M), key=abs, default=0)

    def keep_out_touches(self, body: Body, spread_m: float, stretch_m: float = 0) -> bool:
        for place in self.keep_out:
            shape = place.shape
            if (
                gap(body.feet, body.head, shape.up) <= stretch_m
                and shape.radii(body.forward, body.starboard)[0] <= spread_m
            ):
                return True
        return False

    def keep_out_clearance(self, body: Body) -> float:
        return min([place.shape.clearance(body) for place in self.keep_out]) if self.keep_out else math.inf

    def nearest_keep_out(self, body: Body) -> Place:
        return min(self.keep_out, key=lambda place: place.shape.clearance(body))

    def around(self, body: Body, beam_up: float) -> Place | None:
        """The place that best says where this body is. Of several, it is the one that holds its most exposed part."""
        up = min(max(beam_up, body.feet), body.head)
        most_exposed = body._replace(feet=up, head=up)
        beside = (place for place in self.by_id.values() if place.shape.clearance(body) <= NAMED_WITHIN_M)
        return min(beside, key=lambda place: place.shape.clearance(most_exposed), default=None)
