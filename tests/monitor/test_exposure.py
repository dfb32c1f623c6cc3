import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from signalk_radsafe.monitor.alarms.wordings import LONGEST_MESSAGE, WORDINGS, condition
from signalk_radsafe.monitor.events import EarlierAlarm, Link
from tests.support.timeline import FAR, INSIDE, NEAR, RADAR, STATE, Timeline, position

ALWAYS = {"state": "always"}
TOP = {"box": {"forward": [8, 10], "starboard": [-1, 1], "up": [3, 5]}}


def test_a_walk_in_and_out_warns_alarms_and_clears():
    line = Timeline(ALWAYS)
    line.walk(FAR, 3.5)
    assert line.keys == {"approach.guest"}
    line.walk(3.5, INSIDE)
    assert line.keys == line.sounding == {"exposure.guest"}
    line.walk(INSIDE, 3)
    left = line.t
    line.walk(3, FAR)
    assert [(change.key, change.state) for change in line.history] == [
        ("approach.guest", "warn"),
        ("exposure.guest", "alarm"),
        ("approach.guest", "normal"),
        ("exposure.guest", "normal"),
    ]
    assert line.history[-1].t - left <= 5


def test_transmit_alarms_at_once_and_first_and_standby_ends_it_at_once():
    line = Timeline()
    line.radar("standby")
    line.fix(NEAR, who="other")
    line.fix(INSIDE)
    assert (line.keys, line.sounding) == ({"standby.guest"}, set())
    assert [(each.key, each.state) for each in line.radar("transmit")] == [
        ("exposure.guest", "alarm"),
        ("approach.other", "warn"),
        ("standby.guest", "normal"),
    ]
    line.radar("standby")
    assert line.keys == {"standby.guest"}


@pytest.mark.parametrize(
    "lose",
    [
        lambda line: line.stay(INSIDE, 61),
        lambda line: line.radar("?"),
        lambda line: line.feed(Link("signalk", False)),
    ],
    ids=["expired", "rubbish", "link down"],
)
def test_an_unknown_radar_counts_as_transmitting_and_says_so(lose):
    line = Timeline()
    line.radar("standby")
    line.stay(INSIDE, 6)
    lose(line)
    assert "unknown" in line.active["exposure.guest"].message
    assert line.sounding == {"exposure.guest", "fault.radar.main"}


def test_hovering_at_the_edge_is_one_alarm():
    line, rng = Timeline(ALWAYS), random.Random(1)
    line.wait(120, lambda: line.fix(rng.gauss(3, 0.2)), every=0.1)
    assert line.states("exposure.guest") == ["alarm"]


@pytest.mark.parametrize("every", [0.1, 1, 2])
def test_good_fixes_clear_within_five_seconds(every):
    line = Timeline(ALWAYS)
    line.stay(INSIDE, 10, every)
    line.stay(FAR, every, every)
    line.stay(FAR, 4, every)
    assert line.keys == set()


def test_silence_is_not_departure_and_one_wild_fix_clears_nothing():
    line = Timeline(ALWAYS)
    line.stay(INSIDE, 3, every=1)
    line.stay(FAR, 1, every=1)
    line.wait(3600)
    assert line.sounding == {"exposure.guest", "fault.tag.guest"}
    line.stay(FAR, 5)
    assert line.keys == set()


def test_a_cached_position_may_raise_but_never_clears():
    line = Timeline(ALWAYS)
    line.fix(INSIDE, cached=True)
    line.stay(FAR, 8, cached=True)
    assert line.states("exposure.guest") == ["alarm"]


def test_roles_and_heights():
    people = {
        "skipper": {"role": "crew"},
        "child": {"role": "sensitive"},
        "tall": {"height_m": 2.2, "tag_height_m": 0.2},
    }
    line = Timeline(ALWAYS, people=people)
    line.fix(2.5, who="skipper")
    line.fix(2.5, who="stranger")
    line.fix(5.5, who="child")
    line.fix(0.1, up=-0.5, who="tall")
    line.fix(0.1, up=-0.5, who="short")
    assert {key for key in line.keys if "exposure" in key} == {
        "exposure.stranger",
        "exposure.child",
        "exposure.tall",
    }


