import sqlite3
from pathlib import Path

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.history.settings import changes, described, snapshot
from tests.support.logbook import JUNE, Logbook
from tests.support.timeline import TOP, position

GATE = {"topic": "gate", "latch": True}
EXAMPLES = sorted((Path(__file__).parents[2] / "config").glob("*.yaml"))


async def changed(folder, before, after, *, while_stopped=False, **options):
    book = Logbook(folder, **before)
    await book.start()
    await book.wait(8)
    if while_stopped:
        await book.stop()
    book.configure(**after)
    if while_stopped:
        await book.start()
    await book.stop()
    await book.start()
    return [each.message for each in book.entries("configuration", **options)]


@pytest.mark.parametrize("while_stopped", [False, True])
async def test_a_raised_antenna_and_a_shorter_distance(tmp_path, while_stopped):
    after = {"radar": {"position": position(0, up=9), "safe_distance": {"at_10": 0.1}}}
    (message,) = await changed(tmp_path, {}, after, while_stopped=while_stopped)
    assert "antenna height from 4 m to 9 m" in message
    assert "safe distance for the public from 3 m to 0.1 m" in message
    assert ("while the monitor was stopped" in message) == while_stopped


@pytest.mark.parametrize(
    ("after", "words"),
    [
        ({"limits": {"public": 100, "occupational": 200}}, "(10 and 50 W/m²) to custom (100 and 200 W/m²)"),
        ({"zones": {}}, "The zone top was removed: box forward (1 to 3 m)"),
        ({"zones": {"top": TOP | {"keep_out": True}}}, "keep out from no to yes"),
        ({"zones": {"top": TOP | {"occupied_when": GATE}}}, "sensor 1 from none to (topic gate, latch yes)"),
        ({"people": {"ann": {"role": "crew", "name": "Ann"}}}, "Ann was added: role crew; height 1.8 m"),
        ({"radar": {"state": "always"}}, "source of its state from (path radar.state) to always"),
        ({"radar": {"powered": {"path": "a.b"}}}, "breaker from none to (path a.b)"),
    ],
)
async def test_a_limit_a_zone_a_person_and_an_input(tmp_path, after, words):
    (message,) = await changed(tmp_path, {}, after)
    assert words in message


async def test_lengths_are_shown_in_the_owner_s_units(tmp_path):
    (message,) = await changed(tmp_path, {}, {"radar": {"position": position(0, up="20 ft")}}, units="feet")
    assert message == "For main radar, changed antenna height from 13.12 ft to 20 ft."


async def test_names_and_outputs_are_no_change(tmp_path):
    after = {"name": "Petrel", "units": "feet", "gpio": {"pin": 17}, "zones": {"top": TOP | {"name": "Roof"}}}
    assert await changed(tmp_path, {}, after) == []


async def test_no_password_is_stored(tmp_path):
    zones = {"top": TOP | {"occupied_when": GATE}}
    before = {"zones": zones, "mqtt": {"url": "mqtt://me:hunter2@one"}}
    after = {"zones": zones, "mqtt": {"url": "mqtt://two", "username": "me", "password": "hunter3"}}
    assert await changed(tmp_path, before, after) == [
        "For the boat, changed broker default from one:1883 to two:1883."
    ]
    assert b"hunter" not in (tmp_path / "log.sqlite").read_bytes()


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.name)
async def test_a_restart_with_the_same_file_is_no_change(tmp_path, file):
    book = Logbook(tmp_path)
    for _ in range(2):
        book.config = load(file)
        await book.start()
        await book.stop()
    assert book.entries("configuration") == []
    assert " was added: " in described(changes({}, snapshot(book.config)), "feet")


async def test_an_earlier_release_may_have_run_with_the_change(tmp_path):
    book = Logbook(tmp_path)
    await book.start()
    await book.stop()
    with sqlite3.connect(book.file) as database:
        database.execute("INSERT INTO runs VALUES ('earlier release', ?, 60)", [JUNE + 10])
    await book.wait(100)
    book.configure({"position": position(0, up=9)})
    await book.start()
    (change,) = book.entries("configuration")
    assert change.message.endswith("since an earlier release took over the log.")
