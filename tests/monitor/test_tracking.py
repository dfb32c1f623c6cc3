"""Each fault of a tag, from every kind of source."""

import json
import math

import pytest

from signalk_radsafe.config.schema import MOST_PEOPLE
from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.monitor.events import Answer, Dismiss, Mark, Trouble
from tests.support.tagged import SOURCES, Tagged
from tests.support.timeline import FAR, INSIDE, NEAR, STATE, TOP, Timeline, position

ALWAYS = {"state": "always"}


@pytest.fixture(params=SOURCES)
def line(request):
    return Tagged(request.param)


def test_failed_fixes_keep_the_alarm_and_name_the_tag(line):
    line.stay(INSIDE, 1)
    nan = line.shape(math.nan, 0, 4)
    failed = (
        json.loads(json.dumps(line.shape(FAR, 0, 4)).replace("true", "false"))
        if isinstance(nan, list)
        else {}
    )
    rubbish = [nan, json.loads(json.dumps(nan).replace("NaN", '"NaN"')), "", [], failed, line.shape(0, 0, 0)]
    line.wait(30, lambda: [line.raw(each) for each in rubbish])
    assert line.sounding == {"exposure.guest", "fault.tag.guest"}
    assert "guest" in line.active["fault.tag.guest"].message


def test_a_jittering_tag_that_freezes_is_lost_and_can_be_dismissed(line):
    line.jitter(INSIDE, 10)
    line.stay(INSIDE, 120, every=1)
    assert "frozen" in line.active["fault.tag.guest"].message
    assert "exposure.guest" in line.keys
    line.feed(Dismiss("guest"))
    line.restart()
    line.stay(INSIDE, 60, every=1)
    assert line.keys == set()
    line.jitter(INSIDE, 0.1)
    assert line.keys == {"exposure.guest"}


def test_a_source_that_never_jitters_is_not_frozen(line):
    line.walk(FAR, FAR + 3)
    line.stay(FAR + 3, 600, every=1)
    assert line.history == []


def test_a_retained_position_raises_but_never_clears(line):
    line.fix(INSIDE, cached=True)
    line.stay(FAR, 8, cached=True)
    assert line.keys == {"exposure.guest"}


def test_a_wild_fix_raises_nothing_and_a_real_jump_alarms_at_the_next_fix(line):
    line.jitter(FAR, 3)
    line.stay(INSIDE, 0.1)
    line.jitter(FAR, 3)
    assert line.history == []
    line.stay(INSIDE, 0.2)
    assert line.keys == {"exposure.guest"}


def test_a_last_fix_inside_is_believed_when_nothing_follows(line):
    line.jitter(FAR, 3)
    line.stay(INSIDE, 0.1)
    line.wait(0.6)
    assert line.keys == {"exposure.guest"}


def test_a_tag_that_goes_quiet_far_away_makes_no_sound(line):
    line.jitter(FAR, 3)
    line.wait(3600)
    assert line.keys == {"fault.tag.guest"}
    assert not any(change.sounding for change in line.history)


def test_only_a_lost_tag_can_be_dismissed_and_its_cached_position_stays_dismissed(line):
    line.fix(INSIDE)
    line.feed(Dismiss("guest"))
    line.wait(11)
    assert "exposure.guest" in line.keys
    line.feed(Dismiss("guest"))
    again = Timeline(ALWAYS, people={"guest": {}})
    again.feed(line.stored())
    for each in (line, again):
        each.fix(INSIDE, cached=True)
        each.wait(60)
        assert each.keys == set()
        each.fix(INSIDE)
        assert each.keys == {"exposure.guest"}


@pytest.mark.parametrize(("forward", "key"), [(INSIDE, "exposure.guest"), (3.4, "approach.guest")])
def test_someone_last_seen_in_or_near_is_still_there_after_a_power_cut(line, forward, key):
    line.fix(forward)
    line.restart()
    assert line.keys == {key}


