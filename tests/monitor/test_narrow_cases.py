"""Narrow cases in which a small slip in the monitor would hide an exposure."""

import pytest

from signalk_radsafe.monitor.events import Answer, Isolate, Link, Mark
from signalk_radsafe.monitor.exposure import responsible
from signalk_radsafe.monitor.people.proximity import Level, Proximity
from signalk_radsafe.monitor.sample import sample
from signalk_radsafe.monitor.signals.signal import MOST_SOURCES
from signalk_radsafe.monitor.tags.height import Height
from signalk_radsafe.physics.geometry import Body
from signalk_radsafe.pipeline import Pipeline
from tests.monitor.test_under_the_beam import Watch
from tests.support.timeline import FAR, INSIDE, RADAR, STATE, TOP, ApiTimeline, Timeline, position
from tests.support.watch import ENTRY, FLOOR, HARDTOP

ALWAYS = {"state": "always"}
GATED = {"top": TOP | {"occupied_when": {"topic": "gate", "latch": True}}}
BROKER = "mqtt.default"


def marked(radar=None, kind=ApiTimeline):
    line = kind(radar, zones={"top": TOP})
    line.feed(Mark("top", True))
    return line


def test_a_range_that_vanished_while_transmitting_is_not_off_because_its_twin_stands_by():
    line = marked()
    line.poll(navA=2, navB=1)
    line.poll(navB=1)
    line.poll(navA=0, navB=1)
    assert "exposure.top" in line.keys


def test_saying_that_it_is_off_does_not_make_a_radar_that_vanished_while_transmitting_forgotten():
    line = marked()
    line.poll(one=2)
    line.wait(70, line.poll)
    line.feed(Isolate("main", True))
    line.feed(Isolate("main", False))
    assert "one" in line.monitor.state.radars.api.by_id
    line.poll(one=0)
    assert "fell silent while transmitting" in line.status.radars["main"].why


def test_a_radar_that_does_not_give_its_range_has_the_zone_of_its_worst_mode():
    modes = [
        {"pulse_us": 0.08, "prf_hz": 2000, "ranges_nm": [0.1, 1]},
        {"pulse_us": 1, "prf_hz": 600, "ranges_nm": [1.5, 48]},
    ]
    line = ApiTimeline(
        {"safe_distance": None, "spec": {"peak_power_w": 4000, "gain_dbi": 25, "modes": modes}}
    )
    worst = line.status.radars["main"].public
    line.poll(a=2)
    assert (line.status.radars["main"].public, line.monitor.radars.beams.ranges_m) == (worst, {})


def test_one_source_s_null_outweighs_another_s_standby():
    line = marked(kind=Timeline)
    line.send({STATE: None}, **{"$source": "one"})
    line.send({STATE: "standby"}, **{"$source": "other"})
    assert "exposure.top" in line.keys


def test_a_flood_of_sources_is_bounded_and_pushes_out_no_danger():
    line = marked(kind=Timeline)
    line.send({STATE: "transmit"}, **{"$source": "true"})
    for number in range(3 * MOST_SOURCES):
        line.send({STATE: "standby"}, **{"$source": str(number)})
    (signal,) = line.monitor.state.signals.by_key.values()
    assert ("exposure.top" in line.keys, len(signal.sources)) == (True, MOST_SOURCES)


@pytest.mark.parametrize("after", [["renamed"], ["fore"]], ids=["renamed", "removed"])
def test_someone_known_only_from_before_a_restart_is_kept_when_their_radar_leaves_the_file(after):
    distant = RADAR | ALWAYS | {"position": position(-40)}
    line = Timeline(radars={"fore": distant, "aft": RADAR | ALWAYS})
    line.stay(INSIDE, 1)
    line.restart()
    line.reload(radars=dict.fromkeys(after, distant))
    assert "exposure.guest" in line.sounding


def test_an_id_that_passes_from_an_acknowledged_zone_to_a_person_sounds():
    line = Timeline(ALWAYS, zones={"top": TOP})
    line.feed(Mark("top", True))
    line.feed(Answer("acknowledged"))
    line.monitor.annunciator.report(line.t, "person.top", line.monitor.zones.update(line.t))
    assert line.sounding == {"exposure.top"}


