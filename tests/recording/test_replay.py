import json
from pathlib import Path

import pytest

from signalk_radsafe.config.schema import Config
from signalk_radsafe.errors import UserError
from signalk_radsafe.intake.messages import MqttMessage, SignalKMessage
from signalk_radsafe.recording import recorder
from signalk_radsafe.recording.recorder import Recorder
from signalk_radsafe.runtime.hub import Hub
from tests.support.processes import eventually
from tests.support.timeline import FAR, INSIDE, boat, message, position

RANGE = {"topic": "espresense/devices/phone/top", "field": "distance", "below": 3}
TOP = {"box": {"forward": [1, 3], "starboard": [-1, 1], "up": [3, 5]}, "occupied_when": RANGE}
BOAT = boat({"state": "always"}, zones={"top": TOP})


def fix(t, forward):
    return json.dumps({"t": t, "signalk": message({"crew.guest.position": position(forward)})}) + "\n"


@pytest.fixture
def replay(config_file, radsafe):
    def run(recording):
        file = recording if isinstance(recording, Path) else config_file(recording, "run.jsonl")
        status, output = radsafe("replay", config_file(json.dumps(BOAT)), file, "--json")
        changes = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
        return status, [(each["t"], each["path"].split(".", 2)[2], each["state"]) for each in changes], output

    return run


def test_a_recording_cut_short_still_replays(replay):
    status, changes, output = replay(
        fix(0.1, INSIDE) + fix(1, FAR) + fix(2, FAR) + fix(3.5, FAR) + fix(5, INSIDE)[:40] + "\0" * 99
    )
    assert (status, changes) == (0, [(0.1, "exposure.guest", "alarm"), (3.5, "exposure.guest", "normal")])
    assert "run.jsonl:5: Skipped" in output


@pytest.mark.parametrize(
    "bad", ['{"t": NaN}', '{"t": 1, "mark": 3}', '{"t": 1, "new": 1}', "[]", '{"t": 1e99}']
)
def test_a_bad_line_is_named_and_skipped(replay, bad):
    _, changes, output = replay(f"{bad}\n{fix(2, INSIDE)}")
    assert changes == [(2, "exposure.guest", "alarm")]
    assert "run.jsonl:1: Skipped" in output


@pytest.mark.parametrize(
    "value", ["[" * 40 + "]" * 40, "[" * 9999 + "]" * 9999, f'"{"x" * 3_000_000}"'], ids=len
)
def test_a_line_past_a_limit_is_refused_as_it_is_live(replay, value):
    _, changes, _ = replay(f'{{"t": 1, "signalk": {value}}}\n{fix(2, INSIDE)}')
    assert [key for _, key, _ in changes] == ["fault.input.signalk", "exposure.guest"]


@pytest.mark.parametrize(
    ("text", "words"), [("radars: {}", "no recording"), ('{"t": 0, "radsafe_recording": 2}', "Upgrade")]
)
def test_what_is_not_our_recording_is_refused(replay, text, words):
    status, _, output = replay(text)
    assert (status, words in output) == (2, True)


async def test_a_second_run_is_added_after_a_power_cut_and_holds_no_secret(tmp_path, replay):
    file = tmp_path / "run.jsonl"
    for _ in range(2):
        hub = Hub(Config.model_validate(BOAT))
        recording = Recorder(file, hub)
        hub.submit(MqttMessage(RANGE["topic"], '{"id": "irk:0123abcd", "irk": "0123abcd", "distance": 2.05}'))
        await recording.close()
        file.write_text(file.read_text() + '{"t": 9, "sig')
    assert [key for _, key, _ in replay(file)[1]] == ["exposure.top"] * 2
    assert "0123abcd" not in file.read_text()


async def test_recording_stops_at_its_limit_and_monitoring_goes_on(tmp_path, monkeypatch):
    monkeypatch.setattr(recorder, "MOST_BYTES", 1000)
    hub = Hub(Config.model_validate(BOAT))
    recording = Recorder(tmp_path / "run.jsonl", hub)
    for forward in [FAR] * 4 + [INSIDE] * 20:
        hub.submit(SignalKMessage(message({"crew.guest.position": position(forward)})))
    await eventually(lambda: {each.key for each in hub.active()} == {"exposure.guest", "fault.recording"})
    await recording.close()
    assert 800 < (tmp_path / "run.jsonl").stat().st_size <= 1000


async def test_another_kind_of_file_is_never_written_to(config_file):
    with pytest.raises(UserError, match="not a recording"):
        Recorder(config_file("radars: {}"), Hub(Config.model_validate(BOAT)))


@pytest.mark.parametrize(("first", "key"), [({}, "standby"), ({"radsafe_recording": 1}, "exposure")])
def test_the_radar_api_counts_as_up_only_in_a_recording_written_by_hand(config_file, radsafe, first, key):
    lines = [{"t": 0} | first, {"t": 0, "signalk": message({"radars.a.controls.power": {"value": 1}})}]
    recording = config_file("".join(f"{json.dumps(line)}\n" for line in lines) + fix(60, INSIDE), "run.jsonl")
    _, output = radsafe("replay", config_file(json.dumps(boat({"state": {"radar_api": "auto"}}))), recording)
    assert f"{key}.guest" in output
