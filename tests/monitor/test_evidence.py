"""Safe needs evidence: the same rules for a radar's signals and for a zone's sensors."""

import itertools
from pathlib import Path

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.monitor.events import Isolate, Link, Mark, RadarPoll
from tests.support.timeline import FAR, INSIDE, RADAR, TOP, ApiTimeline, Timeline, position

ALARM = "exposure.top"
SHUNT = {"state": {"path": "x", "above": 2.5}, "powered": {"path": "x", "above": 0.2}}


def marked(radar, kind=Timeline, **sections):
    line = kind(radar, zones={"top": TOP}, **sections)
    line.feed(Mark("top", True))
    return line


def sensed(*sensors, **zone):
    return Timeline({"state": "always"}, zones={"top": TOP | {"occupied_when": sensors} | zone})


def says(line, value, source="a", **more):
    line.send({"x": value}, **{"$source": source}, **more)


class Use:
    """One signal, in each of the three places where it can stand. True alarms in all of them."""

    def __init__(self, name):
        self.name = name
        self.fault = "fault.sensor.top" if name == "sensor" else "fault.radar.main"

    def __call__(self, **signal):
        if self.name == "sensor":
            return sensed({"max_age_s": None if "available" in signal else 60} | signal, hold_s=0)
        return marked({"state": "always", self.name: signal})


@pytest.fixture(params=["state", "powered", "sensor"])
def use(request):
    return Use(request.param)


@pytest.mark.parametrize(
    ("payload", "cause"),
    [
        (None, "was never heard"),
        ({"on": None}, "sends null"),
        ({"on": "jammed"}, "is unreadable"),
        ('{"on":tr', "is unreadable"),
        ({"battery": 80}, "lacks its field"),
    ],
)
def test_a_signal_that_never_gives_a_value_is_a_fault_that_says_why(use, payload, cause):
    line = use(topic="x", field="on")
    line.wait(70, lambda: payload and line.mqtt("x", payload), every=5)
    assert line.active[use.fault].message.endswith(cause)
    assert line.status.summary != "clear"
    line.mqtt("x", {"on": False})
    line.mqtt("x", {"battery": 80})
    assert line.keys <= {"standby.top"}


def test_a_path_that_only_ever_holds_null_is_a_fault(use):
    line = use(path="x")
    line.wait(30, lambda: says(line, None), every=5)
    assert line.active[use.fault].message.endswith("sends null")


def test_a_signal_that_goes_silent_is_a_fault(use):
    line = use(path="x")
    says(line, False)
    line.wait(61)
    assert line.active[use.fault].message.endswith("has gone silent")


def test_a_gate_that_reports_only_changes_is_quiet():
    line = sensed({"topic": "gate"})
    line.wait(7200)
    line.mqtt("gate", "OFF", retain=True)
    line.wait(7200)
    assert line.history == []


