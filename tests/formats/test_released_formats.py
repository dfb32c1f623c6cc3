"""Files that a release wrote. They are never edited: every later release must open them whole."""

import json
import shutil
import sqlite3
from pathlib import Path

import pytest

from signalk_radsafe.config.inputs import input_keys
from signalk_radsafe.config.load import load
from signalk_radsafe.history.records import Episode, Run
from signalk_radsafe.history.store import Store
from signalk_radsafe.intake.messages import MqttMessage, SignalKMessage
from signalk_radsafe.physics.exposure import worst_exposure
from signalk_radsafe.recording.replay import replay
from signalk_radsafe.runtime.commissioning_file import results_in
from signalk_radsafe.service import Service
from signalk_radsafe.setup.server.guided import Guided
from signalk_radsafe.signalk.access import as_the_service
from signalk_radsafe.storage.commissioning import Commissioning
from signalk_radsafe.storage.folder import peek
from signalk_radsafe.storage.presence import Presence, saved
from tests.support.logbook import DAY, Logbook
from tests.support.timeline import message, position

V1 = Path(__file__).parent / "v1"


@pytest.fixture
def state(tmp_path):
    folder = shutil.copytree(V1, tmp_path / "state")
    with sqlite3.connect(folder / "log.sqlite") as database:
        database.executescript((V1 / "log.sql").read_text())
    return folder


async def test_version_1_state(state, radsafe):
    config = load(V1 / "boat.yaml")
    hub = Service(config, state).hub
    assert {each.key for each in hub.active()} == {"exposure.guest", "exposure.top", "fault.sensor.top"}
    released = json.loads((V1 / "presence.json").read_text())
    assert Presence.of(hub.monitor.state, 0, None).model_dump(mode="json", include=set(released)) == released
    assert as_the_service(config.signalk, state).token == "not-a-real-token"
    assert radsafe("pin", "--state-dir", state)[1].strip() == json.loads((V1 / "web.json").read_text())["pin"]


def test_version_1_log(state, radsafe):
    assert Store(state / "log.sqlite").write(Run("later", 2e9, 1), []) is None
    entries = json.loads(radsafe("log", "--state-dir", state, "--json")[1])
    peaks = {each["id"]: each["estimated_peak_percent"] for each in entries if each["kind"] == "exposure"}
    assert peaks == {"guest": 400, "lost": 900, "top": 900}
    assert {"acknowledged", "fault", "unmonitored"} <= {each["kind"] for each in entries}


def test_a_version_1_log_gains_the_optional_columns_and_keeps_its_entries(state, radsafe):
    def entries():
        return json.loads(radsafe("log", "--state-dir", state, "--json")[1])

    before = entries()
    episode = Episode(1, 0, "ann", "Ann", "top", 10, 1800, local_stopped=0.5, assumed="main: a guess")
    assert Store(state / "log.sqlite").write(Run("later", 2e9, 1), [episode]) is None
    *kept, _, new = entries()
    assert kept == before
    assert (new["estimated_local_stopped_percent"], new["assumed"]) == (50, "main: a guess")


def test_version_1_log_with_the_optional_columns(tmp_path, radsafe):
    with sqlite3.connect(tmp_path / "log.sqlite") as database:
        database.executescript((V1.parent / "v1-optional-columns/log.sql").read_text())
    assert Store(tmp_path / "log.sqlite").write(Run("later", 2e9, 1), []) is None
    entry = json.loads(radsafe("log", "--state-dir", tmp_path, "--json")[1])[0]
    assert entry["estimated_worst_percent"] == entry["estimated_local_stopped_percent"] == 69.7
    assert "a peak power of 50 W" in entry["assumed"]


async def test_version_1_log_with_the_optional_tables(tmp_path):
    with sqlite3.connect(tmp_path / "log.sqlite") as database:
        database.executescript((V1.parent / "v1-optional-tables/log.sql").read_text())
    book = Logbook(tmp_path, {"position": position(0, up=5)})
    book.now += DAY
    await book.start()
    assert [(each.kind, each.duration_s) for each in book.entries("job", "transmit", "exposure")][:3] == [
        ("job", 240),
        ("transmit", 620),
        ("exposure", 20),
    ]
    assert [each.message.partition(" m.")[0] for each in book.entries("configuration")] == [
        "For main radar, changed antenna height from 4 m to 4.1",
        "For main radar, changed antenna height from 4.1 m to 5",
    ]


def test_a_radar_keeps_the_distances_that_a_release_gave_it(config_file, radsafe):
    for line in (V1.parent / "distances.jsonl").read_text().splitlines():
        released = json.loads(line)
        now = json.loads(radsafe("zones", config_file(json.dumps(released["file"])), "--json")[1])
        assert {key: now["radars"]["main"][key] for key in released["radar"]} == released["radar"], line
        # The swept circle was then a ball, and is now a disc.
        config = load(config_file(json.dumps(released["file"])))
        antenna = config.radars["main"].antenna()
        ball = antenna.shaped(antenna.swept_m, antenna.swept_m, None)
        of_the_ball = round(100 * worst_exposure([ball], config.zones["below"].shape()), 1)
        percent = now["zones"]["below"]["public_percent"]
        assert max(percent, of_the_ball) == released["percent_below"], line
        assert not now["radars"]["main"]["estimated"]


