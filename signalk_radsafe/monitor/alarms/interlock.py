"""Puts a radar in standby when it exposes someone, if the owner has asked for that. It never starts one."""

import math
from collections import Counter, deque
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.alarms.wordings import Condition, condition
from signalk_radsafe.monitor.events import Speed
from signalk_radsafe.monitor.exposure import Exposure
from signalk_radsafe.monitor.radars.api import MOST_IDS, Power, RadarState, antenna_of
from signalk_radsafe.monitor.radars.radars import Radars
from signalk_radsafe.monitor.saving import Unsaved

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
    """For one radar."""

    stopped: bool = False
    """We stopped it, and it has not been restarted or switched off."""
    stops: int = 0
    subject: str = ""
    who: str = ""
    wanted_since: Unsaved[float] = math.inf
    tries: Unsaved[Counter[str]] = field(default_factory=Counter)
    last: Unsaved[dict[str, tuple[str, float]]] = field(default_factory=dict)
    """For each antenna, the id that was last commanded, and when. Once that id has stopped, it is empty."""
    commanded_at: Unsaved[float] = -math.inf


@dataclass
class InterlockState:
    guards: dict[str, _Guard] = field(default_factory=dict)
    stationary_until: Unsaved[float] = -math.inf
    commands: Unsaved[deque[Standby]] = field(default_factory=lambda: deque(maxlen=MOST_IDS))
    """For the caller to take and send."""


class Interlock:
    def __init__(self, config: Config, state: InterlockState) -> None:
        self._state, self.commands = state, state.commands
        self._modes = {
            key: radar.interlock for key, radar in config.radars.items() if radar.interlock != "never"
        }
        self._guards = state.guards = {key: state.guards.get(key) or _Guard() for key in self._modes}

    def record_speed(self, t: float, speed: Speed) -> None:
        slow = speed.metres_per_second is not None and 0 <= speed.metres_per_second < STATIONARY_M_S
        self._state.stationary_until = t + SPEED_MAX_AGE_S if slow else -math.inf

    def update(
        self, t: float, radars: Radars, exposures: Callable[[], list[Exposure]], active: Container[str]
    ) -> list[Condition]:
        found = []
        for radar_id, guard in self._guards.items():
            state, name = radars.views[radar_id].state, radars.names[radar_id]
            if not state.live and t - guard.commanded_at <= OUR_DOING_FOR_S:
                guard.stopped, guard.commanded_at = True, -math.inf
                guard.stops += 1
            if state in (RadarState.TRANSMIT, RadarState.OFF) or radars.views[radar_id].isolated:
                guard.stopped = False
            exposed = next((each for each in exposures() if radar_id in each.radars), None)
            if exposed is None and f"standby.{guard.subject}" not in active:
                guard.stops = 0
            if guard.stopped:
                found.append(condition("interlock_acted", radar_id, who=guard.who, where=name))
            if exposed is None:
                guard.wanted_since, guard.tries, guard.last = math.inf, Counter(), {}
            elif self._modes[radar_id] == "always" or t <= self._state.stationary_until:
                found += self._act(t, radar_id, radars, exposed)
        return found

    def _act(self, t: float, radar_id: str, radars: Radars, exposed: Exposure) -> list[Condition]:
        guard, name = self._guards[radar_id], radars.names[radar_id]
        if guard.stops >= MOST_STOPS:
            detail = "The interlock leaves it alone until the zone is empty."
            return [condition("interlock_gave_way", radar_id, where=name, detail=detail)]
        guard.wanted_since = min(guard.wanted_since, t)
        for api_id in _next_ranges(t, radars, radar_id, guard):
            guard.tries[api_id] += 1
            guard.commanded_at, guard.who, guard.subject = t, exposed.who, exposed.subject
            guard.last[antenna_of(api_id)] = api_id, t
            self.commands.append(Standby(radar_id, api_id))
        if t - guard.wanted_since < FAILED_AFTER_S:
            return []
        detail = radars.views[radar_id].why or "It goes on transmitting after being told to stop."
        return [condition("interlock_failed", radar_id, where=name, detail=detail)]


def _next_ranges(t: float, radars: Radars, radar_id: str, guard: _Guard) -> Iterator[str]:
    """At most one id on each antenna, and only one that is seen to transmit: standby powers up a Navico that is off.

    On a Furuno NXT, standby to B while both ranges transmit restarts A. So B waits until A is seen to have stopped.
    """
    api = radars.state.api
    for antenna in dict.fromkeys(map(antenna_of, radars.api.of(radar_id))):
        last_id, commanded_at = guard.last.get(antenna, ("", -math.inf))
        ranges = api.ranges_of(f"{antenna}A")
        # We may hear first that B has started, so what was known of A before then is no guide.
        second = ranges.get(f"{antenna}B")
        since = max(commanded_at, second.changed_at) if second else commanded_at
        for api_id, radar in ranges.items():
            first_transmits = radar is not second and radar.last("power") == Power.TRANSMIT
            power = radar.confirmed(t, since=commanded_at if first_transmits else since)
            if power is None and radar.offered:
                break
            if power == Power.TRANSMIT:
                if guard.tries[api_id] < MOST_TRIES and (api_id != last_id or t - commanded_at >= RETRY_S):
                    yield api_id
                break
            if api_id == last_id:
                # Standby to one range may stop both, so the next is read afresh from now.
                guard.last[antenna] = "", t
                break
