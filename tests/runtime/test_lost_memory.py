"""What was forgotten is unknown, until someone has looked. With the real service and real files."""

import contextlib
import json
import resource
import shutil
import signal
from functools import partial
from pathlib import Path

import pytest

from signalk_radsafe.config.inputs import input_keys
from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.messages import MqttMessage
from signalk_radsafe.monitor.events import Dismiss, Distrust, Isolate, Job, Mark
from signalk_radsafe.runtime.commissioning_file import note_result
from signalk_radsafe.storage.commissioning import Proof
from signalk_radsafe.storage.folder import peek
from signalk_radsafe.storage.presence import Presence
from signalk_radsafe.web.view import view
from tests.support.inprocess import Running
from tests.support.processes import eventually
from tests.support.timeline import FAR, INSIDE, STATE, TOP, Timeline, boat

ZONES = {"top": TOP, "arch": TOP, "deck": {"box": {"forward": [8, 10], "starboard": [-1, 1], "up": [0, 2]}}}
DOUBT, POWERED = "fault.damaged.presence", ("radars", "main", "powered")


def breaker(**more):
    return {"state": "always", "powered": {"path": "breaker"} | more}


async def after_a_start(folder, *events, radar=None):
    async with Running(folder, radar, zones=ZONES) as running:
        running.send({"breaker": False})
        for event in events:
            running.hub.submit(event)
        return running.active.keys() - {"fault.signalk"}


@contextlib.contextmanager
def a_full_disk():
    before, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        signal.signal(signal.SIGXFSZ, handler)


async def test_a_first_start_and_an_ordinary_one_raise_no_doubt(tmp_path):
    assert [await after_a_start(tmp_path) for _ in range(2)] == [set(), set()]


@pytest.mark.parametrize(
    "damage",
    [Path.unlink, lambda file: file.write_text("{"), lambda file: file.write_text("{}")],
    ids=["gone", "unreadable", "empty"],
)
async def test_the_doubt_outlives_restarts_and_ends_when_each_place_has_been_looked_at(tmp_path, damage):
    await after_a_start(tmp_path, Mark("top", True))
    damage(tmp_path / "presence.json")
    Running(tmp_path, zones=ZONES)  # This start is cut off before it can write anything.
    assert await after_a_start(tmp_path) == {DOUBT}
    assert await after_a_start(tmp_path, Mark("top", False)) == {DOUBT}
    async with Running(tmp_path, zones=ZONES) as running:
        assert running.active[DOUBT].sounding
        assert [each["label"] for each in view(running.hub.config, running.hub.status(), "")["remedies"]] == [
            "Mark arch clear"
        ]
        running.hub.submit(Mark("arch", False))
        assert DOUBT not in running.active
    assert await after_a_start(tmp_path) == set()


async def test_a_mark_that_a_full_disk_lost_leaves_a_doubt_and_an_earlier_one_is_kept(tmp_path):
    async with Running(tmp_path, zones=ZONES) as running:
        running.hub.submit(Mark("arch", True))
        await eventually(lambda: "arch" in peek(tmp_path / "presence.json", Presence).zones)
        with a_full_disk():
            running.hub.submit(Mark("top", True))
            await eventually(lambda: "fault.store.presence" in running.active)
            await running.stop()
    assert await after_a_start(tmp_path) >= {DOUBT, "exposure.arch"}


async def test_so_does_one_on_a_disk_that_has_been_full_from_the_first_start(tmp_path):
    with a_full_disk():
        await after_a_start(tmp_path, Mark("top", True))
    assert DOUBT in await after_a_start(tmp_path)


def stored():
    line = Timeline(breaker(), zones=ZONES)
    line.send({"breaker": True})
    line.feed(Job("a", "top", "Ann"))
    line.fix(INSIDE)
    return line.stored().model_dump_json()


def restored(content):
    line = Timeline(breaker(), zones=ZONES)
    line.feed(Presence.salvaged(content.encode()))
    return line


def test_wherever_the_file_is_cut_what_came_before_is_kept():
    text = stored()
    for length in range(0, len(text), 7):
        keys = restored(text[:length] + "\0" * (length % 2) * 9).keys
        assert DOUBT in keys
        assert length < text.index('"dismissed"') or keys >= {"exposure.top", "exposure.guest"}


@pytest.mark.parametrize("rubbish", [b"\xff", b"}{", b"\xff" * 4096])
def test_wherever_there_is_rubbish_what_came_before_is_kept(rubbish):
    content = stored().replace("Ann", "Zoë").encode()
    for at in range(content.index(b'"dismissed"'), len(content), 5):
        kept = Presence.salvaged(content[:at] + rubbish + content[at + len(rubbish) :])
        assert (kept.zones["top"].marked, "guest" in kept.people) == (True, True)


