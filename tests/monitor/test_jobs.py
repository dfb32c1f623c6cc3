"""Rule 17: each person ends their own job. And a restart during one is no exposure."""

import pytest

from signalk_radsafe.monitor.events import Answer, Isolate, Job, Mark
from signalk_radsafe.monitor.zones.jobs import MOST_JOBS
from signalk_radsafe.recording.lines import decode
from signalk_radsafe.storage.presence import Presence
from tests.support.radars import Quantum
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
)

ALWAYS, BREAKER = {"state": "always"}, {"state": "always", "powered": {"path": "breaker"}}
DECK = {"box": {"forward": [8, 10], "starboard": [-1, 1], "up": [0, 2]}}
ZONES = {"top": TOP, "arch": TOP, "deck": DECK}
GATED = {"top": TOP | {"occupied_when": [{"path": "gate", "latch": True}]}}
ANN, BO, OFF = Job("a", "top", "Ann"), Job("b", "top", "Bo"), Isolate("main", True)
either = pytest.mark.parametrize("away_s", [1, None], ids=["restart", "boot"])


def down(job):
    return Job(job.id, ended=True)


def after(*events, radar=ALWAYS, zones=ZONES, kind=Timeline, **sections):
    line = kind(radar, zones=zones, **sections)
    for event in events:
        line.send(event) if isinstance(event, dict) else line.feed(event)
    return line


def test_two_share_a_zone_and_starting_or_ending_twice_does_nothing_more():
    line = after(ANN, ANN, BO)
    assert line.active["exposure.top"].message == "Stop radar: Ann and Bo in beam at top"
    line.wait(60)
    for _ in range(2):
        line.feed(down(ANN))
        assert line.active["exposure.top"].message == "Stop radar: Bo in beam at top"
    line.feed(Mark("top", False))
    assert (line.keys, line.status.jobs) == (set(), [])


@pytest.mark.parametrize(("event", "sounds"), [(BO, True), (Mark("top", True), True), (ANN, False)])
def test_only_another_person_sounds_after_an_acknowledgement(event, sounds):
    assert bool(after(ANN, Answer("acknowledged"), event).sounding) == sounds


def test_ending_one_job_twice_leaves_the_other_to_alarm_when_the_power_comes_back():
    line = after({"breaker": False}, ANN, BO, down(ANN), down(ANN), radar=BREAKER)
    assert (line.keys, line.sounding) == ({"standby.top"}, set())
    line.send({"breaker": True})
    assert line.sounding == {"exposure.top"}
    line.feed(down(BO))
    assert line.keys == set()


def test_after_mark_clear_has_ended_a_job_the_next_one_through_the_gate_sounds():
    line = after({"gate": False}, OFF, ANN, zones=GATED)
    line.wait(600)
    line.feed(Mark("top", False))
    line.wait(200)
    assert line.keys == set()
    line.send({"gate": True})
    assert line.sounding == {"exposure.top"}


def test_one_id_in_two_zones_leaves_neither_unwatched():
    line = after(ANN, Job("a", "arch"))
    assert line.keys == {"exposure.top", "exposure.arch"}
    line.feed(down(ANN))
    assert line.keys == set()


@pytest.mark.parametrize(
    ("events", "stays"),
    [
        ([ANN, *[{"gate": True}, {"gate": False}] * 2], False),
        ([ANN, *[{"gate": True}, {"gate": False}] * 3], True),
        ([{"gate": True}, {"gate": False}, ANN], True),
        ([Mark("top", True), ANN], True),
        ([ANN, Mark("top", True)], True),
    ],
    ids=["her own gate", "a follower", "an earlier gate", "an earlier mark", "a later mark"],
)
def test_coming_down_does_not_speak_for_someone_who_has_no_job(events, stays):
    assert ("exposure.top" in after({"gate": False}, *events, down(ANN), zones=GATED).keys) == stays


def test_coming_down_does_not_overrule_a_motion_sensor_however_long_it_has_shown_someone():
    line = after(ANN, {"motion": True}, zones={"top": TOP | {"occupied_when": [{"path": "motion"}]}})
    line.wait(600)
    line.feed(down(ANN))
    assert line.keys == {"exposure.top"}


@pytest.mark.parametrize("last", [down(BO), Job("b", ended=True, by_another=True), Mark("arch", False)])
def test_the_radar_is_said_off_until_the_last_is_down_whichever_button_ends_it(last):
    line = after(OFF, ANN, Job("b", "arch"), down(ANN))
    assert (line.shown(), line.keys) == ("isolated", {"standby.arch"})
    line.feed(last)
    assert (line.shown(), line.keys) == ("assumed", set())
    assert not any(each.audible for each in line.history)


def test_it_stays_said_off_for_a_tag_that_is_still_there_and_ends_when_that_is_clear():
    line = after(OFF, ANN)
    line.stay(INSIDE, 2)
    line.feed(down(ANN))
    assert (line.shown(), line.keys) == ("isolated", {"standby.guest"})
    line.walk(INSIDE, FAR)
    assert (line.shown(), any(each.audible for each in line.history)) == ("assumed", False)


@pytest.mark.parametrize("then", ["a climber", "five minutes"])
def test_a_zone_that_is_left_occupied_does_not_keep_it_said_off(then):
    line = after({"gate": True}, {"gate": False}, OFF, ANN, down(ANN), zones=GATED)
    line.wait(290)
    assert line.keys == {"standby.top"}
    line.send({"gate": True}) if then == "a climber" else line.wait(11)
    assert line.sounding == {"exposure.top"}


