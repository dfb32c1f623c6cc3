"""The alarms for occupied zones. Nobody's place in a zone is known, so its worst point and the public limit count."""

from collections.abc import Mapping
from functools import lru_cache

from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import Signal
from signalk_radsafe.monitor.alarms.wordings import Condition, condition, faulty_sensor
from signalk_radsafe.monitor.events import Reading
from signalk_radsafe.monitor.exposure import Exposure, exposure_wording, responsible
from signalk_radsafe.monitor.people.proximity import HOLD_S
from signalk_radsafe.monitor.places import Places, is_reached
from signalk_radsafe.monitor.radars.radars import Radars
from signalk_radsafe.monitor.radars.view import Group
from signalk_radsafe.monitor.saving import run_down
from signalk_radsafe.monitor.signals.signals import Signals
from signalk_radsafe.monitor.zones.occupancy import Occupancy, ZoneState
from signalk_radsafe.physics.exposure import worst_exposure
from signalk_radsafe.physics.limits import Role
from signalk_radsafe.text import in_a_row

SOMEONE = "someone"
PUBLIC: Role = "passenger"
"""The role whose limit is the public one."""
GONE_FAULT_S = 3600
"""How long the fault lasts for a zone that was taken out of the file while someone may have been in it."""

_worst_exposure = lru_cache(maxsize=4096)(worst_exposure)


def _who_is_in(zone: ZoneState) -> str:
    if not zone.jobs:
        return SOMEONE
    names = list(dict.fromkeys(job.who for job in zone.jobs.values() if job.who))
    unnamed = sum(not job.who for job in zone.jobs.values())
    if zone.someone_else:  # A person with no job may be there too.
        unnamed += 1
    if not names:
        return SOMEONE if unnamed == 1 else "people"
    if unnamed:
        names.append("others" if unnamed > 1 else "another")
    return in_a_row(names)


