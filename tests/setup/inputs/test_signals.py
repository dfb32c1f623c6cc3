"""What is made of a signal's reports. Each mend is then tried on the same reports."""

from types import SimpleNamespace

import pytest
from ruamel.yaml import YAML

from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.zone import Sensor
from signalk_radsafe.setup.editing.mends import as_yaml, mended
from signalk_radsafe.setup.inputs import radars
from signalk_radsafe.setup.inputs.diagnosis import judge
from signalk_radsafe.setup.inputs.moments import Channel, Moment, TimedValue
from signalk_radsafe.setup.inputs.signals import Expected, changed
from tests.support.timeline import TOP, boat

STATES = (radars.OFF, radars.STANDBY, radars.TRANSMIT, radars.OFF)
SHUNT = {"state": {"path": "x.current", "above": 2.5}, "powered": {"path": "x.current", "above": 0.2}}


def moment(name, index, channels, **more):
    """A list is several reports, and None is silence. An address with a / is a topic; a $source follows an @."""
    heard = {}
    for key, values in channels.items():
        address, _, source = key.partition("@")
        if (value := values[index]) is not None:
            reports = [TimedValue(1, each) for each in (value if isinstance(value, list) else [value])]
            heard[Channel("default" if "/" in address else None, address, source)] = reports
    return Moment(name, heard, since=0, **more)


def findings(config, channels):
    cycle = radars.Cycle(*(moment(name, index, channels) for index, name in enumerate(STATES)))
    switched = [
        Expected(each, each is cycle.standby, each is not cycle.before)
        for each in cycle
        if each is not cycle.transmit
    ]
    trials = {"state": ("state", cycle.trial), "powered": ("breaker", switched)}
    signals = config.radars["main"].signals
    return [judge(config, ("radars", "main", key), signal, *trials[key]) for key, signal in signals.items()]


def judged(radar, channels):
    config = Config.model_validate(boat({"state": "always"} | radar))
    results = findings(config, channels)
    for result in results:
        config = mended(config, result.mend)
    assert {each.verdict for each in findings(config, channels)} <= {"PASS"}
    proposal = YAML(typ="safe").load(as_yaml(each.mend for each in results))
    proposal = proposal["radars"]["main"] if proposal else {}
    assert all(each.pop("needs_proof") for each in proposal.values() if isinstance(each, dict))
    return results, proposal


def test_a_good_shunt_has_its_currents_measured_and_levels_proposed():
    results, proposal = judged(SHUNT, {"x.current": (0, [1.1, 1.2], [4, 4.4], -0.02)})
    assert proposal == {}
    assert [each.detail for each in results] == [
        "x.current reads -0.02 when off, 1.1 to 1.2 in standby, 4 to 4.4 on transmit. The best level is above 2.6",
        "x.current reads -0.02 when off, 1.1 to 1.2 in standby. The best level is above 0.55",
    ]


@pytest.mark.parametrize(
    ("amperes", "cause", "proposal"),
    [
        ((0, -1, -4, 0), "reversed", {"state": {"below": -2.5}, "powered": {"below": -0.5}}),
        ((0, 1, 2, 0), "another level", {"state": {"above": 1.5}}),
        ((0, 2.4, 6, 0), "too close", {"state": {"above": 4.2}}),
        ((0, [1.3, 1.5], [1.4, 1.6], 0), "does not follow", {"state": "always"}),
        ((0, 2.4, 2.6, 0), "too close", {"state": "always"}),
        ((1.5, 2.2, 5, 1.5), "other loads", {"state": "always", "powered": None}),
        ((0.3, 1.9, 5, 0.3), "other loads", {"state": "always", "powered": None}),
    ],
)
def test_a_shunt_that_is_wrong(amperes, cause, proposal):
    results, found = judged(SHUNT, {"x.current": amperes})
    assert (results[0].verdict, cause in results[0].detail) == ("FAIL", True)
    assert results[0].removes == (proposal["state"] == "always")
    path = {"path": "x.current"}
    assert found == {key: path | each if isinstance(each, dict) else each for key, each in proposal.items()}


ON = ("OFF", "ON", "ON", "OFF")


@pytest.mark.parametrize(
    ("powered", "channels", "better"),
    [
        ({"path": "a"}, {"a": (0, 0, 0, 0), "b": (0, 1, 1, 0), "fridge": (1, 1, 1, 0)}, {"path": "b"}),
        ({"path": "typo"}, {"b": (0, 1, 1, 0), "inverse": (1, 0, 0, 1)}, {"path": "b"}),
        ({"path": "a"}, {"a": (1, 0, 0, 1)}, {"path": "a", "equals": False}),
        ({"path": "a"}, {"a": (0.01, 1.2, 4.1, 0.02)}, {"path": "a", "above": 0.61}),
        ({"path": "a"}, {"a@one": (1, 1, 1, 1), "a@two": (0, 1, 1, 0)}, {"path": "a", "source": "two"}),
        (
            {"path": "a"},
            {"a": ("open", "closed", "closed", "open")},
            {"path": "a", "true_for": ["closed"], "false_for": ["open"]},
        ),
        (
            {"topic": "stat/fridge/POWER", "available": {"topic": "tele/fridge/LWT"}},
            {"stat/fridge/POWER": ("ON",) * 4, "stat/radar/POWER": ON, "tele/radar/LWT": ("Online",) * 4},
            {"topic": "stat/radar/POWER", "available": [{"topic": "tele/radar/LWT"}]},
        ),
        (
            {"topic": "a/b", "field": "stat"},
            {"a/b": [{"state": each} for each in ON]},
            {"topic": "a/b", "field": "state"},
        ),
        ({"path": "a"}, {"a": (0, 0, 0, 0), "fridge": (1, 1, 1, 0)}, None),
    ],
)
def test_a_breaker_that_is_wrong(powered, channels, better):
    (result,), proposal = judged({"powered": powered}, channels)
    assert (result.verdict, proposal) == ("FAIL", {"powered": better})