@pytest.mark.parametrize("every", [2, 600])
@pytest.mark.parametrize("names", [("can0.20", "can0.21"), ("can0.21", "can0.20")])
def test_while_rivals_disagree_the_dangerous_one_counts_however_slowly_it_reports(use, every, names):
    line, (danger, safe) = use(path="x"), names
    for _ in range(1200 // every):
        says(line, True, danger)
        line.wait(every, lambda: says(line, False, safe), every=2)
    assert "normal" not in line.states(ALARM)
    assert line.active[use.fault].message.endswith(f"{danger} and {safe} disagree")
    says(line, False, danger)
    assert line.keys <= {"standby.top"}


def test_a_rival_s_bad_value_or_a_cut_does_not_take_back_its_danger(use):
    line = use(path="x")
    says(line, True, "a")
    says(line, False, "b")
    says(line, None, "a")
    line.wait(100, lambda: says(line, False, "b"))
    line.feed(Link("signalk", False))
    line.wait(100, lambda: says(line, False, "b"))
    assert "normal" not in line.states(ALARM)


@pytest.mark.parametrize("away_s", [1, None], ids=["restart", "boot"])
@pytest.mark.parametrize(("after_s", "stands"), [(10, True), (70, False)])
def test_a_bad_value_that_still_outweighs_a_rival_does_so_after_a_restart(use, away_s, after_s, stands):
    line = use(path="x")
    says(line, "jammed", "a")
    line.wait(after_s, lambda: says(line, False, "b"))
    line.restart(away_s)
    line.wait(50, lambda: says(line, False, "b"))
    assert (use.fault in line.keys) == stands
    line.wait(15, lambda: says(line, False, "b"))
    assert use.fault not in line.keys


def test_a_source_that_a_restarted_server_has_renamed_is_no_rival(use):
    line = use(path="x")
    says(line, True, "ws.1")
    line.feed(Link("signalk", False))
    says(line, False, "ws.2")
    assert ALARM not in line.keys


def test_sound_sources_that_differ_for_a_moment_are_no_fault(use):
    line = use(path="x")
    for value in (True, False, True, False):
        says(line, value, "a")
        line.wait(5)
        says(line, value, "b")
    assert line.states(use.fault) == []


def test_source_picks_one(use):
    line = use(path="x", source="b")
    line.wait(120, lambda: (says(line, False, "b"), says(line, True, "a")))
    assert line.keys <= {"standby.top"}


def test_a_flood_of_sources_does_not_push_out_the_dangerous_one(use):
    line = use(path="x")
    says(line, True)
    for number in range(100):
        says(line, False, f"n{number}")
    assert "normal" not in line.states(ALARM)


def test_long_source_names_are_still_told_apart():
    line = marked({"state": {"path": "x"}})
    line.wait(20, lambda: (says(line, 1, "can0.c0788c00e7e04312"), says(line, 0, "can0.c0788c00e7e04399")))
    assert all(end in line.active["fault.radar.main"].message for end in ("4312 and", "4399 disagree"))


def test_cached_danger_counts_at_once_however_old(use):
    line = use(path="x")
    line.feed(SignalKMessage({"self": "vessels.x", "timestamp": "2026-01-02T12:00:00Z"}))
    says(line, False, "live")
    says(line, True, "old", cached=True, timestamp="2026-01-01T12:00:00Z")
    assert "in beam" in line.active[ALARM].message


@pytest.mark.parametrize("word", ["Offline", "stopped", {"state": "offline"}])
def test_a_value_holds_while_its_device_is_alive_and_no_longer(use, word):
    line = use(topic="x", available={"topic": "up"})
    line.mqtt("up", "Online", retain=True)
    line.mqtt("x", "OFF", retain=True)
    line.wait(86400)
    assert line.keys <= {"standby.top"}
    line.mqtt("up", word)
    assert line.active[use.fault].message.endswith("is offline")
    assert (ALARM in line.keys) == (use.name != "sensor")


def test_a_radar_s_device_that_comes_back_must_say_off_afresh():
    line = Use("powered")(topic="x", available={"topic": "up"})
    for topic, payload in (("up", "online"), ("x", "OFF"), ("up", "offline"), ("up", "online")):
        line.mqtt(topic, payload)
    assert ALARM in line.keys
    line.mqtt("x", "OFF")
    assert line.keys == set()


def test_availability_that_is_never_heard_vouches_for_nothing():
    line = Use("powered")(topic="x", available={"topic": "up"})
    line.mqtt("x", "OFF")
    line.wait(61)
    assert ALARM in line.keys


@pytest.mark.parametrize("beats", [0, 20])
def test_a_heartbeat_that_stops_or_never_starts_is_a_fault(use, beats):
    line = use(topic="x", available={"topic": "beat", "above": 0, "max_age_s": 10})
    line.mqtt("x", "0")
    line.wait(3 * beats, lambda: line.mqtt("beat", "5"), every=3)
    assert use.fault not in line.keys
    line.wait(11)
    assert line.active[use.fault].message.endswith("is offline")


def test_a_count_of_people_occupies_a_zone_but_says_nothing_of_a_radar():
    zone, radar = sensed({"path": "x"}), marked({"state": {"path": "x"}})
    for line in (zone, radar):
        says(line, 2)
    assert ("in beam" in zone.active[ALARM].message, "unknown" in radar.active[ALARM].message) == (True, True)


@pytest.mark.parametrize("amperes", [-4.1, -1, -0.3])
def test_a_negative_current_is_unknown_and_the_fault_suggests_the_sign(amperes):
    line = marked(SHUNT)
    line.wait(60, lambda: says(line, amperes))
    assert line.states(ALARM) == ["alarm"]
    fault = line.active["fault.radar.main"]
    assert ("sign" in fault.message.split(), "below: -2.5" in fault.fix) == (True, True)


@pytest.mark.parametrize(
    ("amperes", "state"), [(-4.1, "transmit"), (-1, "standby"), (0.03, "off"), (4.1, "unknown")]
)
def test_a_test_may_be_written_for_a_negative_current(amperes, state):
    line = marked({"state": {"path": "x", "below": -2.5}, "powered": {"path": "x", "below": -0.2}})
    says(line, amperes)
    assert line.status.radars["main"].state == state


def test_a_small_offset_at_rest_is_off():
    line = marked(SHUNT)
    line.wait(60, lambda: says(line, -0.03))
    assert line.keys == set()


@pytest.mark.parametrize("every", [0.5, 2, 10])
@pytest.mark.parametrize("start", range(5))
def test_a_current_that_wobbles_about_its_level_is_one_steady_alarm(every, start):
    line, amperes = marked(SHUNT), itertools.islice(itertools.cycle((2.7, 2.5, 2.6, 2.4, 2.5)), start, None)
    line.wait(every * 5, lambda: says(line, next(amperes)), every)
    line.history.clear()
    line.wait(every * 50, lambda: says(line, next(amperes)), every)
    assert (line.states(ALARM), ALARM in line.keys) == ([], True)


@pytest.mark.parametrize(("amperes", "keys"), [(1, {"standby.top"}), (2.4, {"standby.top"}), (0, set())])
def test_one_low_reading_proves_nothing_and_five_seconds_of_them_do(amperes, keys):
    line = marked(SHUNT)
    for each in (4, 4, amperes, 4, 4, 4, 4, 4, 4):
        says(line, each)
        line.wait(1)
    assert "normal" not in line.states(ALARM)
    says(line, amperes)
    line.wait(5, lambda: says(line, amperes))
    assert line.keys == keys


def reporting(kind):
    """A radar behind a breaker, and how to have it report for some seconds."""
    state = {"radar_api": "auto"} if kind == "api" else {"path": "x"}
    line = marked({"state": state, "powered": {"path": "breaker"}}, ApiTimeline)

    def run(seconds, power, breaker):
        def report():
            line.send({"breaker": breaker})
            if kind == "api":
                line.poll(a=power)
            elif power:
                says(line, power == 2)

        line.wait(seconds, report)
        return line.status.radars["main"].state

    return line, run


@pytest.mark.parametrize("kind", ["api", "signal"])
@pytest.mark.parametrize("before", [0, 10])
def test_a_radar_that_starts_with_its_breaker_off_alarms_at_once_and_the_breaker_is_distrusted(kind, before):
    line, run = reporting(kind)
    run(before, 1, False)
    assert (run(1, 2, False), ALARM in line.sounding) == ("unknown", True)
    assert run(100, 0, False) == "unknown"
    assert (run(1, 1, False), "fault.radar.main" in line.keys) == ("standby", True)
    assert (run(1, 1, True), run(1, 0, False), line.keys) == ("standby", "off", set())


def test_only_one_that_was_already_transmitting_gets_time_to_fall_silent():
    line, run = reporting("api")
    run(10, 2, True)
    run(15, 2, False)
    run(100, 0, False)
    assert line.states(ALARM)[-2:] == ["alarm", "normal"]
    run(10, 2, True)
    assert (run(40, 2, False), run(10, 2, False)) == ("off", "unknown")


def test_a_cached_breaker_gives_no_time_to_a_radar_that_was_heard_first():
    line, _ = reporting("api")
    line.poll(a=2)
    line.wait(0.1)
    line.feed(SignalKMessage({"self": "vessels.x", "timestamp": "2026-01-01T12:00:00Z"}))
    line.send({"breaker": False}, cached=True, timestamp="2026-01-01T11:59:58Z")
    assert "normal" not in line.states(ALARM)


def two(main="auto", aft="auto", aft_at=-9):
    other = RADAR | {"position": position(aft_at), "state": {"radar_api": aft}}
    return marked(None, ApiTimeline, radars={"main": RADAR | {"state": {"radar_api": main}}, "aft": other})


@pytest.mark.parametrize(
    ("ids", "offered"),
    [
        (("auto", "auto"), ["nav"]),
        (("auto", "auto"), ["navA", "navB"]),
        (("auto", "nav"), ["nav"]),
        (("auto", "navA"), ["navA", "navB"]),
        (("nav", "nav"), ["nav", "fur"]),
        (("navA", "navB"), ["navA", "navB"]),
    ],
)
def test_each_radar_needs_one_of_its_own_in_the_api(ids, offered):
    line = two(*ids)
    line.wait(10, lambda: line.poll(**dict.fromkeys(offered, 1)))
    assert line.sounding == {ALARM, "fault.radar.main"}


@pytest.mark.parametrize(
    ("line", "offered"), [(two, ["navA", "navB", "fur"]), (lambda: two("navA", "navB", 0), ["navA", "navB"])]
)
def test_with_one_each_or_both_at_one_place_standby_is_believed(line, offered):
    line = line()
    line.wait(10, lambda: line.poll(**dict.fromkeys(offered, 1)))
    assert line.keys == {"standby.top"}


@pytest.mark.parametrize(
    ("between", "state"),
    [
        (lambda line: line.wait(10), "off"),
        (lambda line: line.wait(40), "unknown"),
        (lambda line: line.poll(), "unknown"),
    ],
    ids=["a hiccup", "a long gap", "mayara restarted"],
)
def test_off_proves_nothing_unless_standby_came_just_before(between, state):
    line = ApiTimeline()
    line.poll(a=1)
    between(line)
    line.poll(a=0)
    assert line.status.radars["main"].state == state


def test_a_range_that_is_never_used_does_not_make_its_radar_unknown():
    line = ApiTimeline()
    line.poll(navA=1, navB=0)
    assert line.status.radars["main"].state == "standby"


@pytest.mark.parametrize("api_id", ["nav", "renamed_since"])
def test_a_cached_transmit_counts_at_once_and_until_a_poll_says_otherwise(api_id):
    line = marked(None, ApiTimeline)
    line.poll(nav=1)
    line.wait(0.5)
    line.send({f"radars.{api_id}.controls.power": {"value": 2}}, cached=True)
    line.feed(RadarPoll(0.4, {"nav": {"power": 1}}))
    assert "in beam" in line.active[ALARM].message
    line.poll(nav=1)
    assert line.keys == {"standby.top"}


def phone():
    line = sensed({"topic": "phone", "field": "distance", "below": 3})
    line.wait(30, lambda: line.mqtt("phone", {"distance": 2.1}), every=5)
    return line


def test_a_person_who_has_looked_clears_an_old_true_and_the_next_true_occupies_again():
    line = phone()
    line.wait(20)
    line.feed(Mark("top", False))
    line.wait(7200)
    assert line.keys == set()
    line.mqtt("phone", {"distance": 2.1})
    assert line.sounding == {ALARM}


def test_a_sensor_that_still_says_so_wins():
    line = phone()
    line.wait(6)
    line.feed(Mark("top", False))
    assert line.states(ALARM) == ["alarm"]


def test_so_does_one_that_is_known_to_be_alive_until_it_is_stuck():
    line = sensed({"topic": "x", "available": {"topic": "up"}})
    line.mqtt("up", "online")
    line.mqtt("x", "ON")
    for hours, keys in ((1, {ALARM}), (6, set())):
        line.wait(hours * 3600)
        line.feed(Mark("top", False))
        assert line.keys == keys


def test_the_old_true_stays_cleared_when_the_server_replays_it():
    line = sensed({"path": "x"})
    line.feed(SignalKMessage({"self": "vessels.x", "timestamp": "2026-01-01T12:00:00Z"}))
    says(line, True)
    line.wait(900)
    line.feed(Mark("top", False))
    line.feed(Link("signalk", False))
    says(line, True, cached=True, timestamp="2026-01-01T12:00:00Z")
    assert ALARM not in line.keys


def test_a_look_stands_in_for_a_faulty_sensor_only_for_a_while():
    line = sensed({"path": "x"})
    says(line, None)
    line.feed(Mark("top", False))
    assert line.keys == set()
    line.wait(601)
    assert (line.keys, line.sounding) == ({"fault.sensor.top"}, set())


@pytest.mark.parametrize("inside_every", [1, 10])
@pytest.mark.parametrize("names", ["ab", "ba"])
def test_of_two_sources_of_one_person_s_position_the_dangerous_one_counts(inside_every, names):
    line = Timeline({"state": "always"})
    line.stay(FAR, 2, **{"$source": names[0]})
    for _ in range(20):
        line.fix(INSIDE, **{"$source": names[1]})
        line.stay(FAR, inside_every / 10, **{"$source": names[0]})
    assert line.states("exposure.guest") == ["alarm"]


@pytest.mark.parametrize(
    "boat", sorted(Path(__file__).parents[2].glob("config/*.yaml")), ids=lambda file: file.stem
)
@pytest.mark.parametrize("listed", [{}, {"nav": 0}], ids=["unlisted", "off"])
def test_an_example_boat_with_its_radar_off_at_the_dock_for_a_day_makes_no_sound(boat, listed):
    line = ApiTimeline(**load(boat).model_dump(exclude_unset=True))

    def report():
        line.poll(**listed)
        line.send({"electrical.switches.bank.0.3.state": 0, "electrical.radar2.current": -0.02})

    line.wait(86400, report, every=4)
    assert not any(change.audible for change in line.history)
    assert len(line.history) <= len(line.config.radars) + 2 * len(line.config.people)


@pytest.mark.parametrize("last", ["nan", "null", "cut"])
def test_a_heartbeat_that_ends_in_a_bad_value_or_a_cut_is_still_late(use, last):
    line = use(topic="x", available={"topic": "beat", "above": 0, "max_age_s": 10})
    line.mqtt("x", "OFF", retain=True)
    line.wait(30, lambda: line.mqtt("beat", "5"), every=3)
    line.feed(Link("mqtt.default", False)) if last == "cut" else line.mqtt("beat", last)
    line.mqtt("x", "OFF", retain=True)
    line.wait(11)
    assert line.active[use.fault].message.endswith("is offline")


def test_a_cut_does_not_bring_back_a_device_that_was_offline(use):
    line = use(topic="x", available={"topic": "up"})
    line.mqtt("up", "offline")
    line.feed(Link("mqtt.default", False))
    line.mqtt("x", "OFF", retain=True)
    line.wait(10)
    assert line.active[use.fault].message.endswith("is offline")
    line.mqtt("x", "OFF")
    assert line.keys <= {"standby.top"}


def test_a_look_does_not_hide_for_ever_a_sensor_that_died_saying_true():
    line = sensed({"topic": "x", "max_age_s": 60})
    line.mqtt("x", "ON")
    line.wait(120)
    line.feed(Mark("top", False))
    assert line.keys == set()
    line.wait(601)
    assert line.active["fault.sensor.top"].message.endswith("has gone silent")


@pytest.mark.parametrize(
    ("gaps", "max_age_s", "after"), [((300, 300), 600, 200), ((120, 120, 0.05), None, 16)]
)
def test_a_slow_sensor_that_is_not_yet_due_still_says_so(gaps, max_age_s, after):
    line = sensed({"topic": "x", "max_age_s": max_age_s})
    for gap in (0, *gaps):
        line.wait(gap)
        line.mqtt("x", "ON")
    line.wait(after)
    line.feed(Mark("top", False))
    assert line.states(ALARM) == ["alarm"]


@pytest.mark.parametrize("first", [0, 1])
def test_an_off_that_is_retained_for_an_offline_relay_proves_nothing_when_it_is_back(first):
    line, retained = Use("powered")(topic="x", available={"topic": "up"}), [("up", "Offline"), ("x", "OFF")]
    for topic, payload in (retained[first], retained[1 - first]):
        line.mqtt(topic, payload, retain=True)
    line.wait(100)
    line.mqtt("up", "Online")
    assert line.states(ALARM) == ["alarm"]


def test_a_retained_off_does_not_take_back_a_relay_that_was_seen_to_go_on():
    line = Use("powered")(topic="x", available={"topic": "up"})
    line.mqtt("x", "ON")
    line.feed(Link("mqtt.default", False))
    line.mqtt("up", "Online", retain=True)
    line.mqtt("x", "OFF", retain=True)
    assert line.states(ALARM) == ["alarm"]
    line.mqtt("x", "OFF")
    assert line.keys == set()


def test_danger_that_is_cached_during_a_cut_counts_though_its_clock_lags(use):
    line = use(path="x")
    line.feed(SignalKMessage({"self": "vessels.x", "timestamp": "2026-01-01T12:00:00Z"}))
    says(line, False, "a")
    line.feed(Link("signalk", False))
    says(line, False, "b")
    says(line, True, "a", cached=True, timestamp="2026-01-01T11:00:00Z")
    assert "in beam" in line.active[ALARM].message


def test_the_cached_null_of_a_rival_that_is_long_gone_casts_no_doubt():
    line = Use("powered")(path="x", max_age_s=86400)
    line.feed(SignalKMessage({"self": "vessels.x", "timestamp": "2026-02-01T12:00:00Z"}))
    says(line, False, "a", cached=True, timestamp="2026-02-01T11:59:00Z")
    line.wait(0.1)
    says(line, None, "b", cached=True, timestamp="2026-01-01T12:00:00Z")
    assert line.keys == set()


@pytest.mark.parametrize(
    ("amperes", "every"),
    [
        ((-4.1, -4.1, -4.1, 0), 1),
        ((-0.18, -0.22), 1),
        ((2.6, 2.4, 2.4, 2.4), 2),
        ((2.9, 2.2), 5),
        ((4.1, 4.1, 4.1, 0), 10),
    ],
)
def test_a_current_that_dips_at_any_rate_is_one_steady_alarm(amperes, every):
    line, readings = marked(SHUNT), itertools.cycle(amperes)
    line.wait(every * (2 * len(amperes) + 2), lambda: says(line, next(readings)), every)
    line.history.clear()
    line.wait(every * 40, lambda: says(line, next(readings)), every)
    assert ("normal" in line.states(ALARM), ALARM in line.keys) == (False, True)


def test_after_a_cut_one_low_current_proves_nothing():
    line = marked(SHUNT)
    says(line, 4.1)
    line.feed(Link("signalk", False))
    says(line, 0)
    assert "normal" not in line.states(ALARM)
    line.wait(5, lambda: says(line, 0))
    assert line.keys == set()


def test_a_radar_that_is_heard_just_before_its_breaker_gets_no_time():
    line, run = reporting("api")
    line.poll(a=2)
    run(60, 2, False)
    assert "normal" not in line.states(ALARM)


def test_a_radar_that_starts_again_while_it_should_be_falling_silent_alarms_at_once():
    _, run = reporting("api")
    run(10, 2, True)
    assert (run(2, 2, False), run(5, 3, False), run(1, 2, False)) == ("off", "off", "unknown")


def test_a_radar_that_goes_on_answering_has_power_whatever_its_breaker_says():
    line, run = reporting("api")
    run(10, 1, True)
    assert (run(40, 1, False), run(10, 1, False)) == ("off", "standby")
    assert (line.keys, line.sounding) == ({"standby.top", "fault.radar.main", "power.main"}, {"power.main"})


def test_a_radar_that_is_proved_off_is_not_missed_in_the_api():
    api = {"state": {"radar_api": "auto"}}
    aft = RADAR | api | {"position": position(-9), "powered": {"path": "x"}}
    line = marked(None, ApiTimeline, radars={"main": RADAR | api, "aft": aft})
    line.wait(100, lambda: (says(line, False), line.poll(nav=1)))
    assert line.keys == {"standby.top"}


@pytest.mark.parametrize("every", [1, 10])
@pytest.mark.parametrize(("state", "value"), [({"above": 2.5}, 4), ({}, "transmit")])
def test_a_signal_that_goes_on_showing_transmit_disproves_the_breaker_at_its_next_report(every, state, value):
    line = marked({"state": {"path": "x"} | state, "powered": {"path": "breaker"}})
    line.wait(20, lambda: line.send({"x": value, "breaker": 1}), every)
    line.send({"breaker": 0})
    assert (line.keys, line.status.summary) == (set(), "unknown")
    line.wait(max(every, 3), lambda: says(line, value), every)
    assert line.sounding == {ALARM, "fault.radar.main"}
    line.wait(100, lambda: line.send({"breaker": 0}))
    assert ALARM in line.keys


def test_so_does_a_live_device_that_reports_only_changes():
    line = marked({"state": {"topic": "x", "available": {"topic": "up"}}, "powered": {"path": "breaker"}})
    line.mqtt("up", "online")
    line.mqtt("x", "ON")
    line.wait(10, lambda: line.send({"breaker": 1}))
    line.wait(4, lambda: line.send({"breaker": 0}))
    assert ALARM in line.sounding


@pytest.mark.parametrize("then", [[4, 0, 0, 0, 0, 0, 0], []], ids=["falls", "dies with it"])
def test_a_shunt_does_not_disprove_a_breaker_that_has_really_been_opened(then):
    line = marked({"state": {"path": "x", "above": 2.5}, "powered": {"path": "breaker"}})
    line.wait(20, lambda: line.send({"x": 4, "breaker": 1}))
    line.send({"breaker": 0})
    line.history.clear()
    for amperes in then:
        line.wait(1, lambda amperes=amperes: line.send({"x": amperes}))
    line.wait(70, lambda: line.send({"breaker": 0}))
    assert (line.history, line.status.summary) == ([], "clear")


def test_while_mayara_may_be_out_of_date_the_breaker_ends_the_alarm_but_it_is_not_clear():
    line, run = reporting("api")
    run(10, 2, True)
    assert (run(29, 2, False), line.keys, line.status.summary) == ("off", set(), "unknown")
    assert (run(1, 0, False), line.status.summary) == ("off", "clear")


def test_a_radar_in_standby_outranks_a_breaker_that_was_not_seen_to_open():
    line, run = reporting("api")
    assert (run(10, 1, False), line.status.cannot_tell) == ("standby", True)
    assert line.keys == {"standby.top", "power.main"}
    assert (run(1, 0, False), line.status.summary) == ("off", "clear")


def test_the_owner_s_word_ends_a_dispute_with_a_source_that_has_long_been_silent():
    line = Use("powered")(path="x")
    says(line, True, "old")
    for seconds, keys in ((30, {ALARM, "fault.radar.main"}), (40, set())):
        line.wait(seconds, lambda: says(line, False, "new"))
        line.feed(Isolate("main", True))
        line.feed(Isolate("main", False))
        assert line.keys == keys
