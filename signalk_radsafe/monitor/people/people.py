"""Everyone who is watched: those listed, and anyone else who appears."""

import math
from collections.abc import Iterator

from signalk_radsafe.config.person import Person
from signalk_radsafe.config.schema import MOST_PEOPLE, Config
from signalk_radsafe.monitor.alarms.wordings import Condition, condition
from signalk_radsafe.monitor.events import Fix, NoFix
from signalk_radsafe.monitor.people.alarms import update_alarms
from signalk_radsafe.monitor.people.person import PersonState, WatchedPerson
from signalk_radsafe.monitor.people.proximity import Level
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.radars.radars import Radars
from signalk_radsafe.monitor.tags.tag import Health

FORGET_AFTER_S = 600
"""An unlisted person whose tag went quiet far from every zone has most likely gone ashore."""
CROWD_FAULT_S = 60

_STRANGER = Person()


class People:
    def __init__(
        self, t: float, config: Config, states: dict[str, PersonState], radars: Radars, places: Places
    ) -> None:
        self._listed, self._states, self._radars, self._places = config.people, states, radars, places
        self._refused_at = -math.inf
        self._groups = radars.groups
        before = dict(states)
        for person_id, state in before.items():
            # Someone who has been struck off the list stays watched only if they may be in or beside a zone.
            if person_id in config.zones or (state.is_listed and person_id not in config.people):
                del states[person_id]
                if state.may_be_exposed:
                    states[f"{person_id}-tag" if person_id in config.zones else person_id] = state
        self._changed = dict.fromkeys([*config.people, *states, *before])
        self._of_concern: dict[str, None] = {}
        """Those who are lost, or in or near the zone of any radar."""
        self._told: set[str] = set()
        """Those who have a notification."""
        self.by_id: dict[str, WatchedPerson] = {}
        for person_id in dict.fromkeys([*config.people, *states]):
            self._watch(t, person_id)
        self._forget_strangers(t)

    def record(self, t: float, fix: Fix) -> None:
        person = self.by_id.get(fix.person) or self._admit(t, fix.person)
        if person and person.record(t, fix):
            self._changed[person.id] = None

    def record_flaw(self, t: float, flaw: NoFix) -> None:
        # A radar sensor reports zero for a target that it does not have, so that alone adds no person.
        person = self.by_id.get(flaw.person) or (None if flaw.flaw == "zero" else self._admit(t, flaw.person))
        if person and person.tag.note_flaw(t, flaw):
            self._changed[person.id] = None

    def dismiss(self, t: float, person_id: str) -> None:
        """A tag that is still reporting cannot be dismissed."""
        if (person := self.by_id.get(person_id)) and person.lost:
            self._states[person_id] = person.state.dismissed()
            self._watch(t, person_id)
            self._changed[person_id] = None

    def adopt(self, person_id: str, level: Level) -> None:
        """Keeps someone where the server says that an earlier run left them, unless we know better."""
        person = self.by_id.get(person_id)
        if person and not (person.tag.track.settled or person.dismissed or person.level(self._radars.all)):
            for proximity in person.state.proximities.values():
                proximity.hold(level)
            self._changed[person_id] = None

    @property
    def has_changes(self) -> bool:
        return bool(self._changed)

    def shown(self) -> list[WatchedPerson]:
        return [each for each in self.by_id.values() if not each.dismissed or each.id in self._listed]

    def of_concern(self) -> list[WatchedPerson]:
        return [self.by_id[person_id] for person_id in self._of_concern]

    def regroup(self, *, reshaped: bool) -> None:
        """Follows a change in the radars. From standby to transmit, only those already of concern are touched."""
        if reshaped or self._groups != self._radars.groups:
            for person in self.by_id.values():
                person.regroup()
            self._groups = self._radars.groups
            self._changed |= dict.fromkeys(self.by_id)
        self._changed |= self._of_concern

    def tick(self, t: float) -> None:
        for person in self.by_id.values():
            if person.tick(t):
                self._changed[person.id] = None
        if len(self.by_id) > len(self._listed):
            self._forget_strangers(t)

    def review(self, t: float) -> None:
        """Everyone is judged afresh, so that no alarm rests on one change having been noticed."""
        self.regroup(reshaped=False)
        for person in self.by_id.values():
            person.review(t)
            if person.lost or person.level(self._radars.all) or person.id in self._told:
                self._changed[person.id] = None

    def take_changes(self) -> Iterator[tuple[str, list[Condition]]]:
        for person_id in list(self._changed):
            del self._changed[person_id]
            person = self.by_id.get(person_id)
            if person and (person.lost or person.level(self._radars.all)):
                self._of_concern[person_id] = None
            else:
                self._of_concern.pop(person_id, None)
            conditions = update_alarms(person, self._radars) if person else []
            if conditions:
                self._told.add(person_id)
            else:
                self._told.discard(person_id)
            yield person_id, conditions

    def crowd_fault(self, t: float) -> list[Condition]:
        return [condition("crowd", "people")] if t - self._refused_at < CROWD_FAULT_S else []

    def _forget_strangers(self, t: float) -> None:
        is_crowded = bool(self.crowd_fault(t))
        for person in [each for each in self.by_id.values() if each.tag.health != Health.HEALTHY]:
            tag = person.tag
            if person.id in self._listed or not (person.lost or (is_crowded and person.dismissed)):
                continue
            # One known only from the server's cache may have left weeks ago.
            only_cached = tag.health == Health.MISSING and not tag.flaw
            is_due = is_crowded or only_cached or t - max(tag.heard_at, tag.flawed_at) > FORGET_AFTER_S
            if is_due and not person.may_be_near(self._radars.all):
                del self.by_id[person.id], self._states[person.id]
                self._changed[person.id] = None

    def _admit(self, t: float, person_id: str) -> WatchedPerson | None:
        if len(self.by_id) < len(self._listed) + MOST_PEOPLE:
            return self._watch(t, person_id)
        self._refused_at = t
        return None

    def _watch(self, t: float, person_id: str) -> WatchedPerson:
        config = self._listed.get(person_id, _STRANGER)
        state = self._states.setdefault(person_id, PersonState())
        state.is_listed = person_id in self._listed
        self.by_id[person_id] = WatchedPerson(t, person_id, config, state, self._radars, self._places)
        return self.by_id[person_id]
