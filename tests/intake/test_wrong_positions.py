"""Positions that are well formed, and wrong."""

import math

import pytest

from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.events import Dismiss
from tests.support.tagged import SOURCES, Tagged
from tests.support.timeline import FAR, INSIDE, Timeline, position

FAULT = "fault.tag.guest"
HULL = {"hull": {"length_m": 12, "beam_m": 4}}


@pytest.fixture(params=SOURCES)
def kind(request):
    return request.param


@pytest.mark.parametrize("scale", [39.37, 100, 1000])
@pytest.mark.parametrize("sections", [HULL, {}], ids=["hull", "no hull"])
def test_the_wrong_unit_clears_nothing_and_is_named_however_patient_the_file(kind, sections, scale):
    line = Tagged(kind, sections, {"lost_after_s": 300})
    line.jitter(INSIDE, 5)
    line.jitter(INSIDE, 11, scale=scale)
    assert line.sounding == {"exposure.guest", FAULT}
    assert "unit" in line.active[FAULT].message
    line.jitter(FAR, 4)
    assert line.keys == set()


@pytest.mark.parametrize(("scale", "hint"), [(1000, "unit: mm."), (100, "unit: cm or mm.")])
def test_the_fault_suggests_the_unit(scale, hint):
    line = Tagged("json", HULL, unit="m")
    line.jitter(7, 11, scale=scale / 100)
    assert line.active[FAULT].fix.endswith(hint)


@pytest.mark.parametrize("scale", [0.01, 0.001])
def test_a_unit_that_shrinks_the_boat_to_a_point_clears_nothing(kind, scale):
    line = Tagged(kind)
    line.jitter(INSIDE, 5)
    line.jitter(7, 11, scale=scale)
    assert line.keys == {"exposure.guest", FAULT}
    assert "unit" in line.active[FAULT].fix


def test_a_stranger_in_the_wrong_unit_is_a_fault_until_dismissed_but_not_from_the_cache():
    line = Timeline({"state": "always"})
    line.fix(7000, up=4000, who="gone", cached=True)
    line.stay(7000, 700, every=1, up=4000)
    assert (line.keys, line.states(FAULT)) == ({FAULT}, ["warn"])
    line.feed(Dismiss("guest"))
    line.stay(7000, 60, every=1, up=4000)
    assert line.keys == set()


@pytest.mark.parametrize(("forward", "up"), [(-25, 2), (120, 12), (5, 20)])
def test_the_quay_and_the_masthead_are_no_error(kind, forward, up):
    line = Tagged(kind, HULL)
    line.jitter(forward, 30, up=up)
    assert line.history == []


def test_inches():
    line = Tagged("json", unit="in")
    line.raw({"at": [100, -10, 200]})
    assert line.status.people["guest"].body == pytest.approx((2.54, 0.254, 3.88, 5.68))


@pytest.mark.parametrize("every", [0.1, 5, 30])
@pytest.mark.parametrize("stuck", [(0, 0, 0), (0, 0, 0.0003), (0.004, -0.002, 0.01), (0.05, 0, 0.1)])
def test_a_tag_stuck_at_almost_zero_clears_nothing(kind, every, stuck):
    line = Tagged(kind)
    line.jitter(INSIDE, 2 * every, every)
    line.wait(90, lambda: line.fix(*stuck), every)
    assert line.states("exposure.guest") == ["alarm"]
    assert line.active[FAULT].message == "Check on guest: tag stuck at zero"


def test_a_stated_accuracy_of_kilometres_neither_raises_nor_clears():
    clear, inside = Tagged("signalk"), Tagged("signalk")
    for line, forward in ((clear, FAR), (inside, INSIDE)):
        line.jitter(forward, 2)
        line.wait(11, lambda line=line: line.raw(position(FAR) | {"accuracy": 2200}))
        assert "coarse" in line.active[FAULT].message
    assert (clear.keys, inside.keys) == ({FAULT}, {FAULT, "exposure.guest"})


def pozyx(line, seconds, heights, every=0.1):
    line.wait(seconds, lambda: line.fix(line.rng.gauss(1, 0.04), up=heights()), every)


