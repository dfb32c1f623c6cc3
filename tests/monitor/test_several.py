"""Several radars, places and tags: a guess proves nothing, an answer covers only what it saw, and doubt ends."""

import random

import pytest

from signalk_radsafe.monitor.alarms import annunciator
from signalk_radsafe.monitor.events import Answer, Dismiss, Isolate, Mark
from signalk_radsafe.monitor.people.person import WatchedPerson
from signalk_radsafe.monitor.tags.rivals import MOST_RIVALS
from tests.support.radars import Garmin, Navico
from tests.support.timeline import (
    FAR,
    INSIDE,
    NEAR,
    RADAR,
    STATE,
    TOP,
    ApiTimeline,
    NetworkTimeline,
    Timeline,
    position,
)

ALWAYS, AUTO = {"state": "always"}, {"state": {"radar_api": "auto"}}
ACKNOWLEDGE, ALARM, FAULT = Answer("acknowledged"), "exposure.guest", "fault.tag.guest"
FAN = ALWAYS | {"vertical_beamwidth_deg": 25}
AFT = RADAR | {"position": position(-20)}
LADDER = {"box": {"forward": [2, 8], "starboard": [-1, 1], "up": [2, 6]}, "keep_out": True}


def noisy(line, rng, forward, seconds, **where):
    line.wait(seconds, lambda: line.fix(rng.gauss(forward, 0.06), rng.gauss(0, 0.06), **where), 0.1)


def two_on_auto():
    radars = {
        "main": RADAR | AUTO | {"powered": {"path": "main"}},
        "aft": AFT | AUTO | {"powered": {"path": "aft"}},
    }
    line = ApiTimeline(radars=radars, zones={"top": TOP})
    line.feed(Mark("top", True))
    line.wait(10, lambda: (line.send({"main": 1, "aft": 1}), line.poll(one=1)))
    return line


def test_a_radar_that_falls_silent_with_one_breaker_is_not_the_other_one():
    line = two_on_auto()
    for power, seconds in ((1, 30), (0, 100)):
        line.wait(seconds, lambda power=power: (line.send({"main": 1, "aft": 0}), line.poll(one=power)))
    assert line.states("exposure.top") == ["alarm"]


def test_one_that_outlives_the_other_s_breaker_is():
    line = two_on_auto()
    line.wait(50, lambda: (line.send({"main": 1, "aft": 0}), line.poll(one=1)))
    assert line.keys == {"standby.top"}


@pytest.mark.parametrize(
    "other", [ALWAYS, {"state": {"path": "amps", "above": 2.5}}, {"state": {"network": "auto"}}]
)
def test_mayara_may_list_a_radar_that_the_file_follows_in_another_way(other):
    line = ApiTimeline(radars={"main": RADAR | AUTO, "aft": AFT | other})
    line.poll(one=1)
    assert line.shown() == "unknown"
    line.poll(one=1, two=1)
    assert line.shown() == "standby"


@pytest.mark.parametrize(
    "enter", [lambda line: line.feed(Mark("top", True)), lambda line: line.stay(INSIDE, 1)]
)
def test_each_start_of_a_second_radar_sounds_and_a_flicker_of_its_state_does_not(enter):
    line = Timeline(radars={"old": RADAR | ALWAYS, "new": RADAR}, zones={"top": TOP})
    line.radar("standby")
    enter(line)
    for state, sounds in (
        ("transmit", True),
        (None, False),
        ("transmit", False),
        ("standby", False),
        ("transmit", True),
    ):
        line.feed(ACKNOWLEDGE)
        line.radar(state)
        assert any(key.startswith("exposure") for key in line.sounding) == sounds, state


@pytest.mark.parametrize("other", [AUTO, {"state": {"radar_api": "named"}}])
def test_a_radar_that_vanishes_while_transmitting_is_not_taken_for_one_that_appears(other):
    line = ApiTimeline(radars={"main": RADAR | AUTO, "aft": AFT | other})
    line.wait(10, lambda: line.poll(a=2, b=1))
    line.wait(100, lambda: line.poll(b=1, c=1))
    assert line.shown() == "unknown"


