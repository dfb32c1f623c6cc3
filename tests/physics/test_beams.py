import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from signalk_radsafe.physics.antenna import Antenna, Tilt
from signalk_radsafe.physics.distances import Published
from signalk_radsafe.physics.exposure import body_clearance, body_exposure, reaches, worst_exposure
from signalk_radsafe.physics.geometry import Body, Box, Cylinder, Point
from signalk_radsafe.physics.limits import LIMIT_SETS


def beam(metres=4, at=(0, 0, 0), attitude=None, **more):
    antenna = Antenna(Point(*at), (Published("", {10: metres}),), **{"beamwidth_deg": 25} | more)
    return antenna.beam(LIMIT_SETS["icnirp"], "passenger", attitude=attitude)


def point(forward, starboard, up):
    return Body(forward, starboard, up, up)


def at_elevation(degrees, metres=4):
    return point(metres * math.cos(math.radians(degrees)), 0, metres * math.sin(math.radians(degrees)))


@pytest.mark.parametrize(
    ("degrees", "decibels"), [(0, 0), (12.5, 3), (-12.5, 3), (25, 12), (40, 13), (-90, 13)]
)
def test_gain_off_the_beam(degrees, decibels):
    assert beam().exposure(at_elevation(degrees)) == pytest.approx(10 ** (-decibels / 10))


def test_sidelobe_level_and_sphere():
    assert beam(sidelobe_db=20).exposure(at_elevation(90)) == pytest.approx(0.01)
    assert beam(beamwidth_deg=None).exposure(at_elevation(90)) == pytest.approx(1)


@pytest.mark.parametrize("beamwidth_deg", [None, 25])
def test_the_swept_circle_is_a_flat_disc(beamwidth_deg):
    swept = beam(0.2, length_m=1.8, beamwidth_deg=beamwidth_deg)
    assert swept.lobe.reach_m == 0.9
    assert swept.exposure(point(0.85, 0, 0.1)) >= 1 > swept.exposure(point(0.85, 0, -0.2))
    assert swept.clearance(point(1, 0, 0)) == pytest.approx(0.1)
    assert swept.clearance(point(0.8, 0, -0.6)) == pytest.approx(0.45)
    assert swept.clearance(Body(0.8, 0, -1.8, 0)) < 0


def test_on_a_levelling_mount_the_disc_may_tilt():
    low = point(0.85, 0, -0.35)
    assert (
        beam(0.2, length_m=1.8, travel=Tilt(20, 0)).exposure(low) >= 1 > beam(0.2, length_m=1.8).exposure(low)
    )


def test_a_body_is_in_the_beam_when_only_its_head_is():
    assert beam().clearance(point(2, 0, -1)) > 0 > beam().clearance(Body(2, 0, -2.2, -0.4))


@given(radius=st.floats(0, 8), height=st.floats(0, 5), beamwidth=st.floats(8, 90), travel=st.floats(0, 30))
def test_clearance_is_the_distance_to_the_edge(radius, height, beamwidth, travel):
    lobe = beam(beamwidth_deg=beamwidth, travel=Tilt(travel, 0)).lobe
    angles = (math.radians(tenth / 20) for tenth in range(1801))
    edge = ((lobe.reach_at(a) * math.cos(a), lobe.reach_at(a) * math.sin(a)) for a in angles)
    nearest = min(math.dist((radius, height), each) for each in edge)
    expected = -nearest if lobe.exposure(radius, height) >= 1 else nearest
    assert lobe.clearance(radius, height) == pytest.approx(expected, abs=0.04)


def test_two_radars_add_up():
    pair, between = [beam(2, (0, 0, 0)), beam(2, (5, 0, 0))], point(2.5, 0, 0)
    assert all(each.clearance(between) > 0 for each in pair)
    assert body_exposure(pair, between) == pytest.approx(1.28)
    assert body_clearance(pair, between) < 0 < body_clearance(pair, point(2.5, 3, 0))


def test_radars_that_peak_at_opposite_ends_of_a_zone_are_not_added_there():
    deck = Box((0, 20), (-1, 1), (-1, 1))
    pair = [beam(2, (-2.5, 0, 0)), beam(2, (22.5, 0, 0))]
    assert worst_exposure(pair, deck) == pytest.approx(0.64 + (2 / 22.5) ** 2, rel=0.01)
    assert not reaches(pair, deck)


@given(
    start=st.tuples(st.floats(-4, 4), st.floats(-4, 4), st.floats(-4, 2)),
    count=st.integers(1, 2),
    roll=st.sampled_from([0, 15]),
    round_=st.booleans(),
)
def test_no_point_of_a_zone_is_worse_than_its_worst(start, count, roll, round_):
    forward, starboard, up = start
    shape = Cylinder(forward, starboard, 1.5, (up, up + 2))
    shape = shape if round_ else shape.bounds
    beams = [beam(attitude=Tilt(roll, 0), travel=Tilt(20, 0)), beam(3, (2, 1, 1))][:count]
    box = shape.bounds
    grid = itertools.product(
        *([a + (b - a) * n / 8 for n in range(9)] for a, b in (box.forward, box.starboard, box.up))
    )
    sampled = max(body_exposure(beams, point(*p)) for p in grid if shape.clearance(point(*p)) <= 1e-9)
    assert worst_exposure(beams, shape) >= sampled * (1 - 1e-6)


def test_the_worst_of_a_deck_under_a_beam_is_not_right_below_it():
    deck = Box((-6, 6), (-1, 1), (-2.6, -0.6))
    line = [beam(sidelobe_db=30).exposure(point(cm / 100, 0, -0.6)) for cm in range(600)]
    assert worst_exposure([beam(sidelobe_db=30)], deck) == pytest.approx(max(line), rel=1e-3)
    assert max(line) > 1 > line[0]


def test_a_self_levelling_beam_dips_towards_the_high_side():
    port, starboard = Body(0, -3, -2.9, -1.1), Body(0, 3, -2.9, -1.1)
    heeled = beam(attitude=Tilt(20, 0), travel=Tilt(25, 0))
    assert heeled.clearance(port) < 0 < heeled.clearance(starboard)
    assert beam(attitude=Tilt(20, 0)).clearance(port) > 0, "a fixed mount heels with the deck"
    unknown = beam(travel=Tilt(25, 0))
    assert max(unknown.clearance(port), unknown.clearance(starboard)) < 0
