"""Whether each radar transmits, and the beams that follow from that."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from signalk_radsafe.config.radar import RadarApi
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import Signal
from signalk_radsafe.monitor.alerts import Condition, condition
from signalk_radsafe.monitor.events import Attitude
from signalk_radsafe.monitor.radar_api import ApiRadar, ApiRadars, Power, RadarState
from signalk_radsafe.monitor.signals import Signals
from signalk_radsafe.physics.antenna import Antenna, Tilt
from signalk_radsafe.physics.beam import Beam
from signalk_radsafe.physics.limits import Limits, Role

SIGNAL_MAX_AGE_S = 60
ATTITUDE_MAX_AGE_S = 5
CONTRADICTION_S = 45
"""mayara goes on reporting transmit for 30 s after the power is cut, but no longer."""
START_GRACE_S = 5
"""How long a source has to be heard from before its silence is a fault. It is never taken as safe."""

ASSUMED = "It is assumed to be on, so switching it off ends no alarm: clear the zone."

Group = frozenset[str]
"""The ids of radars whose beams are added together."""

_WORST_FIRST = list(reversed(RadarState))


class RadarView(NamedTuple):
    state: RadarState
    source: str
    why: str = ""
    ranges_m: tuple[float, ...] = ()
    """Empty when unknown."""
    gone: bool = False
    assumed: bool = False


@dataclass
class Beams:
    """Every radar's beam for one set of live ranges and one attitude, built when first asked for."""

    antennas: dict[str, Antenna]
    limits: Limits
    ranges_m: dict[str, tuple[float, ...]]
    attitude: Tilt | None
    _built: dict[tuple[Group, Role], tuple[Beam, ...]] = field(default_factory=dict, compare=False)

    def of(self, group: Group, role: Role) -> tuple[Beam, ...]:
        if (beams := self._built.get((group, role))) is None:
            beams = self._built[group, role] = tuple(
                self.antennas[radar].beam(self.limits, role, self.ranges_m.get(radar, ()), self.attitude)
                for radar in sorted(group)
            )
        return beams


