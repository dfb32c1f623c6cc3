"""Finding an input among all that a boat sends. Each of the manual's recipes is found, and nothing that wanders."""

import json
import random

import pytest

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.messages import MqttMessage, SignalKMessage
from signalk_radsafe.setup.editing.mends import plain
from signalk_radsafe.setup.inputs.candidates import candidates
from signalk_radsafe.setup.inputs.devices import tags_in
from signalk_radsafe.setup.inputs.listener import MOST_CHANNELS, Listener
from signalk_radsafe.setup.inputs.moments import Channel
from signalk_radsafe.setup.inputs.signals import Expected
from tests.support.timeline import boat, message

ALIVE = {
    "zigbee2mqtt/bridge/state": {"state": "online"},
    "zigbee2mqtt/gate/availability": {"state": "online"},
    "hardtop/status": "online",
    "tele/relay/LWT": "Online",
    "frigate/available": "online",
}
Z2M_GATE = [{"topic": "zigbee2mqtt/gate/availability"}, {"topic": "zigbee2mqtt/bridge/state"}]


@pytest.fixture
async def listener(tmp_path):
    listener = Listener(Config.model_validate(boat()), tmp_path)
    listener.t = 0
    listener.hub.now = lambda: listener.t
    return listener


def hear(listener, address, value, retain=False):
    if "/" in address:
        text = value if isinstance(value, str) else json.dumps(value)
        listener._overhear(MqttMessage(address, text, retain, "default"))
    else:
        listener._overhear(SignalKMessage(message({address: value}, **{"$source": "can0"})))


def found(listener, kind, address, stages):
    rng, trial = random.Random(1), []
    for topic, value in ALIVE.items():
        hear(listener, topic, value, retain=True)
    for index, values in enumerate(stages):
        listener.t += 1
        asked, in_use = listener.t, index == 1
        for value in values:
            hear(listener, address, value)
        for number in range(60):
            hear(listener, f"environment.wanders{number}", rng.uniform(0, 9))
            hear(listener, f"counts.up{number}", 2 + index + number)
        hear(listener, "electrical.batteries.house.current", 6.3 + 2 * in_use)
        hear(listener, "zigbee2mqtt/cabin", {"linkquality": 50 + in_use, "humidity": 60, "mode": "auto"})
        listener.t += 4
        brief = in_use and kind != "breaker"
        trial.append(
            Expected(
                listener.moment(f"at {index}", asked if brief else listener.t, brief=brief),
                in_use,
                bool(trial),
            )
        )
    return [plain(each.signal) for each in candidates(kind, trial)]


