"""Rule 14: a restart is never good news. And the state is written only when it matters."""

import json

import pytest
from pydantic import ValidationError

from signalk_radsafe.monitor.events import Dismiss, Isolate, Link, Mark
from signalk_radsafe.storage.presence import Presence, saved
from tests.support.tagged import Tagged
from tests.support.timeline import FAR, INSIDE, RADAR, TOP, ApiTimeline, Timeline

ALWAYS, BREAKER = {"state": "always"}, {"powered": {"path": "breaker"}}
BOOT = None
either = pytest.mark.parametrize("away_s", [1, BOOT], ids=["restart", "boot"])


def marked(radar=None, kind=ApiTimeline):
    line = kind(radar, zones={"top": TOP})
    line.feed(Mark("top", True))
    return line


@either
@pytest.mark.parametrize("power", [1, 2])
def test_a_breaker_that_was_proved_wrong_stays_distrusted_until_it_reads_true(away_s, power):
    line = marked(BREAKER)
    line.wait(50, lambda: (line.send({"breaker": False}), line.poll(a=power)))
    line.wait(10, lambda: line.send({"breaker": False}))
    line.restart(away_s)
    line.wait(100, lambda: line.send({"breaker": False}))
    assert line.sounding == {"exposure.top", "fault.radar.main"}
    line.send({"breaker": True})
    line.send({"breaker": False})
    assert line.keys == set()


def test_renaming_the_radar_or_editing_its_signal_does_not_restore_that_trust():
    line = marked(BREAKER)
    line.wait(5, lambda: (line.send({"breaker": False}), line.poll(a=2)))
    radar = RADAR | {"state": {"radar_api": "auto"}, "powered": {"path": "breaker", "max_age_s": 99}}
    line.reload(radars={"renamed": radar}, zones={"top": TOP})
    line.wait(100, lambda: line.send({"breaker": False}))
    assert "exposure.top" in line.keys


@either
def test_a_dispute_and_its_fault_outlive_it(away_s):
    line = marked({"state": {"path": "x"}}, Timeline)
    line.send({"x": True}, **{"$source": "slow"})
    line.wait(20, lambda: line.send({"x": False}, **{"$source": "liar"}))
    line.restart(away_s)
    line.wait(6, lambda: line.send({"x": False}, **{"$source": "liar"}))
    assert line.keys == {"exposure.top", "fault.radar.main"}


@either
def test_a_radar_that_has_gone_from_the_api_is_still_missed(away_s):
    line = ApiTimeline()
    line.poll(a=1, b=1)
    line.poll(a=1)
    line.restart(away_s)
    line.wait(6, lambda: line.poll(a=1))
    assert "id gone" in line.active["fault.radar.main"].message
    line.poll(a=0)
    line.feed(Isolate("main", True))
    line.poll(a=1)
    assert line.status.summary == "clear"


def test_a_radar_that_is_renamed_across_it_is_followed():
    line = ApiTimeline()
    line.poll(old=1)
    line.restart()
    line.wait(6, lambda: line.poll(new=1))
    assert line.status.summary == "clear"


def test_after_it_one_low_current_proves_no_more_than_before():
    line = marked({"state": {"path": "x", "above": 2.5}}, Timeline)
    line.wait(30, lambda: line.send({"x": 4}), every=10)
    line.restart(1)
    line.send({"x": 0})
    line.wait(9)
    assert "exposure.top" in line.keys
    line.send({"x": 0})
    assert line.keys == {"standby.top"}


@either
def test_a_frozen_tag_stays_frozen(away_s):
    line = Tagged("dwm1001")
    line.jitter(FAR, 5)
    line.stay(FAR, 70, every=1)
    line.restart(away_s)
    for _ in range(100):
        assert "frozen" in line.active["fault.tag.guest"].message
        line.stay(FAR, 1, every=1)
    line.jitter(FAR, 1)
    assert line.status.summary == "clear"


@either
def test_a_tag_that_hung_just_before_it_clears_nobody(away_s):
    line = Tagged("dwm1001")
    line.jitter(INSIDE, 5)
    line.stay(FAR, 5)
    line.restart(away_s)
    line.stay(FAR, 59, every=1)
    assert line.keys == {"exposure.guest"}
    line.stay(FAR, 3, every=1)
    assert "frozen" in line.active["fault.tag.guest"].message


