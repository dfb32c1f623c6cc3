"""Routes events to the parts of the monitor, and gathers what they have to say."""

import math
from collections.abc import Iterable

from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.alerts import Condition, condition, reported, zone_gone
from signalk_radsafe.monitor.annunciator import Annunciator, Notification
from signalk_radsafe.monitor.events import (
    Answer,
    Attitude,
    Dismiss,
    Drill,
    Event,
    Fix,
    Isolate,
    Leftover,
    Link,
    Mark,
    NoFix,
    RadarDelta,
    RadarPoll,
    Reading,
    Speed,
    Trouble,
)
from signalk_radsafe.monitor.evidence import Evidence
from signalk_radsafe.monitor.exposure import Exposure
from signalk_radsafe.monitor.interlock import Interlock
from signalk_radsafe.monitor.memory import Memory
from signalk_radsafe.monitor.people import People
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.proximity import Level
from signalk_radsafe.monitor.radar_state import RadarStates
from signalk_radsafe.monitor.radars import START_GRACE_S, Group, Radars
from signalk_radsafe.monitor.zones import Zones

TICK_S = 0.25
"""Timers fire on this grid, not when the caller happens to ask, so that a replay matches the live run."""
LONGEST_DRILL_S = 15
MOST_TICKS_AT_ONCE = 20_000