@pytest.mark.parametrize(
    ("kind", "address", "stages", "expected"),
    [
        ("breaker", "electrical.switches.bank.0.3.state", [[0], [1], [0]], {}),
        ("breaker", "electrical.switches.bank.0.3.state", [[1], [0], [1]], {"equals": False}),
        ("breaker", "electrical.radar.current", [[0.02], [1.3, 1.2], [0.01]], {"above": 0.61}),
        ("breaker", "shellies/radar/relay/0/power", [[0], [18], [0]], {"above": 9}),
        ("breaker", "zigbee2mqtt/radar", [[], [{"state": "ON"}], [{"state": "OFF"}]], {"field": "state"}),
        ("breaker", "stat/relay/POWER", [[], ["ON"], ["OFF"]], {"available": [{"topic": "tele/relay/LWT"}]}),
        (
            "gate",
            "zigbee2mqtt/gate",
            [
                [],
                [{"contact": False, "battery": 90, "voltage": 3000}],
                [{"contact": True, "battery": 89, "voltage": 3000}],
            ],
            {"field": "contact", "equals": False, "latch": True, "available": Z2M_GATE},
        ),
        (
            "gate",
            "environment.top.gate.state",
            [["closed"], ["open"], ["closed"]],
            {"true_for": ["open"], "false_for": ["closed"], "latch": True},
        ),
        (
            "gate",
            "tele/relay/RESULT",
            [[], [{"Time": "2026-01-01T12:00:00", "RfReceived": {"Sync": 1, "Data": "A1B2CE"}}], []],
            {
                "field": "RfReceived.Data",
                "equals": "a1b2ce",
                "event": True,
                "available": [{"topic": "tele/relay/LWT"}],
            },
        ),
        (
            "button",
            "zigbee2mqtt/ladder",
            [[], [{"action": "single", "mode": "auto"}, {"action": "", "mode": "auto"}]],
            {"field": "action", "equals": "single", "event": True, "available": Z2M_GATE[1:]},
        ),
        (
            "motion",
            "hardtop/binary_sensor/presence/state",
            [["OFF"], ["ON", "OFF"], []],
            {"available": [{"topic": "hardtop/status"}]},
        ),
        (
            "motion",
            "frigate/top/person",
            [["0"], ["1", "2"], ["0"]],
            {"available": [{"topic": "frigate/available"}]},
        ),
        (
            "motion",
            "zigbee2mqtt/top",
            [[{"state": "none"}], [{"state": "move"}, {"state": "presence"}], [{"state": "none"}]],
            {
                "field": "state",
                "true_for": ["move", "presence"],
                "false_for": ["none"],
                "available": Z2M_GATE[1:],
            },
        ),
        (
            "motion",
            "espresense/devices/phone/top",
            [[{"distance": 6.2}], [{"distance": 1.4}], [{"distance": 5.8}]],
            {"field": "distance", "below": 3.6},
        ),
    ],
    ids=range(14),
)
def test_the_input_is_found_alone_with_its_test_its_latch_and_its_availability(
    listener, kind, address, stages, expected
):
    assert found(listener, kind, address, stages) == [
        {"topic" if "/" in address else "path": address} | expected
    ]


@pytest.mark.parametrize("kind", ["breaker", "gate", "motion", "button"])
def test_nothing_is_found_if_nothing_followed(listener, kind):
    assert found(listener, kind, "stuck", [[0], [0], [0]][: 2 if kind == "button" else 3]) == []


@pytest.mark.parametrize(
    ("address", "off", "on"),
    [
        ("cmnd/relay/POWER", "OFF", "ON"),
        ("zigbee2mqtt/radar/set", "OFF", "ON"),
        ("radar/status", "offline", "online"),
    ],
)
def test_a_command_or_a_last_will_is_no_breaker(listener, address, off, on):
    assert found(listener, "breaker", address, [[off], [on], [off]]) == []


def test_no_payload_is_kept_and_the_channels_are_bounded(listener):
    secret = "0123456789abcdef0123456789abcdef"
    hear(
        listener,
        "espresense/devices/a/b",
        {"irk": secret, "more": [{"key": secret}], secret * 2: 1, "distance": 2},
    )
    for number in range(MOST_CHANNELS + 10):
        hear(listener, f"flood/{number}", secret)
    heard = listener.moment("").heard
    assert (len(heard), secret in repr(heard)) == (MOST_CHANNELS, False)


@pytest.mark.parametrize(
    ("channel", "value", "expected"),
    [
        (Channel(None, "crew.ann.position"), {"forward": 1}, [("ann", None)]),
        (Channel("default", "dwm/node/4a1f/uplink/location"), {"position": {}}, [("4a1f", "dwm1001")]),
        (Channel("default", "tags"), [{"tagId": "1"}, {"tagId": 2}, 3], [("1", "pozyx"), ("2", "pozyx")]),
        (Channel("default", "owntracks/ann/phone"), {"_type": "location"}, [("ann/phone", "owntracks")]),
        (Channel("default", "uwb/bob"), {"x": 1, "y": 2}, [("bob", None)]),
        (Channel("default", "zigbee2mqtt/gate"), {"contact": True}, []),
    ],
)
def test_each_kind_of_tag_is_known(channel, value, expected):
    assert [(each.id, each.position.get("format")) for each in tags_in(channel, value)] == expected
