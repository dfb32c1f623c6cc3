"""Whether each radar transmits, from its source of state and its power together."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from signalk_radsafe.config.radar import Radar, RadarApi
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import Signal
from signalk_radsafe.monitor.doubts import Explanation, explain
from signalk_radsafe.monitor.evidence import Evidence
from signalk_radsafe.monitor.isolation import Isolations
from signalk_radsafe.monitor.radar_api import (
    TRUSTED_FOR_S,
    ApiRadar,
    ApiRadars,
    Power,
    RadarState,
    antenna_of,
)

FALLS_SILENT_S = 45
"""mayara goes on reporting transmit for 30 s after the power is cut. For a Koden it never stops, which is a fault."""
ALREADY_ON_S = 5
"""At a start, a radar and its breaker are heard in any order, so a shorter lead shows no cut."""
SAME_ANTENNA_M = 0.3

ASSUMED = "It counts as on, since nothing reports its state."
UNKNOWN = "state unknown"

_LIFE: dict[float | None, str] = {
    Power.STANDBY: "is in standby",
    Power.TRANSMIT: "is transmitting",
    Power.PREPARING: "is warming up or spinning down",
}
_WORST_FIRST = list(reversed(RadarState))


class RadarView(NamedTuple):
    state: RadarState
    source: str
    why: str = ""
    ranges_m: tuple[float, ...] = ()
    """Empty when unknown."""
    fault: Explanation | None = None
    assumed: bool = False
    isolated: bool = False
    """The owner says that it is switched off. It counts as in standby, so that nobody starts it."""


def _unknown(source: str, why: str, cause: str = UNKNOWN) -> RadarView:
    return RadarView(RadarState.UNKNOWN, source, why, fault=Explanation(cause, why))


@dataclass
class _Supply:
    """How a radar's reports of transmit stand to its `powered` signal."""

    transmitting_since: float = math.inf
    was_on: bool = False
    cut_at: float = math.inf
    winding_down: bool = False
    """It was already transmitting when the power was cut."""
    disproved: bool = False
    """It has transmitted with no power, so that signal proves nothing until it has read true."""


