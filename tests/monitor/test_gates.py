"""Rule 15: a sensor that cannot see says so. And each climber sounds."""

import pytest

from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.monitor.events import Answer, Link, Mark
from tests.support.timeline import TOP, Timeline

GATE = {"topic": "gate", "latch": True, "available": {"topic": "up"}}
BUTTON = {"topic": "gate", "field": "action", "equals": "single", "event": True, "available": {"topic": "up"}}
ALARM, FAULT, BROKER = "exposure.top", "fault.sensor.top", "mqtt.default"


def watching(sensor=GATE, **zone):
    line = Timeline({"state": "always"}, zones={"top": TOP | {"occupied_when": sensor} | zone})
    line.wait(10)
    return line


def cut(line, seconds):
    line.feed(Link(BROKER, up=False))
    line.wait(seconds)
    line.feed(Link(BROKER, up=True))


def offline(line, seconds):
    line.mqtt("up", "offline")
    line.wait(seconds)
    line.mqtt("up", "online")


def restart(line, seconds):
    line.restart(seconds)


def press(line, action="single", **more):
    line.mqtt("gate", {"action": action}, **more)


@pytest.mark.parametrize("sensor", [GATE, BUTTON], ids=["gate", "button"])
@pytest.mark.parametrize("blind", [cut, offline, restart])
@pytest.mark.parametrize("heard", [True, False])
def test_a_blind_spell_of_over_five_seconds_is_a_silent_fault_for_half_an_hour(sensor, blind, heard):
    line = watching(sensor)
    if heard:
        line.mqtt("gate", "OFF")
    blind(line, 4.9)
    assert line.status.summary == "clear"
    blind(line, 5.1)
    line.wait(1798)
    assert (line.keys, line.sounding, line.status.zones["top"].unknown) == ({FAULT}, set(), True)
    assert "may have gone in unseen" in line.active[FAULT].message
    line.wait(4)
    assert line.status.summary == "clear"


def test_a_look_ends_that_fault_and_a_boot_does_not():
    line = watching()
    cut(line, 60)
    line.restart()
    assert line.keys == {FAULT}
    line.feed(Mark("top", False))
    assert line.keys == set()


@pytest.mark.parametrize(("after_s", "keys"), [(3, set()), (20, {FAULT})])
def test_a_look_during_the_spell_covers_only_what_came_before_it(after_s, keys):
    line = watching()
    line.feed(Link(BROKER, up=False))
    line.wait(60)
    assert line.keys == {FAULT}
    line.feed(Mark("top", False))
    line.wait(after_s)
    line.feed(Link(BROKER, up=True))
    assert line.keys == keys


def test_a_restart_in_the_middle_of_a_spell_does_not_shorten_it():
    line = watching()
    line.feed(Link(BROKER, up=False))
    line.wait(60)
    line.restart(1)
    assert line.keys == {FAULT}


@pytest.mark.parametrize("sensor", [GATE, BUTTON], ids=["gate", "button"])
@pytest.mark.parametrize("away_s", [10, 150])
def test_a_restart_just_after_a_boot_is_not_part_of_the_boot(sensor, away_s):
    line = watching(sensor)
    line.restart()
    line.wait(3)
    line.restart(away_s)
    assert line.keys == {FAULT}


def test_an_ordinary_boot_raises_none_though_the_broker_and_the_bridge_are_slow():
    line = watching()
    line.mqtt("gate", "OFF")
    line.feed(Link(BROKER, up=False))
    line.restart()
    cut(line, 20)
    line.mqtt("gate", "OFF", retain=True)
    offline(line, 20)
    line.wait(60)
    assert line.status.summary == "clear"


def test_a_motion_sensor_that_was_looked_at_during_a_cut_is_still_cut_off_after_it():
    line = watching({"topic": "motion"})
    line.mqtt("motion", "OFF")
    line.feed(Link(BROKER, up=False))
    line.feed(Mark("top", False))
    line.feed(Link(BROKER, up=True))
    assert line.keys == {FAULT}
    line.feed(Mark("top", False))
    line.wait(3600)
    assert line.keys == set()
    cut(line, 1)
    assert line.keys == {FAULT}


