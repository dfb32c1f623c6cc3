"""The owner's word that a radar is switched off."""

import json

import pytest

from signalk_radsafe.monitor.events import Answer, Isolate, Link, Mark
from tests.support.timeline import FAR, INSIDE, NEAR, RADAR, ApiTimeline, boat, position

ZONES = {
    "top": {"box": {"forward": [1, 3], "starboard": [-1, 1], "up": [3, 5]}},
    "bow": {"box": {"forward": [10, 12], "starboard": [-1, 1], "up": [1, 3]}},
}
ALWAYS, API = {"state": "always"}, {"state": {"radar_api": "auto"}}
SHUNT = {"state": {"path": "x", "above": 2.5}}
OFF, ON_AGAIN = Isolate("main", True), Isolate("main", False)


def aloft(radar=ALWAYS, **sections):
    line = ApiTimeline(radar, zones=ZONES, **sections)
    line.feed(Mark("top", True))
    return line


def holds(line):
    return line.status.radars["main"].isolation is not None


def remarks(line):
    return [(each.kind, each.message) for each in line.monitor.state.radars.isolations.remarks]


@pytest.mark.parametrize("radar", [ALWAYS, API, SHUNT, ALWAYS | {"powered": {"path": "x"}}])
def test_a_whole_job_aloft_is_silent_and_says_do_not_transmit(radar):
    line = aloft(radar)
    line.wait(70)
    assert "exposure.top" in line.sounding
    line.feed(OFF)
    line.history.clear()
    line.wait(2 * 3600)
    assert (line.keys, line.history) == ({"standby.top"}, [])
    assert (line.active["standby.top"].message[:15], line.sounding) == ("Do not transmit", set())


def test_given_first_it_lets_a_tag_climb_with_no_sound():
    line = ApiTimeline(ALWAYS)
    line.feed(OFF)
    line.walk(FAR, INSIDE)
    line.wait(600)
    assert "standby.guest" in line.keys
    assert not any(change.audible for change in line.history)


def says(value, **more):
    return lambda line: line.send({"x": value}, **more)


SIGNS_OF_LIFE = {
    **{
        f"api {power}": (API, lambda line, power=power: line.poll(nav=power), "nav") for power in (1, 2, 3, 4)
    },
    "cached transmit": (
        API,
        lambda line: line.send({"radars.nav.controls.power": {"value": 2}}, cached=True),
        "nav",
    ),
    "a renamed id": ({"state": {"radar_api": "old"}}, lambda line: line.poll(nav=2), "nav"),
    "an id that no radar claims": (ALWAYS, lambda line: line.poll(nav=1), "nav"),
    "a transmit current": (SHUNT, says(4), "x"),
    "a standby current": (SHUNT, says(1), "x"),
    "a reversed current": (SHUNT, says(-1), "x"),
    "a reversed supply": (ALWAYS | {"powered": {"path": "x", "above": 0.2}}, says(-1), "x"),
    "the word standby": ({"state": {"path": "x"}}, says("standby"), "x"),
    "a breaker": (ALWAYS | {"powered": {"path": "x"}}, says(1), "x"),
    "a cached breaker": (ALWAYS | {"powered": {"path": "x"}}, says(1, cached=True), "x"),
    "a relay that was said to be offline": (
        ALWAYS | {"powered": {"topic": "x", "available": {"topic": "up"}}},
        lambda line: (line.mqtt("up", "offline"), line.mqtt("x", "ON")),
        "x",
    ),
}


@pytest.mark.parametrize("name", SIGNS_OF_LIFE)
def test_a_sign_of_life_refuses_it_with_the_reason(name):
    radar, stir, witness = SIGNS_OF_LIFE[name]
    line = aloft(radar)
    stir(line)
    before = line.keys
    line.feed(OFF)
    ((kind, reason),) = remarks(line)
    assert (holds(line), line.keys, kind) == (False, before, "isolation refused")
    assert witness in reason.split()


@pytest.mark.parametrize("name", SIGNS_OF_LIFE)
def test_a_sign_of_life_ends_it_at_once_and_for_good(name):
    radar, stir, _ = SIGNS_OF_LIFE[name]
    line = aloft(radar)
    line.feed(OFF)
    line.wait(100.1)
    stir(line)
    assert (holds(line), remarks(line)[-1][0]) == (False, "isolation ended")
    line.wait(100)
    assert "exposure.top" in line.sounding


@pytest.mark.parametrize(
    ("radar", "report"),
    [
        (API, lambda line: line.poll(nav=0)),
        (API, lambda line: line.poll()),
        (SHUNT, says(-0.03)),
        (SHUNT, says(None)),
        (SHUNT | {"powered": {"path": "x", "above": 1.1}}, says(0.3)),
        ({"state": {"radar_api": "nav"}}, lambda line: line.poll(nav=0, unlisted=2)),
        ({"state": {"path": "x"}}, says("off")),
        (ALWAYS | {"powered": {"path": "x"}}, says(0)),
        (ALWAYS | {"powered": {"path": "x", "equals": 0}}, says(1)),
        (ALWAYS | {"powered": {"path": "x"}}, lambda line: line.feed(Link("signalk", False))),
    ],
)
def test_what_an_unpowered_radar_sends_is_no_sign_of_life(radar, report):
    line = aloft(radar)
    report(line)
    line.feed(OFF)
    line.wait(100, lambda: report(line))
    assert (holds(line), line.keys) == (True, {"standby.top"})