def test_a_radar_that_starts_during_a_job_sounds_whatever_the_figures_say():
    line = after({STATE: "standby"}, Job("a", "deck"), radar=None)
    assert line.sounding == set()
    line.radar("transmit")
    assert line.sounding == {"power.main"}


def test_someone_who_is_only_near_the_beam_neither_hides_that_warning_nor_repeats_it():
    line = after({STATE: "transmit"}, radar=None)
    line.stay(NEAR, 7)
    line.feed(Answer("acknowledged"))
    line.feed(Job("a", "deck"))
    assert line.sounding == {"power.main"}
    line.feed(Answer("acknowledged"))
    line.walk(NEAR, FAR)
    line.stay(FAR, 6)
    assert (line.keys, line.sounding) == ({"power.main", "standby.deck"}, set())


def test_after_a_restart_the_breaker_may_be_heard_before_the_standby():
    line = after({"breaker": True, STATE: "standby"}, ANN, radar={"powered": {"path": "breaker"}})
    line.restart(1)
    line.send({"breaker": True})
    line.wait(1)
    line.radar("standby")
    line.wait(5)
    assert not any(each.audible for each in line.history)


@pytest.mark.parametrize("zone", ["top", "deck"])
def test_with_the_breaker_off_a_job_is_a_caution_and_its_power_sounds_whatever_the_figures_say(zone):
    line = after({"breaker": False}, Job("a", zone, "Ann"), radar=BREAKER)
    assert (line.status.summary, line.sounding) == ("caution", set())
    assert line.active[f"standby.{zone}"].message == f"Leave the radar off: Ann at {zone}"
    line.send({"breaker": True})
    assert line.sounding == {"exposure.top" if zone == "top" else "power.main"}


def test_a_withdrawal_sounds_even_where_it_raises_no_alarm():
    line = after(kind=ApiTimeline, radar=None)
    line.poll(a=1)
    line.wait(5, lambda: line.poll(a=0))
    for event in (OFF, ANN, Isolate("main", False)):
        line.feed(event)
    assert line.sounding == {"power.main"}
    line.feed(OFF)
    assert line.keys == {"standby.top"}


@either
def test_jobs_outlive_a_restart_and_a_reload(away_s):
    line = after(ANN, BO)
    line.wait(100)
    line.restart(away_s)
    line.reload(ALWAYS, zones=ZONES)
    line.feed(down(BO))
    assert [(each.who, each.lasted_s) for each in line.status.jobs] == [("Ann", away_s and 101)]
    line.feed(down(ANN))
    assert line.keys == set()


def test_a_release_that_knows_nothing_of_jobs_finds_their_zones_marked():
    stored = after(ANN).stored().model_dump()
    assert stored["zones"]["top"]["marked"] and stored["state"]["zones"]["top"]["marked"]
    for key in ("jobs", "someone_else"):
        del stored["state"]["zones"]["top"][key]
    assert after(Presence.model_validate(stored), BO, down(BO)).keys == {"exposure.top"}


def test_past_the_limit_the_zone_is_marked_so_nobody_goes_unwatched():
    line = after(*(Job(str(n), "arch") for n in range(MOST_JOBS)), ANN)
    assert (len(line.status.jobs), line.status.zones["top"].marked) == (MOST_JOBS, True)


def test_a_name_is_one_short_line():
    assert after(Job("a", "top", " A\nnn" + "n" * 99)).status.jobs[0].who == "A nnnnnnnnnnnnnnnnnnnn.."


def test_a_recorded_job_needs_a_zone_unless_it_ends():
    assert decode({"t": 0, "job": {"id": "a", "ended": True}}) == down(ANN)
    with pytest.raises(ValueError, match="needs a zone"):
        decode({"t": 0, "job": {"id": "a"}})


@either
@pytest.mark.parametrize("radar", [BREAKER, RADAR | {"powered": {"path": "breaker"}}])
def test_a_restart_with_the_breaker_off_is_no_exposure(away_s, radar):
    line = after({"breaker": False}, ANN, radar=radar)
    line.fix(INSIDE)
    line.restart(away_s)
    line.wait(1.5)
    assert line.status.summary == "unknown"
    line.send({"breaker": False})
    line.wait(3, lambda: line.fix(INSIDE))
    assert (line.status.summary, any(each.audible for each in line.history)) == ("caution", False)


@either
@pytest.mark.parametrize("then", ["silence", "power", "another restart"])
def test_the_alarm_waits_two_seconds_at_most_and_not_at_all_for_a_sign_of_danger(away_s, then):
    line = after({"breaker": False}, ANN, radar=BREAKER)
    line.wait(0.01)
    line.restart(away_s)
    assert line.sounding == set()
    if then == "silence":
        line.wait(2)
    elif then == "power":
        line.send({"breaker": True}, cached=True)
    else:
        line.restart(away_s)
    assert "exposure.top" in line.sounding


@either
def test_an_alarm_that_was_standing_does_not_wait(away_s):
    line = after({"breaker": True}, ANN, radar=BREAKER)
    line.restart(away_s)
    assert "exposure.top" in line.sounding


def test_a_radar_in_standby_on_the_network_is_waited_for_too():
    line = after(kind=NetworkTimeline, radar=None)
    line.hear(Quantum(), seconds=3)
    line.feed(ANN)
    line.restart(1)
    line.wait(1)
    line.hear(Quantum(), seconds=3)
    assert (line.keys, any(each.audible for each in line.history)) == ({"standby.top"}, False)
