import math

import pytest

from signalk_radsafe.intake.radar_format import controls, radar_ids
from signalk_radsafe.monitor.events import RadarPoll
from tests.support.timeline import FAR, INSIDE, ApiTimeline, Timeline


def state(line):
    return line.status.radars["main"].state


@pytest.mark.parametrize(
    "listing",
    [
        {"version": "3.4.0", "radars": {"a": {}, "b": {}}},
        [{"id": "a"}, {"id": "b"}, {}],
        {"a": {}, "b": {}, "version": "3"},
    ],
)
def test_every_list_shape(listing):
    assert radar_ids(listing) == ["a", "b"]


@pytest.mark.parametrize(
    ("power", "timed_idle", "expected"),
    [
        *(("Standby", off, "standby") for off in ("Off", "OFF", " off", 0, False)),
        *(("STANDBY", on, "transmit") for on in ("On", "5 min", 1, True)),
        ("Transmit", "Off", "transmit"),
        ("Dozing", "Off", "unknown"),
    ],
)
def test_words_are_read_in_any_case(power, timed_idle, expected):
    line = ApiTimeline()
    line.poll(a={"power": {"value": power}, "timedIdle": {"value": timed_idle}})
    assert state(line) == expected


def test_a_mayara_that_does_not_answer_is_named_as_the_cause():
    line = ApiTimeline(mayara={"url": "pi.local"})
    for _ in ("never heard", "heard once"):
        line.wait(6)
        fault = line.active["fault.radar.main"]
        assert (state(line), "mayara" in fault.message) == ("unknown", True)
        assert "http://pi.local:6502" in fault.fix
        line.poll(a=1)
        assert (state(line), line.keys) == ("standby", set())


def test_where_mayara_is_asked_the_server_can_show_danger_but_never_safety():
    line = ApiTimeline(mayara={})
    line.poll(a=1)
    line.send({"radars.a.controls.power": {"value": 2}})
    assert state(line) == "transmit"
    line.wait(10, lambda: line.send({"radars.a.controls.power": {"value": 1}}))
    assert state(line) == "unknown"


def test_a_koden_that_stays_on_transmit_without_power_is_a_fault_and_never_off():
    line = ApiTimeline({"powered": {"path": "breaker"}})
    line.wait(10, lambda: (line.poll(kod=2), line.send({"breaker": 1})))
    line.wait(120, lambda: (line.poll(kod=2), line.send({"breaker": 0})))
    assert (state(line), line.keys) == ("unknown", {"fault.radar.main"})


def test_a_control_with_no_inner_value_says_nothing():
    assert controls({"power": {}, "range": {"value": 1852}}) == {"range": 1852}
    line = ApiTimeline()
    line.poll(a=2)
    for value in ({}, None):
        line.send({"radars.a.controls.power": value})
    assert state(line) == "transmit"


@pytest.mark.parametrize(
    ("powers", "expected"),
    [
        ([0], "unknown"),
        ([0, 0], "unknown"),
        ([1, 0, 0], "off"),
        ([1, 3, 0], "unknown"),
        ([1, 4, 0], "unknown"),
        ([1], "standby"),
        ([2], "transmit"),
        ([3], "unknown"),
        ([4], "unknown"),
        ([9], "unknown"),
        ([2, 0], "unknown"),
        ([2, 3, 0], "unknown"),
        ([2, 0, 0], "unknown"),
        ([2, 1, 0], "off"),
    ],
)
def test_power_values(powers, expected):
    line = ApiTimeline()
    for power in powers:
        line.wait(1)
        line.poll(a=power)
    assert state(line) == expected


def test_a_delta_is_acted_on_at_once_and_a_slow_poll_never_overrides_it():
    line = ApiTimeline()
    line.poll(a=1)
    line.fix(INSIDE)
    line.wait(1)
    assert line.send({"radars.a.controls.power": {"value": 2}})[0].key == "exposure.guest"
    line.wait(0.5)
    line.feed(RadarPoll(1.0, {"a": {"power": 1}}))
    line.feed(RadarPoll(1.0, {}))
    assert state(line) == "transmit"


def test_a_cached_standby_proves_nothing():
    line = ApiTimeline()
    line.send({"radars.a.controls.power": {"value": 1}}, cached=True)
    assert state(line) == "unknown"


@pytest.mark.parametrize("answer", [None, {}, {"a": {}}], ids=["hangs", "dies", "lists but does not answer"])
def test_a_failed_provider_counts_as_transmitting_within_five_seconds(answer):
    line = ApiTimeline()
    line.poll(a=1)
    line.fix(INSIDE)
    line.wait(5, lambda: answer is None or line.feed(RadarPoll(0, answer)))
    assert "unknown" in line.active["exposure.guest"].message


def test_one_missed_poll_raises_nothing():
    line = ApiTimeline()
    line.poll(a=1)
    line.fix(INSIDE)
    line.wait(9, lambda: line.poll(a=1), every=3)
    assert line.states("exposure.guest") == []


