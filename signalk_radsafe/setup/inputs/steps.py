"""The commissioning from start to end: the radars with everyone clear, the people with the radars off, the alarm."""

import asyncio
from functools import partial
from pathlib import Path

from signalk_radsafe.config.inputs import input_keys
from signalk_radsafe.config.notes import cannot_alarm
from signalk_radsafe.config.problems import Place
from signalk_radsafe.config.radar import RadarApi, RadarNetwork
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import USUAL_OFFSET, Signal
from signalk_radsafe.errors import UserError
from signalk_radsafe.failures import in_plain_words
from signalk_radsafe.intake.payload import number
from signalk_radsafe.runtime.commissioning_file import note_result
from signalk_radsafe.setup.editing.mends import mended
from signalk_radsafe.setup.inputs import radars, walks
from signalk_radsafe.setup.inputs.guide import DONE_OR_SKIP, YES_OR_NO, Guide, Result
from signalk_radsafe.setup.inputs.listener import Listener
from signalk_radsafe.setup.inputs.moments import Heard, Moment
from signalk_radsafe.setup.inputs.safety import everyone_is_clear, while_radars_are_off
from signalk_radsafe.setup.inputs.session import Session, gist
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
    listener, keys = Listener(config, state_folder), input_keys(config)
    failed: set[str] = set()  # An input that serves two radars or zones must pass for both.

    def tell_the_service(result: Result, place: Place) -> None:
        if place not in keys:  # A tag that is not listed.
            return
        if result.verdict == "FAIL":
            failed.add(keys[place])
        try:
            note_result(state_folder, config, keys[place], failed=keys[place] in failed)
        except OSError as error:
            fix = "For the installed service, use sudo. Otherwise give its --state-dir."
            session.report(
                Result("FAIL", result.what, f"the monitor cannot be told: {in_plain_words(error)}", fix)
            )

    session = Session(listener, guide, wait_s, results, tell_the_service)
    async with listener.listening():
        if not await session.hears_the_server():
            return
        for each in cannot_alarm(config):
            session.report(Result("WARN", "The file", each.cause.removesuffix("."), each.fix))
        await _try_the_radars(session)
        await _try_the_people(session)
        await _try_the_alarm(session)


async def _try_the_radars(session: Session) -> None:
    config, names = session.config, session.monitor.radars.names
    reporting = [key for key, each in config.radars.items() if each.state != "always" or each.powered]
    for radar_id in config.radars:
        if radar_id not in reporting:
            fix = "Before going near it, switch it off and press 'Going aloft' on the helm page."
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
            if await everyone_is_clear(session, "The radar will now transmit."):
                cycle = await _cycle(session, radar_id, before)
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
            judged = radars.judge_api(radar_id, names[radar_id], ids, cycle, shared=shared)
            session.report(judged, ("radars", radar_id, "state"))
        if isinstance(radar.state, RadarNetwork):
            network = session.monitor.state.radars.network
            judged = radars.judge_network(radar_id, names[radar_id], radar, network, cycle)
            session.report(judged, ("radars", radar_id, "state"))
        results = radars.judge_signals(radar_id, names[radar_id], radar, cycle)
        for key, result in zip(radar.signals, results, strict=True):
            session.report(result, ("radars", radar_id, key))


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
    if not is_first and isinstance(radar.state, RadarNetwork):
        await listener.until(
            lambda: radars.network_reads(listener.moment(state), radar.network_id), session.wait_s
        )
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
    await while_radars_are_off(session, what, partial(walks.walk, session))


async def _try_the_alarm(session: Session) -> None:
    guide, what = session.guide, "Test alarm"
    request = "Last comes the test alarm. Go where you steer from, with the chartplotter on. It starts when you answer."
    if await guide.choose(request, DONE_OR_SKIP) == "skip":
        session.report(Result("SKIP", what, "it was not sent"))
        return
    guide.show_the_helm_page()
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
        fix = "Keep the helm page open, or send alarms to the chartplotter. See docs/displays.md."
        session.report(Result("FAIL", what, "it was not seen", fix))
    if not heard:
        fix = "Turn up the volume, and touch the helm page once. docs/ringing.md has other ways to make it ring."
        session.report(Result("FAIL", what, "it was not heard", fix))
    if saw and heard and all(outputs.values()):
        session.report(Result("PASS", what, f"it was seen and heard, and delivered to {', '.join(outputs)}"))
