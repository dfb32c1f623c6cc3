import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from signalk_radsafe.intake import own_ship, payload
from signalk_radsafe.intake.messages import SignalKMessage
from tests.support.timeline import INSIDE, STATE, Timeline, position

URN = "vessels.urn:mrn:signalk:uuid:1"


def test_subscribes_only_to_what_it_needs():
    line = Timeline(
        people={"a": {"position": {"path": "tags.a"}}, "b": {"position": {"path": "crew.x.position"}}}
    )
    wanted = {
        each["sourcePolicy"]: [row["path"] for row in each["subscribe"]]
        for each in line.pipeline.signalk.subscriptions()
    }
    assert wanted == {"all": [STATE, "tags.a", "crew.*.position"], "preferred": list(own_ship.PATHS)}


def test_only_our_own_vessel_is_followed():
    line = Timeline()
    line.feed(SignalKMessage({"self": URN}))
    line.fix(INSIDE, who="ours", context=URN)
    line.fix(INSIDE, who="theirs", context="vessels.urn:mrn:imo:mmsi:1")
    assert line.keys == {"exposure.ours"}


@pytest.mark.parametrize(
    ("stamp", "key"),
    [
        ("2026-01-01T11:59:30Z", "standby"),
        ("2026-01-01T11:58:00Z", "exposure"),
        ("2026-01-02T12:00:00Z", "exposure"),
        (None, "exposure"),
    ],
)
def test_a_cached_state_is_as_old_as_its_timestamp(stamp, key):
    line = Timeline()
    line.feed(SignalKMessage({"self": URN, "timestamp": "2026-01-01T12:00:00Z"}))
    line.send({STATE: "standby"}, cached=True, timestamp=stamp)
    line.fix(INSIDE)
    assert line.keys == {f"{key}.guest"}


def test_a_malformed_entry_is_counted_and_its_neighbours_are_used():
    line = Timeline()
    values = [7, {"value": 1}, {"path": "crew.guest.position", "value": position(INSIDE)}]
    line.feed(SignalKMessage({"updates": [None, {"values": values}]}))
    assert (line.pipeline.malformed, line.keys) == (3, {"exposure.guest"})


def test_an_awkward_id_is_still_watched_on_a_path_of_its_own():
    line = Timeline(zones={"top": {"cylinder": {"forward": 9, "starboard": 0, "radius": 1, "up": [0, 2]}}})
    for who in ("a.b", "a b\x1b", "top"):
        line.fix(INSIDE, who=who)
    assert len(line.keys) == 3
    assert all(key.count(".") == 1 and key.isprintable() and key != "exposure.top" for key in line.keys)


WORDS = st.sampled_from(
    ["updates", "values", "path", "value", "context", "self", "timestamp", "forward", "starboard", "up"]
)
ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=4),
)


@given(ANY_JSON, st.booleans())
def test_no_message_breaks_the_decoder_or_ends_an_alarm(rubbish, cached):
    line = Timeline({"state": {"radar_api": "auto"}})
    line.fix(INSIDE)
    line.feed(SignalKMessage(rubbish, cached))
    line.send({"crew.guest.position": rubbish, "radars.a.controls.range": rubbish}, cached, timestamp=rubbish)
    assert "exposure.guest" in line.keys


@pytest.mark.parametrize(
    "text", ["[" * 33 + "]" * 33, "[" * 100_000, json.dumps("x" * payload.MOST_BYTES)], ids=len
)
def test_a_message_past_a_limit_is_refused(text):
    with pytest.raises(payload.Refused):
        payload.parse(text)


def test_a_message_at_the_limit_is_read():
    assert len(payload.parse("[" + "[]," * 99 + "[" * 31 + "]" * 32)) == 100
