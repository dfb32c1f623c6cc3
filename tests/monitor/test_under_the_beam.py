"""Life on a deck below the beam is quiet, and what is known of the boat hides nobody."""

import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from signalk_radsafe.physics.exposure import body_exposure
from signalk_radsafe.physics.geometry import Body
from tests.support.timeline import Timeline
from tests.support.watch import ENTRY, FLOOR, HARDTOP, RADAR, ZONES, errors, measured, route

SEATED = FLOOR - 0.45
BESIDE_THE_BEAM = {"deck": {"box": {"forward": [8, 14], "starboard": [-2, 2], "up": [5, 7]}}}


class Watch(Timeline):
    def __init__(self, seed=None, zones=ZONES, radar=None, bursts=True, **sections):
        super().__init__(RADAR | (radar or {}), zones=zones, **sections)
        self.errors = itertools.repeat((0, 0, 0)) if seed is None else errors(seed, bursts)

    def go(self, *legs):
        for at in measured(route(*legs), self.errors):
            self.wait(0.1)
            self.fix(*at)

    def first(self, key):
        return next(change.t for change in self.history if change.key == key)


@pytest.fixture(params=[None, 1, 2, 3], ids=["noiseless", "seed1", "seed2", "seed3"])
def seed(request):
    return request.param


def test_walking_sitting_and_getting_up_under_the_beam_is_quiet(seed):
    line, rng, at = Watch(seed), random.Random(seed or 0), (5, 0)
    for _ in range(12):
        to = rng.choice([3, 8.5, rng.uniform(3, 8.5)]), rng.choice([-1.6, rng.uniform(-1.6, 1.6)])
        line.go((*at, FLOOR, 5), (*to, FLOOR, 4), (*to, SEATED, 1), (*to, SEATED, 7), (*to, FLOOR, 1))
        at = to
    assert line.history == []


@pytest.mark.parametrize("zones", [ZONES, {}], ids=["named", "unnamed"])
@pytest.mark.parametrize("speed", [0.2, 0.6])
def test_a_climb_alarms_once_within_two_seconds_and_coming_down_clears(seed, speed, zones):
    line = Watch(seed, zones)
    line.go((6.5, 0, FLOOR, 10))
    entry = line.t + (ENTRY - FLOOR) / speed
    line.go((6.5, 0, FLOOR, 0), (6.5, 0, HARDTOP, (HARDTOP - FLOOR) / speed), (6.5, 0, HARDTOP, 15))
    assert 10 < line.first("exposure.guest") <= entry + (2 if seed else 0)
    line.go((6.5, 0, HARDTOP, 0), (6.5, 0, ENTRY, 3), (6.5, 0, FLOOR, 2.5), (6.5, 0, FLOOR, 5 if seed else 2))
    assert line.states("exposure.guest") == ["alarm", "normal"]


def test_a_steady_climb_is_warned_of(seed):
    line = Watch(seed, bursts=False)
    line.go((6.5, 0, FLOOR, 7), (6.5, 0, HARDTOP, 11))
    assert line.first("approach.guest") < line.first("exposure.guest")


def test_standing_just_below_the_beam_is_no_warning_even_on_no_named_zone():
    line = Watch(zones={})
    line.go((6.5, 0, ENTRY - 0.3, 10))
    assert line.history == []


@pytest.mark.parametrize("zones", [ZONES, {}], ids=["named", "unnamed"])
def test_stepping_on_to_a_locker_alarms(seed, zones):
    line = Watch(seed, zones)
    line.go((6.5, 0, FLOOR, 10), (6.5, 0, ENTRY + 0.2, 0.2), (6.5, 0, ENTRY + 0.2, 30))
    assert line.states("exposure.guest") == ["alarm"]
    assert line.first("exposure.guest") <= 12.2


def test_a_low_reading_each_second_does_not_hold_off_the_alarm():
    line, rng = Watch(1), random.Random(1)
    line.go((6.5, 0, FLOOR, 10))
    line.errors = ((0, 0, rng.gauss(-1 if step % 8 == 0 else 0, 0.05)) for step in itertools.count())
    line.go((6.5, 0, ENTRY + 0.2, 2.5))
    assert line.keys == {"exposure.guest"}


def test_a_tag_that_reads_low_does_not_hide_someone_on_a_forbidden_floor():
    rng = random.Random(1)
    line = Watch(zones={"step": {"box": {"forward": [6, 7], "starboard": [-1, 1], "up": [ENTRY + 0.05, 6]}}})
    line.errors = ((0, 0, rng.gauss(-0.4, 0.02)) for _ in itertools.count())
    line.go((6.5, 0, ENTRY + 0.05, 2))
    assert line.keys == {"exposure.guest"}


@pytest.mark.parametrize("every", [1.5, 2])
def test_a_slow_source_is_believed_at_once(every):
    line, rng = Watch(), random.Random(1)
    line.wait(20, lambda: line.fix(6.5, up=rng.gauss(FLOOR + 1.2, 0.1)), every)
    assert line.history == []
    line.stay(6.5, every, every, up=ENTRY + 1.3)
    assert line.keys == {"exposure.guest"}


def test_a_raised_height_that_nothing_follows_is_believed():
    line = Watch(1)
    line.go((6.5, 0, FLOOR, 5), (6.5, 0, HARDTOP, 0.1))
    assert line.history == []
    line.wait(1)
    assert line.keys == {"exposure.guest"}


@pytest.mark.parametrize("unsure", [{"up": None}, {"accuracy": 1}], ids=["no height", "coarse"])
def test_a_floor_says_nothing_of_someone_whose_height_is_not_known(unsure):
    line = Watch()
    line.send({"crew.guest.position": {"forward": 6.5, "starboard": 0, "up": FLOOR + 1.5} | unsure})
    assert line.keys == {"exposure.guest"}