def test_version_1_recording(radsafe):
    _, output = radsafe("replay", V1 / "boat.yaml", V1 / "recording.jsonl", "--json")
    changes = [json.loads(line) for line in output.splitlines()]
    last = {
        each["path"].removeprefix("notifications.radsafe."): (each["state"], each["method"])
        for each in changes
    }
    assert last["exposure.guest"] == ("alarm", [])
    assert last["exposure.top"] == ("alarm", ["visual", "sound"])
    assert last["exposure.lost"] == last["test.alarm"] == ("normal", [])


def only_the_keys_of(released, now):
    """A later release may add keys, which the earlier one ignores."""
    if not isinstance(released, dict):
        return now
    return {key: only_the_keys_of(each, now[key]) for key, each in released.items()}


def assert_that_it_opens_whole(released):
    """Version 3 differs from version 2 only in these names."""
    text = json.dumps(released["state"] | {"version": 3})
    expected = json.loads(text.replace('"RadarSignal {', '"radar {').replace('"Sensor {', '"sensor {'))
    assert only_the_keys_of(expected, saved(Presence.model_validate(released).restore().state)) == expected


async def test_version_2_of_the_monitor_s_state(tmp_path):
    folder = shutil.copytree(V1.parent / "state-v2", tmp_path / "state")
    released = json.loads((folder / "presence.json").read_text())
    assert_that_it_opens_whole(released)
    hub = Service(load(folder / "boat.yaml"), folder).hub
    hub.submit(SignalKMessage(message({"breaker": False})))
    assert {each.key for each in hub.active() if each.sounding} >= {
        "exposure.guest",
        "exposure.top",
        "exposure.arch",
        "fault.tag.guest",
    }
    assert hub.status().people["mate"].dismissed


async def test_version_1_of_what_failed_commissioning_still_names_the_same_inputs(tmp_path):
    folder = shutil.copytree(V1.parent / "commissioning-v1", tmp_path / "state")
    config = load(folder / "boat.yaml")
    assert list(input_keys(config).values()) == peek(folder / "commissioning.json", Commissioning).failed
    assert {each.key for each in Service(config, folder).hub.active()} >= {
        "fault.commission.radars.main",
        "fault.commission.zones.top",
        "fault.commission.people.ann",
    }


def test_the_radars_that_were_heard_and_a_recording_of_their_datagrams():
    folder = V1.parent / "radar-network"
    released = json.loads((folder / "presence.json").read_text())
    assert_that_it_opens_whole(released)
    changes = replay(load(folder / "boat.yaml"), folder / "recording.jsonl", pytest.fail)
    assert [(each.t, each.key) for each in changes if each.sounding] == [
        (0, "exposure.top"),
        (1, "power.main"),
        (2, "exposure.top"),
    ]


def test_jobs_that_are_under_way_and_a_recording_of_them():
    folder = V1.parent / "jobs"
    released = json.loads((folder / "presence.json").read_text())
    assert_that_it_opens_whole(released)
    changes = replay(load(folder / "boat.yaml"), folder / "recording.jsonl", pytest.fail)
    assert [each.message.partition(": ")[2] for each in changes] == [
        f"{who} at top" for who in ("Ann", "Ann and another", "someone", "someone")
    ]


async def test_version_3_of_the_state_and_version_2_of_what_failed_commissioning(tmp_path):
    folder = shutil.copytree(V1.parent / "state-v3", tmp_path / "state")
    assert_that_it_opens_whole(json.loads((folder / "presence.json").read_text()))
    monitor = Service(load(folder / "boat.yaml"), folder).hub.monitor
    doubts = {place[2]: doubt for place, doubt in monitor.trust.doubts.items()}
    assert doubts == {"state": "lost", "powered": "failed", "occupied_when": "failed"}
    assert {"exposure.top", "fault.damaged.presence"} <= monitor.annunciator.active.keys()


@pytest.mark.parametrize("has_gone", [False, True])
async def test_proofs_and_an_unread_warning(tmp_path, has_gone):
    folder = shutil.copytree(V1.parent / "proofs", tmp_path / "state")
    config = load(folder / "boat.yaml")
    assert_that_it_opens_whole(json.loads((folder / "presence.json").read_text()))
    assert [each.words for each in results_in(folder).standings(config).values()] == [
        "Not proved yet, so it is not trusted.",
        "Proved on 25 December 2026.",
    ]
    assert Guided(folder).state("")["warning"].startswith("STOP.")
    if has_gone:
        (folder / "commissioning.json").unlink()
    hub = Service(config, folder).hub
    hub.submit(MqttMessage("i3", '{"event": "S", "event_cnt": 7}'))
    assert {each.key for each in hub.active()} == {"fault.commission.radars.main"}


@pytest.mark.parametrize("state_is_lost", [False, True])
async def test_a_breaker_that_was_shown_to_be_wrong(tmp_path, state_is_lost):
    folder = shutil.copytree(V1.parent / "disproved", tmp_path / "state")
    text = (folder / "presence.json").read_text()
    assert_that_it_opens_whole(json.loads(text))
    if state_is_lost:
        (folder / "presence.json").write_text(text[: text.index('"state"')])
    hub = Service(load(folder / "boat.yaml"), folder).hub
    assert hub.monitor.state.radars.disproved == {
        each.supply_key for each in hub.monitor.radars.by_id.values()
    }