def test_under_a_narrow_beam_is_quiet_but_an_unknown_height_is_any_height():
    line = Timeline(ALWAYS | {"vertical_beamwidth_deg": 25})
    line.stay(2, 5, up=2)
    assert line.history == []
    line.send({"crew.other.position": {"forward": 2, "starboard": 0}})
    assert line.keys == {"exposure.other"}


def test_a_keep_out_zone_alarms_only_while_a_radar_may_transmit():
    line = Timeline({"powered": {"path": "breaker"}}, zones={"aloft": TOP | {"keep_out": True}})
    line.radar("transmit")
    line.fix(9)
    assert line.active["exposure.guest"].message == "Stop radar: guest aloft (keep-out)"
    line.radar("standby")
    assert line.keys == {"standby.guest"}
    line.send({"breaker": False})
    assert line.keys == set()


def two_radars():
    second = RADAR | {"position": position(7.4), "state": {"path": "second"}}
    return Timeline(radars={"main": RADAR, "second": second})


def test_radars_add_up():
    line = two_radars()
    line.send({STATE: "transmit", "second": "standby"})
    line.fix(3.7)
    assert line.keys == {"standby.guest"}
    line.send({"second": "transmit"})
    assert line.keys == {"exposure.guest"}
    assert line.monitor.exposures()[0].radars == {"main", "second"}
    line.radar("standby")
    assert line.keys == {"standby.guest"}


def test_a_leftover_alarm_is_held_until_fixes_clear_it():
    line = Timeline(ALWAYS, people={"guest": {}})
    line.feed(EarlierAlarm("guest", inside=True))
    line.feed(EarlierAlarm("removed", inside=True))
    line.wait(60)
    assert line.keys == {"exposure.guest", "fault.tag.guest"}
    line.stay(FAR, 4)
    assert line.keys == set()


KNOWN = st.one_of(
    st.tuples(st.sampled_from([STATE, "second"]), st.sampled_from(["transmit", "standby"])),
    st.tuples(st.just("breaker"), st.booleans()),
    st.tuples(
        st.just("crew.guest.position"),
        st.builds(position, st.floats(0.1, 9), st.floats(-3, 3), st.floats(1, 5)),
    ),
    st.tuples(st.just("navigation.attitude"), st.builds(dict, roll=st.floats(-0.5, 0.5), pitch=st.just(0))),
)
PATHS = [STATE, "second", "breaker", "crew.guest.position", "navigation.attitude"]
BAD = [None, "nan", float("nan"), "rubbish", {}, [], position(float("nan")), position(0, 0, 0)]


@given(
    known=st.lists(st.tuples(KNOWN, st.floats(0, 4)), max_size=12),
    unknown=st.lists(
        st.tuples(st.sampled_from([*PATHS, "link"]), st.sampled_from(BAD), st.floats(0, 40)), min_size=1
    ),
    last=st.builds(position, st.floats(0.1, 2.5)),
)
def test_an_input_that_turns_unknown_never_ends_an_alarm(known, unknown, last):
    main = RADAR | {
        "powered": {"path": "breaker"},
        "vertical_beamwidth_deg": 25,
        "self_levelling": {"roll_deg": 20},
    }
    line = Timeline(
        radars={"main": main, "second": RADAR | {"position": position(7), "state": {"path": "second"}}}
    )
    for (path, value), seconds in known:
        line.send({path: value})
        line.wait(seconds)
    line.send(
        {
            STATE: "transmit",
            "breaker": True,
            "crew.guest.position": last,
            "navigation.attitude": {"roll": 0, "pitch": 0},
        }
    )
    line.wait(0.6)
    assert "exposure.guest" in line.keys
    line.history.clear()
    for path, value, seconds in unknown:
        line.feed(Link("signalk", False)) if path == "link" else line.send({path: value})
        line.wait(seconds)
    assert "normal" not in line.states("exposure.guest")


@pytest.mark.parametrize("wording", WORDINGS)
def test_every_message_fits_a_plotter(wording):
    short = condition(wording, "id", who="Guest", where="hardtop").message
    assert ".." not in short
    assert short.isascii()
    assert len(condition(wording, "id", who="W" * 80, where="P" * 80).message) <= LONGEST_MESSAGE
