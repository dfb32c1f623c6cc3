"""Whether someone is in one named zone, by a button or by its sensors."""

import math
from dataclasses import dataclass, field, replace

from signalk_radsafe.config.zone import Zone
from signalk_radsafe.monitor.events import Reading
from signalk_radsafe.monitor.saving import Unsaved, Until
from signalk_radsafe.monitor.signals.signals import Signals
from signalk_radsafe.monitor.zones.sensor import SensorState, WatchedSensor


@dataclass
class JobState:
    who: str
    started_at: float | None
    """None if the computer has been restarted since."""

    def lasted_s(self, t: float) -> float | None:
        return None if self.started_at is None else t - self.started_at


@dataclass
class ZoneState:
    marked: bool = False
    """Set by hand, and also by any job, so that a release from before jobs still finds the zone occupied."""
    latched: bool = False
    sensors: dict[str, SensorState] = field(default_factory=dict)
    gone_until: Until = None
    """When the fault ends, for a zone that was taken out of the file while it was occupied."""
    forgotten: bool = False
    """The monitor has lost its memory, and nobody has looked here since."""
    jobs: dict[str, JobState] = field(default_factory=dict)
    someone_else: bool = False
    """Someone with no job may be there too, so the end of the last job does not clear the zone."""
    openings_due: int = 0
    """How many more openings of its gate the jobs explain: for each, one on the way up and one on the way down."""
    entries: Unsaved[int] = 0
    """Counts each time that someone else may have come in."""

    @property
    def occupied_by(self) -> str | None:
        """Why it counts as occupied, if it does."""
        for each in self.sensors.values():
            if each.holds:
                return "sensor"
        return "latched" if self.latched else "marked" if self.marked else None

    @property
    def may_be_occupied(self) -> bool:
        return bool(self.occupied_by or self.forgotten) or any(
            each.missed_until is not None or each.sight == "blind" for each in self.sensors.values()
        )

    def note_restart(self, t: float, saved_at: float, away_s: float | None) -> None:
        """`away_s` is None after a boot."""
        for job in self.jobs.values():
            lasted_s = job.lasted_s(saved_at)
            job.started_at = None if away_s is None or lasted_s is None else t - away_s - lasted_s
        for each in self.sensors.values():
            if away_s is None:
                each.sight = "starting"
                continue
            each.reported_at = t - away_s
            if each.sight == "starting":
                each.expected_since = -math.inf  # Only a boot is given time to start.
            else:
                each.sight_since = t - away_s if each.sight == "watching" else -math.inf
                each.sight = "blind"


class Occupancy:
    def __init__(self, config: Zone, state: ZoneState, signals: Signals) -> None:
        self.state, before = state, state.sensors
        state.gone_until = None
        keys = {each.key: each.address for each in config.occupied_when}
        removed = sorted(
            (each for key, each in before.items() if key not in keys), key=lambda each: each.holds
        )
        # A sensor that has been edited carries on from the one that was read at its address.
        by_address = {each.address: each for each in removed}
        state.sensors = {
            key: before.get(key) or replace(by_address.get(address) or SensorState(address))
            for key, address in keys.items()
        }
        # If the sensor that showed someone has been removed, only a person can say that the zone is clear.
        edited = {address for key, address in keys.items() if key not in before}
        if any(each.holds and each.address not in edited for each in removed):
            state.marked = state.someone_else = True
        self.sensors = [
            WatchedSensor(each, state.sensors[each.key], signals, config.hold_s)
            for each in dict.fromkeys(config.occupied_when)
        ]

    def record(self, t: float, reading: Reading) -> None:
        for each in self.sensors:
            if each.config == reading.signal and each.record(t, reading):
                self.state.latched = True
                self.state.entries += 1
                self.state.someone_else |= bool(self.state.jobs) and not self.state.openings_due
                self.state.openings_due = max(self.state.openings_due - 1, 0)

    def mark(self, t: float, *, occupied: bool) -> None:
        state = self.state
        if occupied:
            state.entries += not (state.someone_else if state.jobs else state.marked)
            state.marked = state.someone_else = True
        else:
            state.forgotten = False
            self._clear(t, self.sensors)

    def start_job(self, job_id: str, job: JobState) -> None:
        state = self.state
        if not state.jobs:
            state.someone_else, state.openings_due = state.marked or state.latched, 0
        state.openings_due += 2 * sum(each.latches for each in self.sensors)
        state.jobs[job_id], state.marked = job, True
        state.entries += 1

    def end_job(self, t: float, job_id: str) -> None:
        """The end of the last job clears the gate that they opened, but not a motion sensor that may show someone."""
        job = self.state.jobs.pop(job_id, None)
        if job and not (self.state.jobs or self.state.someone_else):
            self._clear(
                t, [each for each in self.sensors if each.latches or each.state.belief.value is False]
            )

    def _clear(self, t: float, looked_at: list[WatchedSensor]) -> None:
        state = self.state
        state.marked = state.someone_else = state.latched = False
        for each in looked_at:
            each.look(t)

    def update(self, t: float) -> None:
        for each in self.sensors:
            each.update(t)
            self.state.latched |= each.latches and bool(each.state.belief.value)

    def may_have_missed_someone(self, t: float) -> bool:
        return self.state.forgotten or any(
            each.fault(t) or each.state.missed_until is not None for each in self.sensors
        )

    def presume_occupied(self) -> None:
        """An earlier run said so, but not why."""
        if self.state.occupied_by is None:
            self.state.marked = not self.sensors
            for each in self.sensors:
                each.state.holds = not each.config.event
                self.state.latched |= each.latches
