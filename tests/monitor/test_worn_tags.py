"""Tags in a pocket, tags that report slowly, and people who are above a floor but not quite in the beam."""

import itertools
import random

import pytest

from signalk_radsafe.web.view import view
from tests.monitor.test_under_the_beam import SEATED, Watch
from tests.support.watch import ENTRY, FLOOR, ZONES

ALARM, WARNING = "exposure.guest", "approach.guest"
STANDING = 6.5, 0, FLOOR
PACING = (*STANDING, 1), *[(3.5, 0, FLOOR, 4), (*STANDING, 4)] * 2, (*STANDING, 2)
SHALLOW_CLIMB = (*STANDING, 0), (6.5, 0, ENTRY + 0.2, 2), (6.5, 0, ENTRY + 0.2, 4)


def jitter(off_m=0, seed=1):
    rng = random.Random(seed)
    return ((rng.gauss(0, 0.04), rng.gauss(0, 0.04), rng.gauss(off_m, 0.04)) for _ in itertools.count())


def worn(off_m=0, **more):
    line = Watch(**more)
    line.errors = jitter(off_m)
    return line


def on_the_page(line):
    return view(line.config, line.status, "run")["people"][0]["where"]


@pytest.mark.parametrize("low_m", [0.3, 0.5, 0.8])
def test_a_tag_that_is_worn_low_is_learnt_from_a_walk_and_a_shallow_climb_alarms(low_m):
    line = worn(-low_m)
    line.go(*PACING)
    assert (line.history, f"reads {low_m} m lower" in on_the_page(line)) == ([], True)
    line.go(*SHALLOW_CLIMB)
    assert line.keys == {ALARM}


def test_a_few_steps_with_the_tag_held_up_do_not_undo_what_was_learnt():
    line = worn(-0.5)
    line.go(*PACING * 2)
    line.errors = jitter(0.5)
    line.go((*STANDING, 1), (3.5, 0, FLOOR, 4))
    assert "reads 0.5 m lower" in on_the_page(line)


@pytest.mark.parametrize("at_first_m", [-0.5, 0])
def test_what_was_learnt_last_survives_a_power_cut(at_first_m):
    line = worn(at_first_m, people={"guest": {}})
    line.go(*PACING)
    line.errors = jitter(-0.5)
    line.go(*PACING * 3)
    line.restart()
    line.go((*STANDING, 3), *SHALLOW_CLIMB)
    assert ALARM in line.keys


def test_sitting_and_shifting_about_teaches_nothing():
    line = worn()
    line.go(*PACING)
    line.go(
        (*STANDING, 0), *[(6.5, 0, SEATED, 9), (6.2, 0, SEATED, 0.4), (6.2, 0, SEATED, 9)] * 9, (*STANDING, 2)
    )
    assert (line.history, "reads" in on_the_page(line)) == ([], False)


def test_a_tag_that_read_high_on_the_walk_lowers_nobody():
    line = worn(0.35)
    line.go(*PACING)
    assert "higher" in on_the_page(line)
    line.errors = jitter()
    line.go((*STANDING, 2), *SHALLOW_CLIMB)
    assert line.keys == {ALARM}


def test_a_tag_that_is_moved_to_a_lanyard_is_learnt_again():
    line = worn(-0.5)
    line.go(*PACING)
    line.errors = jitter()
    line.go(*PACING * 3)
    assert "reads" not in on_the_page(line)


def test_one_mistaken_floor_does_not_go_on_confirming_itself():
    roof = {"box": {"forward": [3, 8.5], "starboard": [-1, 1], "up": [FLOOR + 0.8, FLOOR + 3]}}
    line = worn(0.45, zones=ZONES | {"roof": roof})
    line.go((*STANDING, 1), (5, 0, FLOOR, 1.5))
    line.errors = jitter(0.1)
    line.go((5, 0, FLOOR, 2), *PACING[1:], *PACING)
    assert (line.keys, "lower" in on_the_page(line)) == (set(), False)


