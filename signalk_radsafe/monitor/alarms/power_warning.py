"""Sounds when a radar that was switched off for a job gets its power back, which is before it can transmit."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from signalk_radsafe.monitor.alarms.wordings import Condition, condition
from signalk_radsafe.monitor.radars.api import RadarState
from signalk_radsafe.monitor.radars.network import HEARD_FOR_S
from signalk_radsafe.monitor.radars.radars import Radars


@dataclass
class PowerWarningState:
    switched_off: set[str] = field(default_factory=set)
    """The radars that were switched off for those who are at them now, and have not transmitted since."""


class PowerWarning:
    def __init__(self, state: PowerWarningState, radars: Radars) -> None:
        self._state, self._radars = state, radars
        state.switched_off &= radars.all

    def update(self, t: float, someone_near: Callable[[], bool], job: Callable[[], bool]) -> list[Condition]:
        switched_off, radars, found = self._state.switched_off, self._radars, []
        for radar_id, view in radars.views.items():
            if (view.isolated and someone_near()) or (
                (view.unpowered or (view.assumed and self._has_fallen_silent(t, radar_id))) and job()
            ):
                switched_off.add(radar_id)
            elif radar_id not in switched_off:
                continue
            elif not someone_near() or (view.state == RadarState.TRANSMIT and not view.assumed):
                switched_off.remove(radar_id)
            # While it is live, the exposure alarm says more.
            elif not (view.state.live or view.unpowered) and radars.by_id[radar_id].sign_of_life(t):
                found.append(condition("power", radar_id, where=radars.spoken_names[radar_id]))
        return found

    def _has_fallen_silent(self, t: float, radar_id: str) -> bool:
        hearing = self._radars.network.hearing(t, radar_id)
        return hearing is not None and HEARD_FOR_S < hearing.silent_s < math.inf
