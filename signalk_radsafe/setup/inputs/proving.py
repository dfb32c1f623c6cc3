"""The test of a breaker or a sensor. The owner uses it at moments that are drawn by lot, and it must rest between."""

import asyncio
from dataclasses import replace

from signalk_radsafe.config.inputs import input_name
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.signal import USUAL_OFFSET, DeviceSignal, Signal, token
from signalk_radsafe.intake.payload import number
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.inputs.diagnosis import judge
from signalk_radsafe.setup.inputs.moments import TimedValue
from signalk_radsafe.setup.inputs.session import Session
from signalk_radsafe.setup.inputs.signals import Expected, events_in
from signalk_radsafe.setup.inputs.timing import out_of_step
from signalk_radsafe.setup.inputs.trial import Step, Use, is_done, may_begin, steps_of_a_test, use_of

STILL_PAUSES = 0.9, 1.6
"""The shortest and the longest time for which it must keep still, in pauses."""
MOTION_STILL_PAUSES = 3, 6
"""Only a motion sensor's start can be timed, so its rests must tell more."""
STILL_SHOWS_SOMEONE = "The sensor still shows someone there. Some take several minutes to come to rest."


async def prove(
    session: Session, place: KeyPath, signal: DeviceSignal, *, was_just_found: bool = False
) -> None:
    """An input that `was_just_found` is at rest already, and everyone is clear of its radar."""
    use, what = use_of(signal), input_name(session.config, place)
    name, steps = session.config.name_of(str(place[0]), str(place[1])), steps_of_a_test(use)
    session.guide.tell(f"This tests {what}, {signal.address}. Use it only when you are asked to.")
    trial: list[Expected] = []
    for step in steps:
        is_safe = len(trial) != 1 or was_just_found or await may_begin(session, use)
        asked = session.now()
        if not (is_safe and ((was_just_found and not trial) or await is_done(session, step, name))):
            session.report(Finding("SKIP", what, "it was not tried"))
            return
        trial.append(await _observe(session, signal, use, step, asked, trial))
        if len(trial) > 1 and step == steps[-1]:
            finding = _judged(session, place, signal, use, trial)
            if finding.verdict != "PASS":
                break
    counts = [each.serial for reports in trial[-1].moment.reports(signal) for each in reports]
    session.report(finding, place, next((each for each in reversed(counts) if each is not None), None))


def _judged(
    session: Session, place: KeyPath, signal: DeviceSignal, use: Use, trial: list[Expected]
) -> Finding:
    finding = judge(session.config, place, signal, "button" if use == "event" else use, trial)
    if finding.verdict == "PASS" and (
        fault := out_of_step(signal, trial, session.lag_s, lingers=use == "motion")
    ):
        return replace(finding, verdict="FAIL", detail=f"{signal.address} {fault.cause}", fix=fault.fix)
    return finding


async def _observe(
    session: Session, signal: Signal, use: Use, step: Step, asked: float, before: list[Expected]
) -> Expected:
    done, is_brief = session.now(), step.in_use and use != "breaker"
    if use == "motion" and not step.in_use:
        await session.wait_for(
            lambda: any(_is_at_rest(signal, each, before) for each in _sources(session, signal)),
            STILL_SHOWS_SOMEONE,
        )
    elif before or use == "breaker":
        await hear_from(session, signal, asked, wanted=step.in_use, may_be_silent=not before)
    if signal.settles:
        await session.pause()
    since = asked if is_brief else session.now()
    is_a_long_rest = use == "motion" and not step.in_use
    await asyncio.sleep(
        session.pause_s * session.rng.uniform(*MOTION_STILL_PAUSES if is_a_long_rest else STILL_PAUSES)
    )
    moment = session.listener.moment(step.words, since, brief=is_brief)
    return Expected(moment, step.in_use, bool(before), asked, done)


async def hear_from(
    session: Session, signal: Signal, asked: float, *, wanted: bool, may_be_silent: bool
) -> None:
    """Until it has changed, rightly or wrongly, or has had time to and says the same."""
    due = session.now() + session.lag_s

    def has_answered(reports: list[TimedValue]) -> bool:
        earlier, since = (
            [each for each in reports if each.t < asked][-1:],
            [each for each in reports if each.t >= asked],
        )
        if signal.is_event:
            return any(each.t >= asked and token(each.value) is not None for each in events_in(reports))
        if not since:
            return may_be_silent and not (
                earlier and (signal.settles or _gist(signal, earlier[0]) is not wanted)
            )
        changed = [each for each in since if not earlier or _differs(signal, earlier[0], each)]
        if changed and changed[0].t > due:  # Only a repeat shows that it is late for reporting at intervals.
            return since[-1] is not changed[0]
        return (
            bool(changed) or since[-1].t > due or (not signal.settles and _gist(signal, since[-1]) is wanted)
        )

    await session.wait_for(lambda: any(map(has_answered, _sources(session, signal))))


def _sources(session: Session, signal: Signal) -> list[list[TimedValue]]:
    return session.listener.reports(signal) or [[]]


def _differs(signal: Signal, one: TimedValue, other: TimedValue) -> bool:
    # Off and standby can both be false, so it is a current's size that tells.
    if signal.settles:
        return abs((number(one.value) or 0) - (number(other.value) or 0)) > USUAL_OFFSET
    return _gist(signal, one) != _gist(signal, other)


def _is_at_rest(sensor: Signal, reports: list[TimedValue], before: list[Expected]) -> bool:
    """A motion sensor repeats itself until it times out, whichever way round it is."""
    if not (reports and before):
        return not before and not (reports and _gist(sensor, reports[-1]) is True)
    now = _gist(sensor, reports[-1])
    at_first, in_use = (
        {_gist(sensor, TimedValue(0, value)) for value in each.moment.values(sensor)}
        for each in (before[0], before[-1])
    )
    return now in at_first if at_first else now not in in_use or (now is False and True in in_use)


def _gist(signal: Signal, heard: TimedValue) -> object:
    """Its truth or, where it has none, its word."""
    truth = signal.read(heard.value)
    return f"unread {token(heard.value)}" if truth is None else truth