@pytest.mark.parametrize("every", [1, 0.5, 0.33])
def test_a_slow_source_waits_about_a_second_for_a_jump_in_height_and_not_for_one_sideways(every):
    line, errors = Watch(), jitter()

    def report(forward, feet, seconds):
        line.wait(
            seconds,
            lambda: line.fix(*map(sum, zip((forward, 0, feet + 1.2), next(errors), strict=True))),
            every,
        )

    report(6.5, FLOOR, 30)
    report(6.5, FLOOR + 1.5, every)
    report(6.5, FLOOR, 30)
    assert line.history == []
    report(6.5, FLOOR + 1.5, 1 + every)
    assert line.keys == {ALARM}
    report(13, FLOOR + 1.5, 20)
    assert line.keys == set()
    report(7, FLOOR + 1.5, every)
    assert line.keys == {ALARM}


@pytest.mark.parametrize("climb_s", [0.2, 1, 3])
def test_staying_on_a_locker_close_under_the_beam_is_warned_of_once_until_they_come_down(climb_s):
    line = worn()
    line.go((*STANDING, 10), (6.5, 0, ENTRY - 0.24, climb_s), (6.5, 0, ENTRY - 0.24, 31))
    assert line.keys == {WARNING}
    line.go((6.5, 0, ENTRY - 0.24, 120), (*STANDING, 1), (*STANDING, 12))
    assert [(each.key, each.state) for each in line.history] == [(WARNING, "warn"), (WARNING, "normal")]


def test_a_short_stay_on_the_locker_is_quiet():
    line = worn()
    line.go(
        (*STANDING, 10),
        (6.5, 0, ENTRY - 0.24, 0.2),
        (6.5, 0, ENTRY - 0.24, 20),
        (*STANDING, 0.2),
        (*STANDING, 30),
    )
    assert line.history == []


def test_a_head_that_keeps_going_in_and_out_is_warned_of_once():
    line = worn()
    bob = (6.5, 0, ENTRY + 0.2, 0.2), (6.5, 0, ENTRY + 0.2, 0.6), (*STANDING, 0.2), (*STANDING, 1.5)
    line.go((*STANDING, 10), *bob * 30)
    assert [(each.key, each.state) for each in line.history] == [(WARNING, "warn")]


def test_a_stated_accuracy_counts_in_height_for_someone_above_the_floor():
    line = worn(people={"guest": {"accuracy_m": 0.5}})
    line.go((*STANDING, 10))
    assert line.history == []
    line.go((*STANDING, 0), (6.5, 0, ENTRY - 0.4, 0.2), (6.5, 0, ENTRY - 0.4, 3))
    assert line.keys == {ALARM}


@pytest.mark.parametrize(("risen_m", "sounds"), [(0, False), (0.6, True)])
def test_a_tag_that_is_lost_while_rising_sounds(risen_m, sounds):
    line = worn()
    line.go((*STANDING, 10), (6.5, 0, FLOOR + risen_m, 0.6))
    line.wait(11)
    assert ("fault.tag.guest" in line.keys, bool(line.sounding)) == (True, sounds)


def test_a_tag_that_is_lost_just_off_the_floor_sounds():
    line = worn()
    line.errors = itertools.repeat((0, 0, 0))
    line.go((*STANDING, 10), (6.5, 0, FLOOR + 0.45, 2), (6.5, 0, FLOOR + 0.45, 5))
    line.wait(11)
    assert line.sounding == {"fault.tag.guest"}


def test_a_floor_that_is_above_their_feet_does_not_lower_their_head():
    shelf = {"box": {"forward": [5, 8], "starboard": [-1, 1], "up": [ENTRY + 0.6, ENTRY + 1]}}
    line = worn(zones={"shelf": shelf})
    line.go((6.5, 0, ENTRY + 0.2, 5))
    assert line.keys == {ALARM}
