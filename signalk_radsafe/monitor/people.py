"""Everyone who is watched: those listed, and anyone else who appears."""

import math
from collections.abc import Iterator

from signalk_radsafe.config.person import Person
from signalk_radsafe.config.schema import MOST_PEOPLE, Config
from signalk_radsafe.monitor.alerts import Condition, condition
from signalk_radsafe.monitor.events import Fix, NoFix
from signalk_radsafe.monitor.memory import Dismissal, Memory, PersonMemory
from signalk_radsafe.monitor.person import Watched
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.proximity import Level
from signalk_radsafe.monitor.radars import Group, Radars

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
        self._of_concern: dict[str, None] = {}
        """Those who are lost, or in or near the zone of any radar."""
        self._groups = radars.groups
        self._recalled: set[str] = set()
        self.dismissed: dict[str, Dismissal] = {}
        self.by_id = {key: Watched(t, key, person, radars, places) for key, person in config.people.items()}

    def record(self, t: float, fix: Fix) -> None:
        if dismissal := self.dismissed.get(fix.person):
            if fix.flaw or (dismissal.at == fix.at and (fix.stale or dismissal.frozen)):
                return
            del self.dismissed[fix.person]
        person = self.by_id.get(fix.person) or self._admit(t, fix.person)
        if person and person.record(t, fix):
            self._changed[person.id] = None

    def record_flaw(self, t: float, flaw: NoFix) -> None:
        person = self.by_id.get(flaw.person)
        # A target that was lost before it was ever seen is nobody.
        if person is None and flaw.flaw != "zero" and flaw.person not in self.dismissed:
            person = self._admit(t, flaw.person)
        if person is None:
            return
        # Whoever dismissed the tag did not know of this. A lost target is only more of the same.
        news = person.dismissed and flaw.flaw not in (person.dismissed_for, "zero")
        if news:
            person.dismissed = False
        if person.contact.note_flaw(t, flaw) or news:
            self._changed[person.id] = None

    def dismiss(self, t: float, person_id: str) -> None:
        """Forgets where a lost tag was. A tag that is still reporting cannot be dismissed."""
        person = self.by_id.get(person_id)
        if person is None or not person.lost:
            return
        if person.fix:
            if len(self.dismissed) >= MOST_PEOPLE:
                del self.dismissed[next(iter(self.dismissed))]
            # The believed height may be a little off what the tag last sent, and will go on repeating.
            sent = person.fix if person.fix.stale else person.track.fix or person.fix
            self.dismissed[person_id] = Dismissal(at=sent.at, frozen=person.track.frozen)
        # A stranger whose device goes on sending the same flaw is kept, or it would come back as a new one.
        if person_id in self._listed or person.contact.flaw:
            self.by_id[person_id] = Watched(t, person_id, person.config, self._radars, self._places)
            self.by_id[person_id].dismissed = True
            self.by_id[person_id].dismissed_for = person.contact.flaw.flaw if person.contact.flaw else None
        else:
            del self.by_id[person_id]
        self._changed[person_id] = None

    def adopt(self, person_id: str, level: Level) -> None:
        """Keeps someone where the server says that an earlier run left them, unless we know better."""
        person = self.by_id.get(person_id)
        if person and not (person.track.settled or person.dismissed or person_id in self._recalled):
            person.hold(Group(), level)
            self._changed[person_id] = None

    def of_concern(self) -> list[Watched]:
        return [self.by_id[person_id] for person_id in self._of_concern]

    def memory(self) -> dict[str, PersonMemory]:
        return {person.id: person.memory() for person in self.of_concern() if person.level(self._radars.all)}

    def recall(self, t: float, memory: Memory) -> None:
        self.dismissed |= memory.dismissed
        for person_id in memory.dismissed.keys() & self.by_id.keys():
            self.by_id[person_id].dismissed = True
        for person_id, remembered in memory.people.items():
            if person_id not in self._places.by_id and (
                person := self.by_id.get(person_id) or self._admit(t, person_id)
            ):
                person.recall(remembered)
                self._recalled.add(person_id)
                self._changed[person_id] = None

    def take_over(self, t: float, before: "People") -> None:
        for person_id, old in before.by_id.items():
            self._changed[person_id] = None
            # Someone struck off the list stays watched only if they may be in a zone, or were never on it.
            if (
                person_id not in before._listed
                and person_id not in self.by_id
                and person_id not in self._places.by_id
            ):
                self._admit(t, person_id)
            if person := self.by_id.get(person_id):
                person.take_over(t, old)

    def regroup(self, t: float, *, reshaped: bool) -> None:
        """Follows a change in the radars. From standby to transmit, only those already of concern are touched."""
        if reshaped or self._groups != self._radars.groups:
            self._groups = self._radars.groups
            for person in self.by_id.values():
                person.regroup(t, reshaped=reshaped)
            self._changed |= dict.fromkeys(self.by_id)
        self._changed |= self._of_concern

    def tick(self, t: float) -> None:
        patience_s = 0 if self.crowd_fault(t) else FORGET_AFTER_S
        for person in list(self.by_id.values()):
            if person.tick(t):
                self._changed[person.id] = None
            # One known only from the server's cache may have left weeks ago.
            only_cached = not (person.track.fix or person.contact.flaw)
            if (
                person.lost
                and (t - person.contact.spoke_at > patience_s or only_cached)
                and self._may_forget(person)
            ):
                del self.by_id[person.id]
                self._changed[person.id] = None

    def take_changes(self) -> Iterator[tuple[str, list[Condition]]]:
        changed, self._changed = self._changed, {}
        for person_id in changed:
            person = self.by_id.get(person_id)
            if person and (person.lost or person.level(self._radars.all)):
                self._of_concern[person_id] = None
            else:
                self._of_concern.pop(person_id, None)
            yield person_id, person.conditions() if person else []

    def crowd_fault(self, t: float) -> list[Condition]:
        return [condition("crowd", "people")] if t - self._refused_at < CROWD_FAULT_S else []

    def _may_forget(self, person: Watched) -> bool:
        return person.id not in self._listed and not person.may_be_near(self._radars.all)

    def _admit(self, t: float, person_id: str) -> Watched | None:
        if len(self.by_id) >= len(self._listed) + MOST_PEOPLE:
            self._refused_at = t
            return None
        person = self.by_id[person_id] = Watched(t, person_id, self._stranger, self._radars, self._places)
        return person
