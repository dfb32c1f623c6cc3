import json

import jinja2

from signalk_radsafe.monitor.events import Mark
from signalk_radsafe.mqtt import topics
from tests.support.timeline import TOP, Timeline


def shown(line):
    """What the binary sensors' templates make of the status. Home Assistant shows None as unknown."""
    status = json.loads(topics.retained("radsafe", line.status)["radsafe/status"])
    return [
        jinja2.Template(json.loads(settings)["value_template"], undefined=jinja2.StrictUndefined).render(
            value_json=status
        )
        for topic, settings in topics.discovery("radsafe", None, line.status).items()
        if "/binary_sensor/" in topic
    ]


def test_it_shows_unknown_and_never_safe_while_we_cannot_tell():
    line = Timeline(zones={"top": TOP | {"occupied_when": {"path": "motion"}}, "other": TOP})
    assert shown(line) == ["None", "OFF", "OFF"]
    line.radar("standby")
    assert shown(line) == ["OFF", "OFF", "OFF"]
    line.send({"motion": None})
    assert shown(line) == ["None", "None", "OFF"]
    line.feed(Mark("other", True))
    assert (line.status.summary, shown(line)) == ("caution", ["None", "None", "ON"])
    line.radar("transmit")
    assert shown(line) == ["ON", "None", "ON"]
