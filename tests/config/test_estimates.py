"""Radars whose makers publish no distance: their names, and how cautious their estimates are."""

import cmath
import json
import math
import re
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from signalk_radsafe.config import catalogue, families
from signalk_radsafe.config.radar import Radar
from signalk_radsafe.config.schema import Config
from signalk_radsafe.physics.distances import gain_from_beamwidths, narrowest_beamwidth_deg
from signalk_radsafe.physics.dose import STALLED_FACTOR
from signalk_radsafe.physics.geometry import Body
from signalk_radsafe.physics.limits import LIMIT_SETS
from signalk_radsafe.survey.assess import survey
from signalk_radsafe.survey.report import report
from tests.support.timeline import RADAR, TOP, Timeline, boat, position

BROCHURE = {"spec": {"transmitter": "solid-state", "peak_power_w": 20}, "antenna_length_m": 0.5}
FULL = {"peak_power_w": 2000, "pulse_us": 1, "prf_hz": 600, "gain_dbi": 22, "frequency_ghz": 9.41}


def radar(**keys):
    return Radar(position=position(0, up=0), **keys)


@pytest.fixture
def described(config_file):
    return lambda keys, **more: config_file(json.dumps(boat({"safe_distance": None} | keys, **more)))


@pytest.fixture
def zones(described, radsafe):
    return lambda keys, **more: json.loads(radsafe("zones", described(keys, **more), "--json")[1])


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        (
            ("solid-state", "dome"),
            "Quantum 2|raymarine quantum|QUANTUM-2 Q24D Doppler|Q24C|Raymarine Quantom 2|HALO20+|halo 20 plus"
            '|B&G Halo 24|BandG HALO20|Lowrance HALO 20"|Simrad HALO24 radome|Fantom 18|Garmin GMR Fantom™ 18x'
            "|phantom 24x|Garmin Fantom Dome 18x|DRS4D-NXT|Furuno DRS4DNXT|drs2d nxt|Humminbird HB2124 CHIRP",
        ),
        (("continuous-wave", "dome"), "B&G 4G|Lowrance Broadband 3G|simrad 4g radar|4G"),
        (
            ("magnetron", "dome"),
            "GMR 18 xHD|Garmin xHD3 18|GMR 24 HD+|garmin 18hd|DRS4W|Furuno 1st Watch DRS4W|DRS4DL+"
            "|Raymarine RD424HD|RD418D 4kW|Raymarine RD424 Digital",
        ),
        (("solid-state", "open array"), "HALO 3|Simrad HALO-6|HALO 2004|halo3000|Cyclone Pro|DRS25A-NXT"),
        (("magnetron", "open array"), "Raymarine Magnum 12kW|DRS6A X-Class"),
        ((None, "dome"), "Acme 9 dome|HALO 3 dome|Garmin HALO24 radome"),
        ((None, "open array"), "Acme open array|HALO24 open array"),
    ],
)
def test_a_name_gives_the_kind_however_it_is_spelt(kind, names):
    for name in names.split("|"):
        family = families.find(name)
        assert (catalogue.find(name), family and (family.transmitter, family.antenna)) == (None, kind), name


@pytest.mark.parametrize(
    "name", ["HALO", "HALO 200", "DRS", "GMR xHD", "Fantom", "Furuno 4G", "Garmin", "4 kW"]
)
def test_a_name_that_could_be_of_either_kind_is_not_guessed_at(name):
    assert families.find(name) is None


def test_every_name_that_is_listed_is_taken_as_listed(radsafe):
    listing = " ".join(radsafe("models")[1].split())
    for family in families.FAMILIES:
        assert [(catalogue.find(name), families.find(name)) for name in family.names] == [
            (None, family)
        ] * len(family.models)
    assert all(words in listing for words in ("cautious estimate", "Quantum", "7.87 m"))


def test_the_brochure_s_estimate_is_the_usual_formula_with_cautious_figures():
    beamwidths = {"horizontal_beamwidth_deg": 50.8 * 0.031859 / 0.5, "vertical_beamwidth_deg": 20}
    in_full = radar(spec={"mean_power_w": 20 * 0.2, "frequency_ghz": 9.41} | beamwidths).antenna()
    estimated = radar(**BROCHURE).antenna()
    assert estimated.distance(10).metres == pytest.approx(in_full.distance(10).metres, rel=1e-4)
    assert (estimated.beamwidth_deg, estimated.mean_is_estimated, in_full.mean_is_estimated) == (
        30,
        True,
        False,
    )