def test_nor_is_it_taken_for_a_radar_that_the_file_follows_by_its_current():
    by_current = AFT | {"state": {"path": "amps", "above": 2.5}}
    line = ApiTimeline(radars={"main": RADAR | AUTO, "aft": by_current}, zones={"top": TOP})
    line.feed(Mark("top", True))

    def run(seconds, amps, **listed):
        line.wait(seconds, lambda: (line.send({"amps": amps}), line.poll(**listed)))

    run(30, 0, ours=2)
    run(150, 0)
    run(90, 1, theirs=1)
    assert (line.shown(), "normal" in line.states("exposure.top")) == ("unknown", False)


def test_of_one_that_vanishes_in_standby_the_owner_can_say_that_it_is_off():
    line = ApiTimeline(radars={"main": RADAR | {"state": {"radar_api": "a"}}, "aft": AFT | AUTO})
    line.wait(10, lambda: line.poll(a=1, b=1))
    line.wait(100, lambda: line.poll(b=1))
    assert line.active["fault.radar.main"].fix.endswith("say so on the helm page.")


def test_the_fault_for_that_asks_for_ids_and_they_end_it():
    line = ApiTimeline(radars={"main": RADAR | AUTO, "aft": AFT | AUTO})
    line.wait(10, lambda: line.poll(a=2, b=1))
    line.wait(100, lambda: line.poll(b=1, c=1))
    assert line.active["fault.radar.main"].fix.endswith("give each radar its radar_api id.")
    line.reload(
        radars={"main": RADAR | {"state": {"radar_api": "c"}}, "aft": AFT | {"state": {"radar_api": "b"}}}
    )
    line.wait(10, lambda: line.poll(b=1, c=1))
    assert line.keys == set()


@pytest.mark.parametrize("source", ["radar_api", "network"])
def test_a_radar_that_is_said_to_be_off_and_wakes_under_another_id_is_not_taken_for_the_one_on_auto(source):
    radars = {"main": RADAR | {"state": {source: "1047000009"}}, "aft": AFT | {"state": {source: "auto"}}}
    line = (ApiTimeline if source == "radar_api" else NetworkTimeline)(radars=radars, zones={"top": TOP})

    def run(is_awake):
        if source == "radar_api":
            line.wait(20, lambda: line.poll(aft=1, **{"new": 2} if is_awake else {}))
        else:
            line.hear(Garmin(), *[Navico("transmit")] * is_awake, seconds=20)

    run(is_awake=False)
    line.feed(Isolate("main", True))
    line.feed(Mark("top", True))
    run(is_awake=False)
    assert (line.shown(), "exposure.top" in line.keys) == ("isolated", False)
    run(is_awake=True)
    assert "exposure.top" in line.sounding


@pytest.mark.parametrize(("second", "is_clear"), [(AFT, True), (RADAR | {"position": position(7)}, False)])
def test_a_radar_that_starts_as_someone_leaves_prolongs_their_alarm_only_if_it_reaches_them(second, is_clear):
    line = Timeline(
        radars={"main": RADAR | ALWAYS, "second": second, "third": AFT | {"state": {"path": "third"}}}
    )
    line.send({STATE: "standby", "third": "standby"})
    line.stay(INSIDE, 2)
    line.walk(INSIDE, 6, speed=2)
    assert ALARM in line.keys
    line.radar("transmit")
    line.stay(6, 2)
    assert (ALARM not in line.keys) == is_clear


def test_someone_inside_a_beam_in_standby_is_still_warned_of_a_live_one_beside_them():
    line = Timeline(radars={"live": RADAR | ALWAYS, "idle": RADAR | {"position": position(5)}})
    line.radar("standby")
    line.stay(NEAR, 2)
    assert (line.keys, line.sounding) == ({"standby.guest", "approach.guest"}, {"approach.guest"})


