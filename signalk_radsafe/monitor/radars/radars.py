"""Which radars are live, and the beams that follow from that."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from signalk_radsafe.config.notes import estimate_note
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.alarms.wordings import Condition, condition
from signalk_radsafe.monitor.events import Isolate
from signalk_radsafe.monitor.exposure import Hazard, Hazards
from signalk_radsafe.monitor.radars.api import ApiRadars, RadarState
from signalk_radsafe.monitor.radars.api_source import ApiSource
from signalk_radsafe.monitor.radars.isolation import Isolations
from signalk_radsafe.monitor.radars.network import NetworkRadars
from signalk_radsafe.monitor.radars.network_source import NetworkSource
from signalk_radsafe.monitor.radars.radar import WatchedRadar
from signalk_radsafe.monitor.radars.supply import Supply
from signalk_radsafe.monitor.radars.view import Group, RadarView
from signalk_radsafe.monitor.saving import SavedSet, Unsaved
from signalk_radsafe.monitor.signals.signals import Signals
from signalk_radsafe.monitor.trust import Doubt
from signalk_radsafe.physics.antenna import Antenna, Tilt
from signalk_radsafe.physics.beam import Beam
from signalk_radsafe.physics.limits import Limits, Role

ATTITUDE_MAX_AGE_S = 5
RECONNECT_S = 1.75
"""With the wait for the next tick, an alarm is held back for 2 s at the most."""

_ISOLATED = RadarView(RadarState.STANDBY, "the owner's word", isolated=True)


@dataclass
class RadarsState:
    api: ApiRadars = field(default_factory=ApiRadars)
    network: NetworkRadars = field(default_factory=NetworkRadars)
    isolations: Isolations = field(default_factory=Isolations)
    disproved: set[str] = field(default_factory=set)
    """The `powered` signals that prove nothing until they have read true again."""
    not_live: SavedSet = frozenset()
    starts: Unsaved[Counter[str]] = field(default_factory=Counter)
    awaited_until: Unsaved[dict[str, float]] = field(default_factory=dict)
    """A radar that was not live before a restart raises no alarm while its inputs reconnect."""
    supplies: Unsaved[dict[tuple[str, str], Supply]] = field(default_factory=dict)
    attitude: Unsaved[tuple[Tilt | None, float]] = (None, -math.inf)

    def note_restart(self, t: float, saved_at: float, away_s: float | None) -> None:
        self.isolations.resume(t, saved_at, away_s)
        self.awaited_until = dict.fromkeys(self.not_live, t + RECONNECT_S)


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
    def __init__(
        self,
        t: float,
        config: Config,
        state: RadarsState,
        signals: Signals,
        distrusted: Mapping[KeyPath, Doubt],
    ) -> None:
        self.state = state
        self.api = ApiSource(config, state.api)
        self.network = NetworkSource(config, state.network)
        self.by_id = {
            key: WatchedRadar(key, radar, signals, self.api, self.network, distrusted)
            for key, radar in config.radars.items()
        }
        supplies = [(key, radar.supply_key) for key, radar in self.by_id.items()]
        state.supplies = {each: state.supplies.get(each) or Supply() for each in supplies}
        self._follow_renamed_brokers({key for _, key in supplies})
        for radar_id in state.isolations.in_force.keys() - config.radars.keys():
            state.isolations.end(t, radar_id, "The radar has left the configuration.")
        self._levelling = any(radar.self_levelling for radar in config.radars.values())
        self.names = {key: config.name_of("radars", key) for key in config.radars}
        self.spoken_names = self.names if len(self.names) > 1 else dict.fromkeys(self.names, "the radar")
        self.estimates = {
            key: estimate_note(radar, config.limit_set, config.units) for key, radar in config.radars.items()
        }
        """For each radar, what its safe distance assumes. It is empty unless that is an estimate."""
        self.all = Group(config.radars)
        self.alone = {radar_id: Group([radar_id]) for radar_id in config.radars}
        self.views: dict[str, RadarView] = {}
        self.live = self.all
        """The radars that transmit, or may."""
        self.awaited = Group()
        """The radars that were not live before a restart, and are left out of `live` while their inputs reconnect."""
        self.ready = self.all
        """The radars that are live or in standby."""
        self.groups: list[Group] = []
        """Everyone is followed against each of these, so that a change of state finds the answer waiting."""
        antennas = {radar_id: radar.antenna() for radar_id, radar in config.radars.items()}
        self.beams = Beams(antennas, config.limit_set, {}, None)
        self.update(t)

    def _follow_renamed_brokers(self, supply_keys: set[str]) -> None:
        """A breaker that was disproved stays so if only its link, the first word of its key, has changed."""
        disproved = self.state.disproved
        for old in disproved - supply_keys:
            if renamed := {key for key in supply_keys if key.partition(" ")[2] == old.partition(" ")[2]}:
                disproved.remove(old)
                disproved |= renamed

    def isolate(self, t: float, said: Isolate) -> None:
        radar, isolations = self.by_id[said.radar], self.state.isolations
        if not said.isolated:
            isolations.end(t, radar.id, "It was withdrawn.")
            return
        isolations.give(t, radar.id, life := radar.sign_of_life(t))
        if life:
            return
        # Someone has looked, so a source that has long been silent, or an id that has gone, is given up.
        for signal in radar.signals.values():
            signal.overrule(t, even_if_alive=True, link_is_up=False)
        for api_id, each in self.api.of(radar.id).items():
            if not each.offered and each.history != "live":
                self.state.api.by_id.pop(api_id, None)

    def update(self, t: float) -> tuple[bool, bool]:
        """Whether any radar's state has changed, and whether any beam's shape has."""
        state, isolations, views = self.state, self.state.isolations, {}
        unpowered = self._unpowered_for_s(t) if len(self.by_id) > 1 else {}
        for key, radar in self.by_id.items():
            views[key] = radar.update(t, state.supplies[key, radar.supply_key], state.disproved, unpowered)
            if key in isolations.in_force:
                isolations.review(t, key, radar.sign_of_life(t))
                views[key] = _ISOLATED if key in isolations.in_force else views[key]
        tilt, observed = state.attitude
        attitude = tilt if self._levelling and t - observed <= ATTITUDE_MAX_AGE_S else None
        awaited = self._still_awaited(t, views) if state.awaited_until else self.awaited
        if views == self.views and attitude == self.beams.attitude and awaited == self.awaited:
            return False, False
        for key, view in views.items():
            was_assumed = key in self.views and self.views[key].assumed
            if view.state.live and (key in state.not_live or (was_assumed and not view.assumed)):
                state.starts[key] += 1
        self.views, self.awaited = views, awaited
        state.not_live = Group(key for key, view in views.items() if not view.state.live)
        self.live = self.all - state.not_live - awaited
        self.ready = Group(radar_id for radar_id, view in views.items() if view.state != RadarState.OFF)
        self.groups = [g for g in dict.fromkeys([*self.alone.values(), self.live, self.ready, self.all]) if g]
        ranges_m = {radar_id: view.ranges_m for radar_id, view in views.items() if view.ranges_m}
        reshaped = (ranges_m, attitude) != (self.beams.ranges_m, self.beams.attitude)
        if reshaped:
            self.beams = Beams(self.beams.antennas, self.beams.limits, ranges_m, attitude)
        return True, reshaped

    def _unpowered_for_s(self, t: float) -> dict[str, float]:
        """For how long each radar has had no power, if its breaker is believed to be off."""
        return {
            key: t - supply.off_since
            for key, radar in self.by_id.items()
            if radar.reads_unpowered
            and radar.supply_key not in self.state.disproved
            and (supply := self.state.supplies[key, radar.supply_key]).phase not in ("unheard", "on")
        }

    def _still_awaited(self, t: float, views: dict[str, RadarView]) -> Group:
        self.state.awaited_until = {
            key: until
            for key, until in self.state.awaited_until.items()
            if t < until and key in views and self.by_id[key].is_unheard(views[key])
        }
        return Group(self.state.awaited_until)

    def hazards(self, group: Group, keep_out: str = "") -> Hazards:
        """A radar that is known to transmit is a new hazard, even if it was answered while it was only assumed to."""
        found = []
        for key in group:
            view, start = self.views[key], self.state.starts[key]
            is_known = view.state == RadarState.TRANSMIT and not view.assumed
            found += [Hazard(key, start, False, keep_out), Hazard(key, start, is_known, keep_out)]
        return Hazards(found)

    def all_unknown(self, group: Group) -> bool:
        return all(self.views[radar_id].state == RadarState.UNKNOWN for radar_id in group)

    def faults(self, someone_near: Callable[[Group], bool]) -> Iterator[Condition]:
        for radar_id, view in self.views.items():
            if view.fault:
                unknown = view.state == RadarState.UNKNOWN
                yield condition(
                    "radar_unknown" if unknown else "radar_doubted",
                    radar_id,
                    who=view.fault.cause,
                    where=self.names[radar_id],
                    detail=view.fault.fix,
                    sound=unknown and someone_near(self.alone[radar_id]),
                )
