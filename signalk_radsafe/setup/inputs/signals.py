"""Whether a signal followed what the owner did, and which test would have made it."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple, TypeVar

from pydantic import ValidationError

from signalk_radsafe.config.signal import OFFSET_SHARE, USUAL_OFFSET, DeviceSignal, Scalar, Signal, token
from signalk_radsafe.config.zone import Sensor
from signalk_radsafe.setup.editing.mends import as_written
from signalk_radsafe.setup.inputs.moments import Moment, TimedValue
from signalk_radsafe.text import printable

Kind = Literal["breaker", "state", "gate", "motion", "button"]

TESTS = ("equals", "above", "below", "true_for", "false_for")
WORDS_FOR_SOMEONE = {
    *("active", "detected", "motion", "move", "moving", "occupied", "presence", "present"),
    *("large", "medium", "small", "peaceful", "static", "stationary", "stay", "still"),
}

Tried = TypeVar("Tried", bound=DeviceSignal)


class Expected(NamedTuple):
    moment: Moment
    truth: bool
    needed: bool = True
    """False where silence will do, as from a radar that has no power."""
    asked: float = 0
    done: float = 0
    """When the owner answered."""


def events_in(reports: Sequence[TimedValue]) -> list[TimedValue]:
    """Without the repeats, which have the same count as the report before."""
    before = [None, *(each.serial for each in reports)]
    return [
        each
        for each, last in zip(reports, before, strict=False)
        if each.serial is None or each.serial != last
    ]


def is_another_load(off: float, on: float) -> bool:
    """Whether what a shunt reads with the radar off is more than its own error."""
    return off > max(USUAL_OFFSET, OFFSET_SHARE * on)


def follows(signal: Signal, trial: Sequence[Expected]) -> bool:
    at_rest = {token(value) for each in trial if not each.truth for value in each.moment.values(signal)}
    for moment, truth, *_ in trial:
        read = {
            (None if signal.has_wrong_sign(each) else signal.read(each), token(each))
            for each in moment.values(signal)
        }
        if moment.brief:
            # It may be at rest for some of the time. But any other word must be true, such as "presence" after "move".
            read = {
                (said, word)
                for said, word in read
                if said or not (signal.has_levels or word in {*at_rest, None})
            }
        if {said for said, _ in read} != {truth}:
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
    for moment, truth, *_ in trial:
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
        if follows(better, trial) and not (is_marginal(better, trial) or _overlooks_someone(better)):
            return better
    return None


def _overlooks_someone(signal: Signal) -> bool:
    """Going from "move" to "presence", or from two people to one, is not coming to rest."""
    if not isinstance(signal, Sensor) or signal.latches:
        return False
    is_a_count = signal.read(1) is False and signal.read(0) is not True and not signal.has_levels
    return is_a_count or not WORDS_FOR_SOMEONE.isdisjoint(signal.false_for)


def is_inverted_unproven(signal: Signal, trial: Sequence[Expected]) -> bool:
    """A motion sensor that had not timed out at first seems to read backwards.

    One that really does is "off" for as long as someone is there, and "on" once they have left.
    """
    is_plain = signal.equals != 0 and {*signal.true_for} <= WORDS_FOR_SOMEONE
    if not isinstance(signal, Sensor) or signal.latches or is_plain:
        return False
    *_, there, left = trial
    return left.truth or not all(signal.read(each) for each in there.moment.values(signal)[-1:])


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


def _tests(signal: Signal, true: list[Any], false: list[Any]) -> Iterator[dict[str, Any]]:
    high, low = ([each for each in group if isinstance(each, float)] for group in (true, false))
    if signal.has_levels or not all(each.is_integer() for each in high + low):
        words = {"false_for": sorted({*false} - {*low})} if len(low) < len(false) else {}
        if high and low:
            for key, near, far in (("above", max(low), min(high)), ("below", min(low), max(high))):
                yield {key: float(f"{(near + far) / 2:.2g}")} | words
        elif signal.has_levels:
            yield {"above": signal.above, "below": signal.below} | words
        return
    # Words that the owner gave, and that this trial has not contradicted, may come another day.
    true = [*true, *({*signal.true_for, signal.equals} - {*false, None})]
    false = [*false, *({*signal.false_for} - {*true})]
    if not any(isinstance(each, str) for each in (*signal.true_for, *signal.false_for, signal.equals)):
        yield {}
    if {*true} == {0} and {*false} == {1}:
        yield {"equals": False}
    yield {"true_for": sorted({*true}, key=str), "false_for": sorted({*false}, key=str)}
