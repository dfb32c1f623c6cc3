import pytest

from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.monitor.events import Answer, EarlierAlarm, Link, Mark
from tests.support.timeline import Timeline

TOP = {"box": {"forward": [2.9, 6], "starboard": [-1, 1], "up": [3, 5]}}
MOTION = {"path": "environment.top.motion"}
GATE = {"topic": "gate", "field": "contact", "equals": False, "available": {"topic": "gate/availability"}}
ALARM = {"exposure.top"}


def timeline(*sensors, radar=None, **zone):
    return Timeline(radar or {"state": "always"}, zones={"top": TOP | {"occupied_when": sensors} | zone})


def test_a_mark_never_expires_and_survives_a_restart():
    line = timeline()
    line.feed(Mark("top", True))
    line.wait(30 * 86400)
    line.restart()
    assert line.sounding == ALARM
    line.feed(Mark("top", False))
    assert line.keys == set()


def test_an_occupied_zone_follows_the_radar():
    line = timeline(radar={"powered": {"path": "breaker"}})
    line.radar("standby")
    line.feed(Mark("top", True))
    assert line.keys == {"standby.top"}
    line.radar("transmit")
    assert line.keys == ALARM
    line.radar("standby")
    assert line.keys == {"standby.top"}
    line.send({"breaker": False})
    assert line.keys == set()


@pytest.mark.parametrize(("keep_out", "keys"), [(False, set()), (True, ALARM)])
def test_a_zone_out_of_reach_alarms_only_if_it_is_keep_out(keep_out, keys):
    line = timeline(box=TOP["box"] | {"forward": [3.1, 6]}, keep_out=keep_out)
    line.feed(Mark("top", True))
    assert line.keys == keys


def test_motion_that_stops_is_held_for_the_zone_s_time():
    line = timeline(MOTION, hold_s=120)
    line.send({MOTION["path"]: True})
    line.wait(600)
    line.wait(119, lambda: line.send({MOTION["path"]: False}))
    assert line.keys == ALARM
    line.wait(2)
    assert line.keys == set()


@pytest.mark.parametrize(
    ("meaning", "someone", "nobody"),
    [
        ({"true_for": ["presence", "move"], "false_for": ["none"]}, ["presence", "move"], "none"),
        ({"below": 3, "false_for": ["nan"]}, ["1.5", "2.5"], "nan"),
    ],
    ids=["words", "a range with no echo"],
)
def test_a_sensor_s_own_word_for_nobody_empties_the_zone_and_is_no_fault(meaning, someone, nobody):
    line = timeline({"topic": "sensor"} | meaning, hold_s=30)
    line.mqtt("sensor", nobody)
    assert line.keys == set()
    for reading in someone:
        line.mqtt("sensor", reading)
        line.wait(60)
    line.mqtt("sensor", nobody)
    line.wait(29)
    assert line.states("exposure.top") == ["alarm"]
    line.wait(2)
    assert line.status.summary == "clear"
    assert {change.key for change in line.history} == ALARM


def test_a_gate_latches_until_someone_clears_it():
    line = timeline(GATE | {"latch": True})
    line.mqtt("gate", {"contact": False})
    line.feed(Mark("top", False))  # Too soon: the gate is still open.
    line.mqtt("gate", {"contact": True})
    line.wait(86400)
    line.restart()
    assert line.keys == ALARM
    line.feed(Mark("top", False))
    line.mqtt("gate", {"contact": True, "battery": 80})
    line.mqtt("gate", {"battery": 80})
    assert line.keys == set()


def test_a_sensor_stuck_on_keeps_the_alarm_and_is_flagged():
    line = timeline(MOTION)
    line.wait(12 * 3600, lambda: line.send({MOTION["path"]: True}), every=3 * 3600)
    assert line.keys == ALARM | {"fault.sensor.top"}


@pytest.mark.parametrize(
    "fail",
    [
        lambda line: line.mqtt("gate/availability", {"state": "offline"}),
        lambda line: line.mqtt("gate/availability", "offline"),
        lambda line: line.mqtt("gate", {"contact": None}),
        lambda line: line.mqtt("gate", '{"contact":tr'),
        lambda line: line.feed(Link("mqtt.default", False)),
    ],
)
def test_a_sensor_that_goes_offline_leaves_its_zone_occupied(fail):
    line = timeline(GATE)
    line.mqtt("gate", {"contact": False})
    line.mqtt("gate", {"contact": True})
    fail(line)
    line.wait(3600)
    assert line.sounding == ALARM | {"fault.sensor.top"}
    line.feed(Mark("top", False))
    assert line.keys == set()


def test_a_sensor_not_yet_heard_is_no_fault_but_one_that_is_offline_is_a_silent_one():
    line = timeline(GATE)
    line.wait(3600)
    assert line.keys == set()
    line.mqtt("gate/availability", "offline")
    assert (line.keys, line.sounding) == ({"fault.sensor.top"}, set())


def test_a_retained_value_raises_an_alarm():
    line = timeline({"topic": "mmwave", "max_age_s": 60})
    line.mqtt("mmwave", "ON", retain=True)
    assert line.keys >= ALARM


def test_a_restart_keeps_a_sensor_s_zone_occupied_until_it_says_otherwise():
    line = timeline(MOTION)
    line.send({MOTION["path"]: True})
    from_the_server = timeline(MOTION)
    from_the_server.feed(EarlierAlarm("top", inside=True))
    line.restart()
    for again in (line, from_the_server):
        again.wait(600)
        assert again.keys == ALARM | {"fault.sensor.top"}
        again.send({MOTION["path"]: False})
        again.wait(31)
        assert again.keys == set()


def test_each_opening_of_a_gate_sounds():
    line = timeline(GATE | {"latch": True})
    for _ in range(2):
        line.mqtt("gate", {"contact": False})
        assert line.sounding == ALARM
        line.feed(Answer("acknowledged"))
        line.mqtt("gate", {"contact": False, "battery": 80})
        line.mqtt("gate", {"contact": True})
        assert line.sounding == set()


def test_a_pulse_within_one_message_is_held():
    line = timeline(MOTION)
    line.send({MOTION["path"]: False})
    line.wait(60)
    line.feed(
        SignalKMessage({"updates": [{"values": [MOTION | {"value": True}, MOTION | {"value": False}]}]})
    )
    line.wait(29)
    assert line.keys == ALARM


@pytest.mark.parametrize(
    ("stamp", "occupied"), [("2026-01-01T11:00:00Z", True), ("2026-01-01T12:00:30Z", False)]
)
def test_a_cached_value_clears_only_if_it_is_newer(stamp, occupied):
    line = timeline(MOTION)
    line.feed(SignalKMessage({"self": "vessels.x", "timestamp": "2026-01-01T12:00:00Z"}))
    line.send({MOTION["path"]: True})
    line.feed(Link("signalk", False))
    line.wait(60)
    line.send({MOTION["path"]: False}, cached=True, timestamp=stamp)
    line.wait(60)
    assert (line.keys >= ALARM) == occupied


@pytest.mark.parametrize(
    ("name", "words"),
    [("aloft", "someone aloft"), ("Up the mast", "someone Up the mast"), ("aft deck", "someone at aft deck")],
)
def test_a_place_reads_as_english(name, words):
    shape = {"cylinder": {"forward": 0, "starboard": 0, "radius": 1, "up": [3, 9]}}
    line = Timeline({"state": "always"}, zones={"z": shape | {"name": name, "keep_out": True}})
    line.feed(Mark("z", True))
    assert line.active["exposure.z"].message == f"Stop radar: {words} (keep-out)"
