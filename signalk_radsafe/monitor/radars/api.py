"""What the Radar API has said of each of its ids: deltas for speed, polls for truth."""

import math
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum
from typing import Literal

from signalk_radsafe.monitor.events import RadarDelta, RadarPoll
from signalk_radsafe.monitor.saving import Unsaved

TRUSTED_FOR_S = 4.5
"""The server keeps its last value when a provider dies, so a state expires unless a poll renews it."""
SILENT_AFTER_S = 30
"""mayara says "off" only after this much silence. So a shorter gap cannot hide a transmit before it."""
RENAMED_WITHIN_S = 60
"""A radar's new id may be listed for this long beside its old one."""
MOST_IDS = 32
TIMED_TRANSMIT = "Timed transmit is on, so it wakes by itself."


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

    listing: Literal["cached", "offered", "gone"] = "offered"
    """`cached` is for an id that is known from the server's cache alone."""
    history: Literal["unknown", "stood by", "live"] = "unknown"
    """mayara's "off" is believed only if standby came just before it. After `live`, only standby is believed."""
    first_seen_at: Unsaved[float] = -math.inf
    gone_at: Unsaved[float] = -math.inf
    changed_at: Unsaved[float] = -math.inf
    """When its power was first seen to be what it now is."""
    confirmed_at: Unsaved[float] = -math.inf
    """When the radar itself, and not a cache, gave the power that it now has."""
    trusted_for_s: Unsaved[float] = TRUSTED_FOR_S
    controls: Unsaved[dict[str, tuple[float, float]]] = field(default_factory=dict)
    """The value of each, and when it was observed."""

    @property
    def offered(self) -> bool:
        return self.listing != "gone"

    def observe(self, at: float, control: str, value: float, *, cached: bool = False) -> None:
        """Keeps the newest observation, so a slow poll never overrides a delta."""
        before, observed = self.controls.get(control, (None, -math.inf))
        if at < observed:
            return
        self.controls[control] = value, at
        if control == "power":
            self.confirmed_at = -math.inf if cached else at
            self.changed_at = self.changed_at if value == before else at
            stays_off = value == Power.OFF and at - observed < max(SILENT_AFTER_S, self.trusted_for_s)
            if self.history == "stood by" and not stays_off:
                self.history = "unknown"
        if (power := self.last("power")) in (Power.STANDBY, Power.TRANSMIT):
            self.history = "live" if power == Power.TRANSMIT or self.last("timedIdle") else "stood by"

    def withdraw(self, at: float) -> None:
        if self.offered and all(observed < at for _, observed in self.controls.values()):
            self.listing, self.gone_at, self.controls = "gone", at, {}
            self.history = "live" if self.history == "live" else "unknown"

    def last(self, control: str) -> float | None:
        return self.controls[control][0] if control in self.controls else None

    def fresh(self, t: float, control: str) -> float | None:
        value, observed = self.controls.get(control, (None, -math.inf))
        return value if t - observed <= self.trusted_for_s else None

    def confirmed(self, t: float, since: float = -math.inf) -> float | None:
        """Its power, if the radar itself has lately given it, and after `since`."""
        return self.fresh(t, "power") if self.confirmed_at > since else None

    def state(self, t: float, *, antenna_stood_by: bool) -> tuple[RadarState, str]:
        """The state, and why where that is not plain."""
        match self.fresh(t, "power"):
            case Power.TRANSMIT:
                return RadarState.TRANSMIT, ""
            case Power.STANDBY if self.last("timedIdle"):
                return RadarState.TRANSMIT, TIMED_TRANSMIT
            case Power.STANDBY:
                return RadarState.STANDBY, ""
            case Power.OFF if self.history == "live":
                return RadarState.UNKNOWN, "It fell silent while transmitting. Put it in standby first."
            case Power.OFF if antenna_stood_by:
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


@dataclass
class ApiRadars:
    by_id: dict[str, ApiRadar] = field(default_factory=dict)
    answered_at: Unsaved[float] = -math.inf
    trusted_for_s: Unsaved[float] = TRUSTED_FOR_S
    """Infinite for a recording that has no polls: there the link counts as up, so a delta never expires."""

    has_one_radar: Unsaved[bool] = True

    def record_delta(self, t: float, delta: RadarDelta) -> None:
        if radar := self._offer(t, delta.api_id, cached=delta.cached):
            radar.observe(t, delta.control, delta.value, cached=delta.cached)

    def record_poll(self, t: float, poll: RadarPoll) -> None:
        asked = t - poll.took_s
        self.answered_at, self.trusted_for_s = t, TRUSTED_FOR_S
        for api_id, radar in list(self.by_id.items()):
            if api_id not in poll.radars:
                was_cached = radar.listing == "cached"
                radar.withdraw(asked)
                if was_cached and not radar.offered:
                    del self.by_id[api_id]
        offered = {api_id: self._offer(t, api_id) for api_id in poll.radars}
        self._follow_renames()
        for api_id, controls in poll.radars.items():
            for control, value in controls.items():
                if each := offered[api_id]:
                    each.observe(asked, control, value)

    def on_offer(self) -> list[str]:
        return sorted(api_id for api_id, radar in self.by_id.items() if radar.offered)

    def ranges_of(self, api_id: str) -> dict[str, ApiRadar]:
        """Every id on this one's antenna, A first."""
        antenna = antenna_of(api_id)
        return {key: self.by_id[key] for key in (antenna, f"{antenna}A", f"{antenna}B") if key in self.by_id}

    def _offer(self, t: float, api_id: str, *, cached: bool = False) -> ApiRadar | None:
        if (radar := self.by_id.get(api_id)) is None:
            if len(self.by_id) >= MOST_IDS:
                return None
            radar = self.by_id[api_id] = ApiRadar("cached", first_seen_at=t)
        if not cached or radar.listing == "gone":
            radar.listing = "offered"
        radar.trusted_for_s = self.trusted_for_s
        return radar

    def _follow_renames(self) -> None:
        """An upgrade of mayara renames radars. So an antenna that has gone whole gives way to a new one."""
        for old_id, old in list(self.by_id.items()):
            if old.offered or any(each.offered for each in self.ranges_of(old_id).values()):
                continue
            if old.history == "live" and not self.has_one_radar:  # The new one may be another radar.
                continue
            since = max(old.first_seen_at, old.gone_at - RENAMED_WITHIN_S)
            for new in self.by_id.values():
                if new.listing == "offered" and new.first_seen_at > since:
                    new.history = "live" if old.history == "live" else new.history
                    del self.by_id[old_id]
                    break
