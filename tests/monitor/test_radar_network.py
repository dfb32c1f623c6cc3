"""A radar that is heard on its own network."""

from dataclasses import replace

import pytest

from signalk_radsafe.monitor.events import Answer, Interfaces, Isolate, Mark
from signalk_radsafe.monitor.radars.network import MOST_RADARS
from signalk_radsafe.storage.presence import saved
from signalk_radsafe.web.job import before_a_job
from tests.support.cable import NEAR_END
from tests.support.radars import MAKES, RANGE_A, RANGE_B, Garmin, Navico, Quantum, halo
from tests.support.timeline import INSIDE, RADAR, TOP, ApiTimeline, NetworkTimeline, position

ALARM, STANDBY, FAULT, POWER = "exposure.top", "standby.top", "fault.radar.main", "power.main"
each_make = pytest.mark.parametrize("make", MAKES)


def boat(radar=None, **sections):
    line = NetworkTimeline(radar, zones={"top": TOP}, **sections)
    line.feed(Interfaces(linked=[NEAR_END], wired=[NEAR_END]))
    line.wait(10)
    return line


def marked(radar=None, **sections):
    line = boat(radar, **sections)
    line.feed(Mark("top", True))
    return line


def on_a_job(line):
    line.feed(Isolate("main", True))
    line.feed(Mark("top", True))
    assert (line.shown(), line.sounding) == ("isolated", set())
    return line


def named(radar):
    return {"state": {"network": radar.id}}


def two(main, aft):
    return {"main": RADAR | main, "aft": RADAR | aft | {"position": position(-20)}}


@each_make
@pytest.mark.parametrize("by_id", [False, True])
def test_the_alarm_follows_what_the_radar_says(make, by_id):
    radar = make()
    line = marked(named(radar) if by_id else None)
    assert (line.shown(), line.keys) == ("assumed", {ALARM})
    for radar.state, shown, keys in (
        ("standby", "standby", {STANDBY}),
        ("starting", "unknown", {ALARM}),
        ("transmit", "transmit", {ALARM}),
        ("standby", "standby", {STANDBY}),
        (99, "unknown", {ALARM, FAULT}),
    ):
        line.hear(radar)
        assert (line.shown(), line.keys) == (shown, keys)


@each_make
def test_silence_is_neither_safety_nor_a_fault(make):
    line = marked()
    line.hear(make(), seconds=3)
    line.wait(7)
    assert line.keys == {STANDBY}
    line.wait(1.5)
    assert (line.shown(), line.keys) == ("assumed", {ALARM})
    assert "not heard" in line.status.radars["main"].why
    line.feed(Mark("top", False))
    line.wait(3600)
    assert (line.keys, line.status.summary) == (set(), "clear")


def test_a_beacon_or_a_model_does_not_renew_standby():
    line, radar = marked(), Quantum()
    line.hear(radar)
    line.wait(9, lambda: [line.feed(each) for each in (radar.beacon(), *radar.others())])
    assert line.shown() == "assumed"


@pytest.mark.parametrize("has_a_beacon", [True, False])
def test_every_range_must_be_heard_in_standby(has_a_beacon):
    line, radar = marked(), Navico(groups=(RANGE_A, RANGE_B))
    radar.has_a_beacon = has_a_beacon
    for radar.state_of_b, shown in (("transmit", "transmit"), ("off", "standby"), (None, "assumed")):
        line.hear(radar, seconds=10)
        assert line.shown() == shown
    assert FAULT not in line.keys


def test_a_navico_with_no_beacon_is_not_safe_until_a_second_range_has_had_time_to_speak():
    line, radar = marked(), Navico()
    radar.has_a_beacon = False
    line.hear(radar, seconds=1)
    assert line.shown() == "assumed"
    line.hear(radar, seconds=1)
    assert line.shown() == "standby"


def test_range_b_alone_shows_no_safety():
    line, radar = marked(), Navico(None, groups=(RANGE_A, RANGE_B))
    radar.has_a_beacon = False
    line.hear(radar, seconds=20)
    assert line.shown() == "assumed"


def test_timed_transmit_counts_as_transmitting():
    line, radar = marked(), Garmin()
    for radar.timed, shown in ((True, "transmit"), (False, "standby")):
        line.hear(radar, seconds=2)
        assert line.shown() == shown


@each_make
@pytest.mark.parametrize("away_s", [None, 5])
def test_a_restart_forgets_standby_and_remembers_where_to_listen(make, away_s):
    radar = make()
    line = marked(named(radar))
    line.hear(radar, seconds=3)
    line.restart(away_s)
    assert line.shown() == "assumed"
    radar.has_a_beacon = False
    line.hear(radar)
    assert line.shown() == "standby"