@pytest.mark.parametrize("every", [0.1, 5, 30])
def test_a_tag_that_hangs_on_a_wild_fix_clears_nothing_at_any_rate(line, every):
    line.jitter(INSIDE, 10 * every, every)
    line.stay(FAR, 120, every)
    assert line.states("exposure.guest") == ["alarm"]
    assert "frozen" in line.active["fault.tag.guest"].message
    assert line.sounding == {"exposure.guest", "fault.tag.guest"}


def test_one_wild_fix_does_not_skip_the_warning(line):
    for forward in (INSIDE, 3.4, 3.4, 3.4, FAR):
        line.stay(forward, 0.6, every=0.6)
    line.wait(60)
    assert line.keys & {"approach.guest", "exposure.guest"}


def test_a_second_source_that_disagrees_hides_nothing():
    line = Tagged("dwm1001")
    line.jitter(FAR, 2)
    line.wait(1, lambda: (line.fix(INSIDE), line.send({"crew.guest.position": position(FAR)})), every=0.1)
    assert line.keys == {"exposure.guest"}


def test_closing_speed_warns_earlier_than_standing_there_does():
    walker, stander = Timeline(ALWAYS), Timeline(ALWAYS)
    walker.walk(FAR, 4.5, speed=1.5)
    stander.stay(4.5, 10)
    assert (walker.keys, stander.keys) == ({"approach.guest"}, set())


def test_a_stated_accuracy_widens_the_zone():
    line = Timeline(ALWAYS, people={"guest": {"accuracy_m": 1.5}})
    line.fix(4.4)
    line.send({"crew.other.position": position(4.4) | {"accuracy": 1.5}})
    assert line.keys == {"exposure.guest", "exposure.other"}


@pytest.mark.parametrize("stamp", ["2007-05-07T12:00:00Z", "2026-12-22T12:00:00Z"])
def test_a_wrong_clock_is_reported_and_fixes_count_by_arrival(stamp):
    line = Timeline(ALWAYS)
    line.feed(SignalKMessage({"self": "vessels.x", "timestamp": "2026-12-21T12:00:00Z"}))
    line.fix(INSIDE, timestamp=stamp)
    assert line.keys == {"exposure.guest", "fault.clock"}
    line.stay(FAR, 5, timestamp=stamp)
    assert (line.keys, line.sounding) == ({"fault.clock"}, set())


def test_a_jump_of_the_server_s_own_clock_is_no_fault():
    line = Timeline(ALWAYS)
    for stamp in ("2026-01-01T00:00:00Z", "2026-12-21T12:00:00Z"):
        line.send({"sensors.radsafe.heartbeat": 1}, timestamp=stamp)
        line.fix(FAR, timestamp="2026-12-21T12:00:00Z")
    assert line.history == []


def test_a_frame_maps_a_survey_on_to_the_boat():
    line = Tagged("dwm1001", frame={"origin": position(10, 1, 2), "rotation_deg": 90})
    line.raw({"position": {"x": 2, "y": 3, "z": 1}})
    assert line.status.people["guest"].body == pytest.approx((7, -1, 1.8, 3.6))


def test_a_flood_of_ids_is_refused_and_listed_people_are_still_watched():
    line = Timeline(ALWAYS, people={"guest": {}})
    for number in range(20_000):
        line.fix(FAR, who=f"tag{number}")
    line.fix(INSIDE)
    assert line.keys == {"exposure.guest", "fault.input.people", "fault.input.signalk"}
    assert len(line.status.people) == MOST_PEOPLE + 1
    line.wait(11)
    line.fix(INSIDE, who="newcomer")
    assert "exposure.newcomer" in line.keys


def test_256_people_are_watched():
    line = Timeline(ALWAYS)
    line.send({f"crew.p{number}.position": position(INSIDE) for number in range(256)})
    assert len(line.sounding) == len(line.keys) == 256


