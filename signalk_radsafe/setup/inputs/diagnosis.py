"""Whether a signal followed what the owner did. If not, why, and which signal would have."""

import difflib
from collections.abc import Sequence
from statistics import median

from signalk_radsafe.config.inputs import input_name
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import USUAL_OFFSET, DeviceSignal, RadarSignal, Signal, scalar
from signalk_radsafe.config.zone import Sensor
from signalk_radsafe.errors import Explanation
from signalk_radsafe.monitor.signals.problems import explain
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.inputs.candidates import candidates
from signalk_radsafe.setup.inputs.moments import Moment
from signalk_radsafe.setup.inputs.signals import (
    TESTS,
    Expected,
    Kind,
    changed,
    events_in,
    follows,
    is_another_load,
    is_inverted_unproven,
    is_marginal,
    retest,
    seen,
)

BLIND = ("expired", "missed", "offline")
WITHOUT = {"state": "always", "powered": None}
"""What a radar has in place of an input that cannot be trusted."""

Diagnosis = tuple[Explanation, DeviceSignal | None]
"""With the signal that would have followed, if there is one."""


def judge(
    config: Config, place: KeyPath, signal: DeviceSignal, kind: Kind, trial: Sequence[Expected]
) -> Finding:
    what = input_name(config, place)
    taken = {
        each.address for each in config.signals() if isinstance(each, Sensor) and isinstance(signal, Sensor)
    }
    found = (
        _of_an_event(signal, trial[-1].moment) if signal.is_event else _of_a_state(signal, kind, trial, taken)
    )
    if not (found and found[1]):  # A wrong one may fall silent while it is waited for.
        found = _blind(signal, trial) or found
    if found is None:
        return Finding("PASS", what, f"{signal.address} {_how_it_read(signal, trial)}")
    (cause, fix), better = found
    if better:  # It may have followed by chance.
        return Finding("FAIL", what, cause, fix, {place: changed(better, needs_proof=True)})
    if isinstance(signal, RadarSignal):
        fix += " Until then, do without it."
        return Finding("FAIL", what, cause, fix, {place: WITHOUT[str(place[2])]}, removes=True)
    return Finding("FAIL", what, cause, fix)


def _how_it_read(signal: DeviceSignal, trial: Sequence[Expected]) -> str:
    if signal.is_event:
        return "sent its event each time"
    best = retest(signal, trial) if signal.settles else None
    if best is None:
        return f"reads {seen(signal, trial)}"
    level = f"below {best.below:g}" if best.above is None else f"above {best.above:g}"
    return f"reads {seen(signal, trial)}. The best level is {level}"


def _blind(signal: Signal, trial: Sequence[Expected]) -> Diagnosis | None:
    for stage in trial:
        if stage.needed and (belief := stage.moment.beliefs.get(signal)) and belief.problem in BLIND:
            cause, _ = explain(signal, belief, signal.address)
            return Explanation(
                f"{cause} {stage.moment.name}", "Check the device's power and its network."
            ), None
    return None


def _of_an_event(signal: DeviceSignal, moment: Moment) -> Diagnosis | None:
    """It has no "off", so all that counts is what it sent when it was set off."""
    sent = [
        each.value
        for reports in moment.reports(signal)
        for each in events_in(reports)
        if each.t >= moment.since
    ]
    if any(map(signal.read, sent)):
        return None
    if len(words := set(map(scalar, sent)) - {None}) == 1:
        better = changed(signal, **dict.fromkeys(TESTS) | {"equals": words.pop()})
        return Explanation(
            f"{signal.address} sent another word than the one in the file", "Use that one."
        ), better
    return Explanation(
        f"no event came from {signal.address}", "Check the device, or search for it again."
    ), None


