"""The commissioning from start to end: the radars with everyone clear, the people with the radars off, the alarm."""

import asyncio
from pathlib import Path

from signalk_radsafe.commission import radars, walks
from signalk_radsafe.commission.guide import DONE_OR_SKIP, YES_OR_NO, Guide, Result
from signalk_radsafe.commission.listener import Listener
from signalk_radsafe.commission.mends import mended
from signalk_radsafe.commission.moments import Heard, Moment
from signalk_radsafe.commission.session import Session, gist
from signalk_radsafe.config.radar import RadarApi
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import USUAL_OFFSET, Signal
from signalk_radsafe.errors import UserError
from signalk_radsafe.intake.payload import number
from signalk_radsafe.runtime.tasks import first_of
from signalk_radsafe.signalk.stream import DEAD_AFTER_S
from signalk_radsafe.survey.assess import posted, survey
from signalk_radsafe.text import at_place
from signalk_radsafe.web.client import run_the_test_alarm

_SWITCH = {
    radars.STANDBY: "Switch {name} on, to STANDBY. Wait until it has warmed up, and its display says standby.",
    radars.TRANSMIT: "With everyone still clear, set {name} to TRANSMIT on its shortest range. Wait for a picture.",
    radars.OFF: "Put {name} in standby, and then switch it OFF at its breaker.",
}


async def commission(
    config: Config, state_folder: Path, guide: Guide, wait_s: float, results: list[Result]
) -> None:
    """Adds to `results` as it goes, so that the caller has them however it ends."""
    listener = Listener(config, state_folder)
    session = Session(listener, guide, wait_s, results)
    async with listener.listening():
        await listener.until(lambda: listener.connected or listener.failure, DEAD_AFTER_S + 1)
        if not (listener.connected and await listener.may_read()):
            fix = "Run radsafe doctor, which tests each link. For the installed service, run both with sudo."
            session.report(Result("FAIL", "Signal K", f"the server cannot be heard: {listener.failure}", fix))
            return
        await _try_the_radars(session)
        await _try_the_people(session)
        await _try_the_alarm(session)


async def _try_the_radars(session: Session) -> None:
    config, names = session.config, session.monitor.radars.names
    reporting = [key for key, each in config.radars.items() if each.state != "always" or each.powered]
    for radar_id in config.radars:
        if radar_id not in reporting:
            fix = (
                "Before going near it, switch it off and press 'The radar is switched off' on the helm page."
            )
            session.report(
                Result("WARN", names[radar_id], "nothing reports its state, so it counts as on", fix)
            )
    if not reporting:
        return
    guide = session.guide
    guide.tell("The radar comes first, with everyone clear of it.")
    asked = session.now()
    willing = await guide.choose(
        "Put every radar in standby, then switch it OFF at its breaker.", DONE_OR_SKIP
    )
    for radar_id in reporting:
        cycle = None
        if willing == "done":
            before = await _hold(session, radar_id, radars.OFF, asked, is_first=True)
            cycle = await _cycle(session, radar_id, before) if await _all_clear(session) else None
        if cycle is None:
            session.report(Result("SKIP", names[radar_id], "it was not tried"))
            continue
        radar = config.radars[radar_id]
        if isinstance(radar.state, RadarApi):
            automatic = [each for each in config.radars.values() if each.state == radar.state]
            ids, shared = (
                list(session.monitor.radars.api.of(radar_id)),
                radar.state.ids is None and len(automatic) > 1,
            )
            session.report(radars.judge_api(radar_id, names[radar_id], ids, cycle, shared=shared))
        for result in radars.judge_signals(radar_id, names[radar_id], radar, cycle):
            session.report(result)


async def _all_clear(session: Session) -> bool:
    status = session.listener.hub.status()
    result = survey(session.config)
    shown = [each.name for each in status.people.values() if each.level]
    shown += [f"someone {at_place(each.name)}" for each in status.zones.values() if each.occupied_by]
    if shown:
        session.guide.tell(f"The sensors show: {', '.join(shown)}. Look for yourself.", urgent=True)
    question = (
        f"The radar will now transmit. Its beam {'may be' if result.has_estimate else 'is'} over the limit for "
        f"{posted(result.keep_m)}. Is everyone clear of it and staying so: "
        "you, your crew, and anyone alongside or on the pontoon?"
    )
    return await session.guide.choose(question, YES_OR_NO) == "yes"


async def _cycle(session: Session, radar_id: str, before: Moment) -> radars.Cycle | None:
    moments, name = [before], session.monitor.radars.names[radar_id]
    for state, request in _SWITCH.items():
        asked = session.now()
        if await session.guide.choose(request.format(name=name), DONE_OR_SKIP) == "skip":
            return None
        moments.append(await _hold(session, radar_id, state, asked, is_first=False))
    return radars.Cycle(*moments)


