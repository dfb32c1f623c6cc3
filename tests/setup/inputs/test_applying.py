"""A fix is applied only to what was tested."""

import json

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.editing.mends import apply, setting
from signalk_radsafe.setup.server.guided import Guided
from tests.support.timeline import boat

MEND = setting("radars", "main", "powered", to={"path": "right"})


def test_a_value_that_was_changed_since_the_test_is_not_overwritten(tmp_path):
    file = tmp_path / "boat.yaml"
    file.write_text(json.dumps(boat({"powered": {"path": "wrong"}})))
    commissioned = load(file)
    file.write_text(json.dumps(boat({"powered": {"path": "mine"}})))
    with pytest.raises(UserError, match="changed since the test"):
        apply(file, [MEND], commissioned)
    file.write_text(json.dumps(boat({"powered": {"path": "wrong"}}, name="Renamed")))
    apply(file, [MEND, MEND], commissioned)
    assert (load(file).name, load(file).radars["main"].powered.path) == ("Renamed", "right")


async def test_a_page_that_shows_an_earlier_run_can_choose_nothing():
    async def nothing(_):
        return None

    guided, runs = Guided(), []
    for _ in range(2):
        guided.start(nothing)
        runs.append(guided.step({})["run"])
        await guided.stop()
    assert guided.chosen([MEND], {"index": 0, "run": runs[1]}) == MEND
    with pytest.raises(UserError):
        guided.chosen([MEND], {"index": 0, "run": runs[0]})