def test_a_gate_that_is_not_heard_on_a_new_broker_is_a_fault_until_it_is():
    line = watching()
    line.mqtt("gate", "OFF")
    line.feed(Link(BROKER, up=False, replaced=True))
    line.feed(Link(BROKER, up=True))
    line.wait(7200)
    assert "another server" in line.active[FAULT].fix


@pytest.mark.parametrize("kind", [{"latch": True}, {"event": True}, {}])
def test_so_is_a_sensor_of_which_the_old_broker_had_only_the_last_will(kind):
    sensor = {"topic": "gate", "available": {"topic": "will"}} | kind
    line = Timeline({"state": "always"}, zones={"top": TOP | {"occupied_when": sensor}}, mqtt={})
    line.mqtt("will", "online", retain=True)
    line.wait(10)
    assert line.keys == set()
    line.feed(Link(BROKER, up=False, replaced=True))
    line.feed(Link(BROKER, up=True))
    line.wait(7200)
    assert "another server" in line.active[FAULT].fix
    line.mqtt("will", "online", retain=True)
    assert line.keys == ({FAULT} if kind else set()), "only an opening can have been missed for good"


@pytest.mark.parametrize("repeats", [0, 2])
def test_a_gate_that_stands_open_says_so_and_whoever_shuts_it_may_have_gone_through(repeats):
    line = watching()
    line.mqtt("gate", "ON")
    line.wait(repeats, lambda: line.mqtt("gate", "ON"))
    line.wait(120)
    line.feed(Mark("top", False))
    for _ in range(2):
        assert (line.keys, "stands open" in line.active[FAULT].message) == ({FAULT}, True)
        line.wait(4000)
    line.mqtt("gate", "OFF")
    assert "may have gone in unseen" in line.active[FAULT].message
    line.feed(Mark("top", False))
    assert line.keys == set()


def test_that_holds_just_after_a_boot_too():
    line = watching()
    line.restart()
    line.mqtt("gate", "ON", True)
    line.wait(2)
    line.feed(Mark("top", False))
    line.wait(20)
    line.mqtt("gate", "OFF")
    assert "may have gone in unseen" in line.active[FAULT].message


def test_a_sensor_that_reports_only_changes_and_is_stuck_on_says_so_after_the_look():
    line = watching({"topic": "mmwave"})
    line.mqtt("mmwave", "ON")
    line.wait(120)
    line.feed(Mark("top", False))
    assert line.keys == set()
    line.wait(601)
    assert "stuck on" in line.active[FAULT].message


@pytest.mark.parametrize("blind", [cut, offline])
@pytest.mark.parametrize(
    ("was_shut", "retain", "sounds"),
    [(True, False, True), (True, True, True), (False, False, True), (False, True, False)],
)
def test_a_second_climber_sounds_after_a_drop_out_but_a_replay_does_not(blind, was_shut, retain, sounds):
    line = watching()
    for word in ["ON", "OFF"][: 1 + was_shut]:
        line.mqtt("gate", word)
    blind(line, 2)
    line.feed(Answer("acknowledged"))
    line.mqtt("gate", "ON", retain)
    assert (ALARM in line.sounding) == sounds


def test_a_mark_sounds_in_a_zone_that_was_already_acknowledged():
    line = watching()
    line.mqtt("gate", "ON")
    for sounding in ({ALARM}, set()):
        line.feed(Answer("acknowledged"))
        line.feed(Mark("top", True))
        assert line.sounding == sounding


def test_each_press_of_a_button_latches_and_sounds_and_a_look_always_clears():
    line = watching(BUTTON)
    line.mqtt("up", "online")
    for _ in range(3):
        press(line)
        assert line.sounding == {ALARM}
        line.feed(Answer("acknowledged"))
    line.feed(Mark("top", False))
    line.wait(7 * 3600)
    assert line.status.summary == "clear"


@pytest.mark.parametrize(
    "payload", [{"action": ""}, {"action": None}, {"action": "hold"}, {"battery": 9}, "", '{"a']
)
def test_any_other_message_of_a_button_is_ignored(payload):
    line = watching(BUTTON)
    line.mqtt("gate", payload)
    line.wait(600)
    assert line.history == []
    press(line)
    line.mqtt("gate", payload)
    line.wait(600)
    assert line.keys == {ALARM}


