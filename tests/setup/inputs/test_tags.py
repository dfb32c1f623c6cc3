import cmath
import math
import random
from pathlib import Path

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.config.position import PositionSource
from signalk_radsafe.config.schema import Config
from signalk_radsafe.physics.exposure import body_exposure
from signalk_radsafe.physics.geometry import Body, Point
from signalk_radsafe.setup.inputs.places import route
from signalk_radsafe.setup.inputs.tags import Visit, judge
from tests.support.timeline import boat

EXAMPLES = {file.stem: load(file) for file in Path(__file__).parents[3].glob("config/*.yaml")}
PLACES = [stop.point for stop in route(EXAMPLES["flybridge-cruiser"])]


def visits(sends, places=PLACES, seed=0):
    rng = random.Random(seed)
    return [
        Visit(at, sends(*(each + rng.gauss(0, 0.12) for each in (at[0], -at[1], at[2])))) for at in places
    ]


def turned(x, y, z):
    at = complex(x, y) * cmath.rect(1, math.radians(-35))
    return at.real + 4, at.imag, z


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("source", "sends", "causes"),
    [
        ({}, lambda x, y, z: (x, y, z), []),
        ({}, lambda x, y, z: (x, y, None), []),
        ({"format": "pozyx", "tag": "1"}, lambda x, y, z: (1000 * x, 1000 * y, 1000 * z), []),
        ({}, lambda x, y, z: (100 * x, 100 * y, 100 * z), ["centimetres, which are read as metres"]),
        ({}, lambda x, y, z: (x / 0.3048, y / 0.3048, z / 0.3048), ["sends feet"]),
        ({"unit": "mm"}, lambda x, y, z: (x, y, z), ["metres, which are read as millimetres"]),
        ({}, lambda x, y, z: (y, x, z), ["swapped"]),
        ({}, lambda x, y, z: (x, -y, z), ["port and starboard"]),
        ({"format": "dwm1001"}, lambda x, y, z: (-x, y, z), ["fore and aft"]),
        ({"frame": {"rotation_deg": 90}}, lambda x, y, z: (x, y, z), ["turned by -90°"]),
        ({}, lambda x, y, z: (x - 2, y + 1, z), ["offset by 2."]),
        ({}, lambda x, y, z: (x, y, z - 1.5), ["height is offset"]),
        ({}, lambda x, y, z: (x, y, 1.0), ["does not follow"]),
        ({}, lambda x, y, z: (x, y, 5 - z), ["does not follow"]),
        ({}, lambda x, y, z: (x, y, 1 + 0.6 * z), ["does not follow"]),
        ({}, turned, ["turned by 3", "offset"]),
        (
            {},
            lambda x, y, z: (1000 * y, 1000 * (x - 3), 0),
            ["millimetres", "swapped", "offset", "does not follow"],
        ),
    ],
)
def test_each_mistake_is_named_and_its_mend_passes(source, sends, causes, seed):
    seen = visits(sends, seed=seed)
    result = judge("ann", "Ann", PositionSource(topic="t", **source), seen)
    assert result.verdict == ("FAIL" if causes else "PASS")
    if causes:
        assert all(cause in said for cause, said in zip(causes, result.detail.split("; "), strict=True))
        better = PositionSource(**result.mend["people", "ann", "position"])
        assert judge("ann", "Ann", better, seen).verdict == "PASS"
        assert all(math.dist(better.to_boat(*sent)[:2], true[:2]) < 0.7 for true, sent in seen)


@pytest.mark.parametrize(
    ("sends", "cause"),
    [(lambda *_: (1, 1, 1), "did not move"), (lambda x, y, z: (x * x, y, z), "no regular")],
)
def test_what_no_frame_explains_gets_no_mend(sends, cause):
    result = judge("ann", "Ann", PositionSource(topic="t"), visits(sends))
    assert (result.verdict, cause in result.detail, result.mend) == ("FAIL", True, {})


@pytest.mark.parametrize(
    ("places", "doubt"),
    [
        ([(0, 0, 1), (3, 0, 1), (6, 0, 1), (9, 0, 3)], "port from starboard"),
        ([(*at[:2], 2) for at in PLACES], "not proved"),
    ],
)
def test_places_that_prove_too_little_do_not_pass(places, doubt):
    result = judge(
        "ann", "Ann", PositionSource(topic="t"), visits(lambda *at: at, [Point(*at) for at in places])
    )
    assert (result.verdict, doubt in result.detail) == ("WARN", True)


@pytest.mark.parametrize("name", [name for name, config in EXAMPLES.items() if config.zones])
def test_the_places_of_each_example_are_out_of_the_beam_and_prove_everything(name):
    config = EXAMPLES[name]
    places = [stop.point for stop in route(config)]
    beams = [radar.antenna().beam(config.limit_set, "passenger") for radar in config.radars.values()]
    assert all(body_exposure(beams, Body(*at, at.up)) < 1 for at in places)
    assert judge("ann", "Ann", PositionSource(topic="t"), visits(lambda *at: at, places)).verdict == "PASS"


def test_nobody_is_sent_to_a_place_that_is_safe_only_because_it_is_above_the_beam():
    masthead = {"box": {"forward": [-1, 1], "starboard": [-1, 1], "up": [12, 17]}}
    assert [stop.point for stop in route(Config.model_validate(boat(zones={"top": masthead})))] == [None] * 4


def test_a_turn_is_fitted_even_where_the_places_are_too_close_for_it_to_miss_by_much():
    def sent(at):
        level = complex(at.forward + 9, -at.starboard) * cmath.rect(1, math.radians(15))
        return level.real, level.imag, at.up

    cockpit = [Point(-8.7, -1.3, 1.5), Point(-8.7, 1.3, 1), Point(-6.3, 0, 1.5), Point(-7.5, 0, 2.5)]
    result = judge("ann", "Ann", PositionSource(topic="t"), [Visit(at, sent(at)) for at in cockpit])
    better, radar = PositionSource(**result.mend["people", "ann", "position"]), Point(1, 0, 4)
    assert math.dist(better.to_boat(*sent(radar)), radar) < 0.2
