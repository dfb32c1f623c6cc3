import pytest

from signalk_radsafe.config.signal import Signal


@pytest.mark.parametrize(
    ("test", "true", "false", "unknown"),
    [
        (
            {},
            [True, 1, "ON", "Transmit", " 1 "],
            [False, 0, "off", "STANDBY"],
            [2, None, "warming", "nan", {}, 10**400],
        ),
        ({"equals": "false"}, [False, "OFF"], [True], [None, "", "jammed"]),
        ({"equals": "open"}, ["Open"], ["closed"], [None, "unavailable", 3]),
        ({"equals": "2"}, [2, "2.0"], [1], [float("nan"), "two"]),
        ({"above": 2.5}, [3, "2.6"], [2.5, -1], [True, "lots", float("inf")]),
        ({"above": 1, "below": 3}, [2], [0, 4], [[2]]),
        (
            {"true_for": ["presence", "Move"], "false_for": "none"},
            ["move", "on"],
            ["None"],
            [None, "off", "x", ""],
        ),
        ({"true_for": [2, "3"]}, ["2.0", 3], [], [0, "off"]),
        ({"below": 3, "false_for": ["nan", 0]}, [1.5], ["nan", float("nan"), "-NaN", 0, 4], [None, "none"]),
        ({"equals": "transmit", "false_for": ["standby"]}, ["transmit"], ["standby"], ["warming"]),
    ],
)
def test_a_signal_reads_true_false_or_unknown(test, true, false, unknown):
    signal = Signal(path="a.b", **test)
    for expected, values in ((True, true), (False, false), (None, unknown)):
        assert [signal.read(value) for value in values] == [expected] * len(values)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("true_for: [on], false_for: [1]", "both true and false"),
        ("false_for: [null]", "always counts as unknown"),
        ("source: can0.1", "has no $source"),
        ("available: [{topic: up, broker: other}]", "Unknown broker"),
        ("flase_for: [none]", "Did you mean 'false_for'"),
    ],
)
def test_a_mistake_in_a_signal_is_named(config_file, radsafe, keys, words):
    radar = "position: {forward: 0, starboard: 0, up: 4}, model: Furuno 1734C"
    status, output = radsafe(
        "check", config_file(f"radars: {{main: {{{radar}, powered: {{topic: a, {keys}}}}}}}")
    )
    assert (status, words in " ".join(output.split())) == (2, True), output


def test_check_notes_a_heartbeat_that_never_expires(config_file, radsafe):
    head = "radars: {main: {position: {forward: 6, starboard: 0, up: 4}, model: Navico BR24, powered: "
    for more, noted in (("", True), (", max_age_s: 10", False)):
        file = config_file(head + "{topic: x, available: {topic: beat, above: 0" + more + "}}}}")
        assert ("give it a max_age_s" in radsafe("check", file)[1]) == noted