def test_a_place_is_quiet_only_for_the_roles_that_may_be_there():
    zones = {"side": {"box": {"forward": [6.5, 9], "starboard": [-1, 1], "up": [5, 7]}}}
    line = Watch(zones=zones, people={"mate": {"role": "crew"}})
    line.fix(6.6, up=6.2, who="mate")
    line.fix(8, up=6.2)
    assert line.keys == {"approach.guest"}


def test_walking_up_to_the_edge_of_a_permitted_place_is_quiet_and_walking_on_alarms():
    line = Watch(zones=BESIDE_THE_BEAM)
    line.go((13, 0, 5, 2), (8.4, 0, 5, 4), (8, 0, 5, 1), (8, 0, 5, 9))
    assert line.history == []
    line.go((8, 0, 5, 0), (7.8, 0, 5, 0.2))
    line.go((7.8, 0, 5, 0), (7, 0, 5, 0.8))
    assert line.first("approach.guest") < line.first("exposure.guest") <= 16.3
    line.go((7, 0, 5, 0), (8.01, 0, 5, 1), (8.01, 0, 5, 4))
    assert line.keys == set()


@pytest.mark.parametrize("zones", [BESIDE_THE_BEAM, {}], ids=["named", "unnamed"])
def test_walking_in_sideways_at_head_height_does_not_wait_for_the_height(seed, zones):
    line = Watch(seed, zones)
    line.go((13, 0, 4.6, 5), (6, 0, 4.6, 7))
    assert line.first("exposure.guest") <= 5 + (13 - 7.8) + 0.3


def test_a_tag_lost_in_a_permitted_place_is_a_silent_fault_and_one_lost_on_the_ladder_sounds():
    below, ladder = Watch(), Watch()
    below.go((6.5, 0, FLOOR, 5))
    ladder.go((6.5, 0, FLOOR, 5), (6.5, 0, FLOOR + 0.3, 1))
    for line in (below, ladder):
        line.wait(11)
    assert (below.keys, below.sounding) == ({"fault.tag.guest"}, set())
    assert "fault.tag.guest" in ladder.sounding


def test_a_tag_lost_in_a_permitted_place_beside_the_beam_sounds():
    line = Watch(zones=BESIDE_THE_BEAM)
    line.go((13, 0, 5, 2), (8.5, 0, 5, 4))
    line.wait(11)
    assert line.sounding == {"fault.tag.guest"}


def test_a_stated_accuracy_does_not_keep_the_alarm_up_in_a_permitted_place():
    line = Watch(zones=BESIDE_THE_BEAM, people={"guest": {"accuracy_m": 0.1}})
    line.go((7, 0, 5, 2), (8.05, 0, 5, 1), (8.05, 0, 5, 4))
    assert line.states("exposure.guest") == ["alarm", "normal"]


@pytest.mark.parametrize(("batch", "rounding"), [(10, 0.001), (1, 0.25)], ids=["in batches", "rounded"])
def test_it_is_as_quiet_however_the_fixes_are_delivered(batch, rounding):
    line, fixes = Watch(), measured(route((6.5, 0, FLOOR, 120)), errors(1))
    for _ in range(1200 // batch):
        line.wait(batch / 10)
        for forward, starboard, up in itertools.islice(fixes, batch):
            line.fix(forward, starboard, round(up / rounding) * rounding)
    assert line.history == []


@given(
    at=st.tuples(st.floats(2.5, 7.5), st.floats(-2, 2), st.floats(3.5, 6.8)),
    floors=st.lists(st.tuples(st.floats(2, 8), st.floats(2, 7.5), st.floats(0.2, 2)), max_size=3),
    tilt=st.sampled_from([None, 0.3]),
)
def test_no_named_zone_hides_a_body_that_is_in_the_beam(at, floors, tilt):
    zones = {
        f"z{n}": {"box": {"forward": [aft, aft + 2], "starboard": [-2, 2], "up": [floor, floor + high]}}
        for n, (aft, floor, high) in enumerate(floors)
    }
    line = Watch(zones=zones, radar={"self_levelling": {"roll_deg": 20}} if tilt else None)
    line.send({"navigation.attitude": {"roll": tilt, "pitch": 0}})
    line.go((*at, 1))
    beams = line.monitor.radars.beams.of(line.monitor.radars.all, "passenger")
    exposed = body_exposure(beams, Body(*at, at[2] + 1.8)) > 1.001
    assert "exposure.guest" in line.keys or not exposed


def under_a_closed_roof(seed):
    """The beam is out of the way, and the roof is 0.4 m above heads."""
    roof = {"box": {"forward": [4, 7], "starboard": [-1.4, 1.4], "up": [5.1, 7.1]}, "keep_out": True}
    deck = {"box": {"forward": [3, 8.5], "starboard": [-1.6, 1.6], "up": [2.9, 4.8]}}
    return Watch(seed, {"deck": deck, "roof": roof}, {"position": {"forward": 5, "starboard": 0, "up": 12}})


def test_a_tag_that_reads_high_does_not_put_its_wearer_on_a_keep_out_roof():
    line = under_a_closed_roof(seed=1)
    line.errors = (
        (forward, starboard, up + 0.45 * (100 < n < 200))
        for n, (forward, starboard, up) in enumerate(errors(1, False))
    )
    line.go((6.5, 0, FLOOR, 30))
    assert line.history == []


def test_a_climb_on_to_a_keep_out_roof_alarms(seed):
    line = under_a_closed_roof(seed)
    line.go((6.5, 0, FLOOR, 10), (6.5, 0, HARDTOP, 7), (6.5, 0, HARDTOP, 5))
    assert 10 < line.first("exposure.guest") < 15
