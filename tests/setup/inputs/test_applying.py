"""A mend is applied only to what was tested."""

import json

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.editing.mends import applied, as_yaml
from tests.support.rehearsal import FILE
from tests.support.timeline import TOP, boat

MEND = {("radars", "main", "powered"): {"path": "right"}}


def test_a_value_that_was_changed_since_the_test_is_not_overwritten():
    tested = load(FILE, json.dumps(boat({"powered": {"path": "wrong"}})))
    with pytest.raises(UserError, match="changed since the test"):
        applied(FILE, json.dumps(boat({"powered": {"path": "mine"}})), MEND, tested)
    text = json.dumps(boat({"powered": {"path": "wrong"}}, name="Renamed"))
    for _ in range(2):
        text = applied(FILE, text, MEND, tested)
    assert (load(FILE, text).name, load(FILE, text).radars["main"].powered.path) == ("Renamed", "right")


def test_two_sensors_of_one_zone_are_mended_apart():
    text = json.dumps(boat(zones={"top": TOP | {"occupied_when": [{"path": "a"}, {"path": "b"}]}}))
    tested = load(FILE, text)
    mends = [{("zones", "top", "occupied_when", index): {"path": path}} for index, path in enumerate("cd")]
    for mend in mends:
        text = applied(FILE, text, mend, tested)
    assert [each.path for each in load(FILE, text).zones["top"].occupied_when] == ["c", "d"]
    assert as_yaml(mends).splitlines()[2:] == [
        "    occupied_when:",
        "      - {path: c}  # in place of sensor 1",
        "      - {path: d}  # in place of sensor 2",
    ]
