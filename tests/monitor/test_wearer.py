"""What is learnt of how a tag is worn, and what is then made of its wearer's body."""

import math

import pytest

from signalk_radsafe.config.person import Person
from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.events import Fix
from signalk_radsafe.monitor.people.proximity import Proximity
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.tags.track import Track
from signalk_radsafe.monitor.tags.wearer import Wearer
from signalk_radsafe.monitor.tags.wearing import Wearing
from signalk_radsafe.physics.geometry import Point
from tests.support.timeline import boat


def floor(aft, fore, up):
    return {"box": {"forward": [aft, fore], "starboard": [-1, 1], "up": [up, up + 2]}}


def wearer(worn_m=None):
    zones = {"deck": floor(20, 30, 1), "step": floor(30.2, 32, 1.5)}
    return Wearer(Person(), Track(), Wearing(worn_m), Places(Config.model_validate(boat(zones=zones))))


def fix(forward, up, starboard=0):
    return Fix("guest", Point(forward, starboard, up), accuracy_m=0.1)


@pytest.mark.parametrize(("worn_m", "head"), [(None, 2.8), (1.7, 2.8), (0.7, 3.3)])
def test_what_is_learnt_raises_the_head_and_moves_nothing_else(worn_m, head):
    assert wearer(worn_m).body(fix(25, 2.2))[2:] == pytest.approx((1, head))


def test_with_no_height_the_body_is_at_every_height():
    assert wearer().body(Fix("guest", Point(25, 0, 0), False))[2:] == (-math.inf, math.inf)


@pytest.mark.parametrize(
    ("worn_m", "up", "is_off"), [(None, 2.2, False), (0.7, 1.7, False), (0.7, 2.2, True), (1.7, 2.7, True)]
)
def test_a_rise_is_measured_from_the_floor_beneath_and_not_the_step_beside_it(worn_m, up, is_off):
    assert wearer(worn_m).is_off_the_floor(fix(29.9, up)) == is_off


@pytest.mark.parametrize(
    ("forwards", "starboard", "learnt_m"),
    [
        ([21, 21.3, 21.6, 21.9], 0, 0.8),
        ([21, 21.3, 21.6, 21.9], 1.3, None),
        ([21, 21.05, 21.1, 21.15], 0, None),
        ([21, 21, 21.9, 21.9], 0, None),
    ],
    ids=["a walk", "beside the floor", "a drift", "a jump"],
)
def test_only_a_walk_on_a_floor_teaches(forwards, starboard, learnt_m):
    walker = wearer()
    for step, forward in enumerate(forwards):
        walker.learn_from(0.3 * step, fix(forward, 1.8, starboard))
    assert walker.wearing.height_m == (learnt_m and pytest.approx(learnt_m))


@pytest.mark.parametrize(("height_m", "saved_m"), [(1.1, 1.2), (0.7, 0.7)])
def test_only_a_real_change_is_saved(height_m, saved_m):
    wearing = Wearing(1.2)
    wearing.learn(height_m)
    assert wearing.saved_height_m == saved_m


def test_brushing_is_warned_of_however_the_fixes_fall():
    proximity = Proximity()
    warned = [proximity.note_brushing(0.7 * step, 0.7, brushes=True) for step in range(50)]
    assert warned == [0.7 * step > 30 for step in range(50)]
