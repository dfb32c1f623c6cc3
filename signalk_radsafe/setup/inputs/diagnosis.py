"""Why a signal did not follow what the owner did, and which signal would have."""

import difflib
import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from pydantic import ValidationError

from signalk_radsafe.config.signal import DeviceSignal, RadarSignal, Signal, scalar
from signalk_radsafe.config.source import DEFAULT_BROKER
from signalk_radsafe.monitor.signals.problems import explain
from signalk_radsafe.setup.editing.mends import as_written
from signalk_radsafe.setup.inputs import devices
from signalk_radsafe.setup.inputs.moments import Channel, Moment
from signalk_radsafe.setup.inputs.signals import (
    TESTS,
    Expected,
    Tried,
    changed,
    follows,
    is_inverted_unproven,
    retest,
    seen,
)

MOST_FIELDS = 32
BLIND = ("expired", "missed", "offline")


class Diagnosis(NamedTuple):
    cause: str
    fix: str
    better: DeviceSignal | None = None


def diagnose(
    signal: DeviceSignal, whole: Sequence[Expected], taken: Collection[str] = ()
) -> Diagnosis | None:
    """None if it read as it should throughout. No address that is `taken` is proposed in its place."""
    for moment, _, needed in whole:
        if needed and (belief := moment.beliefs.get(signal)) and belief.problem in BLIND:
            cause, fix = explain(signal, belief, signal.address)
            return Diagnosis(f"{cause} {moment.name}", fix)
    if signal.is_event:
        return _diagnose_event(signal, whole[1].moment)
    trial = _counted(signal, whole)
    if follows(signal, trial):
        return None
    for source in _sources(signal, trial):
        if follows(better := changed(signal, source=source), trial):
            return Diagnosis(f"{signal.address} has several sources, and they disagree", "Pick one.", better)
    readings = seen(signal, trial)
    if retested := retest(signal, trial):
        if is_inverted_unproven(retested, trial):
            fix = "Keep away until it has timed out, and try again. Keep moving near it until you have answered."
            return Diagnosis(f"{signal.address} shows someone there when nobody is ({readings})", fix)
        return Diagnosis(f"{_mistake(signal, retested, trial)} ({readings})", "Change its test.", retested)
    if trial[-2].moment.brief and follows(signal, trial[:-1]):
        fix = "Many motion sensors take minutes. Shorten its time-out, or try again with a longer --wait."
        return Diagnosis(f"{signal.address} still shows someone there", fix)
    heard = any(each.moment.values(signal) for each in trial)
    cause = f"{signal.address} does not follow ({readings})" if heard else _unheard(signal, trial)
    # A sensor that reports may be right after all, and whatever was set off on the way to it is not.
    anywhere = isinstance(signal, RadarSignal) or not any(each.moment.reports(signal) for each in trial)
    channels = [
        channel
        for channel in whole[-1].moment.heard
        if channel.address == signal.address
        or (anywhere and channel.address not in taken and not devices.is_a_command(channel))
    ]
    if other := _stand_in(signal, whole, channels):
        name = f"{other.field} at {other.address}" if other.field else other.address
        return Diagnosis(f"{cause}, but {name} does", "If that is the one that you meant, name it.", other)
    return Diagnosis(
        cause, "Check its wiring, and that the file names the right one. A slow one needs --wait."
    )


def _diagnose_event(signal: DeviceSignal, moment: Moment) -> Diagnosis | None:
    """It has no "off", so all that counts is what it sent when it was set off."""
    sent = [each.value for reports in moment.reports(signal) for each in reports if each.t >= moment.since]
    if any(map(signal.read, sent)):
        return None
    if len(words := set(map(scalar, sent)) - {None}) == 1:
        better = changed(signal, **dict.fromkeys(TESTS) | {"equals": words.pop()})
        return Diagnosis(f"{signal.address} sent something that fits no test", "Change its test.", better)
    return Diagnosis(
        f"no event came from {signal.address}", "Check the device, and its topic, field and test."
    )


def _counted(signal: Signal, trial: Sequence[Expected]) -> list[Expected]:
    return [each for each in trial if each.needed or _spoke(signal, each.moment)]


def _spoke(signal: Signal, moment: Moment) -> bool:
    belief = moment.beliefs.get(signal)
    return any(scalar(each) is not None for each in moment.values(signal)) and not (
        belief and belief.problem in BLIND
    )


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


def _stand_in(signal: Tried, trial: Sequence[Expected], channels: list[Channel]) -> Tried | None:
    """Whatever else followed, under the owner's test or the usual one. Of several, the most like in name."""
    found = []
    for channel in channels:
        alone = [each._replace(moment=each.moment.only(channel)) for each in trial]
        for field in _fields(trial[-1].moment.heard[channel][-1].value):
            try:
                other = _moved(signal, channel, field)
            except ValidationError:
                continue
            nearby = _counted(other, alone)
            tried = [other, changed(other, **dict.fromkeys(TESTS))]
            if signal.settles and re.search("current|amp|power", f"{channel.address} {field}", re.IGNORECASE):
                tried = [each for each in [retest(other, nearby)] if each]
            found += [each for each in tried if follows(each, nearby)][:1]
    return max(found, key=lambda each: _likeness(signal, each), default=None)


def _fields(value: Any) -> list[str | None]:
    if not isinstance(value, dict):
        return [None]
    return [key for key, each in value.items() if not isinstance(each, dict | list)][:MOST_FIELDS]


def _moved(signal: Tried, channel: Channel, field: str | None) -> Tried:
    if channel.broker is None:
        keys: dict[str, Any] = {"path": channel.address, "topic": None, "broker": None}
    else:
        broker = None if channel.broker == DEFAULT_BROKER else channel.broker
        keys = {"path": None, "topic": channel.address, "broker": broker}
    if channel.address != signal.address:
        keys["available"] = [
            as_written(each) | {"topic": devices.moved(each.topic, signal.address, channel.address)}
            for each in signal.available
            if each.topic and signal.topic and channel.broker
        ] or None
    return changed(signal, **keys, field=field, source=None)


def _likeness(one: Signal, other: Signal) -> float:
    return difflib.SequenceMatcher(
        None, f"{one.address} {one.field}", f"{other.address} {other.field}"
    ).ratio()
