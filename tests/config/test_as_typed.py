"""Units, case and names as people type them."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from signalk_radsafe.config import catalogue
from signalk_radsafe.config.load import load
from signalk_radsafe.config.units import Unfit, measure

RADAR = "radars:\n  main:\n    position: {{forward: {}, starboard: 0, up: 4}}\n    model: Furuno 1734C\n"
PLAIN = """\
limits: {public: 10, occupational: 50}
hull: {length_m: 12.192, beam_m: 4}
radars:
  main:
    position: {forward: 6, starboard: 0, up: 4}
    safe_distance: {at_10: 2.8, at_100: 0}
    spec:
      {peak_power_w: 4000, pulse_us: 0.8, prf_hz: 600, gain_dbi: 22, frequency_ghz: 9.41, duty_cycle: 0.001,
       modes: [{pulse_us: 0.08, prf_hz: 2100, ranges_nm: [0.125, 1.5]}]}
    vertical_beamwidth_deg: 25
    sidelobe_db: 15
    state: always
    powered: {path: x, max_age_s: 120}
  aft: {position: {forward: 1, starboard: 0, up: 3}, model: Navico BR24, interlock: stationary}
zones:
  top: {box: {forward: [0.9144, 3.048], starboard: [-1, 1], up: [3, 5]}, hold_s: 30, keep_out: true}
people:
  ann: {role: crew, height_m: 1.8288, position: {topic: t, format: json, unit: ft}}
