"""The search for an input from start to end, as a timeline. The owner is asked at 0 s, 13.75 s and 27.5 s."""

import pytest

from signalk_radsafe.config.position import PositionSource
from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.setup.inputs import search as searching
from signalk_radsafe.setup.inputs.listener import MOST_CHANNELS
from tests.support.rehearsal import Rehearsal

PIR, BRIDGE, HOUSE = "zigbee2mqtt/pir", "tele/rf/RESULT", "electrical.batteries.house.current"
SOMEONE, NOBODY = {"occupancy": True}, {"occupancy": False}


@pytest.fixture
def search(tmp_path):
    def search(kind, reports, units=None):
        boat, found = Rehearsal(tmp_path, wait_s=30), []
        boat.reacts_s, boat.answers_s, boat.answers = (5, 5), (5, 5), {"still shows someone": "give up"}

        async def work(session):
            meta = [{"path": path, "value": {"units": each}} for path, each in (units or {}).items()]
            session.listener._overhear(SignalKMessage({"updates": [{"meta": meta}]}))
            for report in reports:
                boat.later(*report)
            found.extend(await searching.search(session, kind, "the radar"))

        search.findings = boat.run(work)
        assert all(each.value.pop("needs_proof") for each in found)
        return found

    return search


@pytest.mark.parametrize(
    "reports",
    [
        [(1, PIR, SOMEONE), (16, PIR, NOBODY), (20, PIR, SOMEONE)],
        [(1, PIR, SOMEONE), (26, PIR, NOBODY)],
        [(1, "top/pir", "detected"), (16, "top/pir", "clear"), (20, "top/pir", "detected")],
        [(1, "top/pir", "occupied"), (26, "top/pir", "vacant")],
    ],
)
def test_a_motion_sensor_that_had_not_timed_out_is_not_learnt_backwards(search, reports):
    assert search("motion", reports) == []


def test_a_motion_sensor_that_really_reads_backwards_is_found(search):
    (found,) = search("motion", [(1, "top/pir", "ON"), (18, "top/pir", "OFF"), (35, "top/pir", "ON")])
    assert found.value == {"topic": "top/pir", "equals": False}


@pytest.mark.parametrize("at_first", [[], [(1, PIR, NOBODY)]])
@pytest.mark.parametrize("hold_s", [30, 90])
def test_a_sensor_that_is_slow_to_time_out_beats_what_followed_by_chance(search, at_first, hold_s):
    pump = [(t, "electrical.switches.pump.state", on) for t, on in ((20, 1), (25, 0))]
    anchor = [(t, "navigation.anchor.distanceFromBow", m) for t, m in ((5, 20.1), (20, 26.3), (35, 20.6))]
    found = search("motion", [*at_first, *pump, *anchor, (18, PIR, SOMEONE), (18 + hold_s, PIR, NOBODY)])
    assert [each.value for each in found] == [{"topic": PIR, "field": "occupancy"}, {"path": pump[0][1]}]


def test_presence_is_offered_before_movement(search):
    moving, presence = (f"top/binary_sensor/{each}/state" for each in ("moving_target", "presence"))
    reports = [(t, each, word) for each in (moving, presence) for t, word in ((1, "OFF"), (18, "ON"))]
    found = search("motion", [*reports, (30, moving, "OFF"), (44, presence, "OFF")])
    assert [each.value["topic"] for each in found] == [presence, moving]


def test_presence_is_waited_for_when_movement_comes_in_the_same_message(search):
    sent = (1, False, "none"), (18, True, "motion"), (30, True, "none"), (48, False, "none")
    found = search("motion", [(t, PIR, {"presence": there, "state": how}) for t, there, how in sent])
    assert [each.value["field"] for each in found] == ["presence"]


def test_a_sensor_that_never_came_to_rest_says_so(search):
    (found,) = search("motion", [(18, PIR, SOMEONE)])
    assert "still shows someone there" in found.detail


@pytest.mark.parametrize(
    ("address", "off", "on"),
    [("shellies/radar/online", "false", "true"), ("radars.nav.controls.power", 0, 1), (HOUSE, -0.3, -1.9)],
)
def test_what_can_read_off_while_the_radar_is_on_is_no_breaker(search, address, off, on):
    assert search("breaker", [(t, address, on if 18 < t < 32 else off) for t in range(1, 60)]) == []


def test_a_current_is_offered_with_a_caution(search):
    (found,) = search("breaker", [(t, HOUSE, -1.5 if 18 < t < 32 else 0.1) for t in range(1, 60)])
    assert "only if it measures the radar alone" in found.detail


@pytest.mark.parametrize("code", ["A1B20A", "12E456"])
def test_a_neighbour_s_code_does_not_hide_the_gate_s(search, code):
    reports = [(t, BRIDGE, {"RfReceived": {"Data": each}}) for t, each in ((15, "FFEE01"), (18, code))]
    neighbour, gate = search("gate", reports)
    assert (neighbour.title.endswith("ffee01"), gate.title.endswith(code.lower())) == (True, True)
    assert "pick another" in gate.detail


def test_a_tasmota_button_is_found(search):
    (found,) = search("button", [(18, "stat/top/RESULT", {"Button1": {"Action": "SINGLE"}})])
    assert (found.value["field"], found.value["equals"]) == ("Button1.Action", "single")


def test_a_new_tag_has_the_frame_of_its_own_system_alone():
    known = {"format": "dwm1001", "frame": {"rotation_deg": 90}, "has_height": False}
    listed = [PositionSource(topic="uwb/a", unit="cm"), PositionSource(topic="dwm/a", **known)]
    new = {"topic": "dwm/b", "format": "dwm1001"}
    assert searching.like_its_fellows(new, listed) == new | known
    assert searching.like_its_fellows({"path": "crew.b.position"}, listed) == {"path": "crew.b.position"}


@pytest.mark.parametrize(
    ("address", "units", "off", "on"),
    [
        ("environment.outside.pressure", "Pa", 101000, 101100),
        ("environment.outside.barometer", None, 101000, 101100),
        ("environment.inside.air", "K", 0, 1),
        ("tanks.freshWater.0.currentLevel", "ratio", 0, 1),
        ("electrical.inverters.1.powerFactor", "ratio", 0.01, 0.9),
        ("cabin/sensor/humidity/state", None, 0, 1),
    ],
)
@pytest.mark.parametrize("kind", ["breaker", "gate", "motion", "button"])
def test_what_cannot_be_a_switch_is_not_offered_however_well_it_follows(
    search, kind, address, units, off, on
):
    reports = [(t, address, on if 18 < t < 32 else off) for t in range(1, 60)]
    assert search(kind, reports, {address: units}) == []


def test_a_current_keeps_its_units(search):
    reports = [(t, HOUSE, 1.5 if 18 < t < 32 else 0.01) for t in range(1, 60)]
    assert len(search("breaker", reports, {HOUSE: "A"})) == 1


def test_a_search_that_hits_a_limit_says_so(search):
    switches = [(t, f"panel.{number}", on) for number in range(14) for t, on in ((1, 0), (18, 1), (30, 0))]
    flood = [(31, f"flood/{number}", 1) for number in range(MOST_CHANNELS)]
    assert len(search("breaker", switches + flood)) == 12
    assert [each.detail[:32] for each in search.findings] == [
        "it listened to only the first 5,",
        "it found 14, and shows only the ",
    ]
