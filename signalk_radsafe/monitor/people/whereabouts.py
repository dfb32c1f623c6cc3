"""Where someone at risk is said to be, and what they are at risk from."""

import math
from typing import NamedTuple

from signalk_radsafe.monitor.events import Fix
from signalk_radsafe.monitor.exposure import Hazards
from signalk_radsafe.monitor.people.proximity import HYSTERESIS_M
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.radars.radars import Radars
from signalk_radsafe.monitor.radars.view import Group
from signalk_radsafe.physics.exposure import body_clearance, touches
from signalk_radsafe.physics.geometry import Body
from signalk_radsafe.physics.limits import Role

MOVED_ERRORS = 3
"""A tag's noise seldom takes it farther than this many times its error."""


class Whereabouts(NamedTuple):
    name: str
    keep_out: bool
    """It is a keep-out zone, and not a beam, that puts them at risk."""
    radars: Group
    touched: bool
    """Their body is in it, with no allowance for their tag's error."""

    def is_another_risk_than(self, other: "Whereabouts") -> bool:
        """Someone who is on their way out touches nothing, and is at no new risk."""
        is_alike = self[:3] == other[:3] or (
            self.radars == other.radars and not (self.keep_out or other.keep_out)
        )
        return self.touched and not is_alike

    def hazards(self, radars: Radars, places: Places) -> tuple[Hazards, Hazards]:
        """Those that they face, and the lesser ones that an answer covers too."""
        if self.keep_out:
            return radars.hazards(self.radars, self.name), Hazards()
        lesser = Hazards().union(*(radars.hazards(radars.live, place.name) for place in places.keep_out))
        return radars.hazards(self.radars), lesser


def find_whereabouts(
    body: Body | None, role: Role, culprits: Group, radars: Radars, places: Places
) -> Whereabouts:
    if body and places.keep_out:
        to_beams = body_clearance(radars.beams.of(culprits, role), body)
        if (to_keep_out := places.keep_out_clearance(body)) < to_beams and to_beams > 0:
            return Whereabouts(places.nearest_keep_out(body).name, True, culprits, to_keep_out <= 0)
    # In a keep-out zone every radar is a culprit, wherever its beam is.
    in_beam = Group(
        each for each in culprits if body and touches(radars.beams.of(radars.alone[each], role), body, 0)
    )
    touched = bool(in_beam) or bool(body and touches(radars.beams.of(culprits, role), body, 0))
    radar = min(in_beam or culprits)
    place = places.around(body, radars.beams.antennas[radar].position.up) if body else None
    return Whereabouts(place.name if place else radars.names[radar], False, in_beam or culprits, touched)


def has_moved(fix: Fix | None, since: Fix | None, error_m: float) -> bool:
    if fix is None or since is None:
        return fix is not since
    return math.dist(fix.at, since.at) > HYSTERESIS_M + MOVED_ERRORS * error_m