@pytest.mark.parametrize("other", ["arch", "wheelhouse"])
def test_a_faulty_sensor_does_not_sound_for_someone_in_another_zone(other):
    line = Timeline(ALWAYS, zones={other: TOP, "top": TOP | {"occupied_when": {"path": "motion"}}})
    line.feed(Mark(other, True))
    line.wait(20, lambda: line.send({"motion": None}))
    assert (line.keys - line.sounding, line.sounding) == ({"fault.sensor.top"}, {f"exposure.{other}"})


def test_a_distant_radar_that_starts_does_not_sound_again():
    line = Timeline(radars={"main": RADAR | ALWAYS, "aft": AFT}, zones={"ladder": LADDER})
    line.radar("standby")
    line.stay(2.2, 1)
    line.feed(ACKNOWLEDGE)
    line.radar("transmit")
    assert (line.keys, line.sounding) == ({ALARM}, set())


@pytest.mark.parametrize(("second", "sounds"), [(RADAR, True), (AFT, False)])
def test_a_lost_tag_sounds_again_for_a_second_radar_whose_beam_it_may_hide(second, sounds):
    line = Timeline(radars={"old": RADAR | ALWAYS, "new": second})
    line.radar("standby")
    line.stay(4.6, 2)
    line.wait(11)
    assert line.sounding == {FAULT}
    line.feed(ACKNOWLEDGE)
    line.radar("transmit")
    assert line.active[FAULT].sounding == sounds


def test_so_does_a_lost_memory():
    line = Timeline(radars={"old": AFT | ALWAYS, "new": RADAR}, zones={"top": TOP})
    line.feed(line.stored(1).model_copy(update={"incomplete": True}))
    line.radar("standby")
    line.feed(ACKNOWLEDGE)
    line.radar("transmit")
    assert line.sounding == {"fault.damaged.presence"}


def test_so_does_an_occupied_zone_that_has_left_the_file():
    radars = {"old": AFT | ALWAYS, "new": RADAR}
    line = Timeline(radars=radars, zones={"top": TOP})
    line.radar("standby")
    line.feed(Mark("top", True))
    line.reload(radars=radars)
    line.feed(ACKNOWLEDGE)
    line.radar("transmit")
    assert line.sounding == {"fault.zone.top"}


def test_so_does_a_lost_tag_that_is_near_only_the_sum_of_two_beams():
    line = Timeline(radars={"old": RADAR | ALWAYS, "new": RADAR})
    line.stay(5.4, 8)
    line.wait(20)
    assert line.sounding == {FAULT}
    line.feed(ACKNOWLEDGE)
    line.radar("transmit")
    assert line.sounding == {FAULT}


@pytest.mark.parametrize("states", [["standby", "transmit"], ["transmit", "standby"]])
def test_a_beam_that_dips_with_each_roll_alarms_steadily_whatever_a_distant_radar_does(states):
    rolling = RADAR | ALWAYS | {"vertical_beamwidth_deg": 20, "self_levelling": {"roll_deg": 30}}
    side_deck = {"box": {"forward": [0, 0.2], "starboard": [2.2, 2.4], "up": [1, 2.9]}}
    line = Timeline(radars={"main": rolling, "aft": AFT}, zones={"side": side_deck})
    line.send({"navigation.attitude": {"roll": 0, "pitch": 0}})
    line.radar(states[0])
    line.feed(Mark("side", True))
    assert line.keys == set()
    for state in states:
        line.send({"navigation.attitude": {"roll": -0.44, "pitch": 0}})
        line.feed(ACKNOWLEDGE)
        line.send({"navigation.attitude": {"roll": 0, "pitch": 0}})
        line.radar(state)
        line.wait(1)
        assert (line.sounding, [each.radars for each in line.monitor.exposures()]) == (set(), [{"main"}])
    assert "normal" not in line.states("exposure.side")
    line.wait(3.5)
    assert line.keys == set()


