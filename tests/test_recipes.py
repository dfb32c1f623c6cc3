"""The manual's recipes, fed what each device sends."""

import re
from pathlib import Path

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.monitor.events import Mark
from tests.support.timeline import Timeline

DOCS = Path(__file__).parent.parent / "docs"
RADAR = "radars: {main: {position: {forward: 6, starboard: 0, up: 4}, model: Furuno 1734C, state: always}}\n"
ZONE = "zones: {hardtop: {box: {forward: [4.5, 7], starboard: [-1, 1], up: [3.4, 5.4]}}}\n"
ALARM = {"exposure.hardtop"}


@pytest.fixture
def recipe(config_file):
    def timeline(page, heading, rest):
        snippet = re.search(rf"# {heading}\n.*?```yaml\n(.*?)```", (DOCS / page).read_text(), re.S)[1]
        return Timeline(**load(config_file(snippet + rest)).model_dump(exclude_unset=True))

    return timeline


@pytest.mark.parametrize(
    ("topic", "nobody", "someone", "availability", "dead"),
    [
        ("hardtop/sensor/target_count/state", "0", ["1", "3"], "hardtop/status", "offline"),
        (
            "zigbee2mqtt/hardtop",
            {"state": "none"},
            [{"state": "move"}, {"state": "presence"}],
            "zigbee2mqtt/hardtop/availability",
            {"state": "offline"},
        ),
        ("frigate/hardtop/person", "0", ["1", "2"], "frigate/available", "stopped"),
    ],
)
def test_a_sensor(recipe, topic, nobody, someone, availability, dead):
    line = recipe("sensors.md", "Motion sensors and cameras", RADAR)
    line.mqtt(availability, "online", retain=True)
    for payload in someone:
        line.mqtt(topic, payload)
        assert line.keys == ALARM
        line.mqtt(topic, nobody)
        line.wait(3600)
        assert line.keys == set()
    line.mqtt(availability, dead)
    assert line.keys == {"fault.sensor.hardtop"}


def test_a_tasmota_relay(recipe):
    line = recipe("radar-state.md", "A Tasmota relay", ZONE)
    line.mqtt("stat/radar/POWER", "OFF", retain=True)
    line.mqtt("tele/radar/LWT", "Online", retain=True)
    line.feed(Mark("hardtop", True))
    line.wait(86400)
    assert line.history == []
    line.mqtt("stat/radar/POWER", "ON")
    assert line.keys == ALARM
    line.mqtt("stat/radar/POWER", "OFF")
    line.mqtt("tele/radar/LWT", "Offline")
    assert line.keys == ALARM | {"fault.radar.main"}


def test_a_victron_shunt(recipe):
    line = recipe("radar-state.md", "A Victron shunt", ZONE)
    line.feed(Mark("hardtop", True))
    for amperes, keys in (
        (0.01, set()),
        (-1.2, {"standby.hardtop", "power.main"}),
        (-3.8, ALARM),
        (0, set()),
    ):
        line.wait(6, lambda amperes=amperes: line.send({"electrical.batteries.radar.current": amperes}))
        assert line.keys == keys


@pytest.mark.parametrize(
    ("topic", "event", "other"),
    [
        ("zigbee2mqtt/ladder", {"action": "single"}, {"action": ""}),
        (
            "tele/rfbridge/RESULT",
            {"RfReceived": {"Data": "A1B2CE"}},
            {"RfReceived": {"Data": "77F00A"}},
        ),
    ],
)
def test_a_device_that_reports_events(recipe, topic, event, other):
    line = recipe("sensors.md", "Gates and buttons", RADAR)
    line.mqtt(topic, other)
    assert line.keys == set()
    line.mqtt(topic, event)
    line.mqtt(topic, other)
    line.wait(3600)
    assert line.keys == ALARM
    line.feed(Mark("hardtop", False))
    assert line.keys == set()
