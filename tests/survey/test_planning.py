import asyncio
import json
import subprocess
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from signalk_radsafe.config.schema import Config
from signalk_radsafe.survey.assess import survey
from tests.support.browser import chromium
from tests.support.processes import free_port
from tests.support.timeline import RADAR, boat, position

EXAMPLES = Path(__file__).parents[2] / "config"
CRUISER = EXAMPLES / "flybridge-cruiser.yaml"
SPEC = "--peak-power-w 2000 --pulse-us 1 --prf-hz 600 --gain-dbi 22 --frequency-ghz 9.41"


@settings(max_examples=40)
@given(
    metres=st.floats(0.5, 6),
    beamwidth=st.none() | st.floats(10, 40),
    forward=st.floats(-2, 5),
    count=st.integers(1, 2),
)
def test_the_suggested_height_clears_the_zone_and_5_cm_lower_does_not(metres, beamwidth, forward, count):
    zone = {"box": {"forward": [forward, forward + 3], "starboard": [-1, 1], "up": [2, 4]}}

    def at(up):
        radar = RADAR | {"safe_distance": {"at_10": metres}, "vertical_beamwidth_deg": beamwidth}
        radars = {f"r{n}": radar | {"position": position(n, up=up)} for n in range(count)}
        return survey(Config.model_validate({"radars": radars, "zones": {"z": zone}})).zones["z"].enforced

    height = at(0).clearing_height_m
    if height is None:
        assert at(3).public < 1
    else:
        assert max(at(height).public, at(height + 0.5).public) < 1 <= at(height - 0.05).public


@pytest.mark.parametrize(
    ("nearest", "percent", "allowed"),
    [
        (1, 900, []),
        (2, 225, ["crew"]),
        (4, 56.2, ["crew", "passenger"]),
        (7, 18.4, ["crew", "passenger", "sensitive"]),
    ],
)
def test_who_may_be_in_a_zone(config_file, radsafe, nearest, percent, allowed):
    zones = {"z": {"box": {"forward": [nearest, 9], "starboard": [-1, 1], "up": [3, 5]}}}
    zone = json.loads(radsafe("zones", config_file(json.dumps(boat(zones=zones))), "--json")[1])["zones"]["z"]
    assert (zone["public_percent"], zone["allowed"]) == (percent, allowed)
    assert zone["occupational_percent"] == pytest.approx(percent / 5, abs=0.1)


def test_another_height_or_radar_without_editing_the_file(radsafe):
    def tried(*flags):
        return json.loads(radsafe("zones", CRUISER, "--json", *flags)[1])

    hardtop = tried()["zones"]["hardtop"]
    assert hardtop["public"]
    assert not tried("--up", hardtop["clearing_up_m"])["zones"]["hardtop"]["public"]
    assert tried("--model", "navico br24")["radars"]["main"]["public_m"] == 0.23


@pytest.mark.parametrize(
    ("flags", "metres"),
    [
        (SPEC, 1.23),
        (f"{SPEC} --limits icnirp-1998", 1.588),
        ("--model furuno1734c", 4),
        ("--at-100 1", 3.162),
    ],
)
def test_distances_with_no_file(radsafe, flags, metres):
    assert json.loads(radsafe("zones", "--json", *flags.split())[1])["radars"]["main"]["public_m"] == metres


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "No radar is given"),
        ("--model furuno1743c", "Furuno 1734C"),
        ("--model halo3", "peak_power_w"),
        (SPEC.replace("2000", "2"), "--peak-power-w: 2 W peak"),
        (f"{CRUISER} --up nan", "--up:"),
        (f"{EXAMPLES}/workboat.yaml --up 9", "main, standby-set"),
    ],
)
def test_a_bad_flag_is_named(radsafe, flags, words):
    status, output = radsafe("zones", *flags.split())
    assert (status, words in output) == (2, True)


def test_the_report_is_self_contained_and_names_stay_text(config_file, radsafe, tmp_path):
    name = {"name": "<script>{{ 7*7 }}</script>"}
    zones = {"z": name | {"cylinder": {"forward": 0, "starboard": 0, "radius": 4, "up": [3, 5]}}}
    file = config_file(json.dumps(boat(name, zones=zones, **name)))
    assert radsafe("report", file, "-o", tmp_path / "report.html")[0] == 0
    html = (tmp_path / "report.html").read_text()
    assert "&lt;script&gt;{{ 7*7 }}" in html
    assert not any(each in html for each in ("<script", "src=", "href=", "url("))
    assert (
        radsafe("report", file, "-o", file)[0]
        == radsafe("report", file, "-o", tmp_path / "no/report.html")[0]
        == 2
    )
    assert json.loads(file.read_text())