@either
@pytest.mark.parametrize("lost_first", [True, False])
@pytest.mark.parametrize(("forward", "is_near"), [(4.5, True), (FAR, False)])
def test_an_unlisted_tag_is_still_missed_and_for_good_if_it_was_near(away_s, lost_first, forward, is_near):
    line = Timeline(ALWAYS)
    line.stay(forward, 5)
    line.wait(20 * lost_first)
    line.restart(away_s)
    is_near &= (
        lost_first or away_s is not BOOT
    )  # A guest who was aboard at the last switch-off must not sound.
    assert line.status.summary == "unknown"
    line.wait(590)
    assert (line.keys, bool(line.sounding)) == ({"fault.tag.guest"}, is_near)
    line.wait(3600)
    assert bool(line.keys) == is_near


def test_someone_who_has_since_walked_away_is_not_taken_to_be_near():
    line = Timeline(ALWAYS)
    line.stay(4.5, 5)
    line.stay(FAR, 65, every=1)
    line.restart(1)
    line.wait(620)
    assert (line.keys, any(each.sounding for each in line.history)) == (set(), False)


@either
def test_a_sensor_that_is_offline_or_stuck_still_is(away_s):
    sensors = {"a": {"topic": "a", "available": {"topic": "up"}}, "b": {"topic": "b"}}
    away = {"box": TOP["box"] | {"forward": [9, 10]}}
    line = Timeline(ALWAYS, zones={key: away | {"occupied_when": each} for key, each in sensors.items()})
    line.mqtt("up", "offline")
    line.mqtt("b", "ON")
    line.wait(6 * 3600 + 1)
    line.restart(away_s)
    line.mqtt("a", "OFF", retain=True)
    line.mqtt("b", "ON", retain=True)
    assert line.keys == {"fault.sensor.a", "fault.sensor.b"}


@pytest.mark.parametrize(("away_s", "keys"), [(1, {"fault.sensor.top"}), (BOOT, set())])
def test_a_sensor_that_reports_only_changes_is_cut_off_by_a_restart_and_not_by_a_boot(away_s, keys):
    line = Timeline(ALWAYS, zones={"top": TOP | {"occupied_when": {"topic": "x"}}})
    line.mqtt("x", "OFF")
    line.restart(away_s)
    assert line.keys == keys


@pytest.mark.parametrize(
    ("sections", "speak", "awaited"),
    [
        ({"people": {"ann": {}}}, lambda line: line.fix(FAR, who="ann"), "ann's tag"),
        ({"radar": ALWAYS | BREAKER}, lambda line: line.send({"breaker": 1}), "the radar's state"),
        (
            {"zones": {"top": TOP | {"occupied_when": {"path": "x", "max_age_s": 60}}}},
            lambda line: line.send({"x": 0}),
            "the sensor at top",
        ),
        (
            {
                "zones": {
                    "top": TOP | {"occupied_when": {"path": "x", "available": {"path": "y", "max_age_s": 60}}}
                }
            },
            lambda line: line.send({"y": 1}),
            "the sensor at top",
        ),
    ],
)
def test_it_is_not_clear_while_something_that_must_speak_has_yet_to(sections, speak, awaited):
    line = Timeline(**{"radar": ALWAYS} | sections)
    line.wait(6)
    assert (line.status.summary, line.status.awaited, line.history) == ("unknown", [awaited], [])
    speak(line)
    assert line.status.summary == "clear"


@pytest.mark.parametrize(("away_s", "holds"), [(0, True), (119, True), (121, False), (BOOT, False)])
def test_the_owner_s_word_survives_only_a_short_restart(away_s, holds):
    line = marked(ALWAYS)
    line.wait(500)
    line.feed(Isolate("main", True))
    line.wait(3600)
    line.restart(away_s)
    assert line.keys == ({"standby.top"} if holds else {"exposure.top"})
    radar = line.status.radars["main"]
    assert radar.isolation == (7 * 3600 - away_s, True) if holds else radar.remark.kind == "isolation ended"


def test_with_nobody_near_it_lapses_no_later_for_a_restart():
    line = Timeline(ALWAYS)
    line.feed(Isolate("main", True))
    line.wait(100)
    line.restart(50)
    assert line.status.radars["main"].isolation == (150, False)


@pytest.mark.parametrize(("away_s", "told"), [(1, True), (BOOT, False)])
def test_the_helm_is_still_told_that_the_interlock_stopped_the_radar(away_s, told):
    line = marked({"interlock": "always"})
    line.poll(a=2)
    line.poll(a=1)
    line.restart(away_s)
    line.poll(a=1)
    assert ("interlock.main" in line.keys) == told


