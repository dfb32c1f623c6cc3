"""An input that commissioning has proved wrong."""

import pytest

from signalk_radsafe.config.inputs import input_keys
from signalk_radsafe.monitor.events import Distrust, Isolate, Mark
from tests.support.timeline import FAR, INSIDE, RADAR, STATE, TOP, ApiTimeline, Timeline

BREAKER = {"state": "always", "powered": {"path": "breaker"}}
FAULT = "fault.commission.radars.main"


def distrust(line, *place):
    line.feed(Distrust([input_keys(line.config)[place]]))


@pytest.mark.parametrize("away_s", [1, None], ids=["restart", "boot"])
def test_a_breaker_that_failed_proves_nothing_until_it_is_changed(away_s):
    line = Timeline(BREAKER, zones={"top": TOP})
    line.send({"breaker": False})
    assert line.status.summary == "clear"
    distrust(line, "radars", "main", "powered")
    assert (line.status.summary, line.keys, line.sounding) == ("unknown", {FAULT}, set())
    line.feed(Mark("top", True))
    stored, failed = line.stored(away_s), line.monitor.state.failed_inputs
    line.feed(stored)
    line.send({"breaker": False})
    assert (line.sounding, line.monitor.state.failed_inputs) == ({"exposure.top"}, failed)

    line.reload(radars={"renamed": RADAR | BREAKER}, zones={"top": TOP})
    assert "fault.commission.radars.renamed" in line.keys
    line.reload({"state": "always", "powered": {"path": "breaker", "equals": False}}, zones={"top": TOP})
    line.send({"breaker": True})
    assert line.keys == set()
    line.reload(BREAKER, zones={"top": TOP})
    assert line.keys == {FAULT, "exposure.top"}
    line.feed(Distrust([]))
    line.send({"breaker": False})
    assert line.keys == set()


@pytest.mark.parametrize(
    ("failed", "edited", "is_trusted"),
    [
        ({}, {"true_for": ["on", "closed"], "false_for": ["off"]}, False),
        ({}, {"equals": "transmit"}, False),
        ({}, {"above": 0.5}, False),
        ({"equals": "open"}, {"true_for": ["open", "ajar"], "false_for": ["shut"]}, False),
        ({}, {"source": "panel.1"}, False),
        ({}, {"below": 0.5}, True),
        ({"equals": "open"}, {"equals": "shut"}, True),
        (
            {"true_for": ["open"], "false_for": ["ajar"]},
            {"true_for": ["open", "ajar"], "false_for": ["shut"]},
            True,
        ),
        ({"above": 3}, {"above": 2}, True),
    ],
)
@pytest.mark.parametrize("place", [("radars", "main", "powered"), ("zones", "top", "occupied_when", 0)])
def test_an_edit_that_reads_the_same_values_in_the_same_way_needs_a_new_test(
    place, failed, edited, is_trusted
):
    def boat(settings):
        signal = {"path": "device"} | settings
        if place[0] == "radars":
            return {"radar": {"state": "always", "powered": signal}}
        return {"zones": {"top": TOP | {"occupied_when": signal}}}

    line = Timeline(**boat(failed))
    distrust(line, *place)
    line.reload(**boat(edited))
    assert (f"fault.commission.{place[0]}.{place[1]}" not in line.keys) == is_trusted


def test_a_breaker_that_reads_backwards_does_not_refuse_the_owner_s_word():
    line = Timeline(BREAKER, zones={"top": TOP})
    distrust(line, "radars", "main", "powered")
    line.send({"breaker": True})
    line.feed(Isolate("main", True))
    line.feed(Mark("top", True))
    assert (line.keys, line.sounding) == ({FAULT, "standby.top"}, set())


@pytest.mark.parametrize("kind", [Timeline, ApiTimeline])
def test_a_state_that_failed_can_show_danger_and_never_safety(kind):
    line = kind(zones={"top": TOP})
    distrust(line, "radars", "main", "state")
    line.feed(Mark("top", True))
    for power, state in ((1, "unknown"), (2, "transmit")):
        line.send({STATE: power == 2}) if kind is Timeline else line.poll(a=power)
        assert (line.status.radars["main"].state, line.sounding) == (state, {"exposure.top"})


def test_the_radar_s_other_input_is_still_believed():
    line = Timeline({"powered": {"path": "breaker"}}, zones={"top": TOP})
    distrust(line, "radars", "main", "powered")
    line.send({"breaker": False, STATE: "standby"})
    line.feed(Mark("top", True))
    assert line.keys == {FAULT, "standby.top"}


def test_a_sensor_or_a_tag_that_failed_is_a_fault_and_still_alarms():
    zones = {"top": TOP | {"occupied_when": {"path": "gate"}}}
    line = Timeline({"state": "always"}, zones=zones, people={"guest": {}})
    keys = input_keys(line.config)
    line.send({"gate": False})
    line.fix(FAR)
    gate, tag = keys["zones", "top", "occupied_when", 0], keys["people", "guest", "position"]
    for failed in ([tag], [gate], [gate, tag]):
        line.feed(Distrust(failed))
        assert line.status.zones["top"].unknown == (gate in failed)
    assert line.keys == {"fault.commission.zones.top", "fault.commission.people.guest"}
    line.send({"gate": True})
    line.stay(INSIDE, 1)
    assert line.sounding == {"exposure.top", "exposure.guest"}


def test_renaming_a_radar_or_latching_a_sensor_lifts_nothing():
    line = ApiTimeline(zones={"top": TOP | {"occupied_when": {"path": "gate"}}})
    line.feed(Distrust(list(input_keys(line.config).values())))
    zones = {"top": TOP | {"occupied_when": {"path": "gate", "latch": True}}}
    line.reload(radars={"other": RADAR | {"state": {"radar_api": "auto"}}}, zones=zones)
    assert line.keys >= {"fault.commission.radars.other", "fault.commission.zones.top"}