def _of_a_state(
    signal: DeviceSignal, kind: Kind, whole: Sequence[Expected], taken: set[str]
) -> Diagnosis | None:
    trial = [each for each in whole if each.needed or _spoke(signal, each.moment)]
    address, readings = signal.address, seen(signal, trial)
    if _carries_other_loads(signal, whole):
        cause = f"{address} carries other loads too ({readings}), so no level can be trusted"
        return Explanation(cause, "Give the radar a shunt of its own."), None
    if follows(signal, trial):
        if not is_marginal(signal, trial):
            return None
        fix = (
            "Move the level."
            if (better := retest(signal, trial))
            else "The currents are too alike to tell apart."
        )
        return Explanation(f"{address} comes too close to its level ({readings})", fix), better
    for source in _sources(signal, trial):
        if follows(better := changed(signal, source=source), trial):
            return Explanation(f"{address} has several sources, and they disagree", "Pick one."), better
    if better := retest(signal, trial):
        if is_inverted_unproven(better, trial):
            fix = "Keep away until it has timed out, and try again. Keep moving near it until you have answered."
            return Explanation(f"{address} shows someone there when nobody is ({readings})", fix), None
        return Explanation(
            f"{_mistake(signal, better, trial)} ({readings})", "Change how it is read."
        ), better
    if trial[-2].moment.brief and follows(signal, trial[:-1]):
        fix = "Many motion sensors take minutes. Shorten its time-out, or try again and keep waiting."
        return Explanation(f"{address} still shows someone there", fix), None
    heard = any(each.moment.values(signal) for each in trial)
    cause = f"{address} does not follow ({readings})" if heard else _unheard(signal, trial)
    if better := _stand_in(signal, kind, whole, taken):
        name = f"{better.field} at {better.address}" if better.field else better.address
        return Explanation(f"{cause}, but {name} does", "If that is the one that you meant, use it."), better
    return Explanation(cause, "Check its wiring, and that it is the right one."), None


def _spoke(signal: Signal, moment: Moment) -> bool:
    belief = moment.beliefs.get(signal)
    return any(scalar(each) is not None for each in moment.values(signal)) and not (
        belief and belief.problem in BLIND
    )


def _carries_other_loads(signal: Signal, trial: Sequence[Expected]) -> bool:
    off, standby = (
        [abs(each) for each in map(scalar, stage.moment.values(signal)) if isinstance(each, float)]
        for stage in (trial[-1], trial[1])
    )
    if not (signal.settles and off and standby):
        return False
    return is_another_load(median(off), median(standby)) and median(off) < median(standby) - USUAL_OFFSET


def _mistake(signal: Signal, better: Signal, trial: Sequence[Expected]) -> str:
    if signal.settles and (signal.above is None) != (better.above is None):
        return f"{signal.address} has the opposite sign to its test, as when a shunt is reversed"
    if better.has_levels:
        return f"{signal.address} needs another level"
    readable = all(signal.read(value) is not None for each in trial for value in each.moment.values(signal))
    return (
        f"{signal.address} reads backwards" if readable else f"{signal.address} sends words that fit no test"
    )


def _unheard(signal: Signal, trial: Sequence[Expected]) -> str:
    if any(each.moment.reports(signal) for each in trial):
        return f"{signal.address} has no field '{signal.field}'"
    return f"nothing came from {signal.address}"


def _sources(signal: Signal, trial: Sequence[Expected]) -> list[str]:
    sources = {channel.source for each in trial for channel in each.moment.heard if channel.carries(signal)}
    return sorted(filter(None, sources)) if len(sources) > 1 else []


def _stand_in(
    signal: DeviceSignal, kind: Kind, trial: Sequence[Expected], taken: set[str]
) -> DeviceSignal | None:
    """What a search would have offered. Of several, the plainest, and then the most like in name."""
    # A sensor that reports may be right after all, and whatever was set off on the way to it is not.
    anywhere = isinstance(signal, RadarSignal) or not any(each.moment.reports(signal) for each in trial)
    found = [
        each.signal
        for each in candidates(kind, trial)
        if not each.is_holding
        and (each.signal.address == signal.address or (anywhere and each.signal.address not in taken))
    ]

    def likeness(other: Signal) -> tuple[bool, float]:
        one, another = (f"{each.address} {each.field}" for each in (signal, other))
        return other.equals in (None, signal.equals), difflib.SequenceMatcher(None, one, another).ratio()

    if (best := max(found, key=likeness, default=None)) is None or best.is_event:
        return best
    kept = {"latch": signal.latch or None} if isinstance(signal, Sensor) else {}
    return changed(best, max_age_s=signal.max_age_s, **kept)
