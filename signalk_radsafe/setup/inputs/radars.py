"""Whether each way of knowing a radar followed it from off, through standby and transmit, to off."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from signalk_radsafe.config.radar import Radar
from signalk_radsafe.config.signal import OFFSET_SHARE, USUAL_OFFSET, RadarSignal, scalar
from signalk_radsafe.monitor.radars.api import Power, antenna_of
from signalk_radsafe.monitor.radars.network import NetworkRadars
from signalk_radsafe.radar_network.unheard import why_unheard
from signalk_radsafe.setup.editing.mends import setting
from signalk_radsafe.setup.inputs import signals
from signalk_radsafe.setup.inputs.diagnosis import diagnose
from signalk_radsafe.setup.inputs.guide import Result
from signalk_radsafe.setup.inputs.moments import Moment
from signalk_radsafe.setup.inputs.signals import Expected

OFF, STANDBY, TRANSMIT = "when off", "in standby", "on transmit"
POWERS = {OFF: Power.OFF, STANDBY: Power.STANDBY, TRANSMIT: Power.TRANSMIT}
UNTRUSTED = {"state": "always", "powered": None}


class Cycle(NamedTuple):
    before: Moment
    standby: Moment
    transmit: Moment
    after: Moment

    def trial(self, key: str) -> list[Expected]:
        """A relay that reports only changes may not have spoken yet, and a state may be silent with no power."""
        needed = (False, True, True, key == "powered")
        return [Expected(each, reads(key, each.name), need) for each, need in zip(self, needed, strict=True)]


def reads(key: str, state: str) -> bool:
    """What the signal under this key should say."""
    return state == TRANSMIT or (key == "powered" and state == STANDBY)


def judge_signals(radar_id: str, name: str, radar: Radar, cycle: Cycle) -> Iterator[Result]:
    for key, signal in radar.signals.items():
        what, place, trial = f"{name}, {key}", ("radars", radar_id, key), cycle.trial(key)
        seen, distrust = signals.seen(signal, trial), setting(*place, to=UNTRUSTED[key])
        if _carries_other_loads(signal, cycle):
            cause = f"{signal.address} carries other loads too ({seen}), so no level can be trusted"
            yield Result(
                "FAIL", what, cause, "Give the radar a shunt of its own. Until then:", distrust, False
            )
        elif found := diagnose(signal, trial):
            if found.better:
                yield Result("FAIL", what, found.cause, found.fix, {place: found.better})
            else:
                yield Result(
                    "FAIL", what, found.cause, f"{found.fix} Until then, do without it:", distrust, False
                )
        elif signals.is_marginal(signal, trial):
            better = signals.retest(signal, trial)
            cause = f"{signal.address} comes too close to its level ({seen})"
            fix = "Move the level." if better else "The currents are too alike to tell apart. Do without it:"
            yield Result("FAIL", what, cause, fix, {place: better} if better else distrust, bool(better))
        else:
            yield Result("PASS", what, f"{signal.address} reads {seen}{_best_levels(signal, cycle)}")


def api_reads(moment: Moment, api_ids: Collection[str]) -> bool:
    """Whether these ids are in the state that the moment is named for."""
    powers = {moment.powers.get(api_id) or Power.OFF for api_id in api_ids} - {Power.OFF}
    return max(powers, default=Power.OFF) == POWERS[moment.name]


def judge_api(radar_id: str, name: str, api_ids: Collection[str], cycle: Cycle, *, shared: bool) -> Result:
    """`shared`: other radars of the file follow the same ids."""
    what, moments = f"{name}, Radar API", cycle[1:]
    antennas = {antenna_of(api_id) for api_id in cycle.transmit.powers}
    by_antenna = (
        [key for key in cycle.transmit.powers if antenna_of(key) == each] for each in sorted(antennas)
    )
    followed = [ids[0] for ids in by_antenna if all(api_reads(each, ids) for each in moments)]
    mend = setting("radars", radar_id, "state", to={"radar_api": followed[0]}) if len(followed) == 1 else {}
    if wrong := [each.name for each in moments if not api_reads(each, api_ids)]:
        cause = f"{', '.join(api_ids) or 'no radar'} did not read as it should {' or '.join(wrong)}"
        if mend:
            return Result("FAIL", what, f"{cause}, but {followed[0]} did", "Name that one.", mend)
        distrust = setting("radars", radar_id, "state", to="always")
        distrust |= setting("radars", radar_id, "interlock", to="never")
        fix = (
            "Check mayara. It takes 30 s to notice that a radar is off, and never notices that of a Koden. "
            "Until then, do without it:"
        )
        return Result("FAIL", what, cause, fix, distrust, False)
    if shared and mend:
        return Result(
            "WARN", what, "it counts as transmitting when any radar does", "Give it its own id.", mend
        )
    return Result("PASS", what, f"{', '.join(api_ids)} read standby, transmit and off")


def network_reads(moment: Moment, network_id: str | None) -> bool:
    """Whether this radar, or with None any, is in the state that the moment is named for. Off is silence."""
    powers = [power for key, power in moment.network_powers.items() if network_id in (None, key)]
    return not powers if moment.name == OFF else POWERS[moment.name] in powers


def judge_network(radar_id: str, name: str, radar: Radar, network: NetworkRadars, cycle: Cycle) -> Result:
    what, place = f"{name}, its network", ("radars", radar_id, "state")
    moments = [_by_their_ids(each, network) for each in cycle[1:]]
    ours, heard = radar.network_id, {key for each in moments for key in each.network_powers}
    followed = [key for key in sorted(heard) if all(network_reads(each, key) for each in moments)]
    if followed == [ours] or (ours is None and len(heard) == len(followed) == 1):
        return Result(
            "PASS",
            what,
            f"{network.described(followed[0])} was heard in standby and on transmit, and fell silent when off",
        )
    if len(followed) == 1 and not network.is_anonymous(network.by_id[followed[0]]):
        cause = f"it is {network.described(followed[0])}, and "
        cause += f"the file names {ours}" if ours else "another radar is heard too"
        return Result("FAIL", what, cause, "Name that one.", setting(*place, to={"network": followed[0]}))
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
    return Result(
        "FAIL", what, cause, f"{fix} Until then, do without it:", setting(*place, to="always"), False
    )


def _by_their_ids(moment: Moment, network: NetworkRadars) -> Moment:
    """A radar goes under its make's name until its first beacon, which may have come since."""
    powers = {}
    for key, power in moment.network_powers.items():
        of_that_make = [each for each, radar in network.by_id.items() if radar.make == key]
        for known_as in [key] if key in network.by_id else of_that_make:
            powers[known_as] = power
    return replace(moment, network_powers=powers)


def _carries_other_loads(signal: RadarSignal, cycle: Cycle) -> bool:
    off, standby = (
        [abs(each) for each in map(scalar, moment.values(signal)) if isinstance(each, float)]
        for moment in (cycle.after, cycle.standby)
    )
    if not (signal.settles and off and standby):
        return False
    return is_another_load(median(off), median(standby)) and median(off) < median(standby) - USUAL_OFFSET


def is_another_load(off: float, on: float) -> bool:
    """Whether what a shunt reads with the radar off is more than its own error."""
    return off > max(USUAL_OFFSET, OFFSET_SHARE * on)


def _best_levels(signal: RadarSignal, cycle: Cycle) -> str:
    best = {key: signals.retest(signal, cycle.trial(key)) for key in UNTRUSTED} if signal.settles else {}
    levels = [
        f"{side} {level:g} for {key}"
        for key, each in best.items()
        for side, level in ((("above", each.above), ("below", each.below)) if each else ())
        if level is not None
    ]
    return f". The best levels are {' and '.join(levels)}" if levels else ""
