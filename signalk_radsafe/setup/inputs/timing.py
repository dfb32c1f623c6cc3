"""Whether a signal changed just when the owner was asked to use it, and at no other time."""

import math
from collections.abc import Sequence
from itertools import pairwise

from signalk_radsafe.config.signal import Signal
from signalk_radsafe.errors import Explanation
from signalk_radsafe.setup.inputs.moments import TimedValue
from signalk_radsafe.setup.inputs.signals import Expected, events_in

BURST_S = 1.5
"""A radio contact sends its code several times."""

_RESTLESS = Explanation(
    "changed when nobody was asked to use it",
    "It may be another device. If you used it early, or came near it, try again.",
)
_LATE = Explanation(
    "did not change until some time after you had used it",
    "It may be another device. If you answered before you had used it, try again.",
)


def out_of_step(
    signal: Signal, trial: Sequence[Expected], lag_s: float, *, lingers: bool
) -> Explanation | None:
    """`lingers`: as a motion sensor, it may come and go while it is used, and come to rest at any time after."""
    ends = [*(each.asked for each in trial[1:]), math.inf]
    found = [
        next(
            (
                fault
                for stage, end in zip(trial, ends, strict=True)
                if (
                    fault := _of_events(signal, reports, stage, end, lag_s)
                    if signal.is_event
                    else _of_a_state(signal, reports, stage, end, lag_s, lingers=lingers)
                )
            ),
            None,
        )
        for reports in trial[-1].moment.reports(signal)
    ]
    return None if None in found else next(iter(found), _LATE)


def _of_events(
    signal: Signal, reports: list[TimedValue], stage: Expected, end: float, lag_s: float
) -> Explanation | None:
    times = [each.t for each in events_in(reports) if stage.asked <= each.t < end and signal.read(each.value)]
    if stage.truth and not (times and times[0] <= stage.done + lag_s):
        return _LATE
    still_from = max(stage.done, times[0]) + BURST_S if stage.truth else stage.done
    # With no earlier count to go by, the first report may be a repeat.
    may_be_a_repeat = times and reports[0].serial is not None and times[-1] == reports[0].t
    return _RESTLESS if times and times[-1] > still_from and not may_be_a_repeat else None


def _of_a_state(
    signal: Signal, reports: list[TimedValue], stage: Expected, end: float, lag_s: float, *, lingers: bool
) -> Explanation | None:
    said = [(each.t, truth) for each in reports if (truth := signal.read(each.value)) is not None]
    answered = stage.asked if lingers and stage.truth else stage.done
    # From what stood when the owner answered, to the next request.
    held = [
        *[each for each in said if each[0] <= answered][-1:],
        *(each for each in said if answered < each[0] < end),
    ]
    arrived = next((t for t, truth in held if truth == stage.truth), None)
    if arrived is None:
        return _LATE if stage.needed else None
    if not (lingers and stage.truth) and any(t > arrived and truth != stage.truth for t, truth in held):
        return _RESTLESS
    due = stage.done + lag_s
    if arrived <= due or not stage.needed or (lingers and not stage.truth):
        return None
    # One that reports at intervals may be late, if it was right in its first report since.
    repeats = any(math.isfinite(t) and was == truth for (t, was), (_, truth) in pairwise(said))
    return None if repeats and not any(due < t < arrived for t, _ in held) else _LATE