def test_a_move_from_a_keep_out_zone_into_the_beam_sounds_and_the_way_back_does_not():
    line = Timeline(ALWAYS, zones={"ladder": LADDER})
    line.stay(6, 2)
    line.feed(ACKNOWLEDGE)
    line.walk(6, INSIDE)
    assert (line.sounding, "in beam" in line.active[ALARM].message) == ({ALARM}, True)
    line.feed(ACKNOWLEDGE)
    line.walk(INSIDE, 6)
    line.stay(6, 10)
    assert (line.keys, line.sounding, "ladder" in line.active[ALARM].message) == ({ALARM}, set(), True)
    line.walk(6, INSIDE)
    assert line.sounding == {ALARM}, "a second entry sounds too"


def test_a_move_from_one_beam_into_another_sounds_and_names_the_new_one():
    line = Timeline(radars={"fore": RADAR | ALWAYS, "aft": RADAR | ALWAYS | {"position": position(-5)}})
    line.stay(INSIDE, 2)
    line.feed(ACKNOWLEDGE)
    line.walk(INSIDE, -6)
    assert (line.sounding, "aft radar" in line.active[ALARM].message) == ({ALARM}, True)
    line.feed(ACKNOWLEDGE)
    line.walk(-6, INSIDE)
    assert (line.sounding, "fore radar" in line.active[ALARM].message) == ({ALARM}, True)


def fans(reach_m, apart_m):
    fan = RADAR | FAN | {"safe_distance": {"at_10": reach_m}}
    return {"radars": {"fore": fan, "aft": fan | {"position": position(-apart_m)}}}


MAST = {"box": LADDER["box"] | {"forward": [-1, 8]}, "keep_out": True}


@pytest.mark.parametrize(
    ("boat", "start", "end"),
    [
        (fans(1.2, 2.2), 0.6, -3.1),
        (fans(3, 2), 2.5, -1.5),
        ({"radar": FAN, "zones": {"ladder": LADDER}}, 7, 1.2),
        ({"radar": FAN, "zones": {"mast": MAST}}, 7, 1.2),
    ],
    ids=["to the edge of another", "still in the first", "out of a keep-out zone", "within one"],
)
def test_so_does_a_move_into_a_beam_that_is_thinner_than_the_tag_s_error(boat, start, end):
    line, rng = Timeline(**boat, people={"guest": {"accuracy_m": 0.5}}), random.Random(1)
    noisy(line, rng, start, 5)
    line.feed(ACKNOWLEDGE)
    line.walk(start, end)
    noisy(line, rng, end, 3)
    assert (line.sounding, "in beam" in line.active[ALARM].message) == ({ALARM}, True)
    line.feed(ACKNOWLEDGE)
    noisy(line, rng, end, 60)
    assert (line.keys, line.sounding) == ({ALARM}, set())


@pytest.mark.parametrize("seed", range(3))
def test_noise_where_two_beams_just_overlap_does_not_sound_again(seed):
    line = Timeline(radars={"fore": RADAR | ALWAYS, "aft": RADAR | ALWAYS | {"position": position(-5.5)}})
    noisy(line, rng := random.Random(seed), -2.75, 5)
    line.feed(ACKNOWLEDGE)
    noisy(line, rng, -2.75, 100)
    assert (line.keys, line.sounding) == ({ALARM}, set())


def test_a_move_within_one_beam_names_the_new_place_and_noise_at_its_edge_does_not():
    arch = {"box": TOP["box"] | {"forward": [-3, -1]}}
    line, rng = Timeline(ALWAYS, zones={"top": TOP, "arch": arch}), random.Random(1)
    noisy(line, rng, 2.5, 5)
    line.feed(ACKNOWLEDGE)
    line.walk(2.5, -1.5)
    assert (line.sounding, line.active[ALARM].message[-7:]) == (set(), "at arch")
    line.walk(-1.5, -0.5)
    line.history.clear()
    noisy(line, rng, -0.5, 60)
    assert line.history == []


@pytest.mark.parametrize("seed", range(3))
def test_noise_at_the_edge_of_a_beam_does_not_sound_again(seed):
    line, rng = Timeline(ALWAYS, zones={"ladder": LADDER}), random.Random(seed)
    noisy(line, rng, 3.1, 5)
    line.feed(ACKNOWLEDGE)
    noisy(line, rng, 3.0, 200)
    assert (line.keys, line.sounding) == ({ALARM}, set())


