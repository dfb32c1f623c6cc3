"""Puts a radar in standby when it exposes someone, if the owner has asked for that. It never starts one."""

import math
from collections import deque
from collections.abc import Container
from dataclasses import dataclass
from typing import NamedTuple

from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.alerts import Condition, condition
from signalk_radsafe.monitor.events import Speed
from signalk_radsafe.monitor.exposure import Exposure
from signalk_radsafe.monitor.radar_api import MOST_IDS, Power, RadarState
from signalk_radsafe.monitor.radars import Radars

MOST_TRIES = 3
RETRY_S = 2
FAILED_AFTER_S = 7
MOST_STOPS = 2
"""A helm that restarts the radar this often, with someone still in its zone, has decided that it is needed."""
OUR_DOING_FOR_S = 30
"""A radar that stops this soon after a command is taken to have obeyed it."""
STATIONARY_M_S = 1852 / 3600
SPEED_MAX_AGE_S = 5


class Standby(NamedTuple):
    """The only command there is."""

    radar: str
    api_id: str


@dataclass
class _Guard:
    wanted_since: float = math.inf
    tries: int = 0
    commanded_at: float = -math.inf
    stops: int = 0
    subject: str = ""
    who: str = ""
    stopped: bool = False


class Interlock:
    def __init__(self, config: Config) -> None:
        self._modes = {
            key: radar.interlock for key, radar in config.radars.items() if radar.interlock != "never"
        }
        self._guards = {radar_id: _Guard() for radar_id in self._modes}
        self._stationary_until = -math.inf
        self.commands: deque[Standby] = deque(maxlen=MOST_IDS)
        """For the caller to take and send."""

    @property
    def enabled(self) -> bool:
        return bool(self._modes)

    def take_over(self, before: "Interlock") -> None:
        self._guards |= {
            radar_id: guard for radar_id, guard in before._guards.items() if radar_id in self._guards
        }

    def record_speed(self, t: float, speed: Speed) -> None:
        slow = speed.metres_per_second is not None and 0 <= speed.metres_per_second < STATIONARY_M_S
        self._stationary_until = t + SPEED_MAX_AGE_S if slow else -math.inf

    def evaluate(
        self, t: float, radars: Radars, exposures: list[Exposure], active: Container[str]
    ) -> list[Condition]:
        found = []
        for radar_id, guard in self._guards.items():
            state, name = radars.views[radar_id].state, radars.names[radar_id]
            if not state.live and t - guard.commanded_at <= OUR_DOING_FOR_S:
                guard.stopped, guard.commanded_at = True, -math.inf
                guard.stops += 1
            if state in (RadarState.TRANSMIT, RadarState.OFF):
                guard.stopped = False
            exposed = next((each for each in exposures if radar_id in each.radars), None)
            if exposed is None and f"standby.{guard.subject}" not in active:
                guard.stops = 0
            if guard.stopped:
                found.append(condition("interlock_acted", radar_id, who=guard.who, where=name))
            if exposed is None:
                guard.wanted_since, guard.tries = math.inf, 0
            elif self._modes[radar_id] == "always" or t <= self._stationary_until:
                found += self._act(t, radar_id, radars, exposed)
        return found

    def _act(self, t: float, radar_id: str, radars: Radars, exposed: Exposure) -> list[Condition]:
        guard, name = self._guards[radar_id], radars.names[radar_id]
        if guard.stops >= MOST_STOPS:
            detail = "The interlock leaves it alone until the zone is empty."
            return [condition("interlock_gave_way", radar_id, where=name, detail=detail)]
        guard.wanted_since = min(guard.wanted_since, t)
        powers = {api_id: radar.fresh(t, "power") for api_id, radar in radars.api_radars(radar_id).items()}
        due = not guard.tries or (guard.tries < MOST_TRIES and t - guard.commanded_at >= RETRY_S)
        if due and Power.TRANSMIT in powers.values():
            guard.tries, guard.commanded_at, guard.who = guard.tries + 1, t, exposed.who
            guard.subject = exposed.subject
            # Standby powers up a Navico that is off, so only a range known to be on is commanded.
            awake = (api_id for api_id, power in powers.items() if power in (Power.STANDBY, Power.TRANSMIT))
            self.commands.extend(Standby(radar_id, api_id) for api_id in awake)
        if t - guard.wanted_since < FAILED_AFTER_S:
            return []
        detail = radars.views[radar_id].why or "It goes on transmitting after being told to stop."
        return [condition("interlock_failed", radar_id, where=name, detail=detail)]
