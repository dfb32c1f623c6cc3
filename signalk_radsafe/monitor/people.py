"""Everyone who is watched: those listed, and anyone else who appears."""

import math
from collections.abc import Iterator

from signalk_radsafe.config.person import Person
from signalk_radsafe.config.schema import MOST_PEOPLE, Config
from signalk_radsafe.monitor.alerts import Condition, condition
from signalk_radsafe.monitor.events import Fix, Leftover
from signalk_radsafe.monitor.person import LOST_NEAR_M, Watched
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.proximity import Level
from signalk_radsafe.monitor.radars import Radars

FORGET_AFTER_S = 600
"""An unlisted person whose tag went quiet far from every zone has most likely gone ashore."""
CROWD_FAULT_S = 60


class People:
    def __init__(self, t: float, config: Config, radars: Radars, places: Places) -> None:
        self._listed = config.people
        self._radars = radars
        self._places = places
        self._stranger = Person()
        self._refused_at = -math.inf
        self._changed: dict[str, None] = {}
        self.by_id = {key: Watched(t, key, person, radars, places) for key, person in config.people.items()}

    def record(self, t: float, fix: Fix) -> None:
        person = self.by_id.get(fix.person) or self._admit(t, fix.person)
        if person and person.record(t, fix):
            self._changed[person.id] = None

    def adopt(self, t: float, leftover: Leftover) -> None:
        """Keeps someone where an earlier run last saw them, unless this run has seen better."""
        person = self.by_id.get(leftover.subject) or (
            self._admit(t, leftover.subject) if leftover.certain else None
        )
        if person and not person.track.settled:
            person.hold(Level.INSIDE if leftover.inside else Level.NEAR)
            self._changed[person.id] = None

    def regroup(self, t: float, *, reshaped: bool) -> None:
        for person in self.by_id.values():
            person.regroup(t, reshaped=reshaped)
            if person.lost or person.level(self._radars.all):
                self._changed[person.id] = None

    def tick(self, t: float) -> None:
        patience_s = 0 if self.crowd_fault(t) else FORGET_AFTER_S
        for person in list(self.by_id.values()):
            if person.tick(t):
                self._changed[person.id] = None
            if person.lost and t - person.heard_at > patience_s and self._may_forget(person):
                del self.by_id[person.id]
                self._changed[person.id] = None

    def take_changes(self) -> Iterator[tuple[str, list[Condition]]]:
        changed, self._changed = self._changed, {}
        for person_id in changed:
            yield person_id, self.by_id[person_id].conditions() if person_id in self.by_id else []

    def crowd_fault(self, t: float) -> list[Condition]:
        return [condition("crowd", "people")] if t - self._refused_at < CROWD_FAULT_S else []

    def _may_forget(self, person: Watched) -> bool:
        everything = self._radars.all
        far = person.level(everything) == Level.CLEAR and person.clearance_m(everything) >= LOST_NEAR_M
        return far and person.id not in self._listed

    def _admit(self, t: float, person_id: str) -> Watched | None:
        if len(self.by_id) >= MOST_PEOPLE:
            self._refused_at = t
            return None
        person = self.by_id[person_id] = Watched(t, person_id, self._stranger, self._radars, self._places)
        return person
