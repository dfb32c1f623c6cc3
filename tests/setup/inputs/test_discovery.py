"""The search for an input from start to end, as a timeline. The owner is asked at 0 s, 13.75 s and 27.5 s."""

import asyncio

import pytest

from signalk_radsafe.config.position import PositionSource
from signalk_radsafe.setup.inputs import discovery
from signalk_radsafe.setup.inputs.session import Session
from signalk_radsafe.setup.server.guided import Guided
from tests.setup.inputs.test_candidates import hear, listener  # noqa: F401

PIR, BRIDGE, HOUSE = "zigbee2mqtt/pir", "tele/rf/RESULT", "electrical.batteries.house.current"
SOMEONE, NOBODY = {"occupancy": True}, {"occupancy": False}


@pytest.fixture
def search(listener):  # noqa: F811
    async def search(kind, reports):
        due = sorted(reports, key=lambda each: each[0])

        def wait(seconds):
            end = listener.t + seconds
            while due and due[0][0] <= end:
                listener.t, address, value = due.pop(0)
                hear(listener, address, value)
            listener.t = end

        class Owner:
            def tell(self, text, urgent=False):
                pass

            async def choose(self, question, choices):
                wait(10 * ("done" in choices))
                return choices[0]

        class Unhurried(Session):
            async def pause(self):
                wait(self.pause_s)

        return await discovery._signals(Unhurried(listener, Owner(), discovery.WAIT_S, []), kind, "the radar")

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
async def test_a_motion_sensor_that_had_not_timed_out_is_not_learnt_backwards(search, reports):
    assert await search("motion", reports) == []


async def test_a_motion_sensor_that_really_reads_backwards_is_found(search):
    (found,) = await search("motion", [(1, "top/pir", "ON"), (18, "top/pir", "OFF"), (35, "top/pir", "ON")])
    assert found.value == {"topic": "top/pir", "equals": False}


@pytest.mark.parametrize("at_first", [[], [(1, PIR, NOBODY)]])
@pytest.mark.parametrize("hold_s", [30, 90])
async def test_a_sensor_that_is_slow_to_time_out_beats_what_followed_by_chance(search, at_first, hold_s):
    pump = [(t, "electrical.switches.pump.state", on) for t, on in ((20, 1), (25, 0))]
    anchor = [(t, "navigation.anchor.distanceFromBow", m) for t, m in ((5, 20.1), (20, 26.3), (35, 20.6))]
    found = await search(
        "motion", [*at_first, *pump, *anchor, (18, PIR, SOMEONE), (18 + hold_s, PIR, NOBODY)]
    )
    assert [each.value for each in found] == [{"topic": PIR, "field": "occupancy"}, {"path": pump[0][1]}]


async def test_presence_is_offered_before_movement(search):
    moving, presence = (f"top/binary_sensor/{each}/state" for each in ("moving_target", "presence"))
    reports = [(t, each, word) for each in (moving, presence) for t, word in ((1, "OFF"), (18, "ON"))]
    found = await search("motion", [*reports, (30, moving, "OFF"), (44, presence, "OFF")])
    assert [each.value["topic"] for each in found] == [presence, moving]


async def test_presence_is_waited_for_when_movement_comes_in_the_same_message(search):
    sent = (1, False, "none"), (18, True, "motion"), (30, True, "none"), (48, False, "none")
    found = await search("motion", [(t, PIR, {"presence": there, "state": how}) for t, there, how in sent])
    assert [each.value["field"] for each in found] == ["presence"]


async def test_a_sensor_that_never_came_to_rest_says_so(search):
    (found,) = await search("motion", [(18, PIR, SOMEONE)])
    assert "still shows someone there" in found.detail


@pytest.mark.parametrize(
    ("address", "off", "on"),
    [("shellies/radar/online", "false", "true"), ("radars.nav.controls.power", 0, 1), (HOUSE, -0.3, -1.9)],
)
async def test_what_can_read_off_while_the_radar_is_on_is_no_breaker(search, address, off, on):
    assert await search("breaker", [(t, address, on if 18 < t < 32 else off) for t in range(1, 60)]) == []


async def test_a_current_is_offered_with_a_caution(search):
    (found,) = await search("breaker", [(t, HOUSE, -1.5 if 18 < t < 32 else 0.1) for t in range(1, 60)])
    assert "only if it measures the radar alone" in found.detail


@pytest.mark.parametrize("code", ["A1B20A", "12E456"])
async def test_a_neighbour_s_code_does_not_hide_the_gate_s(search, code):
    reports = [(t, BRIDGE, {"RfReceived": {"Data": each}}) for t, each in ((15, "FFEE01"), (18, code))]
    neighbour, gate = await search("gate", reports)
    assert (neighbour.title.endswith("ffee01"), gate.title.endswith(code.lower())) == (True, True)
    assert "pick the one that comes both times" in gate.detail


async def test_a_tasmota_button_is_found(search):
    (found,) = await search("button", [(18, "stat/top/RESULT", {"Button1": {"Action": "SINGLE"}})])
    assert (found.value["field"], found.value["equals"]) == ("Button1.Action", "single")


def test_a_new_tag_has_the_frame_of_its_own_system_alone():
    known = {"format": "dwm1001", "frame": {"rotation_deg": 90}, "has_height": False}
    listed = [PositionSource(topic="uwb/a", unit="cm"), PositionSource(topic="dwm/a", **known)]
    new = {"topic": "dwm/b", "format": "dwm1001"}
    assert discovery.like_its_fellows(new, listed) == new | known
    assert discovery.like_its_fellows({"path": "crew.b.position"}, listed) == {"path": "crew.b.position"}


async def test_a_warning_that_ends_a_search_stays_on_the_page_until_it_is_closed():
    async def cut_short(guide):
        guide.tell("Waiting.")
        guide.tell("STOP.", urgent=True)

    guided = Guided()
    guided.start(cut_short)
    await asyncio.sleep(0)
    assert (guided.step({})["running"], [each["text"] for each in guided.step({})["told"]]) == (
        False,
        ["STOP."],
    )
    await guided.stop()
    assert guided.step({})["told"] == []