def brochure_of(model):
    """Where the model's own name gives its power."""
    if found := re.search(r"(\d+)kW", model.name):
        return "magnetron", 1000 * int(found[1])
    if found := re.search(r"GMR (\d+)\d\d xHD", model.name):
        return "magnetron", 1000 * int(found[1])
    if found := re.search(r"Fantom (\d+)\d", model.name):
        return "solid-state", 10 * int(found[1])
    return None


SIZED = [each for each in catalogue.models() if each.antenna_length_m]


@pytest.mark.parametrize("model", [each for each in SIZED if brochure_of(each)], ids=lambda each: each.name)
def test_the_estimate_is_never_under_a_maker_s_distance(model):
    transmitter, peak_w = brochure_of(model)
    spec = {"transmitter": transmitter, "peak_power_w": peak_w}
    estimate = radar(spec=spec, antenna_length_m=model.antenna_length_m).antenna()
    for level, metres in model.metres.items():
        assert estimate.distance(level).metres >= metres * (STALLED_FACTOR if model.assumes_rotation else 1)


@pytest.mark.parametrize(
    "model", [each for each in SIZED if each.antenna_length_m < 0.7], ids=lambda each: each.name
)
def test_nor_is_that_for_an_unknown_dome(model):
    estimate = radar(model="Unnamed dome").antenna()
    assert all(estimate.distance(level).metres >= metres for level, metres in model.metres.items())


TURNING_ROWS = [each for each in SIZED if each.assumes_rotation]


@pytest.mark.parametrize("model", TURNING_ROWS, ids=lambda each: each.name)
def test_the_turning_formula_is_never_under_garmin_s_figure(model):
    """Without the floor of 0.8 lengths, which would hide a wrong formula."""
    transmitter, peak_w = brochure_of(model)
    spec = {"transmitter": transmitter, "peak_power_w": peak_w}
    antenna = radar(spec=spec, antenna_length_m=model.antenna_length_m, assume_turning=True).antenna()
    assert len(TURNING_ROWS) == 20
    for level, metres in model.metres.items():
        assert metres <= antenna.turning_mean_m(antenna.spec, level) <= antenna.distance(level).metres
        assert antenna.turning_mean_m(antenna.spec, level) < 3 * metres


@st.composite
def radars_within_the_ceilings(draw):
    """Every figure of one, and those that may be left out."""
    is_dome = draw(st.booleans())
    transmitter, least_w, most_w, duty = draw(
        st.sampled_from(
            [
                ("magnetron", 2000, 4000 if is_dome else 25_000, 0.0015),
                ("solid-state", 10, 50 if is_dome else 250, 0.2),
                ("continuous-wave", 0.2, 0.5, 1),
            ]
        )
    )
    length_m = draw(st.floats(0.35, 0.61) if is_dome else st.floats(0.9, 2.5))
    horizontal_deg = narrowest_beamwidth_deg(length_m, 9.41) * draw(st.floats(1, 1.6))
    vertical_deg = draw(st.floats(20, 30))
    figures = {
        "transmitter": transmitter,
        "peak_power_w": draw(st.floats(least_w, most_w)),
        "duty_cycle": duty * draw(st.floats(0.3, 1)),
        "horizontal_beamwidth_deg": horizontal_deg,
        "vertical_beamwidth_deg": vertical_deg,
        "gain_dbi": 10
        * math.log10(gain_from_beamwidths(horizontal_deg, vertical_deg) * draw(st.floats(0.5, 1))),
        "frequency_ghz": 9.41,
        "antenna_length_m": length_m,
    }
    needed = {"transmitter"} if is_dome else {"transmitter", "peak_power_w", "antenna_length_m"}
    return is_dome, figures, sorted(figures.keys() - needed)


@settings(max_examples=300)
@given(radars_within_the_ceilings(), st.sampled_from(list(LIMIT_SETS.values())), st.booleans(), st.data())
def test_leaving_a_figure_out_never_makes_a_zone_smaller(drawn, limits, turning, data):
    is_dome, figures, optional = drawn
    *unknown, last = data.draw(st.lists(st.sampled_from(optional), min_size=1, unique=True))

    def beam(left_out):
        spec = {key: value for key, value in figures.items() if key not in left_out}
        length_m = spec.pop("antenna_length_m", None)
        one = radar(
            model="Unnamed dome" if is_dome else None,
            spec=spec,
            antenna_length_m=length_m,
            assume_turning=turning,
        )
        return one.antenna().beam(limits, "passenger")

    fuller, vaguer = beam(unknown), beam([*unknown, last])
    for degrees in range(0, 91, 5):
        far = cmath.rect(50, math.radians(degrees))
        point = Body(far.real, 0, far.imag, far.imag)
        assert vaguer.exposure(point) >= fuller.exposure(point) * (1 - 1e-9)
    assert vaguer.lobe.reach_m >= fuller.lobe.reach_m * (1 - 1e-9)


