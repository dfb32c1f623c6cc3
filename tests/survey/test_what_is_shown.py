import json
import re
from datetime import date

import pytest

from signalk_radsafe.config.inputs import input_keys
from signalk_radsafe.config.load import load
from signalk_radsafe.runtime.commissioning_file import note_result
from signalk_radsafe.storage.commissioning import Proof
from signalk_radsafe.web.view import view
from tests.support.timeline import FAR, RADAR, TOP, Timeline, boat

DECK = {"box": {"forward": [8, 10], "starboard": [-1, 1], "up": [0, 2]}}
GATE = {"occupied_when": {"path": "gate"}}
IN_METRES = re.compile(r"\d m\b")


@pytest.fixture
def file(config_file):
    return lambda radar=None, **sections: config_file(json.dumps(boat(radar, **sections)))


@pytest.mark.parametrize(
    "radar", [RADAR, {"model": "HALO24", "safe_distance": None}], ids=["published", "estimated"]
)
def test_feet_hold_wherever_people_read_and_json_stays_in_metres(file, radsafe, tmp_path, radar):
    sections = {
        "zones": {"top": TOP, "deck": DECK},
        "hull": {"length_m": 12, "beam_m": 4},
        "people": {"guest": {"accuracy_m": 8}},
        "limits": "icnirp-1998",
    }
    as_json = radsafe("zones", file(radar, **sections), "--json")
    assert IN_METRES.search(radsafe("zones", file(radar, **sections))[1])
    feet = file(radar, **sections, units="feet")
    radsafe("report", feet, "-o", tmp_path / "report.html")
    # The sums are in metres, as the formulas are, and the report says so.
    report = re.sub(r"Working, in metres.*?</ul>", "", (tmp_path / "report.html").read_text(), flags=re.S)
    line = Timeline(radar, **sections, units="feet")
    line.fix(FAR + 9)
    page = json.dumps(view(line.config, line.status, "run"))
    for text in (radsafe("zones", feet)[1], radsafe("check", feet)[1], report, page):
        assert (IN_METRES.findall(text), " ft" in text) == ([], True)
    assert radsafe("zones", feet, "--json") == as_json


def test_a_distance_in_feet_is_never_rounded_down(file, radsafe):
    assert "9.9 ft" in radsafe("zones", file(units="feet"))[1]


@pytest.mark.parametrize("guessed", [True, False])
def test_a_guess_is_called_one_in_the_report_and_on_the_notice(file, radsafe, tmp_path, guessed):
    named = file(zones={"top": TOP | {"guessed": guessed}, "deck": DECK})
    radsafe("report", named, "-o", tmp_path / "report.html")
    report, notice = (tmp_path / "report.html").read_text().split('<section class="notice">')
    for text in (report, notice, radsafe("zones", named)[1], radsafe("check", named)[1]):
        assert ("top are guessed" in text) == guessed


@pytest.mark.parametrize(
    ("sections", "said"),
    [
        ({"zones": {"top": TOP, "deck": DECK | GATE}}, ["The sensor at deck can never"]),
        ({"zones": {"deck": DECK | GATE | {"keep_out": True}}}, []),
        ({"zones": {"top": TOP | GATE}}, []),
        ({"zones": {"deck": DECK}}, ["Nothing can"]),
        ({}, ["Nothing can"]),
        ({"zones": {"deck": DECK}, "people": {"guest": {}}}, []),
    ],
)
def test_check_names_what_can_never_alarm(file, radsafe, sections, said):
    assert re.findall("Note: (.*) raise the alarm", radsafe("check", file(**sections))[1]) == said


def test_the_report_and_the_doctor_say_which_inputs_are_proved(config_file, radsafe, tmp_path):
    sensors = [
        {"path": "<b>", "needs_proof": True},
        {"path": "gate", "needs_proof": True},
        {"path": "by.hand"},
    ]
    places = {"signalk": {"url": "127.0.0.1:1"}, "web": {"listen": "127.0.0.1:1"}}
    file = config_file(
        json.dumps(boat({"state": "always"}, zones={"top": TOP | {"occupied_when": sensors}}, **places))
    )
    key = input_keys(load(file))["zones", "top", "occupied_when", 1]
    note_result(tmp_path, load(file), key, Proof(on=date(2026, 5, 3)))
    radsafe("report", file, "--state-dir", tmp_path, "-o", tmp_path / "report.html")
    rows = re.findall(r"s sensor, (.*?)</td><td.*?>(.*?)[,.]", (tmp_path / "report.html").read_text())
    assert rows == [
        ("&lt;b&gt;", "Not proved yet"),
        ("gate", "Proved on 3 May 2026"),
        ("by.hand", "No test is on record"),
    ]
    assert (
        radsafe("doctor", file, "--state-dir", tmp_path, "--wait", "0")[1].count("sensor: not proved yet")
        == 1
    )
