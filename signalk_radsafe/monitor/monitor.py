"""Routes events to the parts of the monitor, and gathers what they have to say."""

import math
from collections.abc import Iterable

from signalk_radsafe.config.inputs import current_key
from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor import events
from signalk_radsafe.monitor.alarms.annunciator import Annunciator, Notification
from signalk_radsafe.monitor.alarms.interlock import Interlock
from signalk_radsafe.monitor.alarms.power_warning import PowerWarning
from signalk_radsafe.monitor.alarms.reminder import Reminder
from signalk_radsafe.monitor.alarms.wordings import Condition, condition, reported
from signalk_radsafe.monitor.exposure import Exposure
from signalk_radsafe.monitor.memory import MEMORY, after_a_restart, update_lost_memory
from signalk_radsafe.monitor.people.people import People
from signalk_radsafe.monitor.people.proximity import Level
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.radars.radars import Radars
from signalk_radsafe.monitor.radars.view import Group
from signalk_radsafe.monitor.signals.signals import Signals
from signalk_radsafe.monitor.state import Restore, State
from signalk_radsafe.monitor.trust import Trust
from signalk_radsafe.monitor.zones.jobs import Jobs
from signalk_radsafe.monitor.zones.zones import Zones

TICK_S, TICK_AT_REST_S = 0.25, 1
"""Timers fire on this grid, so that a replay matches the live run. The slower is for when nobody is aboard."""
REVIEW_S = 1
"""Everyone is judged afresh this often."""
START_GRACE_S = 5
"""After a start, a radar that is not yet heard raises no fault for this long. It counts as on all the same."""
LONGEST_DRILL_S = 15
MOST_TICKS_AT_ONCE = 20_000