def estimated_boats(radsafe, folder):
    for name, flags in {
        "mast": "--type sail --length 12 --forward 7 --up 7.5 --model HALO20+",
        "hardtop": "--type flybridge --length 13 --forward 5 --up 5.6 --model DRS4D-NXT",
    }.items():
        file = folder / f"{name}.yaml"
        assert radsafe("init", file, "--yes", "--url", f"127.0.0.1:{free_port()}", *flags.split())[0] == 0
        yield file
    for name, letters in (("crowded", 14), ("wordy", 78)):
        radar = {"model": "HALO24", "name": "R" * letters}
        radars = {
            "a": radar | {"position": position(0), "assume_turning": True},
            "b": radar | {"position": position(9)},
        }
        zones = {
            f"z{n}": {
                "name": f"{n} {'the long way round ' * 5}"[:letters],
                "box": {
                    "forward": [3 * n - 6, 3 * n - 4],
                    "starboard": [-1, 1],
                    "up": [n % 3 - 1, n % 3 + 1],
                },
                "guessed": n > 0,
            }
            for n in range(8)
        }
        file = folder / f"{name}.yaml"
        file.write_text(json.dumps({"name": "N" * letters, "radars": radars, "zones": zones}))
        yield file


async def test_each_example_prints_with_its_notice_alone_on_the_last_page(radsafe, tmp_path):
    async with chromium() as browser:
        page = await browser.new_page()
        for example in [
            *EXAMPLES.glob("*.yaml"),
            *await asyncio.to_thread(list, estimated_boats(radsafe, tmp_path)),
        ]:
            radsafe("report", example, "-o", tmp_path / "report.html")
            await page.goto((tmp_path / "report.html").as_uri())
            await page.set_viewport_size({"width": 360, "height": 640})
            assert await page.evaluate("document.documentElement.scrollWidth") <= 360, example
            await page.emulate_media(media="print")
            await page.set_viewport_size({"width": 680, "height": 940})
            assert await page.locator(".notice").evaluate("each => each.scrollHeight <= each.clientHeight"), (
                example
            )
            assert (await page.locator(".notice figure").bounding_box())["height"] > 200
            await page.emulate_media(media="null")
            for paper in ("A4", "Letter"):
                text = as_text(await page.pdf(format=paper))
                first, *_, last = text.strip("\f").split("\f")
                assert "does not replace measurement" in first
                assert last.strip().startswith("Radar: keep clear")
                assert all(word in last for word in ("eyes", "implant", "pregnant", "children", "estimates"))


def as_text(pdf):
    return subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode()


def mounted(config_file, radsafe, tmp_path, radar, **sections):
    file = config_file(json.dumps(boat(radar, **sections)))
    radsafe("report", file, "-o", tmp_path / "report.html")
    survey, notice = (tmp_path / "report.html").read_text().split('<section class="notice">')
    return radsafe("zones", file)[1], survey, notice


def test_a_zone_that_reaches_beyond_the_hull_is_said_to_and_how_far(config_file, radsafe, tmp_path):
    # A ball of 3 m, 4 m up, 1.5 m from the port side, 2.5 m from the other, and 1 m from the stern.
    radar = {"position": {"forward": 1, "starboard": -0.5, "up": 4}, "safe_distance": {"at_10": 2.95}}
    *in_full, notice = mounted(config_file, radsafe, tmp_path, radar, hull={"length_m": 12, "beam_m": 4})
    assert "pontoon" in notice
    for text in in_full:
        assert "1.5 m (5 ft) to port, 0.5 m (2 ft) to starboard, 2 m (7 ft) astern." in text
        assert all(words in " ".join(text.split()) for words in ("from 1.2 to 6.8 m above", "pontoon"))


def test_one_that_stays_aboard_is_not_and_with_no_hull_it_may(config_file, radsafe, tmp_path):
    hull = {"length_m": 30, "beam_m": 7, "stern_forward": -10}
    assert not any("pontoon" in text for text in mounted(config_file, radsafe, tmp_path, None, hull=hull))
    assert all("pontoon" in text for text in mounted(config_file, radsafe, tmp_path, None)[1:])


def test_what_governs_reads_as_english_and_stays_as_it_was_in_json(config_file, radsafe, tmp_path):
    for text in mounted(config_file, radsafe, tmp_path, None)[:2]:
        assert ("s figure, scaled" in text, "safe_distance" in text) == (True, False)
    governed_by = json.loads(radsafe("zones", "--at-10", 3, "--json")[1])["radars"]["main"]["governed_by"]
    assert governed_by["public"] == "safe_distance"
