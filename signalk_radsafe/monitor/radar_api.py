"""What the Radar API has said of each of its ids: deltas for speed, polls for truth."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum

from signalk_radsafe.monitor.events import RadarDelta, RadarPoll

TRUSTED_FOR_S = 4.5
"""The server keeps its last value when a provider dies, so a state expires unless a poll renews it."""

SILENT_AFTER_S = 30
"""mayara says "off" after no less silence than this. So in a shorter gap, a radar cannot have gone from transmit
to that."""

MOST_IDS = 32


class Power(IntEnum):
    OFF = 0
    STANDBY = 1
    TRANSMIT = 2
    PREPARING = 3
    FAULT = 4


class RadarState(StrEnum):
    """From the safest to the worst."""

    OFF = "off"
    STANDBY = "standby"
    UNKNOWN = "unknown"
    TRANSMIT = "transmit"

    @property
    def live(self) -> bool:
        return self in (RadarState.UNKNOWN, RadarState.TRANSMIT)


@dataclass
class ApiRadar:
    """One id, which is one range of a dual-range radar."""

    offered: bool = True
    was_live: bool = False
    """It has transmitted, and has not been seen in standby since."""
    stood_by: bool = False
    """It was in standby, and nothing but "off" has been heard of it since. Only then does "off" prove anything."""
    cached: bool = False
    """Its power is from the server's cache."""
    listed: bool = True
    """False for an id that is known from that cache alone."""
    trusted_for_s: float = TRUSTED_FOR_S
    changed_at: float = -math.inf
    """When its power was first seen to be what it now is."""
    _controls: dict[str, tuple[float, float]] = field(default_factory=dict)

    def observe(self, at: float, control: str, value: float, *, cached: bool = False) -> None:
        """Keeps the newest observation, so a slow poll never overrides a delta."""
        if at < self._controls.get(control, (0, -math.inf))[1]:
            return
        if control == "power":
            unbroken = at - self._controls.get(control, (0, -math.inf))[1] < max(
                SILENT_AFTER_S, self.trusted_for_s
            )
            self.stood_by = value == Power.STANDBY or (value == Power.OFF and self.stood_by and unbroken)
            if value != self.last("power"):
                self.changed_at = at
            self.cached, self.listed = cached, self.listed or not cached
        self._controls[control] = value, at
        if self.last("power") in (Power.STANDBY, Power.TRANSMIT) and control != "range":
            self.was_live = self.last("power") == Power.TRANSMIT or bool(self.last("timedIdle"))

    def withdraw(self, at: float) -> None:
        if all(observed < at for _, observed in self._controls.values()):
            self.offered = self.stood_by = False
            self._controls.clear()

    def last(self, control: str) -> float | None:
        return self._controls[control][0] if control in self._controls else None

    def fresh(self, t: float, control: str) -> float | None:
        value, observed = self._controls.get(control, (None, -math.inf))
        return value if t - observed <= self.trusted_for_s else None

    def confirmed(self, t: float, since: float = -math.inf) -> float | None:
        """Its power, if the radar itself has lately given it, and after `since`."""
        power = self.fresh(t, "power")
        return None if power is None or self.cached or self._controls["power"][1] <= since else power

    def state(self, t: float, twin_stood_by: bool) -> tuple[RadarState, str]:
        """The state, and why where that is not plain."""
        match self.fresh(t, "power"):
            case Power.TRANSMIT:
                return RadarState.TRANSMIT, ""
            case Power.STANDBY if self.last("timedIdle"):
                return RadarState.TRANSMIT, "Timed transmit is on, so it wakes by itself."
            case Power.STANDBY:
                return RadarState.STANDBY, ""
            case Power.OFF if self.was_live:
                return RadarState.UNKNOWN, "It fell silent while transmitting. Put it in standby first."
            case Power.OFF if self.stood_by or twin_stood_by:
                return RadarState.OFF, ""
            case Power.OFF:
                return (
                    RadarState.UNKNOWN,
                    'mayara also says "off" of a radar that it cannot hear. Put it in standby first, or add powered.',
                )
            case Power.PREPARING:
                return RadarState.UNKNOWN, "It is warming up or spinning down."
            case None:
                return RadarState.UNKNOWN, "The Radar API does not answer. Check mayara and its plugin."
        return RadarState.UNKNOWN, "It reports a fault. See its own display."