def test_one_bad_value_anywhere_loses_nobody():
    def spoilt(data):
        for key, value in data.items() if isinstance(data, dict) else ():
            yield data | {key: [["?"]]}
            yield {"misspelt" if each == key else each: data[each] for each in data}
            yield from (data | {key: each} for each in spoilt(value))

    whole = json.loads(stored())
    for state in spoilt(whole["state"]):
        assert restored(json.dumps(whole | {"state": state})).keys >= {"exposure.top", "exposure.guest"}
    assert restored(json.dumps(whole | {"state": whole["state"] | {"people": 1}})).status.jobs[0].who == "Ann"


@pytest.mark.parametrize("key", ["someone_else", "forgotten", "people", "zones", "jobs"])
def test_a_misspelt_key_is_damage_and_one_that_another_release_lacks_or_adds_is_not(key):
    def is_doubted(state):
        text = json.dumps(whole | {"state": state})
        return Presence.model_validate_json(text).restore().is_incomplete

    def edited(data, keeps, adds):
        if not isinstance(data, dict):
            return data
        kept = {each: edited(value, keeps, adds) for each, value in data.items() if keeps or each != key}
        return kept | {f"{key}x": data[key]} if adds and key in data else kept

    whole = json.loads(stored())
    assert is_doubted(edited(whole["state"], keeps=False, adds=True))
    assert not is_doubted(edited(whole["state"], keeps=False, adds=False))
    assert not is_doubted(edited(whole["state"], keeps=True, adds=True))


def test_whatever_keeps_a_mark_keeps_a_disproved_breaker_too():
    radar = {"powered": {"path": "breaker"}}
    line = Timeline(radar, zones={"top": TOP})
    line.feed(Mark("top", True))
    line.wait(60, lambda: line.send({"breaker": False, STATE: "transmit"}))
    line.reload(zones={"top": TOP})  # Taking the breaker out of the file, and putting it back, mends nothing.
    text = line.stored(1).model_dump_json()
    for damaged in (text[: text.index('"people"')], text.replace('"version":3', '"version":9')):
        line = Timeline(radar, zones={"top": TOP})
        line.feed(Presence.salvaged(damaged.encode()))
        line.wait(10, partial(line.send, {"breaker": False}))
        assert "exposure.top" in line.sounding


@pytest.mark.parametrize("is_incomplete", [False, True])
def test_a_file_that_may_be_out_of_date_does_not_say_that_the_radar_is_off(is_incomplete):
    line = Timeline({"state": "always"}, zones={"top": TOP})
    line.feed(Isolate("main", True))
    line.feed(Mark("top", True))
    stored = line.stored(1).model_copy(update={"incomplete": is_incomplete})
    line = Timeline({"state": "always"}, zones={"top": TOP})
    line.feed(stored)
    assert ("exposure.top" in line.sounding) == is_incomplete


def test_nor_that_a_tag_is_dismissed():
    line = Timeline({"state": "always"}, people={"guest": {}})
    line.stay(FAR, 3)
    line.wait(20)
    line.feed(Dismiss("guest"))
    assert line.keys == set()
    line.feed(Presence.salvaged(line.stored().model_dump_json().encode()))
    line.wait(601)
    assert line.keys == {"fault.tag.guest"}


def test_a_mark_that_was_kept_does_not_hide_the_doubt():
    line = Timeline(breaker(), zones={"top": TOP})
    line.feed(Mark("top", True))
    line.feed(Presence.salvaged(line.stored().model_dump_json().encode()))
    line.wait(10, partial(line.send, {"breaker": False}))
    assert (line.status.summary, line.keys) == ("unknown", {DOUBT})


@pytest.mark.parametrize("zones", [{"top": TOP}, {}], ids=["renamed", "the first zone"])
def test_a_change_to_the_zones_does_not_end_the_doubt(zones):
    line = Timeline({"state": "always"}, zones=zones)
    line.feed(Presence.salvaged(b""))
    line.reload({"state": "always"}, zones={"hardtop": TOP})
    line.wait(3601)
    assert line.sounding == {DOUBT}
    line.feed(Mark("hardtop", False))
    assert line.keys == set()


def test_someone_who_comes_down_does_not_speak_for_whoever_was_forgotten():
    line = Timeline({"state": "always"}, zones={"top": TOP})
    for item in (Presence.salvaged(b""), Job("a", "top"), Job("a", ended=True)):
        line.feed(item)
    assert line.keys == {DOUBT}


