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
    ],
)
def test_a_signal_reads_true_false_or_unknown(test, true, false, unknown):
    signal = Signal(path="a.b", **test)
    for expected, values in ((True, true), (False, false), (None, unknown)):
        assert [signal.read(value) for value in values] == [expected] * len(values)