@pytest.mark.parametrize("every", [1, 30, 120], ids=["as often", "every 3 s", "every 12 s"])
@pytest.mark.parametrize("others", [[FAR], [FAR, 20]], ids=["two tags", "three tags"])
def test_tags_that_share_a_name_alarm_steadily_and_name_the_cause(every, others):
    line, rng = Timeline(ALWAYS), random.Random(1)
    for step in range(1000):
        for forward in others + [INSIDE] * (step > 50 and step % every == 0):
            line.wait(0.1 / (len(others) + 1))
            line.fix(rng.gauss(forward, 0.03))
    assert (line.states(ALARM)[-1], line.states(ALARM).count("normal") <= 1) == ("alarm", True)
    assert "two places" in line.active[FAULT].message
    line.restart(1)
    noisy(line, rng, FAR, 65)
    assert FAULT in line.keys
    noisy(line, rng, FAR, 10)
    assert line.keys == set()


@pytest.mark.parametrize("in_turn", [True, False], ids=["in turn", "in any order"])
@pytest.mark.parametrize("count", [6, MOST_RIVALS, MOST_RIVALS + 4])
def test_a_whole_crew_under_one_name_is_never_clear(count, in_turn):
    line, rng = Timeline(ALWAYS), random.Random(1)
    places = [*(8 + 4 * each for each in range(count - 1)), INSIDE]
    for _ in range(100):
        for forward in places if in_turn else rng.sample(places, count - 1):
            line.wait(0.1 / count)
            line.fix(rng.gauss(forward, 0.03))
    assert "two places" in line.active[FAULT].message
    assert ALARM in line.sounding or count > MOST_RIVALS


def test_old_reflections_leave_room_for_a_second_tag():
    line, rng = Timeline(ALWAYS), random.Random(1)
    for each in range(MOST_RIVALS):
        noisy(line, rng, FAR, 1)
        noisy(line, rng, 20 + 4 * each, 0.1)
    for _ in range(3):
        noisy(line, rng, FAR, 0.9)
        noisy(line, rng, INSIDE, 0.1)
    assert FAULT not in line.keys
    for _ in range(4):
        noisy(line, rng, FAR, 0.9)
        noisy(line, rng, INSIDE, 0.1)
    assert line.keys == {ALARM, FAULT}


def test_two_such_tags_in_two_beams_can_be_answered():
    line, rng = Timeline(radars={"main": RADAR | ALWAYS, "aft": AFT | ALWAYS}), random.Random(1)

    def report():
        for forward in (INSIDE, INSIDE - 20):
            line.wait(0.05)
            line.fix(rng.gauss(forward, 0.06))

    line.wait(30, report, 0.05)
    assert (line.sounding, FAULT in line.keys) == ({ALARM}, True)
    line.feed(ACKNOWLEDGE)
    line.wait(60, report, 0.05)
    assert (ALARM in line.keys, line.sounding) == (True, set())


def test_two_slow_tags_are_told_apart_though_someone_could_run_between_them():
    line, rng = Timeline(ALWAYS | {"vertical_beamwidth_deg": 25}), random.Random(1)
    line.wait(10, lambda: [line.fix(rng.gauss(INSIDE, 0.03), up=rng.gauss(up, 0.03)) for up in (1, 4)])
    assert line.keys == {ALARM, FAULT}


def test_of_two_tags_on_one_topic_the_one_that_walks_into_the_beam_keeps_the_alarm_up():
    line, rng = Timeline(ALWAYS, people={"guest": {"position": {"topic": "tags"}}}), random.Random(1)
    for step in range(600):
        walker = max(FAR - 0.1 * max(step - 100, 0), INSIDE)
        for forward in (FAR, walker):
            line.wait(0.05)
            line.mqtt("tags", {"x": rng.gauss(forward, 0.03), "y": 0, "z": rng.gauss(4, 0.03)})
        assert ALARM in line.keys or walker > INSIDE