class RadarStates:
    """It outlives a reload, so nothing that it holds needs handing over."""

    def __init__(self, evidence: Evidence) -> None:
        self.api = ApiRadars()
        self.isolations = Isolations(self.sign_of_life)
        self._evidence = evidence
        self._supplies: dict[tuple[str, Signal], _Supply] = {}

    def configure(self, t: float, config: Config) -> None:
        self.isolations.keep_only(t, config.radars)
        self._config, self._mayara = config.radars, config.mayara
        on_api = {
            key: radar.state.ids for key, radar in config.radars.items() if isinstance(radar.state, RadarApi)
        }
        self._automatic = [config.radars[key] for key, ids in on_api.items() if ids is None]
        self._named = {key: {antenna_of(each) for each in ids} for key, ids in on_api.items() if ids}
        self._taken = {antenna for each in self._named.values() for antenna in each}
        self._by_range = {key for key, radar in config.radars.items() if _follows_range(radar)}
        self._supplies = {
            (key, radar.powered): self._supplies.get((key, radar.powered)) or _Supply()
            for key, radar in config.radars.items()
            if radar.powered
        }

    def api_radars(self, radar_id: str) -> dict[str, ApiRadar]:
        source = self._config[radar_id].state
        return self.api.select(source.ids, self._taken) if isinstance(source, RadarApi) else {}

    def sign_of_life(self, t: float, radar_id: str) -> str | None:
        """What shows that the radar has power, if anything does."""
        radar, ours = self._config[radar_id], self.api_radars(radar_id)
        if not (self._automatic or any(each.offered for each in ours.values())):
            ours = self.api.select(None, self._taken)  # One that no radar of the file claims may be this one.
        for api_id, each in ours.items():
            if power := each.fresh(t, "power"):
                doing = _LIFE.get(power, "has a fault")
                return f"the Radar API says that {api_id} {doing}, or did when it was last heard"
        # What the owner's own test calls unpowered is no life, though it be a small current or an inverted 1.
        unpowered = (
            radar.powered if radar.powered and self._evidence.weigh(t, radar.powered).value is False else None
        )
        for signal in radar.signals.values():
            at_rest = unpowered and (unpowered.address, unpowered.field) == (signal.address, signal.field)
            if self._evidence.weigh(t, signal).value or (
                not at_rest and self._evidence.shows_life(t, signal)
            ):
                return f"{signal.address} shows that it has power"
        return None

    def view(self, t: float, radar_id: str) -> RadarView:
        view = self._by_evidence(t, radar_id)  # Even under the owner's word: it follows the supply too.
        if radar_id in self.isolations:
            return RadarView(RadarState.STANDBY, "the owner's word", isolated=True)
        return view

    def _by_evidence(self, t: float, radar_id: str) -> RadarView:
        radar = self._config[radar_id]
        said = self._said(t, radar_id, radar)
        if radar.powered is None:
            return said
        supply, powered = self._supplies[radar_id, radar.powered], self._evidence.weigh(t, radar.powered)
        transmits = self._reports_transmit(t, radar_id, radar, said)
        supply.transmitting_since = min(supply.transmitting_since, t) if transmits else math.inf
        if powered.value is False:
            return self._unpowered(t, radar_id, radar.powered, said, supply)
        if powered.value:
            supply.cut_at, supply.disproved, supply.was_on = math.inf, False, True
        if powered.overdue and not said.fault:
            return said._replace(fault=explain(radar.powered, powered, "its power signal"))
        return said

    def _unpowered(
        self, t: float, radar_id: str, powered: Signal, said: RadarView, supply: _Supply
    ) -> RadarView:
        off, state = RadarView(RadarState.OFF, powered.address), self._config[radar_id].state
        if math.isinf(supply.cut_at):
            # A first reading that was cached may be from long before the radar began.
            read_at = math.inf if supply.was_on else self._evidence.heard_at(powered) or -math.inf
            supply.cut_at, supply.winding_down = t, supply.transmitting_since < read_at - ALREADY_ON_S
        transmits = math.isfinite(supply.transmitting_since)
        powers = {each.confirmed(t) for each in self.api_radars(radar_id).values()} - {None}
        if not said.state.live or (powers and not transmits):
            supply.winding_down = False
        if transmits and supply.winding_down:
            # A signal's last word before the cut may simply not have expired yet.
            since = supply.cut_at + FALLS_SILENT_S / 2
            goes_on = not isinstance(state, Signal) or self._evidence.reports_danger_since(t, state, since)
            if t - supply.cut_at < FALLS_SILENT_S or not goes_on:
                return off
        # What the server had cached alarms while it stands, but is no proof against the breaker.
        supply.disproved |= transmits and self._is_live_word(t, radar_id, state)
        own_ids = radar_id in self._named or len(self._automatic) == 1
        answers = own_ids and Power.STANDBY in powers and t - supply.cut_at >= FALLS_SILENT_S
        if not (transmits or answers or supply.disproved):
            return off
        what = "transmit" if transmits or supply.disproved else "standby"
        why = f"It reported {what} while {powered.address} said that it has no power. Check that signal."
        if said.state.live:
            return _unknown(said.source, why, f"{UNKNOWN}: on with its power off")
        return said._replace(fault=Explanation("its power signal may be wrong", why))

    def _is_live_word(self, t: float, radar_id: str, state: object) -> bool:
        if isinstance(state, Signal):
            return t - (self._evidence.heard_at(state) or -math.inf) < 1
        return any(each.confirmed(t) == Power.TRANSMIT for each in self.api_radars(radar_id).values())

    def _reports_transmit(self, t: float, radar_id: str, radar: Radar, said: RadarView) -> bool:
        """As against being assumed to, or being set to wake by itself."""
        if isinstance(radar.state, Signal):
            return said.state == RadarState.TRANSMIT
        return any(each.fresh(t, "power") == Power.TRANSMIT for each in self.api_radars(radar_id).values())

    def _said(self, t: float, radar_id: str, radar: Radar) -> RadarView:
        if isinstance(radar.state, RadarApi):
            view = self._api_view(t, radar_id)
            if self._mayara and view.state == RadarState.UNKNOWN and t - self.api.answered_at > TRUSTED_FOR_S:
                why = f"mayara does not answer at {self._mayara.url}. Start it, or correct mayara.url."
                return _unknown(view.source, why, f"{UNKNOWN}: mayara is silent")
            return view
        if not isinstance(signal := radar.state, Signal):
            return RadarView(RadarState.TRANSMIT, "the configuration", ASSUMED, assumed=True)
        finding = self._evidence.weigh(t, signal)
        if finding.value is None:
            cause, fix = explain(signal, finding, f"{UNKNOWN}: signal")
            return _unknown(signal.address, fix, cause)
        fault = explain(signal, finding, "") if finding.overdue else None
        return RadarView(
            RadarState.TRANSMIT if finding.value else RadarState.STANDBY, signal.address, fault=fault
        )

    def _api_view(self, t: float, radar_id: str) -> RadarView:
        radars = self.api_radars(radar_id)
        if not radars:
            why = "The Radar API offers no radar for it. Check mayara, or set 'state' in the configuration."
            if not self._mayara:
                why += " If mayara runs without its Signal K plugin, give its address as mayara.url."
            return _unknown("Radar API", why)
        states = [radar.state(t, self.api.twin_stood_by(api_id)) for api_id, radar in radars.items()]
        state, why = min(states, key=lambda each: _WORST_FIRST.index(each[0]))
        source = f"Radar API {', '.join(radars)}"
        gone = [api_id for api_id, radar in radars.items() if not radar.offered]
        if gone and state == RadarState.UNKNOWN:
            offered = ", ".join(self.api.on_offer())
            why = f"{', '.join(gone)} has gone. Ids on offer: {offered or 'none'}."
            return _unknown(source, why, f"id gone; offered: {offered}" if offered else UNKNOWN)
        if shared := self._shared(t, radar_id, radars):
            view = _unknown(source, shared, f"{UNKNOWN}: a radar is missing")
            return view._replace(state=state) if state == RadarState.TRANSMIT else view
        if state == RadarState.UNKNOWN:
            return _unknown(source, why)
        if radar_id not in self._by_range or any(each == RadarState.UNKNOWN for each, _ in states):
            return RadarView(state, source, why)
        in_use = [r for r, (each, _) in zip(radars.values(), states, strict=True) if each == state]
        ranges_m = tuple(radar.fresh(t, "range") or 0 for radar in in_use)
        return RadarView(state, source, why, ranges_m if all(ranges_m) else ())

    def _shared(self, t: float, radar_id: str, radars: dict[str, ApiRadar]) -> str:
        """Why these ids may be another radar's, if they may."""
        radar = self._config[radar_id]
        if radar_id in self._named:
            for other, antennas in self._named.items():
                if antennas & self._named[radar_id] and _apart(radar, self._config[other]):
                    return (
                        f"It and {other} name the same radar. Ids that end in A and B are two ranges of one."
                    )
            return ""
        due = [
            each
            for each in self._automatic
            if each.powered is None or self._evidence.weigh(t, each.powered).value is not False
        ]
        wanted = sum(all(_apart(each, other) for other in due[:n]) for n, each in enumerate(due))
        if len({antenna_of(api_id) for api_id in radars}) < wanted:
            return (
                "The Radar API has fewer radars than the file. Switch all on, or give each its radar_api id."
            )
        return ""


def _apart(one: Radar, other: Radar) -> bool:
    """Entries at one place describe one antenna, such as its two ranges."""
    return math.dist(one.position.point, other.position.point) > SAME_ANTENNA_M


def _follows_range(radar: Radar) -> bool:
    spec = radar.antenna().calculated
    return spec is not None and len(spec.modes) > 1