@each_make
@pytest.mark.parametrize("by_id", [False, True])
def test_a_radar_is_the_same_radar_at_a_new_address(make, by_id):
    radar = make()
    line = marked(named(radar) if by_id else None)
    line.hear(radar, seconds=3)
    radar.address, radar.has_a_beacon, radar.state = "169.254.3.3", False, "transmit"
    line.hear(radar)
    assert line.shown() == "transmit"
    radar.state, radar.has_a_beacon = "standby", True
    line.hear(radar, seconds=20)
    assert (line.shown(), line.states(FAULT)) == ("standby", [])
    assert list(line.monitor.state.radars.network.by_id) == [radar.id]


PAIRS = [
    (Quantum, Garmin),
    (halo, Navico),
    (Garmin, lambda: Garmin(id="08d40002", address="172.16.2.1")),
    (Navico, lambda: Navico(id="1047000002", address="10.56.0.8")),
]


@pytest.mark.parametrize(("first", "second"), PAIRS)
def test_with_two_on_auto_either_counts_and_a_fault_says_to_choose(first, second):
    line, ours, other = marked(), first(), second()
    line.hear(ours, other, seconds=3)
    assert line.keys == {STANDBY, FAULT}
    assert "choose" in line.active[FAULT].message
    assert ours.id in line.active[FAULT].fix
    assert other.id in line.active[FAULT].fix
    other.state = "transmit"
    line.hear(other, ours)
    assert ALARM in line.sounding

    other.state = "standby"
    line.restart()
    line.hear(other, seconds=20)
    assert line.keys == {ALARM, FAULT}, "the one that is silent may be ours"

    other.state = "transmit"
    line.reload(named(ours), zones={"top": TOP})
    line.hear(ours, other, seconds=3)
    assert line.keys == {STANDBY}
    line.hear(other, seconds=10)
    assert on_a_job(line).keys == {STANDBY}


def test_on_auto_a_new_radar_takes_the_place_of_the_old():
    line = boat()
    line.hear(Navico(), seconds=3)
    line.wait(600)
    line.hear(Quantum(), seconds=3)
    line.feed(Mark("top", True))
    assert line.keys == {STANDBY}
    line.wait(1)
    line.hear(Garmin(), seconds=20)
    assert (line.keys, line.states(FAULT)) == ({STANDBY}, [])


@pytest.mark.parametrize("aft", [{"state": {"network": "auto"}}, {"state": "always"}])
def test_on_auto_a_radar_that_may_be_the_other_one_shows_no_safety(aft):
    line = marked(radars=two({"state": {"network": "auto"}}, aft))
    line.hear(Quantum(), seconds=3)
    assert (line.shown(), line.keys) == ("assumed", {ALARM})
    assert "its id" in line.status.radars["main"].why


def test_nor_does_one_that_may_be_the_other_under_a_new_id():
    line = marked(radars=two({"state": {"network": "auto"}}, {"state": {"network": "D6800002"}}))
    line.hear(Quantum(), seconds=3)
    assert (line.shown(), ALARM in line.keys) == ("assumed", True)


def test_once_both_have_been_heard_together_the_other_s_silence_changes_nothing():
    ours, aft = Quantum(), Garmin()
    line = marked(radars=two({"state": {"network": "auto"}}, named(aft)))
    line.hear(ours, aft, seconds=3)
    line.hear(ours, seconds=20)
    assert line.shown() == "standby"


def test_auto_leaves_out_a_radar_that_another_names():
    ours, aft = Quantum(), Garmin("transmit")
    line = marked(radars=two({"state": {"network": "auto"}}, named(aft)))
    line.hear(ours, aft, seconds=3)
    assert (line.shown(), line.shown("aft"), line.keys) == ("standby", "transmit", {STANDBY})


def test_a_wrong_id_is_a_fault_that_gives_the_right_one_and_the_radar_still_ends_the_owner_s_word():
    line, radar = on_a_job(boat({"state": {"network": "D6800002"}})), Quantum()
    line.hear(radar)
    assert (line.shown(), line.keys) == ("assumed", {ALARM, FAULT})
    assert radar.id in line.active[FAULT].fix