def test_with_no_zone_to_look_at_it_outlives_a_restart_and_ends_by_itself():
    line = Timeline({"state": "always"})
    line.feed(Presence.salvaged(b""))
    line.restart()
    line.wait(599)
    assert line.sounding == {DOUBT}
    line.wait(2)
    assert line.keys == set()


def commissioned(folder, *, failed):
    config = Config.model_validate(boat(breaker()))
    note_result(folder, config, input_keys(config)[POWERED], None if failed else Proof())


def begin_afresh(file):
    file.unlink()
    note_result(file.parent, Config.model_validate(boat()), "another input", Proof())


@pytest.mark.parametrize(
    "damage",
    [Path.unlink, lambda file: file.write_text(file.read_text()[:30]), begin_afresh],
    ids=["gone", "cut", "begun afresh"],
)
async def test_a_breaker_that_failed_is_not_trusted_again_until_it_passes(tmp_path, damage):
    commissioned(tmp_path, failed=True)
    await after_a_start(tmp_path, Mark("top", True), radar=breaker())
    damage(tmp_path / "commissioning.json")
    for _ in range(2):
        assert await after_a_start(tmp_path, radar=breaker()) >= {
            "exposure.top",
            "fault.commission.radars.main",
        }
    commissioned(tmp_path, failed=False)
    assert await after_a_start(tmp_path, radar=breaker()) == set()


@pytest.mark.parametrize(
    ("edit", "is_trusted"),
    [
        ({"max_age_s": 120}, False),
        ({"available": {"path": "alive"}}, False),
        ({"equals": True}, False),
        ({"true_for": ["on"], "false_for": [0]}, False),
        ({"source": "n2k.1"}, False),
        ({"equals": False}, True),
        ({"path": "other"}, True),
        ({"field": "state"}, True),
    ],
)
async def test_only_a_change_of_meaning_restores_trust(tmp_path, edit, is_trusted):
    commissioned(tmp_path, failed=True)
    assert (
        "fault.commission.radars.main" in await after_a_start(tmp_path, radar=breaker(**edit))
    ) != is_trusted


@pytest.mark.parametrize("ids", [["navA", "navB"], ["navB", "navA"]])
def test_nor_is_the_order_of_a_radar_s_ids_a_change_of_meaning(ids):
    line = Timeline({"state": {"radar_api": ids}})
    line.feed(Distrust(["radar_api navB navA"]))
    assert "fault.commission.radars.main" in line.keys


@pytest.mark.parametrize(
    ("failed", "ids", "is_trusted"),
    [
        ("navA", ["navA", "navB"], False),
        ("auto", "navA", False),
        ("navA", "auto", False),
        ("navA", "other", True),
    ],
)
def test_other_ids_for_what_may_be_the_same_radar_must_pass_the_test(failed, ids, is_trusted):
    line = Timeline({"state": {"radar_api": ids}})
    line.feed(Distrust([f"radar_api {failed}"]))
    assert ("fault.commission.radars.main" in line.keys) != is_trusted
    line.feed(Distrust([f"radar_api {failed}"], dict.fromkeys(input_keys(line.config).values())))
    assert "fault.commission.radars.main" not in line.keys


@pytest.mark.parametrize("shown_by", ["its test", "the radar"])
def test_renaming_its_broker_does_not_restore_trust_in_a_breaker(shown_by):
    def on(broker):
        brokers = {"brokers": {broker: {"url": "mqtt://127.0.0.1"}}}
        return {"radar": {"powered": {"topic": "breaker", "broker": broker}}, "mqtt": brokers, "zones": ZONES}

    def say_off(broker, state=None):
        line.feed(MqttMessage("breaker", "off", False, broker))
        if state:
            line.send({STATE: state})

    line = Timeline(**on("old"))
    line.feed(Mark("top", True))
    if shown_by == "its test":
        line.feed(Distrust([input_keys(line.config)[POWERED]]))
    else:
        line.wait(60, partial(say_off, "old", "transmit"))
    line.wait(100, partial(say_off, "old"))
    line.reload(**on("new"))
    line.wait(10, partial(say_off, "new"))
    assert "exposure.top" in line.sounding


async def test_that_holds_for_a_failure_that_the_last_release_stored(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "formats/commissioning-v1/commissioning.json", tmp_path)
    assert "fault.commission.radars.main" in await after_a_start(tmp_path, radar=breaker(equals=False))


def test_nor_does_such_an_edit_end_a_dispute():
    line = Timeline({"state": {"path": "x"}})
    line.send({"x": True}, **{"$source": "slow"})
    line.wait(20, lambda: line.send({"x": False}, **{"$source": "liar"}))
    line.reload({"state": {"path": "x", "max_age_s": 120}})
    line.wait(5, lambda: line.send({"x": False}, **{"$source": "liar"}))
    assert line.shown() == "transmit"
