import json
from pathlib import Path

import pytest
from jsonschema import Draft7Validator
from ruamel.yaml import YAML

from signalk_radsafe.config.json_schema import description, json_schema
from signalk_radsafe.config.load import load
from signalk_radsafe.config.problems import ConfigError
from tests.setup.editing.test_in_place import TEXTS

MINIMAL = (Path(__file__).parents[2] / "config/minimal.yaml").read_text()
RADAR = "radars:\n  main: {position: {forward: %s, starboard: 0, up: 4}, %s}\n"


def mistakes(text):
    return list(Draft7Validator(json_schema()).iter_errors(YAML(typ="safe").load(text)))


def test_the_command_prints_a_valid_schema_that_describes_every_key(radsafe):
    status, output = radsafe("schema")
    Draft7Validator.check_schema(schema := json.loads(output))
    keys = [
        each
        for section in (schema, *schema["definitions"].values())
        for each in section["properties"].values()
    ]
    assert (status, len(keys) > 150, all(each["description"] for each in keys)) == (0, True, True)


@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_it_accepts_every_example(text):
    assert mistakes(text if "radars:" in text else MINIMAL + text) == []


@pytest.mark.parametrize(
    ("text", "is_right"),
    [
        (
            RADAR % ("25 ft", "safe_distance: {at_10: 280 cm, at_100: nil}, state: Always") + "units: Feet",
            True,
        ),
        (
            RADAR
            % ("25' 6\"", "spec: {transmitter: Solid State, peak_power_w: 0.02 kW}, antenna_length_m: ½ m"),
            True,
        ),
        (
            MINIMAL + "people: {a: {role: CREW, position: {topic: t, unit: feet, tag: 42}}, b: }\nzones:\n",
            True,
        ),
        (RADAR % ("far", "model: HALO24"), False),
        (RADAR % ("6", "modle: HALO24"), False),
        (MINIMAL + "units: fathoms", False),
        (MINIMAL + "zones: {a: {box: {forward: [1], starboard: [0, 1], up: [0, 1]}}}", False),
        (MINIMAL + "gpio: {lamp: true}", False),
    ],
    ids=range(8),
)
def test_it_agrees_with_the_reader(config_file, text, is_right):
    try:
        loads = bool(load(config_file(text)))
    except ConfigError:
        loads = False
    assert (not mistakes(text), loads) == (is_right, is_right)


def test_a_key_is_described_by_where_it_is():
    assert "gate" in description(("zones", "top", "occupied_when", 0, "latch"))
    assert "gate" in description(("zones", "top", "occupied_when", "latch"))
    assert description(("radars", "main", "state", "radar_api")).startswith("auto")
    assert description(("radars", "main")) == description(("nonsense", "latch")) == ""
