import math
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.timeline import Timeline, position

CONTEXT = "meshtastic.urn:meshtastic:node:1"
KNOTS_20 = 10.29
METRES_PER_DEGREE = 111_195


class Voyage(Timeline):
    """Due east at 20 knots along 60° N, crossing the date line after 20 s."""

    def __init__(self, heading=None, **sections):
        people = {
            "guest": {"position": {"context": CONTEXT, "path": "navigation.position"}, "lost_after_s": 600}
        }
        super().__init__({"state": "always"}, people=people, **{"gnss_antenna": position(-10)} | sections)
        self.heading = {"navigation.headingTrue": math.pi / 2} if heading is None else heading
        self.sail(25)

    def stamp(self, t):
        return (datetime(2026, 12, 21, tzinfo=UTC) + timedelta(seconds=t)).isoformat()

    def place(self, t, forward=-10, starboard=0):
        east = (t - 20) * KNOTS_20 + forward + 10
        return {
            "latitude": 60 - starboard / METRES_PER_DEGREE,
            "longitude": (east * 2 / METRES_PER_DEGREE) % 360 - 180,
        }

    def sail(self, seconds):
        self.wait(
            seconds,
            lambda: self.send(
                self.heading | {"navigation.position": self.place(self.t)}, timestamp=self.stamp(self.t)
            ),
        )

    def report(self, forward, starboard=0, age=0, stamp=None):
        value = self.place(self.t - age, forward, starboard)
        self.send(
            {"navigation.position": value}, context=CONTEXT, timestamp=stamp or self.stamp(self.t - age)
        )
        return self.status.people["guest"]


@pytest.mark.parametrize("age", [0, 0.4, 5.5, 10])
@pytest.mark.parametrize(
    "heading", [None, {"navigation.magneticVariation": 0.2, "navigation.headingMagnetic": math.pi / 2 - 0.2}]
)
def test_a_fix_is_placed_at_its_own_time_at_speed_and_across_the_date_line(age, heading):
    line = Voyage(heading)
    line.wait(0.9)
    person = line.report(1, 2, age)
    assert person.body == pytest.approx((1, 2, -math.inf, math.inf), abs=0.05)
    assert 5 < person.uncertainty_m < 14
    assert line.keys == {"exposure.guest"}


def test_a_coarse_fix_shows_someone_clear_only_beyond_its_error():
    near, far = Voyage(), Voyage()
    near.report(-8)
    far.report(-40)
    assert (near.keys, far.keys) == ({"exposure.guest"}, set())


def test_with_no_heading_they_may_be_on_any_bearing():
    near, far = Voyage({}, gnss_antenna=position(-30)), Voyage({})
    near.report(-40)
    far.report(-80)
    assert (near.keys, far.keys) == ({"exposure.guest"}, set())


def test_with_no_position_of_the_boat_a_fix_clears_nothing():
    line = Voyage()
    line.report(1)
    line.wait(11)
    line.wait(20, lambda: line.report(-500))
    assert "exposure.guest" in line.keys


def test_a_fix_from_a_wrong_clock_is_placed_at_its_arrival():
    assert Voyage().report(1, stamp="2007-05-07T00:00:00Z").body.forward == pytest.approx(1, abs=0.05)


def test_check_says_when_a_source_is_too_coarse(config_file, radsafe):
    _, output = radsafe("check", config_file(Voyage().config.model_dump_json(exclude_unset=True)))
    assert "too coarse" in output


@pytest.mark.parametrize("slow_s", [-3, 2, 10])
def test_a_clock_that_is_a_little_out_hides_nobody(slow_s):
    line = Voyage()
    line.report(1, stamp=line.stamp(line.t - slow_s))
    assert line.keys == {"exposure.guest"}


def test_a_receiver_that_hangs_under_way_clears_nothing():
    line = Voyage()
    hung = {"navigation.position": line.place(line.t, 1)}
    for _ in range(60):
        line.send(hung, context=CONTEXT, timestamp=line.stamp(line.t))
        line.sail(1)
    assert line.states("exposure.guest") == ["alarm"]


def test_an_absurd_heading_is_no_heading():
    line = Voyage({"navigation.magneticVariation": 1e308, "navigation.headingMagnetic": 1e308})
    line.report(1)
    assert line.keys == {"exposure.guest"}
