"""Sounds when a radar that was switched off for a job may have its power back, which is before it can transmit."""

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

    def update(
        self,
        t: float,
        someone_near: Callable[[], bool],
        job: Callable[[], bool],
        endangers: Callable[[str], bool],
    ) -> list[Condition]:
        switched_off, radars, found = self._state.switched_off, self._radars, []
        for radar_id, view in radars.views.items():
            if (view.isolated and someone_near()) or (
                (view.unpowered or (view.assumed and self._has_fallen_silent(t, radar_id))) and job()
            ):
                switched_off.add(radar_id)
            elif radar_id not in switched_off or radar_id in radars.awaited:
                continue
            elif not someone_near():
                switched_off.remove(radar_id)
            elif view.state.live and endangers(radar_id):  # The exposure alarm says more.
                if view.state == RadarState.TRANSMIT and not view.assumed:
                    switched_off.remove(radar_id)
            elif not view.unpowered and ((life := radars.by_id[radar_id].sign_of_life(t)) or job()):
                wording = "power" if life else "power_unknown"
                found.append(condition(wording, radar_id, where=radars.spoken_names[radar_id]))
        return found

    def _has_fallen_silent(self, t: float, radar_id: str) -> bool:
        hearing = self._radars.network.hearing(t, radar_id)
        return hearing is not None and HEARD_FOR_S < hearing.silent_s < math.inf
