"""Whether someone is in a named zone, by a button or by its sensors."""

from dataclasses import dataclass

from signalk_radsafe.config.zone import Sensor, Zone
from signalk_radsafe.monitor.memory import ZoneMemory
from signalk_radsafe.monitor.signals import Signals

STUCK_AFTER_S = 6 * 3600


@dataclass
class _Sensing:
    sensor: Sensor
    held: bool = False
    """It has shown someone there, and has not yet shown them gone."""
    value: bool | None = None
    since: float = 0
    offline: bool = False
    excused: bool = True
    """A sensor that reports only changes is not at fault for being unknown at first, or once a person has looked."""


class Occupancy:
    def __init__(self, zone: Zone, signals: Signals) -> None:
        self._hold_s = zone.hold_s
        self._signals = signals
        self._sensing = [_Sensing(sensor) for sensor in zone.occupied_when]
        self._marked = self._latched = False
        self.openings = 0
        """Each time that a gate opens, someone else may have gone through."""

    @property
    def reason(self) -> str | None:
        """Why it counts as occupied, if it does."""
        if any(each.held for each in self._sensing):
            return "sensor"
        return "latched" if self._latched else "marked" if self._marked else None

    def saw_someone(self, t: float, sensor: object) -> None:
        """Takes every true reading, even one too old or too brief for `update` to see."""
        for each in self._sensing:
            if each.sensor == sensor:
                if each.value is False:
                    each.since = t
                    self.openings += each.sensor.latch
                self._hold(each)

    def _hold(self, sensing: _Sensing) -> None:
        sensing.held = True
        self._latched |= sensing.sensor.latch

    def mark(self, occupied: bool) -> None:
        self._marked = occupied
        if not occupied:
            self._latched = False
            for each in self._sensing:
                each.held, each.excused = False, True

    def update(self, t: float) -> None:
        for each in self._sensing:
            offline = any(self._signals.value(t, signal) is False for signal in each.sensor.available)
            value = None if offline else self._signals.value(t, each.sensor)
            if value != each.value:
                each.value, each.since, each.excused = value, t, False
            if offline and not each.offline:
                each.excused = False
            each.offline = offline
            if value:
                self._hold(each)
            elif value is False and (each.sensor.latch or t - each.since >= self._hold_s):
                each.held = False

    def trouble(self, t: float) -> tuple[str, str] | None:
        """The wording of a sensor's fault, and that sensor's path or topic."""
        for each in self._sensing:
            if each.value is None and (each.held or not each.excused):
                return "sensor_unknown", each.sensor.source
            if each.value and t - each.since >= STUCK_AFTER_S:
                return "sensor_stuck", each.sensor.source
        return None

    def memory(self) -> ZoneMemory:
        sensed = [each.sensor.source for each in self._sensing if each.held]
        return ZoneMemory(marked=self._marked, latched=self._latched, sensed=sensed)

    def recall(self, memory: ZoneMemory) -> None:
        self._latched |= memory.latched
        for each in self._sensing:
            each.held |= each.sensor.source in memory.sensed
        # If the sensor has since been removed, only a person can say that the zone is clear.
        self._marked |= memory.marked or (bool(memory.sensed) and self.reason is None)

    def take_over(self, before: "Occupancy") -> None:
        unchanged = {each.sensor: each for each in before._sensing}
        self._sensing = [unchanged.get(each.sensor, each) for each in self._sensing]
        self.openings = before.openings

    def presume_occupied(self) -> None:
        """An earlier run said so, but not why."""
        if self.reason is None:
            sources = [each.sensor.source for each in self._sensing]
            self.recall(
                ZoneMemory(
                    marked=not sources,
                    latched=any(each.sensor.latch for each in self._sensing),
                    sensed=sources,
                )
            )
