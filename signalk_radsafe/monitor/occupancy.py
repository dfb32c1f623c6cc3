"""Whether someone is in a named zone, by a button or by its sensors."""

import math
from dataclasses import dataclass

from signalk_radsafe.config.zone import Sensor, Zone
from signalk_radsafe.monitor.doubts import Explanation, explain
from signalk_radsafe.monitor.evidence import Evidence, Finding
from signalk_radsafe.monitor.memory import ZoneMemory

STUCK_AFTER_S = 6 * 3600
EXCUSED_FOR_S = 600
"""How long a person's look stands in for a sensor that is faulty."""


@dataclass
class _Sensing:
    sensor: Sensor
    finding: Finding = Finding(None, "unheard")  # noqa: RUF009
    since: float = 0
    """When its value last changed."""
    held: bool = False
    """It has shown someone there, and has not yet shown them gone."""
    excused_until: float = -math.inf

    def stuck(self, t: float) -> bool:
        return bool(self.finding.value) and t - self.since >= STUCK_AFTER_S


class Occupancy:
    def __init__(self, zone: Zone, evidence: Evidence) -> None:
        self._hold_s = zone.hold_s
        self._evidence = evidence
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
        """Takes every true reading, even one too brief for `update` to see."""
        for each in self._sensing:
            if each.sensor == sensor:
                if each.finding.value is False:
                    each.since = t
                    self.openings += each.sensor.latch
                self._hold(each)

    def _hold(self, sensing: _Sensing) -> None:
        sensing.held = True
        self._latched |= sensing.sensor.latch

    def mark(self, t: float, occupied: bool) -> None:
        self._marked = occupied
        if occupied:
            return
        self._latched = False
        for each in self._sensing:
            self._evidence.overrule(t, each.sensor, stuck=each.stuck(t))
            self._weigh(t, each)
            # One that reports only changes has nothing to say after a cut, and is not at fault for that.
            waiting = each.finding.doubt == "missed" and not each.sensor.max_age_s
            each.held, each.excused_until = False, math.inf if waiting else t + EXCUSED_FOR_S

    def update(self, t: float) -> None:
        for each in self._sensing:
            self._weigh(t, each)
            if each.finding.value:
                self._hold(each)
            elif each.finding.value is False and (each.sensor.latch or t - each.since >= self._hold_s):
                each.held = False

    def _weigh(self, t: float, sensing: _Sensing) -> None:
        before, now = sensing.finding, self._evidence.weigh(t, sensing.sensor)
        sensing.finding = now
        if now.value != before.value:
            sensing.since = t
        if (now.value, now.doubt) != (before.value, before.doubt):
            sensing.excused_until = -math.inf

    def trouble(self, t: float) -> Explanation | None:
        for each in self._sensing:
            finding, blind = each.finding, each.finding.value is None
            if (blind and each.held) or (finding.overdue and not (blind and t < each.excused_until)):
                return explain(each.sensor, finding, "its sensor")
            if each.stuck(t):
                return Explanation(
                    "its sensor may be stuck on", f"Check the sensor at {each.sensor.address}."
                )
        return None

    def memory(self) -> ZoneMemory:
        sensed = [each.sensor.address for each in self._sensing if each.held]
        return ZoneMemory(marked=self._marked, latched=self._latched, sensed=sensed)

    def recall(self, memory: ZoneMemory) -> None:
        self._latched |= memory.latched
        for each in self._sensing:
            each.held |= each.sensor.address in memory.sensed
        # If the sensor has since been removed, only a person can say that the zone is clear.
        self._marked |= memory.marked or (bool(memory.sensed) and self.reason is None)

    def take_over(self, before: "Occupancy") -> None:
        unchanged = {each.sensor: each for each in before._sensing}
        self._sensing = [unchanged.get(each.sensor, each) for each in self._sensing]
        self.openings = before.openings

    def presume_occupied(self) -> None:
        """An earlier run said so, but not why."""
        if self.reason is None:
            addresses = [each.sensor.address for each in self._sensing]
            latched = any(each.sensor.latch for each in self._sensing)
            self.recall(ZoneMemory(marked=not addresses, latched=latched, sensed=addresses))