def test_a_zone_that_has_left_the_file_is_a_fault_for_an_hour_whatever_restarts():
    line = marked(ALWAYS)
    line.reload(ALWAYS)
    line.wait(1000)
    line.restart()
    line.wait(3590)
    assert line.sounding == {"fault.zone.top"}
    line.wait(20)
    assert (line.keys, line.monitor.state.zones) == (set(), {})


@pytest.mark.parametrize("names", [["hardtop"], ["hardtop", "top"]], ids=["renamed", "and renamed back"])
def test_an_occupied_zone_that_is_renamed_goes_on_alarming_until_it_is_marked_clear(names):
    line = marked(ALWAYS)
    for name in names:
        line.reload(ALWAYS, zones={name: TOP})
    assert f"exposure.{name}" in line.sounding
    line.wait(4000)
    assert line.keys == {f"exposure.{name}"}
    line.feed(Mark(name, False))
    assert line.keys == set()


def test_a_new_zone_elsewhere_does_not_silence_the_removal_of_an_occupied_one():
    line = marked(ALWAYS)
    line.reload(ALWAYS, zones={"bow": {"box": {"forward": [20, 22], "starboard": [-1, 1], "up": [0, 2]}}})
    assert line.sounding == {"fault.zone.top"}


@pytest.mark.parametrize(
    ("edited", "reason"), [({"path": "x", "max_age_s": 99}, "sensor"), ({"path": "y"}, "marked")]
)
def test_editing_a_sensor_does_not_empty_its_zone(edited, reason):
    line = Timeline(ALWAYS, zones={"top": TOP | {"occupied_when": {"path": "x"}}})
    line.send({"x": True})
    line.reload(ALWAYS, zones={"top": TOP | {"occupied_when": edited}})
    line.wait(600)
    assert ("exposure.top" in line.keys, line.status.zones["top"].occupied_by) == (True, reason)


def test_another_broker_vouches_for_nothing_that_the_last_one_said():
    relay = {"powered": {"topic": "x", "available": {"topic": "up"}}}
    line = marked(ALWAYS | relay, Timeline)
    line.mqtt("up", "online")
    line.mqtt("x", "OFF")
    assert line.keys == set()
    line.feed(Link("mqtt.default", up=False, replaced=True))
    line.feed(Link("mqtt.default", up=True))
    assert "exposure.top" in line.sounding


def test_an_ordinary_hour_aboard_changes_nothing_that_is_saved():
    radar = {"state": {"path": "x", "above": 2.5}, "powered": {"path": "x", "above": 0.2}}
    line = Tagged("dwm1001", {"zones": {"top": TOP | {"occupied_when": {"path": "y"}}}})
    line.reload(radar, people=line.config.model_dump(exclude_unset=True)["people"], zones=line.config.zones)
    states = []
    for second in range(3600):
        line.send({"x": line.rng.gauss(4, 0.1), "y": second % 6 < 3})
        line.fix(0, 0, 0)
        line.jitter(9 + second % 3, 1, every=1)
        states.append(saved(line.monitor.state))
    assert all(each == states[20] for each in states[20:])


def test_an_earlier_release_finds_its_marks_and_what_it_then_writes_is_loaded():
    line = marked(ALWAYS)
    line.fix(INSIDE)
    line.fix(FAR, who="gone")
    line.wait(11)
    line.feed(Dismiss("gone"))
    file = json.loads(line.stored().model_dump_json())
    version_1 = {key: file[key] for key in ("version", "zones", "people", "dismissed", "unstopped")}
    assert version_1 == {
        "version": 1,
        "zones": {"top": {"marked": True, "latched": False, "sensed": []}},
        "people": {"guest": {"inside": [["main"]], "near": []}},
        "dismissed": {"gone": {"at": [FAR, 0, 4], "frozen": False}},
        "unstopped": [],
    }
    later = version_1 | {"state": {"version": 4, "zones": "anything"}}
    assert [Presence.model_validate(each).restore().is_incomplete for each in (version_1, later)] == [
        False,
        True,
    ]
    for stored, doubts, shown in ((version_1, set(), set()), (later, {"fault.damaged.presence"}, {"gone"})):
        again = Timeline(ALWAYS, zones={"top": TOP})
        again.feed(Presence.model_validate(stored))
        again.fix(FAR, who="gone", cached=True)
        assert again.keys == {"exposure.top", "exposure.guest"} | doubts
        assert set(again.status.people) == {"guest"} | shown


