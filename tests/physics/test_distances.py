import pytest
from hypothesis import given
from hypothesis import strategies as st

from signalk_radsafe.config.radar import Radar
from signalk_radsafe.physics.antenna import Antenna
from signalk_radsafe.physics.distances import Mode, Published, Spec
from signalk_radsafe.physics.geometry import Body, Point
from signalk_radsafe.physics.limits import LIMIT_SETS

ICNIRP = LIMIT_SETS["icnirp"]
EXAMPLE = {"peak_power_w": 2000, "pulse_us": 1.0, "prf_hz": 600, "gain_dbi": 22, "frequency_ghz": 9.41}


def antenna(**keys):
    return Radar.model_validate({"position": {"forward": 0, "starboard": 0, "up": 0}, **keys}).antenna()


@pytest.mark.parametrize(
    ("limits", "role", "metres", "governed_by"),
    [
        ("icnirp", "passenger", 1.23, "spec"),
        ("icnirp", "crew", 0.55, "spec"),
        ("icnirp", "sensitive", 2.46, "spec"),
        ("fcc", "crew", 0.55, "spec"),
        ("iec", "crew", 0.39, "spec"),
        ("icnirp-1998", "passenger", 1.59, "pulse rule"),
    ],
)
def test_worked_example(limits, role, metres, governed_by):
    assert antenna(spec=EXAMPLE).enforced(LIMIT_SETS[limits], role) == (
        pytest.approx(metres, abs=0.005),
        governed_by,
    )


@pytest.mark.parametrize(
    ("model", "at_50"), [("Furuno 1734C", 1.79), ("navico-9174 2KW", 0.71), ("RaymarineRD218", 0.45)]
)
def test_scaling_to_an_unpublished_level(model, at_50):
    assert antenna(model=model).distance(50).metres == pytest.approx(at_50, abs=0.005)


def test_scaling_never_passes_the_distance_for_a_lower_level():
    assert Published("", {10: 1.0, 100: 0.9}).distance(50).metres == 1.0
    assert Published("", {100: 1.0}).distance(10).metres == pytest.approx(10**0.5)


def test_the_largest_description_governs_each_level():
    both = antenna(spec=EXAMPLE, model="Furuno 1724C")
    assert [both.distance(level).governed_by for level in (10, 100)] == ["model", "spec"]


def test_floors():
    weak = antenna(spec={"mean_power_w": 0.1, "gain_dbi": 22, "frequency_ghz": 9.41})
    assert weak.distance(100) == (pytest.approx(0.20, abs=0.005), "near-field floor")
    assert antenna(model="Navico BR24").enforced(ICNIRP, "passenger") == (0.23, "swept circle")


@pytest.mark.parametrize(
    "power",
    [
        {"mean_power_w": 1.2},
        {"peak_power_w": 12, "duty_cycle": 0.1},
        {"peak_power_w": 20, "pulse_us": 60, "prf_hz": 1000},
        {"peak_power_w": 2000, "modes": [{"pulse_us": 0.08, "prf_hz": 2100}, {"pulse_us": 1, "prf_hz": 600}]},
    ],
)
def test_each_way_of_giving_the_power(power):
    spec = power | {"gain_dbi": 22, "frequency_ghz": 9.41}
    assert antenna(spec=spec).distance(10).metres == pytest.approx(1.23, abs=0.005)


def test_gain_from_beamwidths():
    spec = {"mean_power_w": 1, "frequency_ghz": 9.41, "horizontal_beamwidth_deg": 5}
    assert antenna(spec=spec, vertical_beamwidth_deg=25).spec.gain == pytest.approx(41253 / 125)


@given(
    power=st.floats(0.05, 100),
    more=st.floats(1, 10),
    gain=st.floats(10, 3000),
    beamwidth=st.none() | st.floats(8, 90),
    limits=st.sampled_from(list(LIMIT_SETS.values())),
    role=st.sampled_from(["passenger", "crew", "sensitive"]),
    forward=st.floats(0, 20),
    feet=st.floats(-10, 10),
)
def test_more_power_never_shrinks_a_zone(power, more, gain, beamwidth, limits, role, forward, feet):
    weak, strong = (
        Antenna(
            Point(0, 0, 0), spec=Spec((Mode(watts),), gain, 9.41, watts * 2000), beamwidth_deg=beamwidth
        ).beam(limits, role)
        for watts in (power, power * more)
    )
    body = Body(forward, 0, feet, feet + 1.8)
    assert strong.lobe.reach_m >= weak.lobe.reach_m
    assert strong.exposure(body) >= weak.exposure(body) * (1 - 1e-9)
    assert strong.clearance(body) <= 0 or weak.clearance(body) > -1e-9