class Monitor:
    """Times are seconds on a monotonic clock. The methods that return notifications give those that changed."""

    def __init__(self, config: Config, t: float = 0) -> None:
        self.t = self._started_at = t
        self.state = State()
        self.annunciator = Annunciator()
        self._drill_until = -math.inf
        self._troubles: dict[str, tuple[events.Trouble, float]] = {}
        self._changes: list[Notification] = []
        """Changed notifications wait here until they are returned, so that an exception loses none."""
        self._build(config)

    def reconfigure(self, config: Config) -> list[Notification]:
        self._build(config)
        self._evaluate()
        return self._take_changes()

    def restore(self, t: float, saved: Restore) -> list[Notification]:
        """Takes the state that an earlier run saved."""
        self.t = max(self.t, t)
        state = after_a_restart(self.t, saved, self.config)
        # The results of the inputs' tests have a file of their own, which may have been read first.
        state.failed_inputs |= self.state.failed_inputs
        state.proved_inputs |= self.state.proved_inputs
        self.state = state
        return self.reconfigure(self.config)

    def advance(self, t: float) -> list[Notification]:
        """Lets time pass."""
        self._pass_time(t)
        return self._take_changes()

    def _pass_time(self, t: float) -> None:
        if math.floor(t / TICK_S) > math.floor(self.t / TICK_S):
            # A long gap, as in a recording, is crossed in longer steps.
            stride = max((t - self.t) / TICK_S // MOST_TICKS_AT_ONCE, 1)
            while True:
                period_s = TICK_S if self._someone_aboard() else TICK_AT_REST_S
                tick = min(math.floor(self.t / period_s) + stride, math.floor(t / period_s)) * period_s
                if tick <= self.t:
                    break
                self.t = tick
                self.annunciator.tick(tick)
                self.people.tick(tick)
                if tick % REVIEW_S == 0:
                    self.people.review(tick)
                self._evaluate()
        self.t = max(self.t, t)

    def _take_changes(self) -> list[Notification]:
        changes, self._changes = self._changes, []
        return changes

    def handle(self, t: float, happened: Iterable[events.Event]) -> list[Notification]:
        """Takes events that happened together."""
        only_fixes = True
        try:
            self._pass_time(t)
        finally:  # A tick that fails is made up for by the next, but a gate's opening would not be sent again.
            for event in happened:
                if isinstance(event, events.Fix):
                    self.people.record(self.t, event)
                else:
                    only_fixes = False
                    self._route(self.t, event)
        # Nearly every fix changes nobody's level, and needs nothing more.
        if not only_fixes or self.people.has_changes:
            self._evaluate()
        return self._take_changes()

    @property
    def at_rest(self) -> bool:
        """No radar is reported to be live, and nobody is known to be aboard, so nothing can be urgent."""
        views = self.radars.views
        return all(views[key].assumed for key in self.radars.live) and not self._someone_aboard()

    def exposures(self) -> list[Exposure]:
        return [each.exposure for each in self.people.of_concern() if each.exposure] + self.zones.exposures

    def endangers(self, radar_id: str) -> bool:
        return self._someone_near(self.radars.alone[radar_id]) or self.exposes(radar_id)

    def exposes(self, radar_id: str) -> bool:
        return any(radar_id in exposure.radars for exposure in self.exposures())

    def _build(self, config: Config) -> None:
        """Makes the parts afresh from the configuration. What they have learnt is in the state, which is kept."""
        t, state = self.t, self.state
        self.config = config
        self.places = Places(config)
        self.signals = Signals(t, config.signals(), state.signals)
        self.trust = Trust(config, state.failed_inputs, state.proved_inputs)
        self.radars = Radars(t, config, state.radars, self.signals, self.trust.doubts)
        self.people = People(t, config, state.people, self.radars, self.places)
        self.zones = Zones(t, config, state.zones, self.signals, self.radars, self.places)
        self.zones.start_counting(self.trust.counts)
        self.jobs = Jobs(self.zones.by_id)
        self.interlock = Interlock(config, state.interlock)
        self.power_warning = PowerWarning(state.power_warning, self.radars)
        self.reminder = Reminder(config, state.reminder)

    def _route(self, t: float, event: events.Event) -> None:
        match event:
            case events.Reading(problem="fieldless") if self.trust.may_share_its_topic(event.signal):
                pass  # The field was found in the signal's test, so a report without it is another device's.
            case events.Reading():
                is_newer_than_the_last = self.signals.record(t, event)
                if is_newer_than_the_last:
                    self.zones.record(t, event)
            case events.RadarDelta():
                self.state.radars.api.record_delta(t, event)
            case events.RadarPoll():
                self.state.radars.api.record_poll(t, event)
            case events.RadarBeacon():
                self.state.radars.network.record_beacon(t, event)
            case events.RadarReport():
                self.state.radars.network.record_report(t, event)
            case events.Interfaces():
                self.state.radars.network.interfaces = event
            case events.NoFix():
                self.people.record_flaw(t, event)
            case events.Attitude():
                self.state.radars.attitude = event.tilt, t
            case events.Speed():
                self.interlock.record_speed(t, event)
                self.reminder.record(t, event)
            case events.NavigationState() | events.Anchor():
                self.reminder.record(t, event)
            case events.Link():
                self.signals.follow(event)
            case events.Trouble() if event.message:
                self._troubles[event.what] = event, t + (event.lasts_s or math.inf)
            case events.Trouble():
                self._troubles.pop(event.what, None)
            case events.EarlierAlarm() if event.subject in self.zones.by_id:
                self.zones.by_id[event.subject].presume_occupied()
            case events.EarlierAlarm():
                self.people.adopt(event.subject, Level.INSIDE if event.inside else Level.NEAR)
            case events.Mark() if event.zone in self.zones.by_id:
                self.jobs.mark(t, event)
            case events.Job():
                self.jobs.record(t, event)
            case events.Isolate() if event.radar in self.config.radars:
                self.radars.isolate(t, event)
            case events.Dismiss():
                self.people.dismiss(t, event.person)
            case events.Drill():
                self._drill_until = t + LONGEST_DRILL_S if event.on else -math.inf
            case events.Distrust():
                self.state.failed_inputs = frozenset(map(current_key, event.inputs))
                self.state.proved_inputs = dict(event.proved)
                self._build(self.config)
            case events.Answer():
                self.annunciator.answer(t, event)

    def _evaluate(self) -> None:
        """Brings each part up to date, and passes what it finds to the annunciator."""
        t, report, isolations = self.t, self.annunciator.report, self.state.radars.isolations
        self.signals.update(t)
        changed, reshaped = self.radars.update(t)
        if changed:
            self.people.regroup(reshaped=reshaped)
        for person_id, conditions in self.people.take_changes():
            report(t, f"person.{person_id}", conditions)
        report(t, "zones", self.zones.update(t))
        on_a_job = bool(self.zones.occupied and self.jobs)
        # An isolation ends with its last job, once nobody is near or someone new has come into a zone.
        if isolations.in_force and isolations.end_those_whose_jobs_are_over(
            t, someone_near=self.someone_at_a_radar(), on_a_job=on_a_job, entries=self.zones.entries
        ):
            self._evaluate()  # That radar no longer counts as off, so all of the above may have changed.
            return
        may_warn = self.zones.occupied or isolations.in_force or self.state.power_warning.switched_off
        report(t, "power", self.power_warning.update(t, self, on_a_job=on_a_job) if may_warn else [])
        report(t, "reminder", self.reminder.update(t, self.radars))
        report(t, "faults", self._faults(t))
        report(t, "interlock", self.interlock.update(t, self.radars, self.exposures, self.annunciator.active))
        self._changes += self.annunciator.take_changes()

    def _faults(self, t: float) -> list[Condition]:
        found = self.people.crowd_fault(t)
        if self.trust.doubts:
            found += self.trust.faults()
        if forgotten := update_lost_memory(t, self.state, self.config, self.zones, self.radars):
            found.append(forgotten)
            self._troubles.pop(f"damaged.{MEMORY}", None)  # The fault for the damaged file says less.
        if t < self._drill_until:
            found.append(condition("test", "alarm"))
        for trouble, until in self._troubles.values():
            if t < until:
                found.append(
                    reported(trouble, sound=trouble.blinding and self._someone_near(self.radars.live))
                )
        if t - self._started_at >= START_GRACE_S:
            found += self.radars.faults(self._someone_near)
        return found

    def _someone_aboard(self) -> bool:
        for person in self.people.by_id.values():
            if not (person.lost or person.dismissed) or person.level(self.radars.all) > Level.CLEAR:
                return True
        return bool(self.zones.occupied)

    def someone_at_a_radar(self) -> bool:
        """Whether anyone is on a job, or in or near the beam of any radar, even one that is off."""
        group = self.radars.all
        return (
            bool(self.jobs)
            or any(person.level(group) > Level.CLEAR for person in self.people.of_concern())
            or any(self.zones.is_reached(zone_id, group) for zone_id in self.zones.occupied)
        )

    def someone_is_marked(self) -> bool:
        """Whether anyone is on a job, or a zone in a beam has been marked by hand. Tags and sensors do not count."""
        return bool(self.jobs) or any(
            self.state.zones[zone_id].marked and self.zones.is_reached(zone_id, self.radars.all)
            for zone_id in self.zones.occupied
        )

    def _someone_near(self, group: Group) -> bool:
        """Whether one of these radars is responsible for a zone's alarm, or a tag is in or near their beams."""
        if any(exposure.radars & group for exposure in self.zones.exposures):
            return True
        return any(person.level(group) > Level.CLEAR for person in self.people.of_concern())
