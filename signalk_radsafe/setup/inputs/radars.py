"""The test of a radar's state: whether it follows the radar from off, through standby and transmit, to off."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.radar import Radar, RadarApi, RadarNetwork
from signalk_radsafe.monitor.radars.api import Power, antenna_of
from signalk_radsafe.monitor.radars.network import NetworkRadars
from signalk_radsafe.radar_network.unheard import why_unheard
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.inputs.diagnosis import judge
from signalk_radsafe.setup.inputs.guide import DONE_OR_SKIP
from signalk_radsafe.setup.inputs.moments import Moment
from signalk_radsafe.setup.inputs.proving import hear_from
from signalk_radsafe.setup.inputs.safety import everyone_is_clear
from signalk_radsafe.setup.inputs.session import Session
from signalk_radsafe.setup.inputs.signals import Expected

OFF, STANDBY, TRANSMIT = "when off", "in standby", "on transmit"
POWERS = {OFF: Power.OFF, STANDBY: Power.STANDBY, TRANSMIT: Power.TRANSMIT}
_REQUESTS = {
    OFF: "Put {name} in standby, and then switch it OFF at its breaker.",
    STANDBY: "Switch {name} on, to STANDBY. Wait until it has warmed up, and its display says standby.",
    TRANSMIT: "With everyone still clear, set {name} to TRANSMIT on its shortest range. Wait for a picture.",
}


class Cycle(NamedTuple):
    before: Moment
    standby: Moment
    transmit: Moment
    after: Moment

    @property
    def trial(self) -> list[Expected]:
        """A state may be silent while its radar has no power."""
        return [Expected(each, each.name == TRANSMIT, each.name != OFF) for each in self]


async def prove_the_state(session: Session, radar_id: str) -> None:
    config, moments = session.config, list[Moment]()
    radar, name, place = (
        config.radars[radar_id],
        config.name_of("radars", radar_id),
        ("radars", radar_id, "state"),
    )
    for state in (OFF, STANDBY, TRANSMIT, OFF):
        request = _REQUESTS[state].format(name=name if moments or len(config.radars) == 1 else "every radar")
        is_safe = state != STANDBY or await everyone_is_clear(session, "The radar will now transmit.")
        asked = session.now()
        if not is_safe or await session.guide.choose(request, DONE_OR_SKIP) == "skip":
            session.report(Finding("SKIP", f"{name}'s state", "it was not tried"))
            return
        moments.append(await _observe(session, radar_id, state, asked, is_first=not moments))
    cycle = Cycle(*moments)
    if isinstance(radar.state, RadarApi):
        shared = (
            radar.state.ids is None and sum(each.state == radar.state for each in config.radars.values()) > 1
        )
        finding = judge_api(
            radar_id, name, list(session.monitor.radars.api.of(radar_id)), cycle, shared=shared
        )
    elif isinstance(radar.state, RadarNetwork):
        finding = judge_network(radar_id, name, radar, session.monitor.state.radars.network, cycle)
    else:
        finding = judge(config, place, radar.signals["state"], "state", cycle.trial)
    session.report(finding, place)


async def _observe(session: Session, radar_id: str, state: str, asked: float, *, is_first: bool) -> Moment:
    radar, listener = session.config.radars[radar_id], session.listener
    await session.pause()
    if signal := radar.signals.get("state"):
        await hear_from(session, signal, asked, wanted=state == TRANSMIT, may_be_silent=is_first)
    elif not is_first and isinstance(radar.state, RadarApi):
        await session.wait_for(
            lambda: api_reads(listener.moment(state), session.monitor.radars.api.of(radar_id))
        )
    elif not is_first:
        await session.wait_for(lambda: network_reads(listener.moment(state), radar.network_id))
    since = session.now()
    if signal and signal.settles:
        await session.pause()
    return listener.moment(state, since)


def api_reads(moment: Moment, api_ids: Collection[str]) -> bool:
    """Whether these ids are in the state that the moment is named for."""
    powers = {moment.powers.get(api_id) or Power.OFF for api_id in api_ids} - {Power.OFF}
    return max(powers, default=Power.OFF) == POWERS[moment.name]


def judge_api(radar_id: str, name: str, api_ids: Collection[str], cycle: Cycle, *, shared: bool) -> Finding:
    """`shared`: other radars of the file follow the same ids."""
    what, moments = f"{name}'s state in mayara", cycle[1:]
    place: KeyPath = "radars", radar_id, "state"
    antennas = {antenna_of(api_id) for api_id in cycle.transmit.powers}
    by_antenna = (
        [key for key in cycle.transmit.powers if antenna_of(key) == each] for each in sorted(antennas)
    )
    followed = [ids[0] for ids in by_antenna if all(api_reads(each, ids) for each in moments)]
    mend = {place: {"radar_api": followed[0]}} if len(followed) == 1 else {}
    if wrong := [each.name for each in moments if not api_reads(each, api_ids)]:
        cause = f"{', '.join(api_ids) or 'no radar'} did not read as it should {' or '.join(wrong)}"
        if mend:
            return Finding("FAIL", what, f"{cause}, but {followed[0]} did", "Name that one.", mend)
        fix = (
            "Check mayara. It takes 30 s to notice that a radar is off, and never notices that of a Koden. "
            "Until then, do without it."
        )
        return Finding(
            "FAIL", what, cause, fix, {place: "always", (*place[:2], "interlock"): None}, removes=True
        )
    if shared and mend:
        return Finding(
            "WARN", what, "it counts as transmitting when any radar does", "Give it its own id.", mend
        )
    return Finding("PASS", what, f"{', '.join(api_ids)} read standby, transmit and off")


def network_reads(moment: Moment, network_id: str | None) -> bool:
    """Whether this radar, or with None any, is in the state that the moment is named for. Off is silence."""
    powers = [power for key, power in moment.network_powers.items() if network_id in (None, key)]
    return not powers if moment.name == OFF else POWERS[moment.name] in powers


def judge_network(radar_id: str, name: str, radar: Radar, network: NetworkRadars, cycle: Cycle) -> Finding:
    what, place = f"{name}'s state on its network", ("radars", radar_id, "state")
    moments = [_by_their_ids(each, network) for each in cycle[1:]]
    ours, heard = radar.network_id, {key for each in moments for key in each.network_powers}
    followed = [key for key in sorted(heard) if all(network_reads(each, key) for each in moments)]
    if followed == [ours] or (ours is None and len(heard) == len(followed) == 1):
        return Finding(
            "PASS",
            what,
            f"{network.described(followed[0])} was heard in standby and on transmit, and fell silent when off",
        )
    if len(followed) == 1 and not network.is_anonymous(network.by_id[followed[0]]):
        cause = f"it is {network.described(followed[0])}, and "
        cause += f"the file names {ours}" if ours else "another radar is heard too"
        return Finding("FAIL", what, cause, "Name that one.", {place: {"network": followed[0]}})
    if heard:
        wrong = [each.name for each in moments if not network_reads(each, ours)]
        cause = (
            f"it did not read as it should {' or '.join(wrong)}"
            if wrong
            else "it cannot be told from another radar"
        )
        fix = "Check that the cable goes to this radar's network. Switch any other radar off, and try again."
    else:
        cause, fix = why_unheard(radar, network)
    return Finding("FAIL", what, cause, f"{fix} Until then, do without it.", {place: "always"}, removes=True)


def _by_their_ids(moment: Moment, network: NetworkRadars) -> Moment:
    """A radar goes under its make's name until its first beacon, which may have come since."""
    powers = {}
    for key, power in moment.network_powers.items():
        of_that_make = [each for each, radar in network.by_id.items() if radar.make == key]
        for known_as in [key] if key in network.by_id else of_that_make:
            powers[known_as] = power
    return replace(moment, network_powers=powers)