def antenna_of(api_id: str) -> str:
    """A dual-range radar is two ids, which end in A and B."""
    return api_id[:-1] if len(api_id) > 1 and api_id[-1] in "AB" else api_id


class ApiRadars:
    def __init__(self) -> None:
        self.by_id: dict[str, ApiRadar] = {}
        self.polls_expected = True
        """False for a recording that has deltas only: there the link counts as up, so a delta never expires."""
        self.answered_at = -math.inf

    def record_delta(self, t: float, delta: RadarDelta) -> None:
        if delta.cached and delta.api_id not in self.by_id and len(self.by_id) < MOST_IDS:
            # It may be the last word of an id that mayara has since renamed, so it takes no other's place.
            self.by_id[delta.api_id] = ApiRadar(listed=False)
        if radar := self._offered(delta.api_id):
            radar.trusted_for_s = TRUSTED_FOR_S if self.polls_expected else math.inf
            radar.observe(t, delta.control, delta.value, cached=delta.cached)

    def record_poll(self, t: float, poll: RadarPoll) -> None:
        asked = t - poll.took_s
        self.polls_expected, self.answered_at = True, t
        for api_id, radar in list(self.by_id.items()):
            radar.trusted_for_s = TRUSTED_FOR_S
            if api_id not in poll.radars:
                radar.withdraw(asked)
                if not (radar.offered or radar.listed):
                    del self.by_id[api_id]
        for api_id, controls in poll.radars.items():
            if offered := self._offered(api_id):
                for control, value in controls.items():
                    offered.observe(asked, control, value)

    def unstopped(self) -> list[str]:
        """The ids that have transmitted, and have not been seen in standby since."""
        return [api_id for api_id, radar in self.by_id.items() if radar.was_live and radar.listed]

    def recall(self, unstopped: list[str]) -> None:
        for api_id in filter(None, unstopped[:MOST_IDS]):
            self.by_id.setdefault(api_id, ApiRadar(offered=False, was_live=True))

    def on_offer(self) -> list[str]:
        return sorted(api_id for api_id, radar in self.by_id.items() if radar.offered)

    def ranges_of(self, api_id: str) -> dict[str, ApiRadar]:
        """Every id on this one's antenna, A first."""
        antenna = antenna_of(api_id)
        return {key: self.by_id[key] for key in (antenna, f"{antenna}A", f"{antenna}B") if key in self.by_id}

    def twin_stood_by(self, api_id: str) -> bool:
        """A range that is never used stays "off", and the other shows that mayara hears the antenna."""
        return any(radar.stood_by for radar in self.ranges_of(api_id).values())

    def select(self, wanted: Collection[str] | None, taken: Collection[str]) -> dict[str, ApiRadar]:
        """The wanted ids, each with the other range on its antenna; or all whose antenna is not `taken`."""
        if wanted is None:
            return {api_id: radar for api_id, radar in self.by_id.items() if antenna_of(api_id) not in taken}
        named = {api_id: ApiRadar(offered=False) for api_id in wanted}
        return named | {key: radar for api_id in wanted for key, radar in self.ranges_of(api_id).items()}

    def _offered(self, api_id: str) -> ApiRadar | None:
        if api_id not in self.by_id:
            # An upgrade of mayara renames radars, so a new id takes the place of any that has gone whole.
            antennas = {antenna_of(key) for key, radar in self.by_id.items() if radar.offered}
            gone = [
                key
                for key, radar in self.by_id.items()
                if not radar.offered and antenna_of(key) not in antennas
            ]
            was_live = [self.by_id.pop(key).was_live for key in gone]
            if len(self.by_id) >= MOST_IDS:
                return None
            self.by_id[api_id] = ApiRadar(was_live=any(was_live))
        self.by_id[api_id].offered = True
        return self.by_id[api_id]