class Zones:
    def __init__(
        self,
        t: float,
        config: Config,
        states: dict[str, ZoneState],
        signals: Signals,
        radars: Radars,
        places: Places,
    ) -> None:
        self._states, self._radars, self._places = states, radars, places.by_id
        self._reached_at: dict[str, dict[Group, float]] = {zone_id: {} for zone_id in config.zones}
        self._gone = states.keys() - config.zones.keys()
        # A zone that was taken out of the file, and has now been put back, counts as new.
        new = [key for key in config.zones if key not in states or states[key].gone_until is not None]
        for zone_id in self._gone:
            self._note_removal(t, zone_id, new)
        self.by_id = {
            zone_id: Occupancy(zone, states.setdefault(zone_id, ZoneState()), signals)
            for zone_id, zone in config.zones.items()
        }
        self.occupied: list[str] = []
        self.exposures: list[Exposure] = []

    @property
    def entries(self) -> int:
        return sum(each.state.entries for each in self.by_id.values())

    def unchecked(self) -> list[str]:
        """The zones in a beam that nobody has looked at since the monitor lost its memory."""
        return [
            key
            for key, zone in self.by_id.items()
            if zone.state.forgotten and self.is_reached(key, self._radars.all)
        ]

    def start_counting(self, counts: Mapping[Signal, float | None]) -> None:
        """Some buttons number their presses, and repeat the last one.

        `counts` holds the number that each gave when it passed its test, so that a repeat of that is no new press.
        """
        for sensor in (each for zone in self.by_id.values() for each in zone.sensors):
            if sensor.state.count is None:
                sensor.state.count = counts.get(sensor.config)

    def record(self, t: float, reading: Reading) -> None:
        for zone in self.by_id.values():
            zone.record(t, reading)

    def update(self, t: float) -> list[Condition]:
        found, self.occupied, self.exposures = self._gone_faults(t), [], []
        for zone_id, zone in self.by_id.items():
            zone.update(t)
            if occupied := zone.state.occupied_by is not None:
                self.occupied.append(zone_id)
                found += self._alarms(t, zone_id)
            if zone.sensors and (occupied or self._radars.ready):
                found += self._sensor_faults(t, zone_id, occupied=occupied)
        return found

    def is_reached(self, zone_id: str, group: Group) -> bool:
        """Whether these radars put the zone over the limit. Any radar reaches a keep-out zone."""
        place = self._places[zone_id]
        return bool(group) and (
            place.keep_out or is_reached(self._radars.beams.of(group, PUBLIC), place.shape)
        )

    def _alarms(self, t: float, zone_id: str) -> list[Condition]:
        radars, place, state = self._radars, self._places[zone_id], self._states[zone_id]
        who = _who_is_in(state)
        if self._hold_reached(t, zone_id, radars.live):
            culprits = self._responsible(t, zone_id)
            self.exposures.append(Exposure(zone_id, who, place.name, culprits))
            wording = exposure_wording(unknown=radars.all_unknown(culprits), keep_out=place.keep_out)
            alarm = condition(wording, zone_id, who=who, where=place.name, entries=state.entries)
            return [alarm.with_hazards(radars.hazards(culprits))]
        # A job shows this notice even if no beam reaches its zone, or every radar is off.
        if self._hold_reached(t, zone_id, radars.ready) or state.jobs:
            is_off = state.jobs and all(each.is_off for each in radars.views.values())
            return [condition("leave_off" if is_off else "standby", zone_id, who=who, where=place.name)]
        return []

    def _hold_reached(self, t: float, zone_id: str, group: Group) -> bool:
        """Whether a beam reaches the zone or lately did, so that one which dips with each roll alarms steadily."""
        reached_at = self._reached_at[zone_id]
        if self.is_reached(zone_id, group):
            reached_at[group] = t
            return True
        # Each radar that reached it must still be in the group, so that standby ends the alarm at once.
        return any(t - at < HOLD_S for earlier, at in reached_at.items() if earlier <= group)

    def _sensor_faults(self, t: float, zone_id: str, *, occupied: bool) -> list[Condition]:
        name, sensors = self._places[zone_id].name, self.by_id[zone_id].sensors
        for sensor in sensors:
            if fault := sensor.fault(t):
                exposed = any(each.subject == zone_id for each in self.exposures)
                return [faulty_sensor(zone_id, name, fault, sound=exposed)]
        # A gate or a button could not be heard for a while, so someone may have gone in.
        if not occupied and any(each.state.missed_until is not None for each in sensors):
            return [condition("sensor_missed", zone_id, where=name)]
        return []

    def _note_removal(self, t: float, zone_id: str, new: list[str]) -> None:
        """A zone that has left the file may only have been renamed, so whoever was in it may be in any new one."""
        state = self._states[zone_id]
        was_noted = state.gone_until is not None
        if was_noted or not state.may_be_occupied:
            return
        state.gone_until = t + GONE_FAULT_S
        for key in new:
            successor = self._states.setdefault(key, ZoneState())
            successor.forgotten |= state.forgotten
            if state.occupied_by:
                successor.marked = successor.someone_else = True

    def _gone_faults(self, t: float) -> list[Condition]:
        for zone_id in list(self._gone):
            state = self._states[zone_id]
            # This gives None once the time is up. After a restart, the time begins again.
            state.gone_until = run_down(state.gone_until, t, GONE_FAULT_S)
            if state.gone_until is None:
                del self._states[zone_id]
                self._gone.remove(zone_id)
        return [self._gone_fault(zone_id) for zone_id in sorted(self._gone)]

    def _gone_fault(self, zone_id: str) -> Condition:
        """Its shape is no longer known, so any live radar may reach whoever was in it."""
        live = self._radars.live if self._states[zone_id].occupied_by else Group()
        fault = condition("zone_gone", zone_id, where=zone_id, sound=bool(live))
        return fault.with_hazards(self._radars.hazards(live))

    def _responsible(self, t: float, zone_id: str) -> Group:
        radars, place = self._radars, self._places[zone_id]
        if len(radars.live) == 1 or place.keep_out:
            return radars.live
        if by_themselves := Group(
            radar for radar in radars.live if self._hold_reached(t, zone_id, radars.alone[radar])
        ):
            return by_themselves
        beams = {radar: radars.beams.of(radars.alone[radar], PUBLIC) for radar in radars.live}
        return responsible({radar: _worst_exposure(beam, place.shape) for radar, beam in beams.items()})