@settings(max_examples=300)
@given(radars_within_the_ceilings(), st.sampled_from(list(LIMIT_SETS.values())), st.floats(0, 3), st.data())
def test_turning_never_adds_to_a_zone_and_takes_nothing_from_what_gets_no_credit(drawn, limits, at_10, data):
    is_dome, figures, optional = drawn
    left_out = data.draw(st.sets(st.sampled_from(optional)))
    spec = {key: value for key, value in figures.items() if key not in left_out}
    length_m, handbook = spec.pop("antenna_length_m", None), {"at_10": at_10} if at_10 > 1 else None
    model = "Unnamed dome" if is_dome else None
    stalled = radar(model=model, spec=spec, antenna_length_m=length_m, safe_distance=handbook).antenna()
    turning = stalled.turning()
    for role in ("crew", "passenger", "sensitive"):
        assert turning.enforced(limits, role).metres <= stalled.enforced(limits, role).metres
        for degrees in range(0, 91, 15):
            far = cmath.rect(50, math.radians(degrees))
            point = Body(far.real, 0, far.imag, far.imag)
            assert turning.beam(limits, role).exposure(point) <= stalled.beam(limits, role).exposure(point)
    public_m = turning.enforced(limits, "passenger").metres
    assert turning.enforced(limits, "sensitive").metres >= stalled.enforced(limits, "passenger").metres
    assert not handbook or public_m >= at_10
    assert not limits.pulse_factor or public_m >= stalled.spec.pulse_distance(1000 * limits.public).metres


@given(radars_within_the_ceilings())
def test_leaving_out_the_length_of_an_antenna_whose_gain_is_known_does_not_shrink_the_turning_figure(drawn):
    _, figures, _ = drawn
    length_m = figures.pop("antenna_length_m")
    known, unknown = (
        radar(spec=figures, antenna_length_m=each, assume_turning=True).antenna().distance(10).metres
        for each in (length_m, None)
    )
    assert unknown >= known


@pytest.mark.parametrize(
    ("keys", "public_m", "estimated"),
    [
        ({"model": "Quantum 2"}, 7.865, True),
        ({"model": "Quantum 2", "safe_distance": {"at_10": 1.1}}, 1.1, False),
        ({"model": "Quantum 2", "safe_distance": {"at_100": 0.5}}, 1.581, False),
        ({"model": "Quantum 2", "safe_distance": {"at_100": "nil"}}, 7.865, True),
        ({"model": "Quantum 2", "safe_distance": {"at_10": "nil"}}, 0.305, False),
        ({"model": "Quantum 2", "spec": FULL}, 1.23, False),
        ({"model": "Furuno 1724C", "spec": {"transmitter": "magnetron", "peak_power_w": "4 kW"}}, 1.5, False),
        ({"safe_distance": {"at_10": 1.1}, "spec": FULL}, 1.23, False),
        ({"model": "HALO 4", "safe_distance": {"at_10": 2}}, 2, False),
        ({"model": "Acme 9", "safe_distance": {"at_10": 2}}, 2, False),
    ],
)
def test_a_maker_s_figure_replaces_an_estimate_and_nothing_else(zones, keys, public_m, estimated):
    found = zones(keys)["radars"]["main"]
    assert (found["public_m"], found["estimated"]) == (public_m, estimated)


def test_a_brochure_s_spec_applies_the_pulse_rule_to_a_catalogue_radar(described, radsafe, zones):
    keys, limits = {"model": "Garmin GMR 2536 xHD3"}, {"limits": "icnirp-1998"}
    said = " ".join(radsafe("check", described(keys, **limits))[1].split())
    assert all(words in said for words in ("several metres", "against 0.9 m", "A spec applies it"))
    assert zones(keys, **limits)["radars"]["main"]["public_m"] == 0.915

    keys["spec"] = {"transmitter": "magnetron", "peak_power_w": "25 kW"}
    found = zones(keys, **limits)["radars"]["main"]
    assert (found["public_m"] > 10, 3 < found["occupational_m"] < 10, found["estimated"]) == (True,) * 3
    assert not any("duty" in note for note in found["notes"])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"model": "HALO 4"}, "its name is not enough"),
        ({"model": "HALO 4", "spec": {"peak_power_w": 25}}, "Add antenna_length_m"),
        ({"model": "Acme 9"}, "Add 'dome' or 'open array'"),
        ({"model": "DRS4W", "spec": {"peak_power_w": 4}}, "4 kW"),
        (BROCHURE | {"spec": {"peak_power_w": 4}}, "Add transmitter"),
        (BROCHURE | {"spec": {"transmitter": "magnetron", "peak_power_w": 25}}, "25 kW"),
        (BROCHURE | {"spec": {"transmitter": "solid-state", "peak_power_w": 4000}}, "transmitter: magnetron"),
        (BROCHURE | {"spec": {"transmitter": "solid-state"}}, "Add peak_power_w"),
        (BROCHURE | {"spec": {"transmitter": "valve", "peak_power_w": 20}}, "solid-state"),
    ],
)
def test_what_cannot_be_estimated_is_refused_with_its_fix(described, radsafe, keys, words):
    status, output = radsafe("check", described(keys))
    assert (status, words in " ".join(output.split())) == (2, True), output