def test_it_outranks_old_data_and_not_fresh_data():
    line = aloft(ALWAYS | {"powered": {"path": "x"}})
    line.send({"x": 1})
    for seconds, taken in ((50, False), (11, True)):
        line.wait(seconds)
        line.feed(OFF)
        assert holds(line) == taken


def test_it_is_taken_once_mayara_has_noticed_the_cut():
    line = aloft(API)
    line.poll(nav=2)
    line.wait(5, lambda: line.poll(nav=0))
    line.feed(OFF)
    assert line.keys == {"standby.top"}


@pytest.mark.parametrize("job_s", [0, 3600])
def test_it_lapses_five_minutes_after_the_last_person_has_left(job_s):
    line = ApiTimeline(ALWAYS, zones=ZONES)
    line.feed(Mark("bow", True))
    line.feed(OFF)
    if job_s:
        line.wait(299)
        line.feed(Mark("top", True))
        line.wait(job_s)
        line.feed(Mark("top", False))
    line.wait(299)
    assert line.status.radars["main"].isolation == (1, False)
    line.wait(1)
    assert (holds(line), "5 minutes" in remarks(line)[-1][1]) == (False, True)
    line.feed(Mark("top", True))
    assert line.sounding == {"exposure.top"}


def test_someone_who_is_near_or_was_lost_there_keeps_it_in_force():
    line = ApiTimeline(ALWAYS)
    line.feed(OFF)
    line.stay(NEAR, 400, every=1)
    line.wait(400)
    assert (holds(line), line.sounding) == (True, set())
    line.stay(FAR, 310, every=1)
    assert not holds(line)


def test_it_lapses_after_eight_hours_whatever_happens():
    line = aloft()
    line.feed(Answer("acknowledged"))
    line.feed(OFF)
    line.wait(7 * 3600, lambda: line.feed(OFF), every=3600)
    line.wait(3599)
    assert line.status.radars["main"].isolation == (1, True)
    line.wait(1)
    assert (line.sounding, "8 hours" in remarks(line)[-1][1]) == ({"exposure.top"}, True)


def test_withdrawn_it_alarms_at_once():
    line = aloft()
    line.feed(OFF)
    line.feed(ON_AGAIN)
    line.feed(ON_AGAIN)
    assert (line.keys, line.sounding) == ({"exposure.top"}, {"exposure.top"})
    assert [kind for kind, _ in remarks(line)] == ["isolated", "isolation ended"]


def reload(line, **sections):
    line.reload(ALWAYS, zones=ZONES, **sections)


def test_it_survives_a_reload_with_its_time_and_not_a_restart():
    line = aloft()
    line.feed(OFF)
    line.wait(3600)
    reload(line, name="Renamed")
    assert (line.states("standby.top"), line.status.radars["main"].isolation) == (["alert"], (7 * 3600, True))
    line.restart()
    assert line.sounding == {"exposure.top"}


def test_it_does_not_come_back_with_a_radar_that_left_the_file():
    line = aloft()
    line.feed(OFF)
    reload(line, radars={"other": RADAR | ALWAYS})
    reload(line)
    assert (line.sounding, remarks(line)[-1][0]) == ({"exposure.top"}, "isolation ended")


def test_it_speaks_for_one_radar_only():
    line = aloft(radars={"main": RADAR | ALWAYS, "aft": RADAR | ALWAYS | {"position": position(-1)}})
    line.feed(Isolate("no such radar", True))
    line.feed(OFF)
    assert line.sounding == {"exposure.top"}
    line.feed(Isolate("aft", True))
    assert line.keys == {"standby.top"}


def test_the_interlock_takes_no_credit_for_it():
    line = aloft(API | {"interlock": "always"})
    line.poll(nav=2)
    line.wait(10)
    line.feed(OFF)
    assert line.keys == {"standby.top"}


def test_a_recording_holds_it(config_file, radsafe):
    lines = [
        {"t": 1, "mark": {"zone": "top", "occupied": True}},
        {"t": 2, "isolate": {"radar": "main", "isolated": True}},
        {"t": 3, "isolate": {"radar": "main", "isolated": False}},
    ]
    recording = config_file("\n".join(map(json.dumps, lines)), "day.jsonl")
    _, output = radsafe("replay", config_file(json.dumps(boat(ALWAYS, zones=ZONES))), recording, "--json")
    raised = [(each["t"], each["state"]) for each in map(json.loads, output.splitlines()) if each["method"]]
    assert raised == [(1, "alarm"), (2, "alert"), (3, "alarm")]


@pytest.mark.parametrize(
    ("radar", "counts_s"), [(API, 4.5), ({"state": {"path": "state"}}, 60)], ids=["mayara", "signal"]
)
def test_a_sign_of_power_that_was_cut_off_refuses_it_for_as_long_as_the_manual_says(radar, counts_s):
    line = aloft(radar)
    line.poll(nav=1) if radar is API else line.send({"state": "standby"})
    line.feed(Link("signalk", up=False))
    for wait_s, is_taken in ((counts_s - 0.5, False), (1, True)):
        line.wait(wait_s)
        line.feed(OFF)
        assert holds(line) == is_taken
