import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from signalk_radsafe.config.load import load
from signalk_radsafe.config.radar import Radar
from signalk_radsafe.config.units import Unfit, measure
from tests.support.timeline import position


def antenna(model, **keys):
    return Radar.model_validate({"position": position(0), "model": model} | keys).antenna()


def array(model, peak_w, length):
    return {"model": model, "spec": {"peak_power_w": peak_w}, "antenna_length_m": length}


NAMES = {
    "halo 20+ with doppler": {"model": "HALO20+"},
    "B&G’s broadband 4G radar": {"model": "Navico 4G"},
    "Simrad's HALO24 radar with VelocityTrack": {"model": "HALO24"},
    "the Garmin 18 xHD (2019) w/ 15m cable": {"model": "GMR 18 xHD"},
    "a 3G by Lowrance": {"model": "Navico 3G"},
    "Garmin Fantom 54 with MotionScope": {"model": "Garmin Fantom 54"},
    "Garmin GMR 1224 xHD2 12kW 4ft": {"model": "Garmin GMR 1224 xHD2"},
    "Raymarine Magnum 12kW 6ft": array("Magnum", "12 kW", "6 ft"),
    'Magnum, 4 kW, 48"': array("Magnum", "4 kW", "4 ft"),
    "Cyclone Pro 110W with 6-foot antenna": array("Cyclone", 110, "6 ft"),
    "Halo 20+ and doppler": {"model": "HALO20+"},
    "Fantom 254 (250W)": {"model": "Garmin Fantom 254"},
    "Magnum 12kW 6ft 24V on a 1m pole": array("Magnum", "12 kW", "6 ft"),
    "HALO 2004 50 W 1.2 m": array("HALO 2000", 50, 1.2),
}


@pytest.mark.parametrize("name", NAMES)
def test_a_name_as_people_type_it_in_the_file_and_in_init(name, radsafe, tmp_path):
    meant, file = antenna(**NAMES[name]), tmp_path / "boat.yaml"
    assert antenna(name) == meant
    boat = "--url localhost:1 --yes --type sail --length 12 --forward 7 --up 9"
    assert radsafe("init", file, *boat.split(), "--model", name)[0] == 0
    written = load(file).radars["main"].antenna()
    assert written.distance(10).metres == pytest.approx(meant.distance(10).metres, rel=0.002)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("Magnum 12kW 6ft 4ft", {}),
        ("Magnum 12kW 6ft", {"spec": {"peak_power_w": "4 kW"}}),
        ("Magnum 12kW 6ft", {"antenna_length_m": "4 ft"}),
        ("Magnum 12kW", {}),
        ("Garmin GMR 1224 xHD2 6ft", {}),
        ("Quantum with open array", {}),
        ("HALO with doppler", {}),
        ("Raymarine RD424 with HD color", {}),
        ("Garmin Fantom 54 250W", {}),
        ("Garmin GMR 434 xHD3 25kW", {}),
        ("Magnum 12kW on 1m pole", {}),
        ("Navico BR24 (4G)", {}),
        ("4G (Halo 24)", {}),
    ],
)
def test_what_disagrees_or_says_too_little_is_refused(name, keys):
    with pytest.raises(ValidationError):
        antenna(name, **keys)


def test_a_name_that_was_accepted_as_it_stood_keeps_its_meaning():
    assert antenna("B&G’s 4G dome") == antenna("Unnamed dome")
    assert antenna("Magnum 12kW 6ft", safe_distance={"at_10": 0.5}).length_m is None


WORDS = "Magnum|halo|24|with|'s|(|)|.|1.2.3|kW|0|ft|m|dome|array|-|’|12| "


@given(st.lists(st.sampled_from(WORDS.split("|"))))
def test_no_name_crashes_it(words):
    try:
        found = antenna("".join(words))
    except ValidationError:
        return
    assert found.distance(10).metres > 0


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("9.3 ft (2.8 m)", 2.835),
        ("2.8m/9.2ft", 2.804),
        ("9' 2\" [2.8 m]", 2.8),
        ("2.8 m (approx. 9 ft)", 2.8),
        ("1 m or 3 ft", 1),
        ("9.3 ft - 2.8 m", 2.835),
        ("9.3ft 2.8m", 2.835),
        ("2.8m 9.3ft", 2.835),
    ],
)
def test_a_distance_in_two_units_is_the_larger(text, metres):
    assert measure(text, "m") == pytest.approx(metres, abs=0.001)


@pytest.mark.parametrize(
    "text", ["9.3 ft (3.0 m)", "9.3 ft (28 m)", "1 m (4 ft)", "2.8 (9.3 ft)", "2.8 m (10 W/m2)"]
)
def test_two_figures_that_disagree_are_refused(text):
    with pytest.raises(Unfit):
        measure(text, "m")