@pytest.mark.parametrize("up", [0, 0.3, 1, 9.5])
@pytest.mark.parametrize("every", [0.1, 2])
def test_a_pozyx_height_that_never_changes_is_no_height(up, every):
    line = Tagged("pozyx")
    pozyx(line, 3 * every, lambda: up, every)
    assert line.status.people["guest"].body.head == math.inf
    line.pipeline.reconfigure(Config.model_validate(line.config.model_dump(exclude_unset=True)))
    line.monitor = line.pipeline.monitor
    pozyx(line, 2 * every, lambda: up, every)
    line.wait(3)
    line.restart()
    pozyx(line, 10, lambda: up, every)
    assert "normal" not in line.states("exposure.guest")
    assert line.keys == {"exposure.guest"}


def test_a_pozyx_height_may_repeat_by_chance_but_not_for_long():
    line = Tagged("pozyx")
    pozyx(line, 2, lambda: line.rng.gauss(9.5, 0.05))
    pozyx(line, 0.4, lambda: 9.5)
    assert line.history == []
    pozyx(line, 1, lambda: 9.5)
    assert line.keys == {"exposure.guest"}
    pozyx(line, 4, lambda: line.rng.gauss(9.5, 0.05))
    assert line.keys == set()


@pytest.mark.parametrize("every", [10.02, 30, 100])
def test_a_tag_that_reports_slowly_when_still_is_lost_once_at_most(kind, every):
    line = Tagged(kind)
    for _ in range(3):
        line.jitter(FAR, 5)
        line.jitter(FAR, 10 * every, every)
    line.jitter(FAR, 2 * every, 2 * every)
    assert line.states(FAULT) == ["warn", "normal"]
    line.wait(2.3 * 2 * every)
    assert line.keys == {FAULT}


def test_a_slow_habit_does_not_excuse_a_tag_that_vanishes_on_the_move():
    line = Tagged("dwm1001")
    line.jitter(FAR, 300, 30)
    line.walk(FAR, 8)
    line.wait(10.5)
    assert line.keys == {FAULT}


@pytest.mark.parametrize("person", [{}, {"lost_after_s": 10}], ids=["default", "chosen"])
def test_one_outage_teaches_no_patience(person):
    line = Tagged("dwm1001", person=person)
    line.jitter(FAR, 2)
    line.jitter(FAR, 60, 60)
    line.jitter(FAR, 0 if person else 1)
    line.wait(10.5)
    assert line.keys == {FAULT}


@pytest.mark.parametrize("gaps", [(30, 0.1), (20, 20, 40), (180,)])
def test_nor_does_an_uneven_reporter_flap(gaps):
    line = Tagged("dwm1001")
    line.jitter(FAR, 1)
    for gap in gaps * 20:
        line.jitter(FAR, gap, gap)
    assert line.states(FAULT) == ["warn", "normal"]


def test_a_tag_that_streams_while_still_has_no_slow_habit():
    line = Tagged("dwm1001")
    line.jitter(FAR, 200, 100)
    line.jitter(FAR, 100, 100)
    line.jitter(FAR, 90)
    line.wait(10.5)
    assert line.keys == {FAULT}


def test_a_dismissed_tag_that_returns_in_the_wrong_unit_is_a_fault_again():
    line = Tagged("json")
    line.jitter(INSIDE, 1)
    line.wait(11)
    line.feed(Dismiss("guest"))
    line.jitter(INSIDE, 11, scale=1000)
    assert line.keys == {FAULT}


@pytest.mark.parametrize("turns", [[(7000,), (0, 0, 0)], [(0, 0, 0), (7000,)]])
def test_flaws_that_take_turns_are_one_steady_fault(turns):
    line = Tagged("json")
    line.wait(60, lambda: [line.fix(*each) for each in turns])
    assert ("unit" in line.active[FAULT].message) == (turns[0] == (7000,))
    assert line.states(FAULT) == ["warn"]


@pytest.mark.parametrize("every", [0.1, 2])
@pytest.mark.parametrize(
    "then",
    [
        lambda line: line.fix(0, 0, line.rng.gauss(9, 0.05)),
        lambda line: line.fix(line.rng.gauss(1, 0.05), 0, 9),
    ],
)
def test_pozyx_falling_back_to_zero_or_to_one_height_clears_nothing(every, then):
    line = Tagged("pozyx")
    line.jitter(INSIDE, 5 * every, every)
    line.wait(40, lambda: then(line), every)
    assert line.states("exposure.guest") == ["alarm"]