def test_a_reflection_that_comes_back_now_and_then_is_no_second_tag():
    line, rng = Timeline(ALWAYS), random.Random(1)
    line.wait(200, lambda: line.fix(rng.gauss(INSIDE if rng.random() < 0.03 else FAR, 0.03)), 0.1)
    assert line.states(FAULT) == []


@pytest.mark.parametrize("every", [2, 20])
def test_so_do_two_that_are_one_above_the_other(every):
    line, rng = Timeline(ALWAYS | {"vertical_beamwidth_deg": 25}), random.Random(1)
    for step in range(200):
        line.wait(0.05)
        line.fix(rng.gauss(INSIDE, 0.03), up=rng.gauss(4 if step > 50 and step % every == 0 else 0.5, 0.03))
    assert line.keys == {ALARM, FAULT}


@pytest.mark.parametrize("gaps", [[280], [20, 280], [15, 60, 280]])
@pytest.mark.parametrize("burst", [1, 4])
def test_a_dying_tag_s_last_reports_buy_no_long_silence(gaps, burst):
    line, rng = Timeline(ALWAYS, people={"guest": {}}), random.Random(1)
    noisy(line, rng, 4.5, 20)
    for gap in gaps:
        line.wait(gap)
        noisy(line, rng, 4.5, 0.1 * burst)
    line.wait(11)
    assert FAULT in line.keys
    line.restart(1)
    noisy(line, rng, 4.5, 0.1)
    assert FAULT in line.keys


def test_an_unlisted_tag_that_was_dismissed_long_ago_is_not_brought_back_by_its_cached_position():
    line = Timeline(ALWAYS)
    line.stay(INSIDE, 1)
    line.wait(11)
    line.feed(Dismiss("guest"))
    line.wait(700)
    line.fix(INSIDE, cached=True)
    assert line.keys == set()


def test_a_dismissed_tag_is_heard_near_its_system_s_origin_if_that_is_in_the_beam():
    line = Timeline(ALWAYS | {"position": position(0.9, up=0)}, people={"guest": {}})
    line.stay(FAR, 1)
    line.wait(11)
    for alarms in (True, False):  # What has been dismissed there stays so.
        line.feed(Dismiss("guest"))
        line.wait(11, lambda: line.fix(0.1, up=0.05))
        assert (ALARM in line.keys) == alarms


@pytest.mark.parametrize(
    ("part", "method"),
    [(WatchedPerson, "settle_whereabouts"), (WatchedPerson, "_level"), (annunciator, "Notification")],
)
def test_an_alarm_that_an_exception_lost_is_raised_within_a_second(monkeypatch, part, method):
    line = Timeline(ALWAYS)
    line.fix(FAR)
    line.wait(1)
    with monkeypatch.context() as patch:
        patch.setattr(part, method, lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            line.fix(INSIDE)
    line.wait(1)
    assert line.states(ALARM) == ["alarm"]


def test_so_is_the_fault_for_a_tag_that_was_lost_far_from_any_beam(monkeypatch):
    line = Timeline(ALWAYS, people={"guest": {}})
    line.stay(FAR, 1)
    line.wait(9.5)
    with monkeypatch.context() as patch:
        patch.setattr(WatchedPerson, "forget_whereabouts", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            line.wait(1)
    line.wait(1)
    assert line.keys == {FAULT}


def test_so_is_the_end_of_one(monkeypatch):
    line = Timeline(ALWAYS, zones={"top": TOP})
    line.feed(Mark("top", True))
    with monkeypatch.context() as patch:
        patch.setattr(annunciator, "ended_message", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            line.feed(Mark("top", False))
    line.wait(1)
    assert line.states("exposure.top") == ["alarm", "normal"]


def test_an_exception_in_a_tick_does_not_lose_the_event_that_came_with_it(monkeypatch):
    line = Timeline(ALWAYS, zones={"top": TOP})
    line.t += 1
    with monkeypatch.context() as patch:
        patch.setattr(line.monitor.people, "review", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            line.feed(Mark("top", True))
    line.wait(1)
    assert line.sounding == {"exposure.top"}
