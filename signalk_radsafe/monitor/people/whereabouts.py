"""Where someone at risk is said to be, and what they are at risk from."""

from typing import NamedTuple

from signalk_radsafe.monitor.exposure import Hazards
from signalk_radsafe.monitor.places import NAMED_WITHIN_M, Places
from signalk_radsafe.monitor.radars.radars import Radars
from signalk_radsafe.monitor.radars.view import Group
from signalk_radsafe.physics.exposure import body_clearance, surely_touches, touches
from signalk_radsafe.physics.geometry import Body
from signalk_radsafe.physics.limits import Role


class Whereabouts(NamedTuple):
    name: str
    keep_out: bool
    """It is a keep-out zone, and not a beam, that puts them at risk."""
    radars: Group

    def is_an_entry_from(self, was: "Whereabouts") -> bool:
        return not self.keep_out and (was.keep_out or not self.radars <= was.radars)


class Describer:
    def __init__(self, role: Role, radars: Radars, places: Places) -> None:
        self._role, self._radars, self._places = role, radars, places

    def first(self, body: Body | None, culprits: Group) -> Whereabouts:
        radars, places = self._radars, self._places
        if body and places.keep_out:
            to_beams = body_clearance(radars.beams.of(culprits, self._role), body)
            if places.keep_out_clearance(body) < to_beams and to_beams > 0:
                return Whereabouts(places.nearest_keep_out(body).name, True, culprits)
        if body and len(culprits) > 1:  # In a keep-out zone every radar is a culprit, wherever its beam is.
            alone = {each: radars.beams.of(radars.alone[each], self._role) for each in culprits}
            culprits = Group(each for each, beam in alone.items() if touches(beam, body, 0)) or culprits
        return self._in_the_beam(body, culprits)

    def later(self, was: Whereabouts, body: Body, group: Group, error_m: float) -> Whereabouts:
        """It changes only when they have gone in or out by more than their tag's error, so noise cannot change it."""
        radars, places = self._radars, self._places
        beams = {each: radars.beams.of(radars.alone[each], self._role) for each in group}
        clearances = {each: body_clearance(beam, body) for each, beam in beams.items()}
        still_in = Group(each for each in was.radars if clearances[each] <= error_m)
        has_left = places.keep_out_clearance(body) > error_m if was.keep_out else not still_in
        # Once they have surely left where they were, any touch of a beam is a move into it.
        gone_into = Group(
            each
            for each, metres in clearances.items()
            if metres < 0 and (has_left or surely_touches(beams[each], body, error_m))
        )
        if gone_into and was.keep_out:
            return self._in_the_beam(body, gone_into)
        if not was.keep_out and (now_in := gone_into | still_in) and now_in != was.radars:
            return self._in_the_beam(body, now_in)
        if places.keep_out and (place := places.nearest_keep_out(body)).shape.clearance(body) < -error_m:
            if was.keep_out:
                return was._replace(name=place.name) if self._has_left(was, body, 0) else was
            if min(clearances.values()) > error_m:
                return Whereabouts(place.name, True, group)
        is_in_a_beam = not was.keep_out and min(clearances.values()) < 0
        if is_in_a_beam and self._has_left(was, body, NAMED_WITHIN_M + error_m):
            return self._in_the_beam(body, was.radars)
        return was

    def hazards(self, where: Whereabouts) -> tuple[Hazards, Hazards]:
        """The hazards that they face, and those of the keep-out zones, which an answer to a beam's alarm covers too."""
        radars = self._radars
        if where.keep_out:
            return radars.hazards(where.radars, where.name), Hazards()
        lesser = Hazards()
        for place in self._places.keep_out:
            lesser |= radars.hazards(radars.live, place.name)
        return radars.hazards(where.radars), lesser

    def _has_left(self, was: Whereabouts, body: Body, by_m: float) -> bool:
        named = (each for each in self._places.by_id.values() if each.name == was.name)
        return all(each.shape.clearance(body) > by_m for each in named)

    def _in_the_beam(self, body: Body | None, culprits: Group) -> Whereabouts:
        radar = min(culprits)
        place = self._places.around(body, self._radars.beams.antennas[radar].position.up) if body else None
        return Whereabouts(place.name if place else self._radars.names[radar], False, culprits)
