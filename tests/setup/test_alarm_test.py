import pytest

from signalk_radsafe.setup.alarm_test import deliveries, judge

SERVER = {"signalk": "the server passed it on"}
FITTED = SERVER | {"nmea2000": "the gateway took it", "gpio": "the pin was driven"}


def test_no_output_passes_by_itself():
    assert [each.verdict for each in deliveries(SERVER | {"mqtt": None})] == ["DELIVERED", "FAIL"]


@pytest.mark.parametrize(
    ("outputs", "seen", "heard", "warned_of", "verdict"),
    [
        (SERVER, [], [], [], "FAIL nobody heard it"),
        (SERVER, ["page"], ["nonsense", {}], [], "FAIL nobody heard it"),
        (SERVER, [], ["speaker"], [], "FAIL nobody saw it"),
        (
            SERVER,
            ["page"],
            ["page"],
            ["Sound"],
            "PASS you saw it on a helm page, and heard it from a helm page",
        ),
        (SERVER | {"mqtt": None}, ["page"], ["speaker"], [], "FAIL it was not delivered to MQTT"),
        (FITTED, ["page"], ["speaker"], ["NMEA 2000", "Buzzer"], "PASS"),
        (FITTED, ["plotter"], ["buzzer", "plotter"], [], "PASS"),
    ],
)
def test_a_person_s_answers_give_the_verdict(outputs, seen, heard, warned_of, verdict):
    *warnings, last = judge(outputs, seen, heard)
    assert [each.what for each in warnings] == warned_of
    assert f"{last.verdict} {last.detail}".startswith(verdict)
    assert all(each.fix for each in [*warnings, last] if each.verdict != "PASS")
