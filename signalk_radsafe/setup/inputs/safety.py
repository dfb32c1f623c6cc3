"""The rule for every guided step: nobody is sent near a radar that may have power."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any

from signalk_radsafe.runtime.tasks import first_of
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.inputs.guide import YES_OR_NO
from signalk_radsafe.setup.inputs.session import Session
from signalk_radsafe.survey.assess import posted, survey
from signalk_radsafe.text import at_place

Work = Callable[[], Coroutine[Any, Any, None]]


async def everyone_is_clear(session: Session, why: str) -> bool:
    """Asked before a radar is given power."""
    status = session.listener.hub.status()
    result = survey(session.config)
    shown = [each.name for each in status.people.values() if each.level]
    shown += [f"someone {at_place(each.name)}" for each in status.zones.values() if each.occupied_by]
    if shown:
        session.guide.tell(f"The sensors show: {', '.join(shown)}. Look for yourself.", urgent=True)
    question = (
        f"{why} Its beam {'may be' if result.keep_is_estimated else 'is'} over the limit for "
        f"{posted(result.keep_m, result.units)}. Is everyone clear of it and staying so: "
        "you, your crew, and anyone alongside or on the pontoon?"
    )
    return await session.guide.choose(question, YES_OR_NO) == "yes"


async def while_radars_are_off(session: Session, what: str, work: Work) -> bool:
    """Whether the work was done. If not, a result says why."""
    guide = session.guide
    question = (
        "Is every radar switched OFF at its breaker, and will nobody switch one on? Standby is not enough."
    )
    if await guide.choose(question, YES_OR_NO) == "no":
        session.report(Finding("SKIP", what, "a radar may be on, so nobody was sent near it"))
        return False
    # A broker may be holding a relay's last word.
    await session.listener.until(lambda: session.listener.has_tried_each_broker, session.wait_s)
    await session.pause()
    if _life(session):
        guide.tell(f"Stay clear for now: {session.life}.", urgent=True)
        guide.tell(f"Waiting for up to {session.wait_s:g} s.")
    if await session.listener.until(lambda: not _life(session), session.wait_s):
        guide.tell("If the running monitor alarms meanwhile, tell it on the helm page that the radar is off.")
        if await _until_it_stirs(session, work):
            return True
        guide.warn("STOP. Get everyone clear of the radar: it shows a sign of life.")
    fix = "Get everyone clear of it. Switch it off at its breaker, or mend that signal. Then try again."
    session.report(Finding("FAIL", what, f"this was cut short, since {session.life}", fix))
    return False


def _life(session: Session) -> str:
    monitor = session.monitor
    for radar_id, name in monitor.radars.names.items():
        life = monitor.radars.by_id[radar_id].sign_of_life(monitor.t)
        # However long ago: here there is time to insist on hearing it go off.
        for signal in session.config.radars[radar_id].signals.values():
            life = (
                life
                or (monitor.signals.of[signal].dangerous_sources and f"{signal.address} last said so")
                or None
            )
        if life:
            session.life = f"{name} may be on: {life}"
            return session.life
    return ""


async def _until_it_stirs(session: Session, work: Work) -> bool:
    """False if a radar cut it short."""
    stirred = asyncio.Event()

    def check() -> None:
        if _life(session):
            stirred.set()

    def around_each_input(*_: object) -> None:
        """Looks at the radars at every message, so that even a moment's power is noticed."""
        check()
        asyncio.get_running_loop().call_soon(check)

    taps = session.listener.hub.taps
    taps.append(around_each_input)
    try:
        await first_of(stirred.wait(), work())
    finally:
        taps.pop()
    return not stirred.is_set()