def test_a_bad_fix_does_not_end_a_lost_tag_s_fault_even_for_an_instant():
    line = Timeline(ALWAYS, people={"guest": {}})
    line.stay(FAR, 1)
    line.wait(20)
    line.fix(0, 0, 0)
    assert line.status.people["guest"].lost
    assert "normal" not in line.states("fault.tag.guest")


def test_a_coarse_tag_that_is_lost_sounds_from_farther_off():
    line = Timeline(ALWAYS, people={"guest": {"accuracy_m": 2}})
    line.stay(6.5, 1)
    assert line.keys == set()
    line.wait(20)
    assert line.sounding == {"fault.tag.guest"}


def test_a_raised_height_that_nothing_follows_is_believed_within_a_second_however_long_the_stream():
    line = Watch(1, bursts=False)
    line.go((6.5, 0, FLOOR, 60))
    line.wait(0.1)
    line.fix(6.5, 0, HARDTOP + 1.2)
    line.wait(1)
    assert "exposure.guest" in line.keys


def test_a_climb_is_warned_of_over_a_second_before_it_reaches_the_beam():
    line = Watch(zones={})
    line.go((6.5, 0, ENTRY - 3, 3), (6.5, 0, ENTRY + 0.3, 6.6))
    assert line.first("exposure.guest") - line.first("approach.guest") >= 1


def test_a_tag_that_reads_low_hides_nobody_on_a_forbidden_floor_whose_zone_is_drawn_low():
    roof = {"box": {"forward": [5, 8], "starboard": [-1, 1], "up": [4, 4.5]}}
    places = Timeline({"safe_distance": {"at_10": 9}}, zones={"roof": roof}).monitor.places
    footing = places.footing(Body(6.5, 0, feet=3.7, head=5.5), "passenger", 0)
    assert (footing.permitted, footing.raised_m) == (False, pytest.approx(-0.3))


def test_after_a_move_up_low_readings_do_not_pull_the_height_back_to_where_it_was():
    height, readings = Height(0, 0), [0] * 100 + [1] * 13 + [0, 1] * 10
    for step, up in enumerate(readings, 1):
        height.add(step / 10, up, at_once=False)
    assert height.up == 1


def test_an_entry_starts_the_wait_for_a_departure_afresh():
    proximity = Proximity()
    for _ in range(50):
        proximity.note(Level.CLEAR, Level.CLEAR, 0.1)
    proximity.note(Level.INSIDE, Level.CLEAR, 0.1)
    proximity.note(Level.CLEAR, Level.CLEAR, 0.1)
    assert proximity.level == Level.INSIDE


def test_every_radar_that_adds_a_real_share_is_responsible():
    assert responsible({"large": 0.8, "small": 0.3, "slight": 0.01}) == {"large", "small"}


def test_each_person_is_logged_with_their_own_exposure():
    line = Timeline(ALWAYS)
    line.fix(2.8, who="ann")
    line.fix(1, who="bob")
    assert [sample(line.monitor, each).exposure.subject for each in ("ann", "bob")] == ["ann", "bob"]


@pytest.mark.parametrize("looks", [False, True])
def test_a_gate_that_is_cut_off_soon_after_a_boot_says_what_it_may_have_missed(looks):
    line = Timeline(ALWAYS, zones=GATED)
    line.feed(Link(BROKER, up=False))
    line.wait(0.37)
    line.mqtt("gate", "false")
    line.wait(4)
    if looks:
        line.feed(Mark("top", False))
    line.wait(3)
    line.feed(Link(BROKER, up=False))
    line.wait(20)
    line.feed(Link(BROKER, up=True))
    line.mqtt("gate", "false")
    assert "gone in unseen" in line.active["fault.sensor.top"].message


def test_a_gate_that_was_cut_off_before_a_quick_restart_still_says_what_it_may_have_missed():
    line = Timeline(ALWAYS, zones=GATED)
    line.mqtt("gate", "false")
    line.wait(10)
    line.feed(Link(BROKER, up=False))
    line.wait(60)
    stored = line.stored(away_s=1)
    # As in a new process, whose clock starts again.
    line.t, line.pipeline = 0, Pipeline(line.config)
    line.monitor = line.pipeline.monitor
    line.feed(stored)
    line.wait(1)
    line.mqtt("gate", "false")
    assert "gone in unseen" in line.active["fault.sensor.top"].message
