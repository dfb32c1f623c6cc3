import json

import pytest

from signalk_radsafe.history.reader import everything
from signalk_radsafe.history.store import LOG_FILE
from signalk_radsafe.monitor.events import Isolate, Job, Mark
from tests.support.inprocess import Running
from tests.support.logbook import JUNE, Logbook
from tests.support.timeline import RADAR, STATE, TOP, position

ANN, BO = Job("a", "top", "Ann"), Job("b", "top", "Bo")
ALWAYS = {"state": "always"}


async def started(folder, *arguments, **sections):
    book = Logbook(folder, *arguments, **sections)
    book.values = {STATE: "standby", "breaker": False}
    await book.start()
    return book


async def test_each_transmission_is_an_entry_and_an_unknown_state_is_uncertain(tmp_path):
    book = await started(tmp_path)
    for state, seconds in (("standby", 20), ("transmit", 600), ("standby", 100), ("transmit", 60), ("?", 40)):
        await book.radar(state, seconds, step_s=1)
    await book.stop()
    spans = [
        (x.start.timestamp() - JUNE, x.duration_s, x.uncertain, x.finished) for x in book.entries("transmit")
    ]
    assert spans == [(20, 600, False, True), (720, 60, False, True), (780, 40, True, False)]
    assert {(each.id, each.radars) for each in book.entries("transmit")} == {("main", "main")}
    assert book.totals().cannot_tell_s == 40


async def test_two_radars_have_hours_of_their_own_and_a_stall_counts_for_neither(tmp_path):
    book = await started(tmp_path, radars={"main": RADAR, "aft": RADAR | ALWAYS | {"position": position(-9)}})
    await book.radar("transmit", 100)
    await book.wait(60, step_s=60)
    await book.wait(20)
    await book.stop()
    found = book.totals()
    assert found.transmit_s == {("main", False): 120, ("aft", True): 120}
    assert (found.monitored_s, found.unmonitored_s) == (120, 60)


@pytest.mark.parametrize(
    ("radar", "words", "uncertain"),
    [
        ({}, "was reported to be in standby", False),
        (ALWAYS | {"powered": {"path": "breaker"}}, "was shown by its breaker to have no power", False),
        (ALWAYS, "was assumed to transmit", True),
    ],
)
async def test_a_job_says_who_where_how_long_and_how_the_radar_was_known_to_be_off(
    tmp_path, radar, words, uncertain
):
    book = await started(tmp_path, radar)
    await book.wait(20)
    book.press(ANN)
    await book.wait(600)
    book.press(Job("a", ended=True))
    await book.wait(4)
    (job,) = book.entries("job")
    assert (job.who, job.where, job.id, job.duration_s, job.finished) == ("Ann", "top", "top", 600, True)
    assert (job.message, job.uncertain) == (f"Main radar {words}. They ended it themselves.", uncertain)


async def test_jobs_that_overlap_and_are_ended_by_others(tmp_path, radsafe):
    book = await started(tmp_path, ALWAYS)
    for event in (Isolate("main", True), ANN, BO):
        book.press(event)
    await book.wait(300)
    book.press(Job("a", ended=True, by_another=True))
    book.press(Isolate("main", False))
    await book.wait(40)
    book.press(Mark("top", False))
    await book.wait(4)
    assert [each.message for each in book.entries("job")] == [
        "Main radar was said to be switched off. Someone else ended it.",
        "Main radar was said to be switched off for 5 min and was assumed to transmit for 40 s. "
        "It was ended by marking the zone clear.",
    ]
    of_ann = json.loads(radsafe("log", "--state-dir", tmp_path, "--json", "--person", "ann")[1])
    assert [(each["kind"], each["who"]) for each in of_ann] == [("job", "Ann")]


async def test_a_job_that_outlasts_a_power_cut_has_an_entry_on_each_side(tmp_path):
    book = await started(tmp_path)
    book.press(ANN)
    await book.wait(400)
    book.cut_the_power()
    await book.wait(900)
    await book.start()
    await book.wait(60)
    book.press(Job("a", ended=True))
    await book.stop()
    before, after = book.entries("job")
    assert (before.lasted, after.lasted) == ("5 min or more", "60 s")
    assert after.message.startswith("It had begun before the monitor started.")


async def test_a_job_that_ends_before_the_next_tick_is_logged(tmp_path):
    book = await started(tmp_path)
    book.hub.submit(ANN)
    book.hub.submit(Job("a", ended=True))
    await book.wait(4)
    assert [(each.who, each.finished) for each in book.entries("job")] == [("Ann", True)]


async def test_the_service_says_that_a_job_had_begun_before_it_started(tmp_path):
    for _ in range(2):
        async with Running(tmp_path, zones={"top": TOP}) as running:
            running.hub.submit(ANN)
    jobs = [each for each in everything(tmp_path / LOG_FILE) if each.kind == "job"]
    assert [each.message.startswith("It had begun before") for each in jobs] == [False, True]


async def test_a_job_tells_of_both_of_two_radars_that_have_one_name(tmp_path):
    radar = RADAR | {"name": "Halo"}
    book = await started(tmp_path, radars={"fore": radar | ALWAYS, "aft": radar})
    book.press(ANN)
    await book.wait(40)
    await book.stop()
    (job,) = book.entries("job")
    assert job.message == "Halo (fore) was assumed to transmit. Halo (aft) was reported to be in standby."


async def test_a_job_whose_zone_is_removed_says_that_nobody_ended_it(tmp_path):
    book = await started(tmp_path)
    book.press(ANN)
    book.configure(zones={})
    await book.wait(4)
    assert "Nobody ended it" in book.entries("job")[0].message
