import csv
import json
import subprocess
import sys
from importlib.resources import files

import pytest

from tests.support.signalk import SERVERS
from tests.support.timeline import boat

ROWS = list(
    csv.DictReader(files("signalk_radsafe.config").joinpath("radar-models.csv").read_text().splitlines())
)
SPEC = {"peak_power_w": 2000, "pulse_us": 1.0, "prf_hz": 600, "gain_dbi": 22, "frequency_ghz": 9.41}


@pytest.fixture
def zones(config_file, radsafe):
    def run(radar, *flags, **sections):
        status, output = radsafe(
            "zones", config_file(json.dumps(boat({"safe_distance": None} | radar, **sections))), *flags
        )
        assert status == 0, output
        return json.loads(output) if "--json" in flags else output

    return run


def test_worked_example(zones):
    reached = {"box": {"forward": [1, 2], "starboard": [-1, 1], "up": [3, 5]}}
    result = zones({"spec": SPEC}, "--json", zones={"hardtop": reached})
    radar = result["radars"]["main"]
    assert radar["near_field_m"] == pytest.approx(0.202, abs=0.002)
    assert radar["distance_m"] == {"10": 1.230, "50": 0.550, "100": 0.389}
    assert (radar["public_m"], radar["occupational_m"]) == (1.230, 0.550)
    assert (result["zones"]["hardtop"]["public"], result["zones"]["hardtop"]["occupational"]) == (True, False)
    text = zones({"spec": SPEC})
    assert all(figure in text for figure in ("0.20 m", "1.23 m", "0.39 m"))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["model"])
def test_every_catalogue_row_is_used_as_published(zones, row):
    radar = zones({"model": row["model"]}, "--json")["radars"]["main"]
    published = {level: float(row[f"at_{level}_m"]) for level in ("10", "50", "100") if row[f"at_{level}_m"]}
    assert published.items() <= radar["distance_m"].items()
    assert radar["near_field_m"] is None
    assert radar["public_m"] == max(published["10"], float(row["antenna_length_m"] or 0) / 2)
    assert any("14 to 18 times" in note for note in radar["notes"]) == (row["basis"] == "rotating")


def test_names_are_not_markup(zones):
    zone = {"name": "[/bold] :ship:", "cylinder": {"forward": 9, "starboard": 0, "radius": 1, "up": [0, 2]}}
    assert "[/bold] :ship:" in zones({"spec": SPEC}, zones={"a": zone})


def test_models_lists_every_row_with_its_source(radsafe):
    _, output = radsafe("models")
    assert all(row["model"] in output and row["source"] in output for row in ROWS)


def test_the_demo_tells_its_story():
    # In a network of its own, or it could take the port that the page test's demo has just found free.
    output = subprocess.run(
        [SERVERS / "isolated", sys.executable, "-m", "signalk_radsafe", "demo"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert [line.split()[3] for line in output.stdout.splitlines() if "plotter:" in line] == [
        "WARNING",
        "ALARM",
        "CLEAR",
    ]
    assert "Stop radar: Guest in beam at hardtop" in output.stdout
    assert [line for line in output.stderr.splitlines() if "No network namespace" not in line] == []