def test_a_retained_press_counts_once_and_not_at_every_start():
    line = watching(BUTTON)
    press(line, retain=True)
    assert line.keys == {ALARM}
    line.feed(Mark("top", False))
    line.restart()
    press(line, retain=True)
    assert line.keys == set()


@pytest.mark.parametrize("latch", [True, False])
@pytest.mark.parametrize("heard_once", [True, False])
def test_a_chosen_source_that_never_speaks_while_another_does_is_named(latch, heard_once):
    line = watching({"path": "x", "source": "top", "latch": latch})
    if heard_once:
        line.send({"x": False}, **{"$source": "top"})
        line.feed(Link("signalk", up=False))
    line.wait(70, lambda: line.send({"x": False}, **{"$source": "top (bt)"}))
    assert "'top (bt)'" in line.active[FAULT].fix
    line.send({"x": False}, **{"$source": "top"})
    line.feed(Mark("top", False))
    line.wait(700, lambda: line.send({"x": True}, **{"$source": "top (bt)"}), every=10)
    assert line.keys == set()


def timed_out(last):
    entry = {"path": "x", "value": None, "state": {"timedOut": True, "lastValue": {"value": last}}}
    return {"updates": [{"values": [entry]}]}


@pytest.mark.parametrize("last", [True, False])
def test_the_server_s_time_out_of_a_quiet_path_changes_nothing(last):
    line = watching({"path": "x"})
    line.send({"x": last})
    line.feed(SignalKMessage(timed_out(last)))
    line.wait(600)
    assert line.keys == ({ALARM} if last else set())


def test_danger_that_the_server_has_timed_out_counts_at_a_start():
    line = watching({"path": "x"})
    line.feed(SignalKMessage(timed_out(True), cached=True))
    assert line.keys == {ALARM}


@pytest.mark.parametrize(
    "upset", [lambda line: cut(line, 0.5), lambda line: line.restart(1), Timeline.restart]
)
@pytest.mark.parametrize("look_first", [True, False])
def test_no_cut_or_restart_hides_that_a_gate_stands_open(upset, look_first):
    line = watching()
    line.wait(3, lambda: line.mqtt("gate", "ON"))
    line.wait(120)
    for step in (lambda line: line.feed(Mark("top", False)), upset)[:: 1 if look_first else -1]:
        step(line)
    line.wait(4000)
    assert (line.keys, "stands open" in line.active[FAULT].message) == ({FAULT}, True)


def test_a_restart_and_the_wait_for_the_broker_after_it_are_one_spell():
    line = watching()
    line.restart(3, connects=False)
    line.wait(3)
    line.feed(Link(BROKER, up=True))
    assert line.keys == {FAULT}


def test_a_broker_that_stays_down_long_after_a_boot_is_a_blind_spell():
    line = watching()
    line.restart()
    cut(line, 122)
    assert line.keys == {FAULT}


@pytest.mark.parametrize(("second", "keys"), [(10, set()), (72, {ALARM})])
@pytest.mark.parametrize("restarts", [True, False])
def test_a_press_that_the_server_replays_counts_if_it_was_made_while_we_were_away(second, keys, restarts):
    line = watching({"path": "x", "event": True})
    line.send({"x": True})
    line.feed(Mark("top", False))
    line.wait(59)
    if restarts:
        line.restart(4)
    else:
        line.feed(Link("signalk", up=False))
        line.wait(4)
    line.feed(SignalKMessage({"self": "vessels.x", "timestamp": "2026-01-01T12:01:13Z"}))
    line.send({"x": True}, cached=True, timestamp=f"2026-01-01T12:{second // 60:02}:{second % 60:02}Z")
    assert line.keys == keys


def test_a_gate_that_reports_its_own_battery_is_still_kept_by_the_broker():
    alive = [{"topic": "gate", "field": "battery_low", "equals": False}, {"topic": "up"}]
    assert watching({"topic": "gate", "latch": True, "available": alive}).config.latching_topics(
        "default"
    ) == {"gate"}
