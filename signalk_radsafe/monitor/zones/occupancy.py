"""Whether someone is in one named zone, by a button or by its sensors."""

import math
from dataclasses import dataclass, field, replace

from signalk_radsafe.config.zone import Zone
from signalk_radsafe.monitor.events import Reading
from signalk_radsafe.monitor.saving import Unsaved, Until
from signalk_radsafe.monitor.signals.signals import Signals
from signalk_radsafe.monitor.zones.sensor import SensorState, WatchedSensor


@dataclass
class ZoneState:
    marked: bool = False
    latched: bool = False
    sensors: dict[str, SensorState] = field(default_factory=dict)
    gone_until: Until = None
    """For one that has left the file while it was occupied."""
    entries: Unsaved[int] = 0
    """Counts each time that someone else may have come in."""

    @property
    def reason(self) -> str | None:
        """Why it counts as occupied, if it does."""
        for each in self.sensors.values():
            if each.holds:
                return "sensor"
        return "latched" if self.latched else "marked" if self.marked else None

    @property
    def may_be_occupied(self) -> bool:
        return bool(self.reason) or any(
            each.missed_until is not None or each.sight == "blind" for each in self.sensors.values()
        )

    def note_restart(self, t: float, away_s: float | None) -> None:
        """`away_s` is None after a boot."""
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
        state.marked |= any(each.holds and each.address not in edited for each in removed)
        self.sensors = [
            WatchedSensor(each, state.sensors[each.key], signals, config.hold_s)
            for each in dict.fromkeys(config.occupied_when)
        ]

    def record(self, t: float, reading: Reading) -> None:
        for each in self.sensors:
            if each.config == reading.signal and each.record(t, reading):
                self.state.latched = True
                self.state.entries += 1

    def mark(self, t: float, *, occupied: bool) -> None:
        self.state.entries += occupied and not self.state.marked
        self.state.marked = occupied
        if not occupied:
            self.state.latched = False
            for each in self.sensors:
                each.look(t)

    def update(self, t: float) -> None:
        for each in self.sensors:
            each.update(t)
            self.state.latched |= each.latches and bool(each.state.belief.value)

    def may_have_missed_someone(self, t: float) -> bool:
        return any(each.fault(t) or each.state.missed_until is not None for each in self.sensors)

    def presume_occupied(self) -> None:
        """An earlier run said so, but not why."""
        if self.state.reason is None:
            self.state.marked = not self.sensors
            for each in self.sensors:
                each.state.holds = not each.config.event
                self.state.latched |= each.latches