nmea2000: {gateway: "socketcan://can0"}
"""
TYPED = """\
limits: {public: 1 mW/cm², occupational: 50 W/m2}
hull: {length_m: 40', beam_m: 4 Metres}
radars:
  main:
    position: {forward: 6000 mm, starboard: 0 ft, up: 4M}
    safe_distance: {at_10: 2.8 M, at_100: Nil}
    spec:
      {peak_power_w: 4 kW, pulse_us: 800 ns, prf_hz: 0.6 kHz, gain_dbi: 22 dBi, frequency_ghz: 9410 MHz,
       duty_cycle: 0.1%, modes: [{pulse_us: 0.08 µs, prf_hz: 2100Hz, ranges_nm: [1/8 NM, 1½ nm]}]}
    vertical_beamwidth_deg: 25°
    sidelobe_db: -15 dB
    state: Always
    powered: {path: x, max_age_s: 2 min}
  aft: {position: {forward: 1, starboard: 0, up: 3}, model: navico br-24, interlock: STATIONARY}
zones:
  top: {box: {forward: [3', 10 ft], starboard: [-100 cm, +1 m], up: [3, 5]}, hold_s: 30s, keep_out: True}
people:
  ann: {role: Crew, height_m: 6' 0", position: {topic: t, format: JSON, unit: Feet}}
nmea2000: {gateway: "SocketCAN://can0"}
"""


@pytest.mark.parametrize(
    ("typed", "metres"),
    [
        *((each, 7.62) for each in ["25 ft", "25ft", "25 feet", "25'", "25’", "25 Ft.", "300 in", '300"']),
        *((each, 7.62) for each in ["762 cm", "7.62 m", "7.62 M", "7620mm", "7.62", "７.６２ ｍ"]),
        *((each, 7.7724) for each in ["25' 6\"", "25'6''", "25 ft 6 in", "25′ 6″", "25'-6\"", "25½ ft"]),
        ("-3' 6\"", -1.0668),
        ("2' 6 1/2\"", 0.7747),
    ],
)
def test_a_length_takes_a_unit(config_file, typed, metres):
    assert load(config_file(RADAR.format(typed))).radars["main"].position.forward == metres


def test_every_figure_takes_a_unit_and_every_fixed_word_any_case(config_file):
    assert load(config_file(TYPED)) == load(config_file(PLAIN, "plain.yaml"))


def test_auto_and_limits_in_any_case(config_file):
    config = load(config_file(RADAR.format(6) + "    state: {radar_api: Auto}\nlimits: ICNIRP\n"))
    assert (config.radars["main"].state.ids, config.limits) == (None, "icnirp")


@given(st.text("0123456789 ./'\"-+eftinmk½", max_size=12))
def test_any_text_is_a_figure_or_is_refused(text):
    try:
        figure = measure(text, "m")
    except Unfit as error:
        assert text in error.cause
    else:
        assert figure is None or (figure < 0) <= text.strip().startswith("-")


@pytest.mark.parametrize(
    "wrapped",
    ["```yaml\n{}```\n", "# mine\n\n~~~\n{}~~~", "{}```\n", "``` YAML\n{}", '```yaml title="a"\n{}# end```'],
)
def test_a_file_pasted_with_its_fence_is_read(config_file, wrapped):
    assert load(config_file(wrapped.format(PLAIN))) == load(config_file(PLAIN, "plain.yaml"))


@pytest.mark.parametrize(
    "flag",
    [
        ["--up", "25ft"],
        ["--up", "25", "ft"],
        ["--up=300", "in"],
        ["--up", "25'"],
        ["--up", "25", "ft", "0", "in"],
    ],
)
def test_a_flag_takes_a_unit(config_file, radsafe, flag):
    file = config_file(PLAIN)
    assert radsafe("zones", file, "--radar", "main", *flag) == radsafe(
        "zones", file, "--radar", "main", "--up", "7.62"
    )


def test_init_takes_units_with_no_word_on_which_are_meant(radsafe, tmp_path):
    file = tmp_path / "boat.yaml"
    answers = "--type sail --length 90 ft --at-10 280cm --forward 23ft --url 127.0.0.1:1"
    assert radsafe("init", file, "--yes", *answers.split(), "--up", "25' 6\"")[0] == 0
    config = load(file)
    assert (config.hull.length_m, config.radars["main"].position.up) == (27.43, 7.77)
    assert config.radars["main"].safe_distance.at_10 == 2.8


def offered(radsafe, name):
    status, output = radsafe("zones", "--model", name)
    assert (status, "10 W/m²" in output, "handbook" in output) == (2, True, True)
    return [model.name for model in catalogue.models() if model.name in output.partition("Fix:")[2]], output


@pytest.mark.parametrize(
    ("typed", "listed"),
    [
        ("Furono 1734C", "Furuno 1734C"),
        ("1734c", "Furuno 1734C"),
        ("Garmin Phantom 54", "Garmin Fantom 54"),
        ("Garmin GMR Fantom 54", "Garmin Fantom 54"),
        ("Garmin 434 xHD3", "Garmin GMR 434 xHD3"),
        ("Lowrance BR24", "Navico BR24"),
    ],
)
def test_a_catalogue_model_may_be_spelt_otherwise(typed, listed):
    assert catalogue.find(typed).name == listed


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("Furuno 1743C", ["Furuno 1734C"]),
        ("Navico 9174", ["Navico 9174 2kW", "Navico 9174 4kW"]),
        ("Simrad 6 kW", ["Simrad 6kW scanner"]),
        *(
            (name, [])
            for name in [
                "Furuno 1834C",
                "Garmin GMR 424 xHD",
                "Garmin GMR 604 xHD",
                "Furuno 6kW",
                "Simrad RA45",
            ]
        ),
        *((name, []) for name in ["Garmin Fantom 4", "Garmin", "24", "HALO"]),
    ],
)
def test_only_the_same_radar_is_offered_as_a_spelling(radsafe, name, meant):
    assert offered(radsafe, name)[0] == meant


@pytest.mark.parametrize(("name", "public_m"), [("Garmin GMR 404 xHD", 4.5), ("Simrad 25kW scanner", 17.4)])
def test_a_row_with_no_antenna_length_is_usable(radsafe, name, public_m):
    assert (
        json.loads(radsafe("zones", "--model", name, "--json")[1])["radars"]["main"]["public_m"] == public_m
    )


def test_a_closing_fence_on_the_last_line_is_no_part_of_its_value(config_file):
    assert load(config_file(RADAR.format(6) + "name: Pelican```\n")).name == "Pelican"


def test_a_negative_flag_takes_a_unit(radsafe):
    assert radsafe("zones", "--at-10", "3", "--up", "-3ft")[0] == 0


@pytest.mark.parametrize(
    ("pair", "noted"), [("[3, 12 ft]", True), ("[0, 12 ft]", False), ("[3, 4 m]", False)]
)
def test_check_notes_a_pair_with_a_unit_on_one_end_only(config_file, radsafe, pair, noted):
    zones = f"zones:\n  top: {{box: {{forward: [1, 2], starboard: [-1, 1], up: {pair}}}}}\n"
    status, output = radsafe("check", config_file(RADAR.format(6) + zones))
    assert (status, "3 is in metres" in output) == (0, noted)
