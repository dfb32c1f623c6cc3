"""Sounds when a radar that was switched off for a job may have its power back, which is before it can transmit."""

import math
from dataclasses import dataclass, field
from typing import Protocol

from signalk_radsafe.monitor.alarms.wordings import Condition, condition
from signalk_radsafe.monitor.radars.api import RadarState
from signalk_radsafe.monitor.radars.network import HEARD_FOR_S
from signalk_radsafe.monitor.radars.radars import Radars


@dataclass
class PowerWarningState:
    switched_off: set[str] = field(default_factory=set)
    """The radars that were switched off for people who are still at them, and have not transmitted since."""


class Aboard(Protocol):
    """What the monitor knows of people. Each is asked only when it matters."""

    def someone_at_a_radar(self) -> bool: ...

    def someone_is_marked(self) -> bool: ...

    def exposes(self, radar_id: str) -> bool: ...


class PowerWarning:
    def __init__(self, state: PowerWarningState, radars: Radars) -> None:
        self._state, self._radars = state, radars
        state.switched_off &= radars.all

    def update(self, t: float, aboard: Aboard, *, on_a_job: bool) -> list[Condition]:
        found = []
        for radar_id, view in self._radars.views.items():
            was_off = self._was_switched_off(t, radar_id, aboard)
            if view.isolated or view.unpowered or radar_id in self._radars.awaited:
                continue
            # Where there is an exposure alarm, that says more.
            should_be_off = was_off or (on_a_job and view.state.live)
            if should_be_off and not (view.state.live and aboard.exposes(radar_id)):
                has_power = self._radars.by_id[radar_id].sign_of_life(t)
                if has_power or (was_off and aboard.someone_is_marked()):
                    wording = "power" if has_power else "power_unknown"
                    found.append(condition(wording, radar_id, where=self._radars.spoken_names[radar_id]))
        return found

    def _was_switched_off(self, t: float, radar_id: str, aboard: Aboard) -> bool:
        view, switched_off = self._radars.views[radar_id], self._state.switched_off
        is_silent = view.unpowered or (view.assumed and self._has_fallen_silent(t, radar_id))
        if (view.isolated and aboard.someone_at_a_radar()) or (is_silent and aboard.someone_is_marked()):
            switched_off.add(radar_id)
        elif radar_id in switched_off and (
            not aboard.someone_at_a_radar()
            or (view.state == RadarState.TRANSMIT and not view.assumed and aboard.exposes(radar_id))
        ):
            switched_off.remove(radar_id)
        return radar_id in switched_off

    def _has_fallen_silent(self, t: float, radar_id: str) -> bool:
        hearing = self._radars.network.hearing(t, radar_id)
        return hearing is not None and HEARD_FOR_S < hearing.silent_s < math.inf