class Radars:
    def __init__(self, config: Config, signals: Signals, api: ApiRadars, before: "Radars | None") -> None:
        self._config = config.radars
        self._signals = signals
        self._api = api
        self._attitude: tuple[Tilt | None, float] = None, -math.inf
        self._contradicted_since: dict[str, float] = before._contradicted_since if before else {}
        self._levelling = any(radar.self_levelling for radar in config.radars.values())
        self._named_ids = {
            api_id
            for radar in config.radars.values()
            if isinstance(radar.state, RadarApi)
            for api_id in radar.state.ids or ()
        }
        self.names = {
            radar_id: radar.name or (radar_id if "radar" in radar_id.lower() else f"{radar_id} radar")
            for radar_id, radar in config.radars.items()
        }
        self.all = Group(config.radars)
        self.alone = {radar_id: Group([radar_id]) for radar_id in config.radars}
        self.views: dict[str, RadarView] = {}
        self.live = self.all
        """Those that transmit, or may."""
        self.ready = self.all
        """Those that are live or in standby."""
        self.groups: list[Group] = []
        """Everyone is followed against each of these, so that a change of state finds the answer waiting."""
        antennas = {radar_id: radar.antenna() for radar_id, radar in config.radars.items()}
        self.beams = Beams(antennas, config.limit_set, {}, None)

    def record_attitude(self, t: float, attitude: Attitude) -> None:
        self._attitude = attitude.tilt, t

    def update(self, t: float) -> tuple[bool, bool]:
        """Whether any radar's state has changed, and whether any beam's shape has."""
        views = {radar_id: self._view(t, radar_id) for radar_id in self._config}
        tilt, observed = self._attitude
        attitude = tilt if self._levelling and t - observed <= ATTITUDE_MAX_AGE_S else None
        if views == self.views and attitude == self.beams.attitude:
            return False, False
        self.views = views
        self.live = Group(radar_id for radar_id, view in views.items() if view.state.live)
        self.ready = Group(radar_id for radar_id, view in views.items() if view.state != RadarState.OFF)
        self.groups = [g for g in dict.fromkeys([*self.alone.values(), self.live, self.ready, self.all]) if g]
        ranges_m = {radar_id: view.ranges_m for radar_id, view in views.items() if view.ranges_m}
        reshaped = (ranges_m, attitude) != (self.beams.ranges_m, self.beams.attitude)
        if reshaped:
            self.beams = Beams(self.beams.antennas, self.beams.limits, ranges_m, attitude)
        return True, reshaped

    def all_unknown(self, group: Group) -> bool:
        return all(self.views[radar_id].state == RadarState.UNKNOWN for radar_id in group)

    def api_radars(self, radar_id: str) -> dict[str, ApiRadar]:
        source = self._config[radar_id].state
        return self._api.select(source.ids, self._named_ids) if isinstance(source, RadarApi) else {}

    def fault(self, radar_id: str, *, someone_near: bool) -> Condition:
        """For a radar whose state is unknown."""
        view, offered = self.views[radar_id], ", ".join(self._api.on_offer())
        wording = "radar_gone" if view.gone and offered else "radar_unknown"
        return condition(
            wording, radar_id, who=offered, where=self.names[radar_id], detail=view.why, sound=someone_near
        )

    def _view(self, t: float, radar_id: str) -> RadarView:
        radar = self._config[radar_id]
        if radar.powered and self._signals.value(t, radar.powered, SIGNAL_MAX_AGE_S) is False:
            if not any(
                each.fresh(t, "power") == Power.TRANSMIT for each in self.api_radars(radar_id).values()
            ):
                self._contradicted_since.pop(radar_id, None)
            elif t - self._contradicted_since.setdefault(radar_id, t) >= CONTRADICTION_S:
                why = f"It reports transmit, but {radar.powered.source} says that it has no power. Check that signal."
                return RadarView(RadarState.UNKNOWN, "Radar API", why)
            return RadarView(RadarState.OFF, radar.powered.source)
        self._contradicted_since.pop(radar_id, None)
        if isinstance(radar.state, RadarApi):
            return self._api_view(t, radar_id)
        if not isinstance(radar.state, Signal):
            return RadarView(RadarState.TRANSMIT, "the configuration", ASSUMED, assumed=True)
        source = radar.state.source
        transmitting = self._signals.value(t, radar.state, SIGNAL_MAX_AGE_S)
        if transmitting is None:
            return RadarView(
                RadarState.UNKNOWN, source, f"No fresh, usable value at {source}. Check what sends it."
            )
        return RadarView(RadarState.TRANSMIT if transmitting else RadarState.STANDBY, source)

    def _api_view(self, t: float, radar_id: str) -> RadarView:
        radars = self.api_radars(radar_id)
        if not radars:
            why = "The Radar API offers no radar. Check mayara, or set 'state' in the configuration."
            return RadarView(RadarState.UNKNOWN, "Radar API", why)
        states = [radar.state(t) for radar in radars.values()]
        state, why = min(states, key=lambda each: _WORST_FIRST.index(each[0]))
        source = f"Radar API {', '.join(radars)}"
        gone = [api_id for api_id, radar in radars.items() if not radar.offered]
        if gone and state == RadarState.UNKNOWN:
            offered = ", ".join(self._api.on_offer()) or "none"
            return RadarView(
                state, source, f"{', '.join(gone)} has gone. Ids on offer: {offered}.", gone=True
            )
        spec = self.beams.antennas[radar_id].spec
        if spec is None or len(spec.modes) == 1 or any(each == RadarState.UNKNOWN for each, _ in states):
            return RadarView(state, source, why)
        in_use = [r for r, (each, _) in zip(radars.values(), states, strict=True) if each == state]
        ranges_m = tuple(radar.fresh(t, "range") or 0 for radar in in_use)
        return RadarView(state, source, why, ranges_m if all(ranges_m) else ())
