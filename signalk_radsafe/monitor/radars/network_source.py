"""Which radar on the network is which radar of the file, and what follows from what it says."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from signalk_radsafe.config.radar import RadarNetwork
from signalk_radsafe.config.schema import Config
from signalk_radsafe.errors import Explanation
from signalk_radsafe.monitor.radars.api import TIMED_TRANSMIT, Power, RadarState
from signalk_radsafe.monitor.radars.network import HEARD_FOR_S, Heard, NetworkRadar, NetworkRadars
from signalk_radsafe.monitor.radars.view import WORST_FIRST, RadarView, unknown
from signalk_radsafe.text import in_a_row

SOURCE = "its own network"

UNHEARD = RadarView(
    RadarState.TRANSMIT, SOURCE, "It is not heard on the network, so it counts as on.", assumed=True
)


class Hearing(NamedTuple):
    """What shows whether the monitor would notice a radar being switched on."""

    has_link: bool
    silent_s: float
    """Infinite if it has not been heard since the monitor started."""
    is_known: bool
    """It has been heard at some time."""


class NetworkSource:
    def __init__(self, config: Config, network: NetworkRadars) -> None:
        self._network = network
        self._ids = {
            key: radar.network_id
            for key, radar in config.radars.items()
            if isinstance(radar.state, RadarNetwork)
        }
        self._has_auto = None in self._ids.values()
        self._without_id = [key for key in config.radars if not self._ids.get(key)]
        """A radar that no id claims may be any of these."""

    def follows(self, radar_id: str) -> bool:
        return radar_id in self._ids

    def is_only_follower(self, radar_id: str) -> bool:
        return radar_id not in self._without_id or len(self._without_id) == 1

    def of(self, t: float, radar_id: str) -> dict[str, NetworkRadar]:
        """With `auto`, all that no other radar names, and that are heard or are known to be one of several."""
        by_id = self._network.by_id
        if network_id := self._ids[radar_id]:
            ours = {network_id: by_id[network_id]} if network_id in by_id else {}
            # A sender that has not yet said who it is may be ours, at a new address.
            return ours | {
                key: each
                for key, each in self._unclaimed().items()
                if self._may_be_ours(each, *ours.values()) and (heard := each.heard(t)) and not heard.is_safe
            }
        return {key: each for key, each in self._unclaimed().items() if each.has_rival or each.heard(t)}

    def heard(self, t: float, radar_id: str) -> list[Heard]:
        """From every radar that may be this one."""
        radars = self.of(t, radar_id) | self._strangers(t, radar_id)
        return [heard for each in radars.values() if (heard := each.heard(t))]

    def sign_of_life(self, t: float, radar_id: str) -> str | None:
        if not self.follows(radar_id):
            return None
        radars = (
            self.of(t, radar_id) | self._strangers(t, radar_id) if self._ids[radar_id] else self._unclaimed()
        )
        return next(
            (f"a {each.name} is heard on the network" for each in radars.values() if each.has_power(t)), None
        )

    def hearing(self, t: float, radar_id: str) -> Hearing | None:
        if not self.follows(radar_id):
            return None
        network_id, by_id = self._ids[radar_id], self._network.by_id
        radars = [by_id.get(network_id)] if network_id else self._unclaimed().values()
        known = [each for each in radars if each and each.has_been_heard]
        last = max(known, key=lambda each: each.heard_at, default=None)
        return Hearing(self._network.has_link(last), t - last.heard_at if last else math.inf, bool(last))

    def view(self, t: float, radar_id: str, unpowered: Mapping[str, float]) -> RadarView:
        radars = self.of(t, radar_id)
        heard = {key: each.heard(t) for key, each in radars.items()}
        # While a radar is known only by its new address, its entry under its id is silent.
        if any(heard[key] and self._network.may_be_another(each) for key, each in radars.items()):
            heard = {key: each for key, each in heard.items() if each or radars[key].has_rival}
        view = min(map(_view, heard.values()), key=_severity, default=UNHEARD)
        if self._ids[radar_id]:
            return self._with_strangers(t, radar_id, view)
        rivals = [key for key, each in radars.items() if each.has_rival]
        if len(rivals) > 1:
            found = in_a_row([self._network.described(key) for key in rivals])
            fix = (
                f"The monitor has heard {found}, so either counts. "
                "Give this radar's id in place of auto, in the set-up or the file."
            )
            view = view._replace(fault=Explanation("choose which radar it is", fix))
        unmatched = [key for key, each in self._ids.items() if each and self._under_a_new_id(t, each)]
        may_have_power = [key for key in self._without_id + unmatched if unpowered.get(key, 0) <= HEARD_FOR_S]
        if not view.state.live and len(heard) < len(may_have_power):
            return UNHEARD._replace(
                why="What is heard may be another radar, so this one counts as on. Give it its id."
            )
        return view

    def _with_strangers(self, t: float, radar_id: str, view: RadarView) -> RadarView:
        named = [
            key for key, each in self._strangers(t, radar_id).items() if not self._network.is_anonymous(each)
        ]
        if not (view.assumed and named):
            return view
        fix = (
            f"No radar with the id {self._ids[radar_id]} is heard, but {self._network.described(named[0])} is. "
            "If that is this radar, choose it in the set-up, or correct the id."
        )
        return view._replace(fault=Explanation("a radar with another id is heard", fix))

    def _strangers(self, t: float, radar_id: str) -> dict[str, NetworkRadar]:
        """The radars that count for this one while it is not heard, unless radars on `auto` explain them."""
        if not (network_id := self._ids[radar_id]):
            return {}
        heard = [each for each in self._unclaimed().values() if each.heard(t)]
        if self._has_auto and len(heard) <= len(self._without_id):
            return {}
        return self._under_a_new_id(t, network_id)

    def _under_a_new_id(self, t: float, network_id: str) -> dict[str, NetworkRadar]:
        """The radars that are heard while the one with this id is not, and that may be it."""
        ours = self._network.by_id.get(network_id)
        if ours and ours.heard(t):
            return {}
        return {
            key: each
            for key, each in self._unclaimed().items()
            if each.heard(t) and not (ours and ours.has_rival and each.has_rival)
        }

    def _may_be_ours(self, other: NetworkRadar, ours: NetworkRadar | None = None) -> bool:
        return (
            ours is not None
            and self._network.is_anonymous(other)
            and bool(set(ours.groups) & set(other.groups))
        )

    def _unclaimed(self) -> dict[str, NetworkRadar]:
        return {key: each for key, each in self._network.by_id.items() if key not in self._ids.values()}


def _severity(view: RadarView) -> tuple[bool, int]:
    """What is heard to be live says more than what is assumed to be."""
    return not view.state.live or view.assumed, WORST_FIRST.index(view.state)


def _view(heard: Heard | None) -> RadarView:
    if heard is None:
        return UNHEARD
    if heard.power == Power.TRANSMIT:
        return RadarView(RadarState.TRANSMIT, SOURCE)
    if heard.power == Power.PREPARING:
        return RadarView(RadarState.UNKNOWN, SOURCE, "It is warming up, starting or stopping.")
    if heard.power == Power.FAULT:
        return unknown(SOURCE, "It reports a state that the monitor does not know. See its own display.")
    if heard.timed:
        return RadarView(RadarState.TRANSMIT, SOURCE, TIMED_TRANSMIT)
    if not heard.on_every_range:
        return UNHEARD._replace(why="One of its two ranges is not heard, so it counts as on.")
    if heard.power == Power.OFF:
        return RadarView(RadarState.OFF, SOURCE, "It reports that it is off, but it still has power.")
    return RadarView(RadarState.STANDBY, SOURCE)
