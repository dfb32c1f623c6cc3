"""Whether a signal followed what the owner did and, if not, which signal would have."""

import difflib
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError

from signalk_radsafe.commission.mends import as_written
from signalk_radsafe.commission.moments import Channel, Moment
from signalk_radsafe.config.signal import DeviceSignal, Scalar, Signal, scalar, token
from signalk_radsafe.config.source import DEFAULT_BROKER
from signalk_radsafe.monitor.doubts import explain
from signalk_radsafe.text import printable

TESTS = ("equals", "above", "below", "true_for", "false_for")
MOST_FIELDS = 32
BLIND = ("expired", "missed", "offline")

Tried = TypeVar("Tried", bound=DeviceSignal)


class Expected(NamedTuple):
    moment: Moment
    truth: bool
    needed: bool = True
    """False where silence will do, as from a radar that has no power."""


class Diagnosis(NamedTuple):
    cause: str
    fix: str
    better: DeviceSignal | None = None


def diagnose(signal: DeviceSignal, trial: Sequence[Expected]) -> Diagnosis | None:
    """None if it read as it should throughout."""
    for moment, _, needed in trial:
        if needed and (finding := moment.findings.get(signal)) and finding.doubt in BLIND:
            cause, fix = explain(signal, finding, signal.address)
            return Diagnosis(f"{cause} {moment.name}", fix)
    trial = [each for each in trial if each.needed or _spoke(signal, each.moment)]
    if follows(signal, trial):
        return None
    for source in _sources(signal, trial):
        if follows(better := changed(signal, source=source), trial):
            return Diagnosis(f"{signal.address} has several sources, and they disagree", "Pick one.", better)
    if retested := retest(signal, trial):
        return Diagnosis(
            f"{_mistake(signal, retested, trial)} ({seen(signal, trial)})", "Change its test.", retested
        )
    heard = any(each.moment.values(signal) for each in trial)
    cause = f"{signal.address} does not follow ({seen(signal, trial)})" if heard else _unheard(signal, trial)
    if other := _stand_in(signal, trial):
        name = f"{other.field} at {other.address}" if other.field else other.address
        return Diagnosis(f"{cause}, but {name} does", "The file names the wrong one.", other)
    return Diagnosis(
        cause, "Check its wiring, and that the file names the right one. A slow one needs --wait."
    )


def follows(signal: Signal, trial: Sequence[Expected]) -> bool:
    for moment, truth, _ in trial:
        read = {None if signal.has_wrong_sign(each) else signal.read(each) for each in moment.values(signal)}
        if not (truth in read if moment.brief else read == {truth}):
            return False
    return True


def changed(signal: Tried, **keys: Any) -> Tried:
    """None removes a key."""
    return signal.model_validate(
        {key: each for key, each in (as_written(signal) | keys).items() if each is not None}
    )


def retest(signal: Tried, trial: Sequence[Expected]) -> Tried | None:
    """The same source with a test that tells the moments apart, if one does."""
    groups: dict[bool, list[Scalar | None]] = {True: [], False: []}
    for moment, truth, _ in trial:
        groups[truth] += map(token, moment.values(signal))
    if any(each.moment.brief for each in trial):
        groups[True] = [each for each in groups[True] if each not in groups[False]]
    if not all(groups.values()) or None in groups[True] + groups[False]:
        return None
    for test in _tests(signal, groups[True], groups[False]):
        try:
            better = changed(signal, **dict.fromkeys(TESTS) | test)
        except ValidationError:
            continue
        if follows(better, trial) and not is_marginal(better, trial):
            return better
    return None


def is_marginal(signal: Signal, trial: Sequence[Expected]) -> bool:
    return signal.settles and any(
        signal.is_marginal(value) for each in trial for value in each.moment.values(signal)
    )


def seen(signal: Signal, trial: Sequence[Expected]) -> str:
    """Such as "0.02 when off, 1.1 in standby"."""
    by_name = {each.moment.name: each.moment.values(signal) for each in trial}
    return ", ".join(f"{_shown(values)} {name}" for name, values in by_name.items())


def _shown(values: list[Any]) -> str:
    numbers = [each for each in values if type(each) in (int, float)]
    if numbers and len(numbers) == len(values):
        return " to ".join(dict.fromkeys(f"{each:.3g}" for each in (min(numbers), max(numbers))))
    words = (printable(str(each).lower(), 20) if token(each) is not None else "no value" for each in values)
    return " and ".join(list(dict.fromkeys(words))[:3]) or "nothing"


def _spoke(signal: Signal, moment: Moment) -> bool:
    finding = moment.findings.get(signal)
    return any(scalar(each) is not None for each in moment.values(signal)) and not (
        finding and finding.doubt in BLIND
    )


def _tests(signal: Signal, true: list[Any], false: list[Any]) -> Iterator[dict[str, Any]]:
    high, low = ([each for each in group if isinstance(each, float)] for group in (true, false))
    has_levels = signal.above is not None or signal.below is not None
    if has_levels or not all(each.is_integer() for each in high + low):
        words = {"false_for": sorted({*false} - {*low})} if len(low) < len(false) else {}
        if high and low:
            for key, near, far in (("above", max(low), min(high)), ("below", min(low), max(high))):
                yield {key: float(f"{(near + far) / 2:.2g}")} | words
        elif has_levels:
            yield {"above": signal.above, "below": signal.below} | words
        return
    yield {}
    if {*true} == {0} and {*false} == {1}:
        yield {"equals": False}
    yield {"true_for": sorted({*true}, key=str), "false_for": sorted({*false}, key=str)}


def _mistake(signal: Signal, better: Signal, trial: Sequence[Expected]) -> str:
    if signal.settles and (signal.above is None) != (better.above is None):
        return f"{signal.address} has the opposite sign to its test, as when a shunt is reversed"
    if better.above is not None or better.below is not None:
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


def _stand_in(signal: Tried, trial: Sequence[Expected]) -> Tried | None:
    """Whatever else followed, under the owner's test or the usual one. Of several, the most like in name."""
    found = []
    for channel, reports in trial[-1].moment.heard.items():
        nearby = [each._replace(moment=_only(each.moment, channel)) for each in trial]
        for field in _fields(reports[-1].value):
            try:
                other = _moved(signal, channel, field)
            except ValidationError:
                continue
            tried = [other, changed(other, **dict.fromkeys(TESTS))]
            if signal.settles and re.search("current|amp|power", f"{channel.address} {field}", re.IGNORECASE):
                tried = [each for each in [retest(other, nearby)] if each]
            found += [each for each in tried if follows(each, nearby)][:1]
    return max(found, key=lambda each: _likeness(signal, each), default=None)


def _only(moment: Moment, channel: Channel) -> Moment:
    heard = {channel: moment.heard[channel]} if channel in moment.heard else {}
    return Moment(moment.name, heard, moment.since, moment.brief)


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
        # A device's name is in each of its topics, so its availability moves with it.
        renamed = dict(zip(signal.address.split("/"), channel.address.split("/"), strict=False))
        keys["available"] = [
            as_written(each) | {"topic": "/".join(renamed.get(part, part) for part in each.topic.split("/"))}
            for each in signal.available
            if each.topic and signal.topic and channel.broker
        ] or None
    return changed(signal, **keys, field=field, source=None)


def _likeness(one: Signal, other: Signal) -> float:
    return difflib.SequenceMatcher(
        None, f"{one.address} {one.field}", f"{other.address} {other.field}"
    ).ratio()
