import json

from signalk_radsafe.config.load import load
from signalk_radsafe.pipeline import Pipeline
from tests.support.timeline import boat


def test_an_escaped_emoji_is_joined_and_half_of_one_cannot_stop_the_monitor(config_file):
    config = load(
        config_file(json.dumps(boat({"state": {"path": "a", "equals": "\ud800x"}}, name="Tern \U0001f426")))
    )
    assert config.name == "Tern \U0001f426"
    assert Pipeline(config).monitor.radars.live == {"main"}
