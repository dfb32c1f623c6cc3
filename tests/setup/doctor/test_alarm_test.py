import pytest

from signalk_radsafe.setup.doctor.alarm_test import deliveries, judge
from signalk_radsafe.setup.doctor.outputs import PUSHOVER, OnTheServer

SERVER = {"signalk": "the server passed it on"}
FITTED = SERVER | {"nmea2000": "the gateway took it", "gpio": "the pin was driven"}


def test_no_output_passes_by_itself():
    assert [each.verdict for each in deliveries(SERVER | {"mqtt": None})] == ["DELIVERED", "FAIL"]


@pytest.mark.parametrize(
    ("outputs", "seen", "heard", "warned_of", "verdict"),
    [
        (SERVER, [], [], [], "FAIL nobody heard it"),
        (SERVER, ["page"], ["nonsense", {}], [], "FAIL nobody heard it"),
        (SERVER, ["page"], ["buzzer", "plotter"], [], "FAIL nobody heard it"),
        (SERVER, ["plotter"], ["speaker"], [], "FAIL nobody saw it"),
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
    *warnings, last = judge(outputs, OnTheServer(), seen, heard)
    assert [each.what for each in warnings] == warned_of
    assert f"{last.verdict} {last.detail}".startswith(verdict)
    assert all(each.fix for each in [*warnings, last] if each.verdict != "PASS")


def test_a_plotter_counts_if_another_plugin_sends_it_our_alarms():
    (verdict,) = judge(SERVER, OnTheServer([], reaches_the_bus=True), ["plotter"], ["plotter"])
    assert verdict.verdict == "PASS"


def test_an_alarm_that_pushover_rang_does_not_show_that_a_warning_would():
    warning, _ = judge(SERVER, OnTheServer([PUSHOVER]), ["push"], ["push"])
    assert (warning.verdict, "no sound" in warning.detail) == ("WARN", True)
