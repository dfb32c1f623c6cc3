"""The three things that the owner can start: adding an input, testing one, and commissioning, which tests them all."""

import asyncio
import contextlib
import sqlite3
from collections import Counter
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Literal, NamedTuple

from signalk_radsafe.config.inputs import input_name, inputs
from signalk_radsafe.config.notes import cannot_alarm
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import DeviceSignal
from signalk_radsafe.errors import UserError
from signalk_radsafe.history.store import LOG_FILE, add_note
from signalk_radsafe.runtime.commissioning_file import withdraw_proof
from signalk_radsafe.setup.doctor import alarm_test
from signalk_radsafe.setup.editing.mends import mended
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.inputs.guide import DONE_OR_SKIP, YES_OR_NO, Gone
from signalk_radsafe.setup.inputs.proving import prove
from signalk_radsafe.setup.inputs.radars import prove_the_state
from signalk_radsafe.setup.inputs.safety import while_radars_are_off
from signalk_radsafe.setup.inputs.search import Found, search
from signalk_radsafe.setup.inputs.session import Session, not_stored
from signalk_radsafe.setup.inputs.signals import Kind
from signalk_radsafe.setup.inputs.walks import prove_a_tag
from signalk_radsafe.text import in_a_row, printable
from signalk_radsafe.web.client import run_the_test_alarm

Pick = Callable[[list[Found]], Awaitable[tuple[Config, KeyPath]]]
"""Lets the owner choose. Gives the file with that input in it, and the input's place."""


class Outcome(NamedTuple):
    failed: bool
    summary: str


async def run(session: Session, title: str, work: Callable[[Session], Awaitable[None]]) -> Outcome:
    """Cancelling it ends it in good order. However it ends, the result is logged."""
    findings = session.findings
    with contextlib.suppress(OSError):  # The terminal may have gone.
        try:
            async with session.listener.listening():
                if await session.hears_the_server():
                    await work(session)
        except (Gone, OSError, asyncio.CancelledError):
            session.report(
                Finding("FAIL", title, "it was stopped before its end", "Check what state the radar is in.")
            )
    details = [printable(f"{each.verdict} {each.what}: {each.detail}") for each in findings]
    try:
        add_note(
            session.state_folder / LOG_FILE, "commission", ". ".join([_summary(title, findings), *details])
        )
    except (OSError, sqlite3.Error) as error:
        with contextlib.suppress(OSError):
            session.report(not_stored("Log", error))
    config = session.config
    latching = [
        config.name_of("zones", key)
        for key, zone in config.zones.items()
        if any(each.latches for each in zone.occupied_when)
    ]
    clear_them = f" Then mark {in_a_row(latching)} clear on the helm page." if latching else ""
    return Outcome(
        any(each.verdict == "FAIL" for each in findings),
        f"{_summary(title, findings)}. Before a radar transmits again, see that everyone is clear.{clear_them}",
    )


def _summary(title: str, findings: list[Finding]) -> str:
    count = Counter(each.verdict for each in findings)
    outcome = "failed" if count["FAIL"] else "is incomplete" if count["SKIP"] else "passed"
    counts = f"{count['PASS']} passed, {count['FAIL']} failed, {count['SKIP']} skipped, {count['WARN']} with a warning"
    return f"{title} {outcome} ({counts})"


async def add_an_input(kind: Kind | Literal["tag"], name: str, pick: Pick, session: Session) -> None:
    """`name` is the radar's, for a breaker."""

    async def find_and_prove() -> None:
        if found := await search(session, kind, name):
            config, place = await pick(found)
            withdraw_proof(session.state_folder, inputs(config)[place].key)
            await session.listener.adopt(config)
            if await session.hears_the_server():
                await (_guarded if kind == "tag" else _prove)(session, place, was_just_found=True)

    if kind in ("tag", "breaker"):
        await find_and_prove()
    else:
        await while_radars_are_off(session, "The search", find_and_prove)


async def test_an_input(place: KeyPath, session: Session) -> None:
    await (_prove if place[0] == "radars" else _guarded)(session, place)


async def commission(session: Session) -> None:
    """The radars with everyone clear, then the sensors and tags with the radars off, and then the alarm."""
    config, places = session.config, list(inputs(session.config))
    for cause, fix in cannot_alarm(config):
        session.report(Finding("WARN", "The file", cause.removesuffix("."), fix))
    for radar_id, name in session.monitor.radars.names.items():
        if not any(each[:2] == ("radars", radar_id) for each in places):
            fix = "Before going near it, switch it off and press 'Going aloft' on the helm page."
            session.report(Finding("WARN", name, "nothing reports its state, so it counts as on", fix))
    for place in (each for role in ("powered", "state") for each in places if each[2] == role):
        await _prove(session, place)
    await _prove_the_sensors_and_tags(session, [each for each in places if each[0] != "radars"])
    await _try_the_alarm(session)


async def _prove(session: Session, place: KeyPath, *, was_just_found: bool = False) -> None:
    if place[0] == "people":
        await prove_a_tag(session, str(place[1]), was_just_found=was_just_found)
    elif place[2] != "state" and isinstance(signal := inputs(session.config)[place].source, DeviceSignal):
        await prove(session, place, signal, was_just_found=was_just_found)
    else:
        await prove_the_state(session, str(place[1]))


async def _guarded(session: Session, place: KeyPath, *, was_just_found: bool = False) -> None:
    work = partial(_prove, session, place, was_just_found=was_just_found)
    await while_radars_are_off(session, input_name(session.config, place), work)


async def _prove_the_sensors_and_tags(session: Session, places: list[KeyPath]) -> None:
    what, people = "Sensors and tags", session.monitor.people.by_id.values()
    awake = [("people", each.id, "position") for each in people if each.track.fix or each.tag.flaw]
    if not (places := list(dict.fromkeys([*places, *awake]))):
        session.report(
            Finding("WARN", what, "there are none", "Mark a zone on the helm page before anyone goes there.")
        )
        return
    # The radars are watched through what has just been found to work, and never through less than the file has.
    for finding in session.findings:
        if finding.verdict == "FAIL" and finding.mend and not finding.removes:
            await session.listener.adopt(mended(session.config, finding.mend))

    async def each_in_turn() -> None:
        for place in places:
            if (
                place[0] != "people" or place[1] in session.monitor.people.by_id
            ):  # One that is not listed may go.
                await _prove(session, place)

    session.guide.tell("Sensors and tags come next. For those, no radar may have power.")
    await while_radars_are_off(session, what, each_in_turn)


async def _try_the_alarm(session: Session) -> None:
    guide, what = session.guide, "Test alarm"
    request = "Last comes the test alarm. Go where you steer from, with the chartplotter on. It starts when you answer."
    if await guide.choose(request, DONE_OR_SKIP) == "skip":
        session.report(Finding("SKIP", what, "it was not sent"))
        return
    guide.show_the_helm_page()
    try:
        outputs = await asyncio.to_thread(run_the_test_alarm, session.config.web.local_url)
    except UserError as error:
        cause = error.cause.removesuffix(".")
        session.report(Finding("FAIL", what, cause, "See that the monitor runs.", for_a_terminal=error.fix))
        return
    questions = "Did you SEE it, on a display that is on whenever the radar is?", "Did you HEAR it?"
    saw, heard = [await guide.choose(each, YES_OR_NO) == "yes" for each in questions]
    session.report(alarm_test.verdict(outputs, "a display" * saw, "where you steer" * heard))
