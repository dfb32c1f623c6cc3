"""Whether one radar transmits, from its `state` and its `powered` signal together."""

import math
from collections.abc import Mapping

from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.radar import Radar, RadarApi
from signalk_radsafe.errors import Explanation
from signalk_radsafe.monitor.radars.api import Power, RadarState
from signalk_radsafe.monitor.radars.api_source import ApiSource
from signalk_radsafe.monitor.radars.network_source import UNHEARD, NetworkSource
from signalk_radsafe.monitor.radars.supply import FALLS_SILENT_S, OwnReport, Supply
from signalk_radsafe.monitor.radars.view import UNKNOWN, RadarView, unknown
from signalk_radsafe.monitor.signals.problems import explain
from signalk_radsafe.monitor.signals.signal import WatchedSignal
from signalk_radsafe.monitor.signals.signals import Signals
from signalk_radsafe.monitor.trust import Doubt

SIGNAL_LAG_S = 2
"""A shunt may average over this long, or a report may be on its way for this long."""
STARTS_WITHIN_S = 60
"""A radar takes time to start, and a Navico's first beacon may then be 30 s away."""

_SILENT_WITH_POWER = Explanation(
    "it has power, but is not heard",
    "It counts as transmitting. Check the network cable between it and this computer. "
    "Some radars are heard only while their plotter is on.",
)
_ASSUMED = RadarView(
    RadarState.TRANSMIT,
    "the configuration",
    "It counts as on, since nothing reports its state.",
    assumed=True,
)
_DOING: dict[float, str] = {
    Power.STANDBY: "is in standby",
    Power.TRANSMIT: "is transmitting",
    Power.PREPARING: "is warming up or spinning down",
}


class WatchedRadar:
    def __init__(
        self,
        radar_id: str,
        config: Radar,
        signals: Signals,
        api: ApiSource,
        network: NetworkSource,
        distrusted: Mapping[KeyPath, Doubt],
    ) -> None:
        self._network = network
        self.id, self._api, self._on_api = radar_id, api, isinstance(config.state, RadarApi)
        watched = {key: signals.of[signal] for key, signal in config.signals.items()}
        self.signals = {
            key: each
            for key, each in watched.items()
            if distrusted.get(("radars", radar_id, key)) != "failed"
        }
        """Its signals, apart from any that has failed its test."""
        self._state = watched.get("state")
        self.powered = None if ("radars", radar_id, "powered") in distrusted else watched.get("powered")
        self._state_is_distrusted = ("radars", radar_id, "state") in distrusted
        source = config.powered
        self.supply_key = f"{source.link} {source.address} {source.field or ''}".strip() if source else ""
        """Names its breaker by where that is read, so that no other edit restores trust in one that was disproved."""

    @property
    def reads_unpowered(self) -> bool:
        return self.powered is not None and self.powered.belief.value is False

    def update(
        self, t: float, supply: Supply, disproved: set[str], unpowered: Mapping[str, float]
    ) -> RadarView:
        said = self._by_its_state(t, unpowered)
        if self._state_is_distrusted and not said.state.live:
            said = RadarView(
                RadarState.UNKNOWN, said.source, "Its state has not passed commissioning, so it counts as on."
            )
        if self.powered is None:
            return said
        report = self._own_report(t)
        if supply.update(t, self.powered, report):
            disproved.add(self.supply_key)
        elif self.powered.belief.value:
            disproved.discard(self.supply_key)
        if said == UNHEARD and t - supply.on_since >= STARTS_WITHIN_S:
            said = said._replace(fault=_SILENT_WITH_POWER)
        return supply.view(t, self.powered, said, report, disproved=self.supply_key in disproved)

    def is_unheard(self, view: RadarView) -> bool:
        """It counts as on only because its inputs have yet to say."""
        if self._state or self._on_api or self._network.follows(self.id):
            return view.assumed or view.state == RadarState.UNKNOWN
        return self.powered is not None and self.powered.belief.value is None

    def sign_of_life(self, t: float) -> str | None:
        """What shows that the radar has power, if anything does."""
        if heard := self._network.sign_of_life(t, self.id):
            return heard
        for api_id, each in self._api.may_be(t, self.id).items():
            if power := each.fresh(t, "power"):
                doing = _DOING.get(power, "has a fault")
                return f"the Radar API says that {api_id} {doing}, or did when it was last heard"
        # A reading that `powered` takes for "off" is no sign of life, even if it is a small current or a 1.
        powered = self.signals.get("powered")
        off = powered.config if powered and powered.belief.value is False else None
        for signal in self.signals.values():
            config = signal.config
            at_rest = (
                off and (off.address, off.field) == (config.address, config.field) and not signal.belief.value
            )
            if signal.shows_power(t) and not at_rest:
                return f"{config.address} shows that it has power"
        return None

    def _by_its_state(self, t: float, unpowered: Mapping[str, float]) -> RadarView:
        if self._network.follows(self.id):
            return self._network.view(t, self.id, unpowered)
        if self._state is None:
            return self._api.view(t, self.id, unpowered) if self._on_api else _ASSUMED
        signal, belief = self._state.config, self._state.belief
        if belief.value is None:
            cause, fix = explain(signal, belief, f"{UNKNOWN}: signal")
            return unknown(signal.address, fix, cause)
        fault = explain(signal, belief, "") if belief.is_fault(t) else None
        return RadarView(
            RadarState.TRANSMIT if belief.value else RadarState.STANDBY, signal.address, fault=fault
        )

    def _own_report(self, t: float) -> OwnReport:
        if self._network.follows(self.id):
            return self._report_of_network(t)
        return self._report_of_signal(t, self._state) if self._state else self._report_of_api(t)

    def _report_of_network(self, t: float) -> OwnReport:
        """Whatever a radar says, it has the power to say it."""
        if not (heard := self._network.heard(t, self.id)):
            return OwnReport()
        holds_at = max(each.at for each in heard) - SIGNAL_LAG_S
        if any(each.power not in (Power.STANDBY, Power.OFF) for each in heard):
            return OwnReport("transmit", True, holds_at)
        return (
            OwnReport("standby", True, holds_at)
            if self._network.is_only_follower(self.id)
            else OwnReport("other")
        )

    def _report_of_signal(self, t: float, state: WatchedSignal) -> OwnReport:
        if not state.belief.value:  # False may be standby or off.
            return OwnReport(None if state.belief.value is None else "other")
        standing = [each for each in state.dangerous_sources if not (each.settling or each.problem)]
        holds_at = max((t if state.alive else each.arrived for each in standing), default=-math.inf)
        return OwnReport("transmit", t - state.state.true_at < 1, holds_at - SIGNAL_LAG_S)

    def _report_of_api(self, t: float) -> OwnReport:
        ids = self._api.of(self.id).values()
        confirmed = {each.confirmed(t) for each in ids} - {None}
        if any(each.fresh(t, "power") == Power.TRANSMIT for each in ids):
            return OwnReport("transmit", Power.TRANSMIT in confirmed, t - FALLS_SILENT_S)
        if Power.STANDBY in confirmed and self._api.is_only_follower(self.id):
            return OwnReport("standby", True, t - FALLS_SILENT_S)
        return OwnReport("other" if confirmed else None)