@each_make
@pytest.mark.parametrize("restarts", [False, True])
def test_a_radar_that_is_switched_on_during_a_job_sounds_before_it_transmits(make, restarts):
    line, radar = on_a_job(boat()), make()
    line.wait(600)
    for datagram in radar.datagrams():
        line.feed(datagram)
        line.wait(0.3)
    assert (line.sounding, line.states(ALARM), line.status.summary) == ({POWER}, [], "warning")
    if restarts:
        line.restart(5)
        line.hear(radar)
        assert line.sounding == {POWER}
    radar.state = "transmit"
    line.hear(radar)
    assert line.sounding == {ALARM}
    radar.state = "standby"
    line.hear(radar)
    assert line.sounding == set()


def test_it_also_sounds_for_someone_whose_tag_is_near_and_ends_when_they_are_clear():
    line, radar = boat(), Quantum()
    line.feed(Isolate("main", True))
    line.stay(INSIDE, 3)
    line.hear(radar)
    assert line.sounding == {POWER}
    line.wait(10, lambda: (line.hear(radar), line.fix(12)), 0.5)
    assert line.keys == set()


def test_switching_on_is_quiet_with_nobody_there_and_so_is_a_job_in_standby():
    line = boat()
    line.feed(Isolate("main", True))
    line.hear(Quantum(), seconds=3)
    line.feed(Mark("top", True))
    assert (line.keys, line.sounding) == ({STANDBY}, set())


@pytest.mark.parametrize("state", ["off", "standby", "starting", "transmit"])
def test_a_radar_that_is_heard_cannot_be_said_to_be_off(state):
    line = boat()
    line.hear(Quantum(state))
    assert before_a_job(line.status)["heading"] == "Switch the radar off first"
    line.feed(Isolate("main", True))
    assert "Raymarine Quantum 2 is heard" in line.status.radars["main"].remark.message
    assert line.shown() != "isolated"


def test_the_question_says_whether_the_monitor_would_notice():
    line = boat()

    def asked(*phrases):
        question = before_a_job(line.status)
        assert question["heading"] == "Have you switched the radar off at the breaker?"
        assert question["buttons"][0]["body"]["switched_off"] == ["main"]
        return all(each in question["detail"] for each in phrases)

    assert asked("has a link", "never been heard", "may not notice")
    line.hear(Quantum())
    line.wait(300)
    assert asked("has a link", "5 minutes ago", "should sound")
    line.feed(Interfaces(linked=["eth1"], wired=[NEAR_END, "eth1"]))
    assert asked("has no link", "may not notice")
    line.restart()
    line.feed(Interfaces(linked=[NEAR_END], wired=[NEAR_END]))
    assert asked("has a link", "before the monitor started", "should sound")


def test_mayara_s_off_is_not_the_breaker():
    line = ApiTimeline(zones={"top": TOP})
    line.poll(nav=1)
    line.poll(nav=0)
    question = before_a_job(line.status)
    assert (question["ready"], question["buttons"][0]["body"]["switched_off"]) == (False, ["main"])
    assert "at the breaker" in question["detail"]
    on_a_job(line).poll(nav=1)
    assert line.sounding == {POWER}


def with_a_breaker():
    line = marked({"powered": {"path": "breaker"}})

    def run(seconds, is_on, *radars):
        line.wait(seconds, lambda: (line.send({"breaker": is_on}), line.hear(*radars)))
        return line.shown(), line.keys - {POWER}

    return line, run


def test_silence_is_a_fault_once_a_radar_with_power_has_had_time_to_start():
    line, run = with_a_breaker()
    assert run(100, False) == ("off", set())
    assert run(55, True) == ("assumed", {ALARM})
    assert run(10, True) == ("assumed", {ALARM, FAULT})
    assert line.active[FAULT].message == "Check main radar: it has power, but is not heard"
    assert run(1, True, Quantum()) == ("standby", {STANDBY})
    assert run(9, True) == ("assumed", {ALARM, FAULT})


@pytest.mark.parametrize("state", ["standby", "transmit"])
def test_cutting_the_power_raises_no_fault(state):
    line, run = with_a_breaker()
    run(100, True, Quantum(state))
    assert run(100, False) == ("off", set())
    assert (line.states(FAULT), before_a_job(line.status)["heading"]) == ([], "The radar is off")


@pytest.mark.parametrize("state", ["off", "standby", "starting", "transmit"])
def test_a_radar_that_is_heard_disproves_its_breaker(state):
    _, run = with_a_breaker()
    run(10, True, Quantum(state))
    assert FAULT in run(5, False, Quantum(state))[1]
    assert run(20, False) == ("unknown", {ALARM, FAULT})


@pytest.mark.parametrize(("state", "summary"), [("standby", "clear"), ("transmit", "unknown")])
def test_a_cut_is_believed_at_once_only_if_the_radar_was_not_transmitting(state, summary):
    line, run = with_a_breaker()
    line.feed(Mark("top", False))
    run(10, True, Quantum(state))
    run(1, False)
    assert line.status.summary == summary


