"""What the Radar API has said of each of its ids: deltas for speed, polls for truth."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum

from signalk_radsafe.monitor.events import RadarDelta, RadarPoll

TRUSTED_FOR_S = 4.5
"""The server keeps its last value when a provider dies, so a state expires unless a poll renews it."""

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
    trusted_for_s: float = TRUSTED_FOR_S
    _controls: dict[str, tuple[float, float]] = field(default_factory=dict)

    def observe(self, at: float, control: str, value: float) -> None:
        """Keeps the newest observation, so a slow poll never overrides a delta."""
        if at < self._controls.get(control, (0, -math.inf))[1]:
            return
        self._controls[control] = value, at
        if self.last("power") in (Power.STANDBY, Power.TRANSMIT) and control != "range":
            self.was_live = self.last("power") == Power.TRANSMIT or bool(self.last("timedIdle"))

    def withdraw(self, at: float) -> None:
        if all(observed < at for _, observed in self._controls.values()):
            self.offered = False
            self._controls.clear()

    def last(self, control: str) -> float | None:
        return self._controls[control][0] if control in self._controls else None

    def fresh(self, t: float, control: str) -> float | None:
        value, observed = self._controls.get(control, (None, -math.inf))
        return value if t - observed <= self.trusted_for_s else None

    def state(self, t: float) -> tuple[RadarState, str]:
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
            case Power.OFF:
                return RadarState.OFF, ""
            case Power.PREPARING:
                return RadarState.UNKNOWN, "It is warming up or spinning down."
            case None:
                return RadarState.UNKNOWN, "The Radar API does not answer. Check mayara and its plugin."
        return RadarState.UNKNOWN, "It reports a fault. See its own display."


class ApiRadars:
    def __init__(self) -> None:
        self.by_id: dict[str, ApiRadar] = {}
        self.polls_expected = True
        """False for a recording that has deltas only: there the link counts as up, so a delta never expires."""

    def record_delta(self, t: float, delta: RadarDelta) -> None:
        if radar := self._offered(delta.api_id):
            radar.trusted_for_s = TRUSTED_FOR_S if self.polls_expected else math.inf
            radar.observe(t, delta.control, delta.value)

    def record_poll(self, t: float, poll: RadarPoll) -> None:
        asked = t - poll.took_s
        self.polls_expected = True
        for api_id, radar in self.by_id.items():
            radar.trusted_for_s = TRUSTED_FOR_S
            if api_id not in poll.radars:
                radar.withdraw(asked)
        for api_id, controls in poll.radars.items():
            if offered := self._offered(api_id):
                for control, value in controls.items():
                    offered.observe(asked, control, value)

    def unstopped(self) -> list[str]:
        """The ids that have transmitted, and have not been seen in standby since."""
        return [api_id for api_id, radar in self.by_id.items() if radar.was_live]

    def recall(self, unstopped: list[str]) -> None:
        for api_id in filter(None, unstopped[:MOST_IDS]):
            self.by_id.setdefault(api_id, ApiRadar(offered=False, was_live=True))

    def on_offer(self) -> list[str]:
        return sorted(api_id for api_id, radar in self.by_id.items() if radar.offered)

    def select(self, wanted: Collection[str] | None, taken: Collection[str]) -> dict[str, ApiRadar]:
        """The wanted ids, or all; with each, the other range on its antenna unless that is `taken`."""
        if wanted is None:
            return {
                api_id: radar for api_id, radar in self.by_id.items() if api_id not in taken
            } or self.by_id
        twins = [api_id[:-1] + end for api_id in wanted if api_id[-1] in "AB" for end in "AB"]
        ids = [*wanted, *(twin for twin in twins if twin in self.by_id and twin not in taken)]
        return {api_id: self.by_id.get(api_id) or ApiRadar(offered=False) for api_id in ids}

    def _offered(self, api_id: str) -> ApiRadar | None:
        if api_id not in self.by_id:
            # An upgrade of mayara renames radars, so a new id takes the place of any that has gone whole.
            antennas = {key[:-1] for key, radar in self.by_id.items() if radar.offered and key[-1] in "AB"}
            gone = [
                key for key, radar in self.by_id.items() if not radar.offered and key[:-1] not in antennas
            ]
            was_live = [self.by_id.pop(key).was_live for key in gone]
            if len(self.by_id) >= MOST_IDS:
                return None
            self.by_id[api_id] = ApiRadar(was_live=any(was_live))
        self.by_id[api_id].offered = True
        return self.by_id[api_id]