class Monitor:
    """Times are seconds on a monotonic clock. Each method returns the notifications that changed."""

    def __init__(self, config: Config, t: float = 0, before: "Monitor | None" = None) -> None:
        """Given the monitor of an earlier configuration, call `take_over` next."""
        self.config = config
        self.t = t
        self._tick = math.floor(t / TICK_S)
        self._drill_until = -math.inf
        self._started: float = before._started if before else t
        self._troubles: dict[str, tuple[Trouble, float]] = before._troubles if before else {}
        self.evidence: Evidence = before.evidence if before else Evidence()
        self.evidence.expect(t, config.signals())
        states: RadarStates = before.radars.states if before else RadarStates(self.evidence)
        states.configure(t, config)
        self.api, self.isolations = states.api, states.isolations
        self.annunciator: Annunciator = before.annunciator if before else Annunciator()
        self.places = Places(config)
        self.radars: Radars = Radars(config, states)
        self.radars.update(t)
        self.people = People(t, config, self.radars, self.places)
        self.zones = Zones(config, self.evidence, self.radars, self.places)
        self.interlock = Interlock(config)

    def take_over(self, before: "Monitor") -> list[Notification]:
        self._route(self.t, before.memory())
        self.people.take_over(self.t, before.people)
        self.interlock.take_over(before.interlock)
        for zone_id in self.zones.by_id.keys() & before.zones.by_id.keys():
            self.zones.by_id[zone_id].take_over(before.zones.by_id[zone_id])
        # An id may have passed from a person to a zone, or back, and only one may own its notifications.
        if (
            self.zones.by_id.keys() & before.people.by_id.keys()
            or self.people.by_id.keys() & before.zones.by_id.keys()
        ):
            self.annunciator.report(self.t, "zones", [])
        if not self.interlock.enabled:
            self.annunciator.report(self.t, "interlock", [])
        return self._evaluate(everything=True)

    def advance(self, t: float) -> list[Notification]:
        """Lets time pass."""
        changes: list[Notification] = []
        last = math.floor(t / TICK_S)
        stride = max((last - self._tick) // MOST_TICKS_AT_ONCE, 1)
        while self._tick < last:
            self._tick = min(self._tick + stride, last)
            self.t = self._tick * TICK_S
            self.annunciator.tick(self.t)
            self.people.tick(self.t)
            changes += self._evaluate(everything=True)
        self.t = max(self.t, t)
        return changes

    def handle(self, t: float, events: Iterable[Event]) -> list[Notification]:
        """Takes events that happened together."""
        changes = self.advance(t)
        only_fixes = True
        for event in events:
            if isinstance(event, Fix):
                self.people.record(self.t, event)
            else:
                only_fixes = False
                self._route(self.t, event)
        return changes + self._evaluate(everything=not only_fixes)

    @property
    def at_rest(self) -> bool:
        """No radar is live and nobody is known to be aboard, so no timer can be urgent."""
        return not (
            self.radars.live
            or any(zone.reason for zone in self.zones.by_id.values())
            or any(not each.lost or each.level(self.radars.all) for each in self.people.by_id.values())
        )

    def exposures(self) -> list[Exposure]:
        return [
            person.exposure for person in self.people.of_concern() if person.exposure
        ] + self.zones.exposures

    def exposure_of(self, subject: str) -> Exposure | None:
        if person := self.people.by_id.get(subject):
            return person.exposure
        return next((exposure for exposure in self.zones.exposures if exposure.subject == subject), None)

    def endangers(self, radar_id: str) -> bool:
        return self._someone_near(self.radars.alone[radar_id]) or any(
            radar_id in exposure.radars for exposure in self.exposures()
        )

    def memory(self) -> Memory:
        zones = {zone_id: zone.memory() for zone_id, zone in self.zones.by_id.items() if zone.reason}
        return Memory(
            zones=zones,
            people=self.people.memory(),
            dismissed=dict(self.people.dismissed),
            unstopped=self.api.unstopped(),
        )

    def _route(self, t: float, event: Event) -> None:
        match event:
            case Reading():
                is_news = self.evidence.record(t, event)
                for zone in self.zones.by_id.values() if is_news and event.value else ():
                    zone.saw_someone(t, event.signal)
            case NoFix():
                self.people.record_flaw(t, event)
            case RadarDelta():
                self.api.record_delta(t, event)
            case RadarPoll():
                self.api.record_poll(t, event)
            case Attitude():
                self.radars.record_attitude(t, event)
            case Speed():
                self.interlock.record_speed(t, event)
            case Link():
                self.evidence.follow(event)
            case Trouble() if event.message:
                self._troubles[event.what] = event, t + (event.lasts_s or math.inf)
            case Trouble():
                self._troubles.pop(event.what, None)
            case Leftover() if event.subject in self.zones.by_id:
                self.zones.by_id[event.subject].presume_occupied()
            case Leftover():
                self.people.adopt(event.subject, Level.INSIDE if event.inside else Level.NEAR)
            case Mark() if event.zone in self.zones.by_id:
                self.zones.by_id[event.zone].mark(t, event.occupied)
            case Isolate() if event.radar in self.config.radars:
                self.isolations.hear(t, event)
            case Dismiss():
                self.people.dismiss(t, event.person)
            case Memory():
                self.people.recall(t, event)
                self.api.recall(event.unstopped)
                for zone_id, remembered in event.zones.items():
                    if zone_id in self.zones.by_id:
                        self.zones.by_id[zone_id].recall(remembered)
                    else:
                        self._route(t, zone_gone(zone_id))
            case Drill():
                self._drill_until = t + LONGEST_DRILL_S if event.on else -math.inf
            case Answer():
                self.annunciator.answer(t, event)

    def _evaluate(self, *, everything: bool) -> list[Notification]:
        t = self.t
        if everything:
            changed, reshaped = self.radars.update(t)
            if changed:
                self.people.regroup(t, reshaped=reshaped)
        for person_id, conditions in self.people.take_changes():
            self.annunciator.report(t, f"person.{person_id}", conditions)
            everything = True
        if everything:
            self.annunciator.report(t, "zones", self.zones.conditions(t))
            if self.isolations:
                self.isolations.note_people(t, someone_near=self._someone_at_a_radar(t))
            self.annunciator.report(t, "drill", [condition("test", "alarm")] if t < self._drill_until else [])
            self.annunciator.report(t, "faults", self._faults(t))
            if self.interlock.enabled:
                found = self.interlock.evaluate(t, self.radars, self.exposures(), self.annunciator.active)
                self.annunciator.report(t, "interlock", found)
        return self.annunciator.take_changes()

    def _faults(self, t: float) -> list[Condition]:
        faults = self.people.crowd_fault(t)
        for trouble, until in self._troubles.values():
            if t < until:
                faults.append(
                    reported(trouble, sound=trouble.blinding and self._someone_near(self.radars.live))
                )
        if t - self._started >= START_GRACE_S:
            faults += self.radars.faults(self._someone_near)
        return faults

    def _someone_at_a_radar(self, t: float) -> bool:
        """In or near the zone of any, whatever its state."""
        zones, group = self.zones, self.radars.all
        return any(person.level(group) for person in self.people.of_concern()) or any(
            zone.reason and zones.reached(t, zone_id, group) for zone_id, zone in zones.by_id.items()
        )

    def _someone_near(self, group: Group) -> bool:
        if any(exposure.radars & group for exposure in self.zones.exposures):
            return True
        return any(person.level(group) for person in self.people.of_concern())
