import pytest

from signalk_radsafe.monitor.events import Answer
from tests.support.radars import Quantum
from tests.support.timeline import NetworkTimeline

KEY, SPEED, STATE = "reminder.main", "navigation.speedOverGround", "navigation.state"
ANCHOR = {"navigation.anchor.position": {"latitude": 50.7, "longitude": -1.3}}


def run(line, seconds, values, state="transmit"):
    line.wait(seconds, lambda: (line.send(values), state and line.hear(Quantum(state))), every=5)
    return KEY in line.sounding


@pytest.fixture
def line():
    return NetworkTimeline({"remind_when_moored": True})


@pytest.mark.parametrize(
    ("values", "reminds"),
    [
        ({STATE: "moored"}, True),
        ({STATE: "moored", SPEED: 0.8}, True),
        ({SPEED: 0.1}, True),
        ({STATE: None, SPEED: 0, "navigation.anchor.position": None}, True),
        ({STATE: "anchored", SPEED: 0}, False),
        ({STATE: "motoring", SPEED: 0}, False),
        ({SPEED: 0, **ANCHOR}, False),
        ({SPEED: 0.8}, False),
        ({STATE: "moored", SPEED: 3}, False),
        ({SPEED: None}, False),
        ({}, False),
    ],
)
def test_it_sounds_after_ten_minutes_only_when_moored(line, values, reminds):
    assert not run(line, 595, values)
    assert run(line, 15, values) == reminds


def test_it_sounds_once_for_each_spell_of_transmitting(line):
    assert run(line, 610, {SPEED: 0})
    assert line.active[KEY].message == "Put the radar in standby: the boat is moored"
    line.feed(Answer("acknowledged"))
    assert not run(line, 1800, {SPEED: 0})
    assert len({each.occurrence for each in line.history}) == 1
    run(line, 5, {SPEED: 0}, "standby")
    assert line.keys == set()
    assert (run(line, 595, {SPEED: 0}), run(line, 15, {SPEED: 0})) == (False, True)


def test_the_ten_minutes_start_on_arrival_and_outlast_a_wild_speed(line):
    run(line, 900, {SPEED: 3})
    assert not run(line, 300, {SPEED: 0})
    run(line, 5, {SPEED: 1.2})
    assert (run(line, 280, {SPEED: 0}), run(line, 30, {SPEED: 0})) == (False, True)


@pytest.mark.parametrize(
    ("radar", "heard"),
    [
        ({"remind_when_moored": True}, None),
        ({"remind_when_moored": True, "state": "always", "powered": {"path": "breaker"}}, None),
        ({"remind_when_moored": True, "state": {"radar_api": "auto"}}, None),
        ({}, "transmit"),
    ],
)
def test_it_is_quiet_unless_it_was_asked_for_and_the_radar_is_known_to_transmit(radar, heard):
    assert not run(NetworkTimeline(radar), 700, {STATE: "moored", "breaker": True}, heard)