def test_a_flood_from_one_tag_is_a_fault_and_hides_no_entry(line):
    for _ in range(1000):
        line.fix(FAR)
    line.fix(INSIDE)
    assert line.keys == {"exposure.guest", "fault.input.mqtt" if line.over_mqtt else "fault.input.signalk"}


@pytest.mark.parametrize("payload", ["[" * 100_000, "0" * 300_000], ids=["deep", "large"])
def test_a_payload_past_a_limit_is_refused(payload):
    line = Tagged("dwm1001")
    line.raw(payload)
    line.fix(INSIDE)
    assert line.keys == {"exposure.guest", "fault.input.mqtt"}


def test_a_stranger_known_only_from_a_cached_position_far_away_is_no_fault():
    line = Timeline(ALWAYS)
    line.fix(FAR, cached=True)
    line.wait(11)
    assert (line.history, line.status.people) == ([], {})


@pytest.mark.parametrize("silence_s", [2, 8, 100])
def test_wild_fixes_with_silence_between_them_clear_nobody(line, silence_s):
    line.jitter(INSIDE, 5)
    for _ in range(4):
        line.jitter(FAR, 0.6)
        line.wait(silence_s)
    assert line.states("exposure.guest") == ["alarm"]


@pytest.mark.parametrize("every", [5, 60])
def test_a_tag_that_is_always_slow_clears_at_its_second_fix(line, every):
    line.jitter(INSIDE, 5 * every, every)
    line.jitter(FAR, 2 * every, every)
    assert "exposure.guest" not in line.keys


def test_outages_between_which_a_tag_streams_teach_no_patience(line):
    for _ in range(4):
        line.wait(240)
        line.jitter(4.5, 5)
    line.wait(10.5)
    assert "fault.tag.guest" in line.sounding


def test_a_tag_that_repeats_itself_is_not_clear_even_before_it_counts_as_frozen(line):
    line.jitter(FAR, 5)
    line.stay(FAR, 9)
    assert line.status.summary == "clear"
    line.stay(FAR, 2)
    assert (line.status.summary, line.history) == ("unknown", [])


@pytest.mark.parametrize(("forward", "kept"), [(4.5, True), (5.5, False)])
def test_an_unlisted_tag_that_is_lost_within_two_metres_of_a_zone_is_never_forgotten(forward, kept):
    line = Timeline(ALWAYS)
    line.stay(forward, 5)
    line.wait(595)
    assert line.keys == {"fault.tag.guest"}
    line.wait(3600)
    assert line.sounding == line.keys == ({"fault.tag.guest"} if kept else set())


def test_a_lost_tag_that_was_acknowledged_sounds_when_transmission_starts():
    line = Timeline({"state": {"path": STATE, "max_age_s": 600}})
    line.radar("standby")
    line.stay(4.5, 5)
    line.wait(20)
    line.feed(Answer("acknowledged"))
    assert (line.keys, line.sounding) == ({"fault.tag.guest"}, set())
    line.radar("transmit")
    assert line.sounding == {"fault.tag.guest"}


@pytest.mark.parametrize("blinding", [True, False])
@pytest.mark.parametrize("arrive", [lambda line: line.fix(NEAR), lambda line: line.feed(Mark("top", True))])
def test_a_blinding_fault_sounds_while_someone_is_near_a_live_radar(blinding, arrive):
    line = Timeline(zones={"top": TOP})
    line.radar("transmit")
    line.feed(Trouble("link", "Check the link: it is down", blinding=blinding))
    assert line.sounding == set()
    arrive(line)
    assert ("fault.link" in line.sounding) == blinding
    line.radar("standby")
    assert line.sounding == set()


@pytest.mark.parametrize(("count", "apart_s"), [(5, 0.001), (3, 0.1)])
def test_a_slow_tag_that_sends_several_fixes_at_a_time_clears_too(line, count, apart_s):
    for forward in [INSIDE] * 5 + [4.9] * 3:
        line.wait(5)
        line.jitter(forward, count * apart_s, apart_s)
    assert "exposure.guest" not in line.keys