@pytest.mark.parametrize(
    "state", [{"zones": 3}, {"people": {"a": {"tag": {"health": "?"}}}}, {"people": {"a": {"fix": 1}}}]
)
def test_a_damaged_state_is_refused_as_it_is_read(state):
    with pytest.raises(ValidationError):
        Presence.model_validate({"state": {"version": 2} | state})


def sensing(*sensors, zone="top"):
    return {"radar": ALWAYS, "zones": {zone: TOP | {"occupied_when": sensors}}}


def test_removing_one_of_two_sensors_on_a_topic_does_not_empty_the_zone():
    presence, motion = ({"topic": "x", "field": each} for each in ("presence", "motion"))
    line = Timeline(**sensing(presence, motion))
    line.mqtt("x", {"presence": True, "motion": False})
    line.reload(**sensing(motion))
    line.wait(600)
    assert line.sounding == {"exposure.top"}


@pytest.mark.parametrize("latch", [True, False])
def test_a_sensor_that_is_unreadable_still_is_after_a_boot(latch):
    line = Timeline(**sensing({"topic": "x", "latch": latch}))
    line.mqtt("x", "ERR")
    line.restart()
    assert "unreadable" in line.active["fault.sensor.top"].message


def test_an_edited_sensor_that_reports_only_changes_must_be_heard_again():
    line = Timeline(**sensing({"topic": "x"}))
    line.mqtt("x", "idle")
    line.reload(**sensing({"topic": "x", "false_for": ["idle"]}))
    assert line.keys == {"fault.sensor.top"}
    line.mqtt("x", "idle", retain=True)
    assert line.keys == set()


def test_renaming_a_zone_does_not_hide_that_someone_may_have_gone_in():
    gate = {"topic": "x", "latch": True}
    line = Timeline(**sensing(gate))
    line.wait(10)
    line.restart(60)
    line.reload(**sensing(gate, zone="roof"))
    assert line.keys == {"fault.zone.top"}


def test_a_new_zone_that_takes_a_person_s_id_does_not_hide_them():
    line = Timeline(ALWAYS)
    line.fix(INSIDE, who="top")
    line.reload(**sensing())
    assert line.keys == {"exposure.top-tag"}


@pytest.mark.parametrize(("lost", "keys"), [(False, set()), (True, {"exposure.bob", "fault.tag.bob"})])
def test_crew_who_are_struck_off_the_list_stay_watched_only_if_lost_beside_a_zone(lost, keys):
    line = Timeline(ALWAYS, people={"bob": {"role": "crew"}})
    line.stay(2.6, 5, who="bob")
    line.wait(20 * lost)
    line.reload(ALWAYS)
    assert line.keys == keys


@pytest.mark.parametrize(("away_s", "keys"), [(BOOT, set()), (1, {"exposure.top"})])
def test_only_a_boot_takes_the_retained_off_of_a_relay_that_was_last_seen_on(away_s, keys):
    line = marked(ALWAYS | {"powered": {"topic": "x", "available": {"topic": "up"}}}, Timeline)
    line.mqtt("x", "ON")
    line.restart(away_s)
    line.mqtt("up", "online", retain=True)
    line.mqtt("x", "OFF", retain=True)
    assert line.keys == keys


def test_an_ordinary_boot_raises_no_fault_for_a_device_that_is_not_yet_due():
    line = Timeline(ALWAYS | BREAKER, zones={"top": TOP | {"occupied_when": {"path": "x", "max_age_s": 120}}})
    line.send({"breaker": 1, "x": 0})
    line.restart()
    line.wait(50)
    assert (line.history, line.status.summary) == ([], "unknown")


@pytest.mark.parametrize(("forward", "awaited"), [(INSIDE, ["guest's tag"]), (FAR, [])])
def test_with_the_radar_off_only_the_tag_of_someone_who_was_at_it_is_awaited(forward, awaited):
    line = Timeline({"state": "always", "powered": {"path": "breaker"}})
    line.send({"breaker": False})
    line.stay(forward, 2)
    line.restart(away_s=60)
    line.send({"breaker": False})
    assert (line.status.awaited, line.status.summary == "clear") == (awaited, not awaited)
