"""Files that a release wrote. They are never edited: every later release must open them whole."""

import json
import shutil
import sqlite3
from pathlib import Path

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.history.records import Run
from signalk_radsafe.history.store import Store
from signalk_radsafe.service import Service
from signalk_radsafe.signalk.access import as_the_service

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
    assert hub.monitor.memory().model_dump(mode="json") == json.loads((V1 / "presence.json").read_text())
    assert as_the_service(config.signalk, state).token == "not-a-real-token"
    assert radsafe("pin", "--state-dir", state)[1].strip() == json.loads((V1 / "web.json").read_text())["pin"]


def test_version_1_log(state, radsafe):
    assert Store(state / "log.sqlite").write(Run("later", 2e9, 1), []) is None
    entries = json.loads(radsafe("log", "--state-dir", state, "--json")[1])
    peaks = {each["id"]: each["estimated_peak_percent"] for each in entries if each["kind"] == "exposure"}
    assert peaks == {"guest": 400, "lost": 900, "top": 900}
    assert {"acknowledged", "fault", "unmonitored"} <= {each["kind"] for each in entries}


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