def test_a_state_may_be_silent_while_its_radar_has_no_power():
    (result,), _ = judged({"state": {"path": "a"}}, {"a": (None, "standby", "transmit", None)})
    assert result.verdict == "PASS"


@pytest.mark.parametrize(
    ("ids", "shared", "verdict"),
    [(["navA", "navB"], False, "PASS"), (["fur"], False, "FAIL"), (["navA", "fur"], True, "WARN")],
)
def test_the_radar_api_s_id_that_followed_is_proposed(ids, shared, verdict):
    powers = ({"navA": power, "navB": min(power, 1), "fur": 0} for power in (0, 1, 2, 0))
    cycle = radars.Cycle(*(Moment(name, {}, powers=each) for name, each in zip(STATES, powers, strict=True)))
    result = radars.judge_api("main", "main", ids, cycle, shared=shared)
    assert (result.verdict, [*result.mend.values()]) == (
        verdict,
        [{"radar_api": "navA"}] * (verdict != "PASS"),
    )


def test_a_relay_that_had_not_spoken_before_it_was_switched_passes():
    (result,), _ = judged({"powered": {"topic": "a/b"}}, {"a/b": (None, "ON", "ON", "OFF")})
    assert result.verdict == "PASS"


def diagnose(sensor, trial, taken=()):
    """None if it passes."""
    others = {"other": TOP | {"occupied_when": [{"topic": each} for each in taken]}}
    config = Config.model_validate(boat(zones={"top": TOP | {"occupied_when": sensor}} | others))
    place, kind = ("zones", "top", "occupied_when", 0), "gate" if sensor.latch else "motion"
    finding = judge(config, place, sensor, kind, trial)
    better = (proposed := finding.mend.get(place)) and changed(proposed, needs_proof=None)
    return (
        None
        if finding.verdict == "PASS"
        else SimpleNamespace(cause=finding.detail, fix=finding.fix, better=better)
    )


def walked(channels, taken=(), **sensor):
    trial = [Expected(moment(str(n), n, channels, brief=n == 1), n == 1, needed=n > 0) for n in range(3)]
    return diagnose(Sensor(topic="z/x", latch=True, **sensor), trial, taken)


WORDS = {"true_for": ("move", "presence"), "false_for": ("none",)}


@pytest.mark.parametrize(
    ("test", "values", "better"),
    [
        ({}, (None, ["ON", "OFF"], "OFF"), None),
        ({}, (0, 2, 0), None),
        ({}, (None, ["OFF", "ON"], "ON"), {"equals": 0}),
        ({}, (True, [True, False], True), {"equals": 0}),
        ({}, ("none", ["move", "presence"], "none"), WORDS),
        ({"equals": "move"}, ("empty", ["move", "presence"], "empty"), WORDS | {"false_for": ("empty",)}),
        ({"true_for": ["presence", "move"]}, ("none", "move", "none"), WORDS),
        ({"below": 3}, (None, 1.5, "nan"), {"below": 3, "false_for": ("nan",)}),
        ({"below": 1}, (6.2, [1.5, 1.7], 6.1), {"below": 3.9}),
        ({}, (True, [True, False], False), "nothing"),
        ({}, ("ON", "ON", "ON"), "nothing"),
        ({}, (None, None, None), "nothing"),
    ],
)
def test_a_sensor(test, values, better):
    found = walked({"z/x": values}, **test)
    if better is None:
        assert found is None
    else:
        assert found.better == (None if better == "nothing" else Sensor(topic="z/x", latch=True, **better))


def test_only_a_sensor_that_was_never_heard_is_replaced_and_never_by_another_zone_s():
    other = {"z/y": ("OFF", "ON", "OFF")}
    slow = walked(other | {"z/x": ("OFF", "ON", "ON")})
    assert (slow.better, "keep waiting" in slow.fix, "still shows" in slow.cause) == (None, True, True)
    assert (
        walked(other | {"z/x": ("OFF", "OFF", "OFF")}).better is walked(other, taken={"z/y"}).better is None
    )
    assert walked(other).better.topic == "z/y"


@pytest.mark.parametrize(
    ("sent", "cause", "equals"),
    [(["single", ""], None, None), (["toggle", ""], "another word", "toggle"), (None, "no event came", None)],
)
def test_a_button_is_judged_by_its_press_alone(sent, cause, equals):
    button = Sensor(topic="z/button", equals="single", event=True)
    moments = [moment("", index, {"z/button": (None, sent)}, brief=index == 1) for index in range(2)]
    found = diagnose(button, [Expected(each, each.brief) for each in moments])
    assert found is None if cause is None else cause in found.cause
    assert (found and found.better and found.better.equals) == equals


@pytest.mark.parametrize(("there", "inverted"), [(["OFF", "ON"], False), (["ON", "OFF"], True)])
def test_a_motion_sensor_is_inverted_only_if_it_was_off_while_someone_was_there(there, inverted):
    moments = [moment("", index, {"z/x": ("ON", there, "ON")}, brief=index == 1) for index in range(3)]
    found = diagnose(Sensor(topic="z/x"), [Expected(each, each.brief) for each in moments])
    assert (found.better, "timed out" in found.fix) == (
        Sensor(topic="z/x", equals=False) if inverted else None,
        not inverted,
    )