def test_an_estimate_says_so_wherever_its_distance_is_given(described, radsafe, tmp_path):
    file = described({"model": "Fantom 18"}, zones={"top": TOP})
    radsafe("report", file, "-o", tmp_path / "report.html")
    report, notice = (tmp_path / "report.html").read_text().split('<section class="notice">')
    for text in (radsafe("zones", file)[1], radsafe("check", file)[1], report):
        text = " ".join(text.split())
        for words in ("cautious estimate", "solid-state dome", "a peak power of 50 W", "distance to 10 W/m²"):
            assert words in text
    assert ("cautious estimates" in notice, "duty cycle" in notice) == (True, False)
    assert report.count("duty cycle of 0.2,") == 1


@pytest.mark.parametrize(
    ("nearest", "more", "verdict"),
    [
        (0.4, {}, "Nobody, since it cannot be shown to be safe"),
        (1, {}, "Nobody, in case it stalls"),
        (5, {}, "Informed crew only (up to 49% of their limit), in case it stalls"),
        (9, {}, "Passengers and crew"),
        (17, {}, "Anyone"),
        (17, {"keep_out": True}, "Nobody (keep-out)"),
    ],
)
def test_an_estimate_proves_a_place_safe_but_never_unsafe(nearest, more, verdict):
    zone = {"box": TOP["box"] | {"forward": [nearest, 20]}} | more
    config = Config.model_validate(boat({"safe_distance": None, "model": "HALO24"}, zones={"z": zone}))
    assert survey(config).zones["z"].who == verdict


def test_a_published_radar_beside_an_estimated_one_still_proves_a_place_unsafe():
    radars = {"known": RADAR, "estimated": {"position": position(0), "model": "HALO24"}}
    config = Config.model_validate({"radars": radars, "zones": {"top": TOP}})
    top = survey(config).zones["top"]
    assert (top.verdict.startswith("Over the limit even while"), top.who) == (True, "Nobody")


def test_the_alarm_sounds_where_a_place_cannot_be_shown_to_be_safe():
    line = Timeline({"safe_distance": None, "model": "HALO24", "state": "always"})
    line.stay(7, 1)
    assert line.sounding == {"exposure.guest"}


def test_a_dome_of_unknown_kind_has_the_pulse_of_a_magnetron():
    keys = {"model": "Koden dome", "safe_distance": {"at_10": 1.4}}
    unknown, *known = (
        radar(**keys, **more).antenna().enforced(LIMIT_SETS["icnirp-1998"], "passenger")
        for more in ({}, *({"spec": {"transmitter": each}} for each in ("magnetron", "solid-state")))
    )
    assert (unknown.metres, unknown.estimated) == (max(each.metres for each in known), True)


@pytest.mark.parametrize(
    "name", ["Raymarine RD424 Color", "Garmin Fantom 124 dome", "Furuno 1734C open array"]
)
def test_a_name_that_may_be_another_radar_s_gets_no_catalogue_figure(name):
    assert (catalogue.find(name), bool(families.find(name))) == (None, True)


@pytest.mark.parametrize(
    ("name", "peak_w"),
    [("Koden 12kW dome", 12_000), ("HALO24 100W", 100), ("HALO24 25W", 50), ("Koden 4 kW dome", 50)],
)
def test_a_power_in_a_dome_s_name_can_only_make_the_estimate_larger(name, peak_w):
    assert radar(model=name).figures().stated.peak_power_w == peak_w


def test_a_weak_radar_s_estimate_does_not_make_light_of_a_published_figure():
    weak = {"position": position(1, up=14), "model": "B&G 4G", "state": "always"}
    strong = {"position": position(0), "model": "Simrad 25kW scanner", "state": "always"}
    config = Config.model_validate(boat(radars={"main": strong, "aux": weak}, zones={"top": TOP}))
    notice = report(config, date(2026, 1, 1)).partition("Radar: keep clear")[2]
    assert ("It reaches up to 17.5 m" in notice, "cautious" in notice) == (True, False)
    assert survey(config).zones["top"].verdict == "Over the limit even while the antenna turns (over 1000%)."