def test_a_crowd_of_beacons_and_senders_is_bounded_and_hides_no_transmit():
    line, radar = marked(), Garmin("transmit")
    line.hear(radar)
    for number in range(300):
        line.feed(halo(id=f"9{number:09}").beacon())
        line.feed(replace(Garmin().statuses()[0], source=f"10.0.{number // 250}.{number % 250}"))
    network = line.monitor.state.radars.network
    assert (line.shown(), len(network.by_id)) == ("transmit", MOST_RADARS)
    assert len(network.groups()) <= 2 * MOST_RADARS
    assert max(len(each.senders) for each in network.by_id.values()) <= 8


def test_a_full_list_of_radars_makes_room_once_they_have_fallen_silent():
    line = boat()
    for number in range(MOST_RADARS):
        line.hear(
            Quantum(
                "standby", f"d68000{number:02x}", f"198.18.4.{number + 1}", f"232.1.215.{number + 1}:2574"
            )
        )
    assert len(line.monitor.state.radars.network.by_id) == MOST_RADARS
    line.wait(20)
    line.hear(Navico("transmit"), seconds=2)
    assert line.shown() == "transmit"


@pytest.mark.parametrize(("state", "key"), [("standby", POWER), ("starting", ALARM), ("transmit", ALARM)])
def test_answering_the_alarm_for_a_silent_radar_does_not_answer_it_for_one_that_is_heard(state, key):
    line = boat()
    line.hear(Quantum())
    line.feed(Mark("top", True))
    line.wait(20)
    line.feed(Answer("acknowledged"))
    assert (line.keys, line.sounding) == ({ALARM}, set())
    line.hear(Quantum(state))
    assert line.sounding == {key}


def test_beacons_that_no_state_follows_end_the_owner_s_word():
    line, beacon = on_a_job(boat()), Quantum().beacon()
    line.wait(5, lambda: line.feed(beacon))
    assert line.sounding == set()
    line.wait(5, lambda: line.feed(beacon))
    assert line.sounding == {ALARM}


def test_radars_that_swap_addresses_in_a_power_cut_are_not_taken_for_each_other():
    ours, other = Navico(), Navico(id="1047000002", address="10.56.0.8")
    line = marked(named(ours))
    line.hear(ours, other, seconds=3)
    line.restart()
    ours.address, other.address, ours.state = other.address, ours.address, "transmit"
    ours.has_a_beacon = other.has_a_beacon = False
    line.hear(ours, other, seconds=10)
    assert ALARM in line.sounding


@pytest.mark.parametrize("make", [Navico, Garmin])
def test_a_radar_may_send_its_beacon_from_another_address(make):
    radar = make()
    line, beacon = marked(named(radar)), radar.beacon()
    radar.address, radar.has_a_beacon = "169.254.3.3", False
    line.wait(20, lambda: (line.feed(beacon), line.hear(radar)))
    assert line.keys == {STANDBY}


def test_a_radar_that_has_yet_to_give_its_id_is_not_called_another():
    radar = Navico()
    line, radar.has_a_beacon = marked(named(radar)), False
    line.hear(radar, seconds=20)
    assert line.keys == {ALARM}


def test_a_radar_with_another_id_that_transmits_is_not_hidden_by_the_breaker():
    line = marked({"state": {"network": "d6800002"}, "powered": {"path": "breaker"}})
    line.wait(5, lambda: (line.send({"breaker": False}), line.hear(Quantum("transmit"))))
    assert ALARM in line.sounding


def test_a_radar_with_one_range_may_replace_one_with_two_though_neither_sends_a_beacon():
    line, old, new = boat(), Navico(groups=(RANGE_A, RANGE_B)), Navico(address="10.56.0.9")
    old.has_a_beacon = new.has_a_beacon = False
    line.hear(old, seconds=3)
    line.wait(600)
    line.hear(new, seconds=3)
    assert line.shown() == "standby"


def test_what_is_stored_holds_still_while_a_radar_is_heard_on_two_interfaces():
    line, stored = boat(), []
    line.feed(Interfaces(linked=[NEAR_END, "wlan0"], wired=[NEAR_END]))
    line.hear(Quantum())
    for interface in ("wlan0", NEAR_END) * 3:
        line.wait(1)
        line.feed(replace(Quantum().statuses()[0], interface=interface))
        stored.append(saved(line.monitor.state))
    assert stored == stored[:1] * 6