def test_either_range_of_a_dual_range_radar_counts_but_another_radar_does_not():
    line = ApiTimeline({"state": {"radar_api": "navA"}})
    line.poll(navA=1, navB=1, other=2)
    assert state(line) == "standby"
    line.poll(navA=1, navB=2, other=1)
    assert state(line) == "transmit"


def test_timed_transmit_counts_as_transmitting():
    line = ApiTimeline()
    line.poll(a={"power": 1, "timedIdle": 1})
    assert state(line) == "transmit"
    line.poll(a=1)
    assert state(line) == "standby"


def test_an_id_that_has_gone_lists_those_on_offer_and_auto_follows_the_new_one():
    named, auto = ApiTimeline({"state": {"radar_api": "old"}}), ApiTimeline()
    for line in (named, auto):
        line.poll(old=1)
        line.wait(6)
        line.poll(new1=1, new2=1)
    assert "new1, new2" in named.active["fault.radar.main"].message
    assert (state(auto), auto.keys) == ("standby", set())


def test_a_radar_off_at_the_dock_does_not_nag():
    line = ApiTimeline({"powered": {"path": "breaker"}})
    line.stay(FAR, 600, every=1)
    assert line.keys == {"fault.radar.main"}
    assert [change.sounding for change in line.history] == [False]
    line.wait(600, lambda: line.send({"breaker": False}))
    line.fix(INSIDE)
    assert line.keys == set()


def test_the_zone_follows_the_live_range_and_falls_back_to_the_worst():
    modes = [
        {"pulse_us": 0.1, "prf_hz": 1500, "ranges_nm": [0.125, 0.75]},
        {"pulse_us": 1, "prf_hz": 600, "ranges_nm": [1.5, 24]},
    ]
    line = ApiTimeline(
        {
            "safe_distance": None,
            "spec": {"peak_power_w": 2000, "modes": modes, "gain_dbi": 22, "frequency_ghz": 9.41},
        }
    )

    def reach(**ranges):
        line.wait(5)
        line.poll(
            **{key: {"power": 2} | ({"range": metres} if metres else {}) for key, metres in ranges.items()}
        )
        return round(line.status.radars["main"].public.lobe.reach_m, 2)

    assert [reach(a=231), reach(a=5556), reach(a=1852), reach(a=None)] == [0.62, 1.23, 1.23, 1.23]
    assert [reach(a=231, b=231), reach(a=231, b=5556)] == [0.87, 1.23]
    reach(a=231, b=231)
    line.fix(1.1)
    assert "exposure.guest" not in line.keys
    assert line.send({"radars.a.controls.range": {"value": 5556}})[0].key == "exposure.guest"


def test_a_self_levelling_mount_follows_attitude_and_falls_back_to_its_travel():
    line = Timeline({"state": "always", "vertical_beamwidth_deg": 20, "self_levelling": {"roll_deg": 30}})
    line.send({"navigation.attitude": {"roll": math.radians(25), "pitch": 0}})
    line.fix(0.1, 2.3, up=2.3, who="low_side")
    line.fix(0.1, -2.3, up=2.3, who="high_side")
    assert line.keys == {"exposure.high_side"}
    line.wait(6)
    assert line.keys == {"exposure.high_side", "exposure.low_side"}


@pytest.mark.parametrize(
    "polls", [[{"a": 2}, {}, {"b": 0}], [{"aA": 1, "aB": 2}, {"aA": 1}, {"aA": 1, "z": 1}]]
)
def test_a_new_id_does_not_erase_one_that_vanished_while_transmitting(polls):
    line = ApiTimeline()
    for radars in polls:
        line.poll(**radars)
    assert state(line) == "unknown"


def test_off_straight_after_transmit_is_still_unknown_after_a_restart():
    line = ApiTimeline()
    line.poll(a=2)
    line.restart()
    line.poll(a=0)
    assert state(line) == "unknown"


def test_a_radar_that_goes_on_transmitting_shows_powered_to_be_wrong():
    line = ApiTimeline({"powered": {"path": "breaker"}})
    line.send({"breaker": True})
    line.poll(a=2)
    for expected in ("off", "unknown"):
        line.wait(30, lambda: (line.send({"breaker": False}), line.poll(a=2)))
        assert state(line) == expected
    assert "breaker" in line.active["fault.radar.main"].fix


@pytest.mark.parametrize(("both_for_s", "expected"), [(0, "standby"), (50, "standby"), (70, "unknown")])
def test_a_new_id_may_be_heard_shortly_before_the_old_one_goes(both_for_s, expected):
    line = ApiTimeline()
    line.wait(10, lambda: line.poll(old=1))
    line.send({"radars.new.controls.power": {"value": 1}})
    line.wait(both_for_s, lambda: line.poll(old=1, new=1))
    line.wait(2, lambda: line.poll(new=1))
    assert state(line) == expected