async def _hold(session: Session, radar_id: str, state: str, asked: float, *, is_first: bool) -> Moment:
    radar, listener = session.config.radars[radar_id], session.listener
    wanted: dict[Signal, bool] = {signal: radars.reads(key, state) for key, signal in radar.signals.items()}
    fresh = session.now() + session.pause_s

    def has_answered(signal: Signal, reports: list[Heard]) -> bool:
        if not reports:
            return is_first  # At first, one that reports only changes has had nothing to say.
        earlier, last = [each for each in reports if each.t < asked][-1:], reports[-1]
        if last.t >= fresh or not earlier:
            return True
        if signal.settles:  # Off and standby can both be false, so an old current proves nothing.
            return abs((number(last.value) or 0) - (number(earlier[0].value) or 0)) > USUAL_OFFSET
        return gist(signal, last) != gist(signal, earlier[0]) or gist(signal, last) is wanted.get(signal)

    await session.await_each(list(wanted), has_answered)
    if not is_first and isinstance(radar.state, RadarApi):
        ids = session.monitor.radars.api.of
        await listener.until(lambda: radars.api_reads(listener.moment(state), ids(radar_id)), session.wait_s)
    since = session.now()
    if any(signal.settles for signal in wanted):
        await session.pause()
    return listener.moment(state, since)


async def _try_the_people(session: Session) -> None:
    config, guide, what = session.config, session.guide, "Sensors and tags"
    if not (walks.people(session) or any(zone.occupied_when for zone in config.zones.values())):
        session.report(
            Result("WARN", what, "there are none", "Mark a zone on the helm page before anyone goes there.")
        )
        return
    # The radars are watched through what has just been found to work, and never through less than the file has.
    for result in session.results:
        if result.verdict == "FAIL" and result.mend and result.fits:
            await session.listener.adopt(mended(session.config, result.mend))
    guide.tell("Sensors and tags come next. For those, no radar may have power.")
    question = (
        "Is every radar switched OFF at its breaker, and will nobody switch one on? Standby is not enough."
    )
    if await guide.choose(question, YES_OR_NO) == "no":
        session.report(Result("SKIP", what, "a radar may be on, so nobody was sent near it"))
        return
    await session.pause()
    if _life(session):
        guide.tell(
            f"Stay clear for now: {session.life}. Waiting for up to {session.wait_s:g} s.", urgent=True
        )
    if await session.listener.until(lambda: not _life(session), session.wait_s):
        guide.tell("If the running monitor alarms meanwhile, press 'The radar is switched off' on its page.")
        if await _walk_while_off(session):
            return
        guide.tell("STOP. Get everyone clear of the radar: it shows a sign of life.", urgent=True)
    fix = "Switch it off at its breaker, or mend that signal. Then run this again."
    session.report(Result("FAIL", what, f"they were not all tried, since {session.life}", fix))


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


async def _walk_while_off(session: Session) -> bool:
    """False if a radar cut it short."""
    stirred = asyncio.Event()

    def check() -> None:
        if _life(session):
            stirred.set()

    def around_each_input(*_: object) -> None:
        """So that even a moment's power is noticed."""
        check()
        asyncio.get_running_loop().call_soon(check)

    taps = session.listener.hub.taps
    taps.append(around_each_input)
    try:
        await first_of(stirred.wait(), walks.walk(session))
    finally:
        taps.pop()
    return not stirred.is_set()


async def _try_the_alarm(session: Session) -> None:
    guide, what = session.guide, "Test alarm"
    request = "Last comes the test alarm. Go where you steer from, with the chartplotter on. It starts when you answer."
    if await guide.choose(request, DONE_OR_SKIP) == "skip":
        session.report(Result("SKIP", what, "it was not sent"))
        return
    try:
        outputs = await asyncio.to_thread(run_the_test_alarm, session.config.web.local_url)
    except UserError as error:
        session.report(Result("FAIL", what, error.cause.removesuffix("."), error.fix))
        return
    for output in (each for each, how in outputs.items() if not how):
        session.report(
            Result(
                "FAIL",
                what,
                f"it was not delivered to {output}",
                "The helm page shows its fault and the fix.",
            )
        )
    saw, heard = [
        await guide.choose(question, YES_OR_NO) == "yes"
        for question in ("Did you SEE it, on a display that is on whenever the radar is?", "Did you HEAR it?")
    ]
    if not saw:
        fix = 'Keep the helm page open, or add a route such as nmea2000: {gateway: "socketcan://can0"}.'
        session.report(Result("FAIL", what, "it was not seen", f"{fix} See docs/displays.md."))
    if not heard:
        fix = "Turn up the display's sound and touch the helm page once, or fit a buzzer and add gpio: {pin: 17}."
        session.report(Result("FAIL", what, "it was not heard", fix))
    if saw and heard and all(outputs.values()):
        session.report(Result("PASS", what, f"it was seen and heard, and delivered to {', '.join(outputs)}"))
