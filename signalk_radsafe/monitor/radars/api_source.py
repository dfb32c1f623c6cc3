"""Which ids of the Radar API belong to which radar of the file, and what they say of it together."""

import math
from collections.abc import Mapping

from signalk_radsafe.config.radar import RadarApi
from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.radars.api import ApiRadar, ApiRadars, RadarState, antenna_of
from signalk_radsafe.monitor.radars.supply import FALLS_SILENT_S
from signalk_radsafe.monitor.radars.view import UNKNOWN, WORST_FIRST, RadarView, unknown

SAME_ANTENNA_M = 0.3


class ApiSource:
    def __init__(self, config: Config, api: ApiRadars) -> None:
        self._config, self._api = config, api
        self._ids = {
            key: radar.state.ids for key, radar in config.radars.items() if isinstance(radar.state, RadarApi)
        }
        self._automatic = [key for key, ids in self._ids.items() if ids is None]
        self._antennas = {key: set(map(antenna_of, ids)) for key, ids in self._ids.items() if ids}
        self._without_id = [key for key in config.radars if key not in self._antennas]
        """An id that no radar names may be any of these, however the file follows them."""
        api.has_one_radar = self._count(list(config.radars)) == 1
        self._claimed = {antenna for each in self._antennas.values() for antenna in each}
        specs = {key: config.radars[key].antenna().calculated for key in self._ids}
        self._follow_range = {key for key, spec in specs.items() if spec and len(spec.modes) > 1}

    def of(self, radar_id: str) -> dict[str, ApiRadar]:
        """Its ids, each with the other range on its antenna. With `auto`, all that no other radar names."""
        if not (ids := self._ids.get(radar_id)):
            return self._unclaimed() if radar_id in self._ids else {}
        named = {api_id: ApiRadar("gone") for api_id in ids}
        return named | {key: radar for api_id in ids for key, radar in self._api.ranges_of(api_id).items()}

    def may_be(self, t: float, radar_id: str) -> dict[str, ApiRadar]:
        """If it has no id on offer, any that no radar names may be its own, unless radars on `auto` explain them."""
        ours, unclaimed = self.of(radar_id), self._unclaimed()
        if any(each.offered for each in ours.values()):
            return ours
        alive = {antenna_of(key) for key, each in unclaimed.items() if each.fresh(t, "power")}
        return ours if self._automatic and len(alive) <= self._count(self._without_id) else ours | unclaimed

    def is_only_follower(self, radar_id: str) -> bool:
        return radar_id in self._antennas or self._count(self._without_id) == 1

    def view(self, t: float, radar_id: str, unpowered: Mapping[str, float]) -> RadarView:
        radars, api = self.of(radar_id), self._api
        source = f"Radar API {', '.join(radars)}".strip()
        states = [
            radar.state(
                t, antenna_stood_by=any(each.history == "stood by" for each in api.ranges_of(key).values())
            )
            for key, radar in radars.items()
        ]
        state, why = min(
            states, key=lambda each: WORST_FIRST.index(each[0]), default=(RadarState.UNKNOWN, "")
        )
        if state == RadarState.UNKNOWN and (cause := self._nothing_from(t, radars)):
            return unknown(source, *cause)
        if shared := self._shared(t, radar_id, radars, unpowered):
            view = unknown(source, shared, f"{UNKNOWN}: check its id")
            return view._replace(state=state) if state == RadarState.TRANSMIT else view
        if state == RadarState.UNKNOWN:
            return unknown(source, why)
        if radar_id not in self._follow_range or any(each == RadarState.UNKNOWN for each, _ in states):
            return RadarView(state, source, why)
        in_use = [radar for radar, (each, _) in zip(radars.values(), states, strict=True) if each == state]
        ranges_m = tuple(radar.fresh(t, "range") or 0 for radar in in_use)
        return RadarView(state, source, why, ranges_m if all(ranges_m) else ())

    def _unclaimed(self) -> dict[str, ApiRadar]:
        return {key: radar for key, radar in self._api.by_id.items() if antenna_of(key) not in self._claimed}

    def _nothing_from(self, t: float, radars: dict[str, ApiRadar]) -> tuple[str, str] | None:
        """The fix and the cause, if the API is silent or does not offer these ids."""
        mayara, api = self._config.mayara, self._api
        if mayara and t - api.answered_at > api.trusted_for_s:
            fix = f"mayara does not answer at {mayara.url}. Start it, or correct mayara.url."
            return fix, f"{UNKNOWN}: mayara is silent"
        if not radars:
            fix = "The Radar API offers no radar for it. Check mayara, or set 'state' in the configuration."
            direct = " If mayara runs without its Signal K plugin, give its address as mayara.url."
            return fix if mayara else fix + direct, UNKNOWN
        if gone := ", ".join(api_id for api_id, radar in radars.items() if not radar.offered):
            offered = ", ".join(api.on_offer())
            fix = f"{gone} has gone. Ids on offer: {offered or 'none'}. "
            fix += "If it has gone for good, "
            if api.has_one_radar or all(each.offered or each.history != "live" for each in radars.values()):
                fix += "correct radar_api, or switch the radar off and say so on the helm page."
            else:  # It went while it was transmitting, so no other id is ever taken for it.
                fix += "give each radar its radar_api id."
            return fix, f"id gone; offered: {offered}" if offered else UNKNOWN
        return None

    def _shared(
        self, t: float, radar_id: str, radars: dict[str, ApiRadar], unpowered: Mapping[str, float]
    ) -> str:
        """Why these ids may be another radar's, if they may."""
        if ours := self._antennas.get(radar_id):
            for other, antennas in self._antennas.items():
                if antennas & ours and self._are_apart(radar_id, other):
                    return (
                        f"It and {other} name the same radar. Ids that end in A and B are two ranges of one."
                    )
            return ""
        if self._api.has_one_radar:
            return ""
        listed = set(map(antenna_of, self._api.on_offer()))
        candidates = self._without_id + [key for key, each in self._antennas.items() if not each & listed]
        if len(set(map(antenna_of, radars))) >= self._count(candidates):
            return ""
        # The API lists too few radars. Its ids can still be matched if every radar that has power is heard.
        due = [each for each in candidates if unpowered.get(each, 0) < FALLS_SILENT_S]
        alive = {antenna_of(key) for key, each in radars.items() if each.fresh(t, "power")}
        if len(alive) >= self._count(due):
            return ""
        return "The Radar API has fewer radars than the file, so this may be another one. Give it its radar_api id."

    def _count(self, radar_ids: list[str]) -> int:
        """How many antennas these radars of the file are."""
        return sum(
            all(self._are_apart(each, other) for other in radar_ids[:n]) for n, each in enumerate(radar_ids)
        )

    def _are_apart(self, *radar_ids: str) -> bool:
        """Entries at one place describe one antenna, such as its two ranges."""
        one, other = (self._config.radars[each].position.point for each in radar_ids)
        return math.dist(one, other) > SAME_ANTENNA_M
