"""What owners really have goes from its search to an alarm, with no YAML typed and no needless fault."""

import asyncio

import pytest

from signalk_radsafe.monitor.events import Answer, Mark
from tests.support.rehearsal import Rehearsal, as_an_input

ALARM = "exposure.top"
PROMISE = "will notice"


@pytest.fixture
def boat(tmp_path):
    return Rehearsal(tmp_path)


def proved(boat, kind):
    """The monitor, once the input that was offered first has been added, has passed and is saved."""
    assert [(each.verdict, each.detail) for each in boat.add(kind) if each.verdict != "PASS"] == []
    assert [each.words[:9] for each in boat.standings().values()] == ["Proved on"]
    return boat.monitor()


def is_quiet_and_then_alarms(line, chatter, *use):
    line.wait(600, lambda: [line.feed(as_an_input(*each)) for each in chatter], 30)
    assert (line.history, line.status.summary) == ([], "clear")
    line.feed(as_an_input(*use))
    assert (line.keys, line.sounding) == ({ALARM}, {ALARM})


def every(boat, seconds, reports):
    async def repeat():
        while True:
            await asyncio.sleep(seconds)
            for each in reports():
                boat.send(*each)

    boat.traffic.append(repeat)


@pytest.mark.parametrize(
    ("topic", "will", "alive", "words"),
    [
        ("shellyplus1-a8/status/switch:0", "shellyplus1-a8/online", "true", None),
        ("boat/mast/radar/status/switch:0", "boat/mast/radar/online", "true", None),
        ("shellies/radar/relay/0", "shellies/radar/online", "true", ("off", "on")),
        ("status/radar/POWER", "telemetry/radar/LWT", "Online", ("OFF", "ON")),
        ("boat/radar/stat/POWER", "boat/radar/tele/LWT", "Online", ("OFF", "ON")),
        ("z2m/radar", "z2m/radar/availability", {"state": "online"}, ({"state": "OFF"}, {"state": "ON"})),
        ("diy/radar/state", "diy/radar/availability", "online", ("0", "1")),
        ("mast/switch/relay/state", "mast/status", "online", ("OFF", "ON")),
        ("boat/relay/light/radar/state", "boat/relay/status", "online", ({"state": "OFF"}, {"state": "ON"})),
        ("homeassistant/switch/relay/state", "homeassistant/status", "online", ("off", "on")),
        ("z2m/relay/a", "z2m/relay/a/availability", "online", ({"state_l1": "OFF"}, {"state_l1": "ON"})),
    ],
)
def test_a_relay_that_reports_only_changes_has_its_last_will_attached(boat, topic, will, alive, words):
    off, on = words or (
        {"id": 0, "output": each, "apower": 18.5 * each, "voltage": 12.6} for each in (False, True)
    )
    boat.stored |= {will: alive, topic: on, "telemetry/fridge/LWT": "Online", "boat/status": "online"}
    boat.device = lambda in_use: boat.send(topic, on if in_use else off, retain=True)
    line = proved(boat, "breaker")
    assert (boat.found[0].value["available"], PROMISE in boat.found[0].detail) == ([{"topic": will}], True)
    assert boat.ended_at - boat.picked_at < 60
    line.feed(Mark("top", True))
    is_quiet_and_then_alarms(line, [], topic, on)


def shelly(component, *events):
    listed = [
        {"component": component, "id": int(component[-1]), "event": each, "ts": 17.5} for each in events
    ]
    return "plusi4/events/rpc", {
        "src": "plusi4",
        "method": "NotifyEvent",
        "params": {"ts": 17.5, "events": listed},
    }


def test_a_shelly_plus_button_is_told_from_the_other_inputs_on_its_topic(boat):
    def press(_):
        for seconds, event in enumerate(("btn_down", "btn_up", "single_push")):
            boat.later(seconds / 4, *shelly("input:1", event))

    boat.stored["plusi4/online"], boat.device = "true", press
    line = proved(boat, "button")
    assert boat.found[0].title == "plusi4/events/rpc, params.events[component=input:1].event, single_push"
    others = [
        shelly("input:0", "single_push"),
        ("plusi4/events/rpc", {"method": "NotifyStatus", "params": {}}),
    ]
    is_quiet_and_then_alarms(line, others, *shelly("input:1", "single_push", "btn_up"))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("away_s", [1, None], ids=["restart", "boot"])
def test_a_shelly_i3_s_repeats_are_no_presses(tmp_path, seed, away_s):
    boat, topic, last = Rehearsal(tmp_path, seed), "shellies/i3/input_event/0", {"event": "S", "event_cnt": 4}

    def press(_):
        last["event_cnt"] += 1
        boat.send(topic, last)

    boat.device = press
    every(boat, (30, 3)[seed % 2], lambda: [(topic, last)])
    line = proved(boat, "button")
    is_quiet_and_then_alarms(
        line, [(topic, last)], topic, pressed := last | {"event_cnt": last["event_cnt"] + 1}
    )
    line.feed(Answer("acknowledged"))
    line.wait(90, lambda: line.mqtt(topic, pressed), 30)
    assert line.sounding == set()
    line.feed(Mark("top", False))
    line.restart(away_s)
    line.wait(90, lambda: line.mqtt(topic, pressed), 30)
    assert line.keys == set()
    line.mqtt(topic, {"event": "S", "event_cnt": 1})  # It has been restarted.
    assert line.sounding == {ALARM}


def test_a_state_under_home_assistant_is_found_and_its_copy_of_our_own_is_not(boat):
    gate, ours = (
        f"homeassistant/binary_sensor/{each}/state" for each in ("ladder", "pelican_radar_monitor_top")
    )
    boat.stored |= {gate: "off", ours: "off"}
    boat.device = lambda in_use: [
        boat.send(each, "on" if in_use else "off", retain=True) for each in (ours, gate)
    ]
    line = proved(boat, "gate")
    assert [each.title for each in boat.found] == [gate]
    is_quiet_and_then_alarms(line, [], gate, "on")


def test_other_devices_on_a_tasmota_zigbee_bridge_are_no_fault(boat):
    topic = "tele/zb/SENSOR"
    others = [
        (topic, {"ZbReceived": each})
        for each in ({"Cabin": {"Temperature": 21.5}}, {"Gate": {"Battery": 90}})
    ]
    boat.stored["tele/zb/LWT"] = "Online"
    boat.device = lambda in_use: boat.send(topic, {"ZbReceived": {"Gate": {"Contact": int(in_use)}}})
    every(boat, 2, lambda: others)
    line = proved(boat, "gate")
    assert PROMISE not in boat.found[0].detail
    is_quiet_and_then_alarms(line, others, topic, {"ZbReceived": {"Gate": {"Contact": 1}}})


@pytest.mark.parametrize("has_its_own", [False, True])
def test_only_a_zigbee_gate_s_own_availability_is_a_promise(boat, has_its_own):
    boat.stored |= dict.fromkeys(["zb/bridge/state", *["zb/gate/availability"] * has_its_own], "online")
    boat.device = lambda in_use: boat.send("zb/gate", {"contact": not in_use, "battery": 100})
    line = proved(boat, "gate")
    assert (PROMISE in boat.found[0].detail, "Only its bridge" in boat.found[0].detail) == (
        has_its_own,
        not has_its_own,
    )
    is_quiet_and_then_alarms(line, [], "zb/gate", {"contact": False})


def test_a_door_sensor_s_contact_comes_before_its_light_level_and_its_sleep_is_no_fault(boat):
    def swing(is_open):
        sent = {
            "illumination": ("dark", "bright"),
            "lux": (0, 300),
            "vibration": (0, 1),
            "state": ("close", "open"),
        }
        for name, values in sent.items():
            boat.send(f"shellies/dw2/sensor/{name}", str(values[is_open]), retain=True)

    boat.stored["shellies/dw2/online"], boat.device = "true", swing
    line = proved(boat, "gate")
    assert [each.title.rpartition("/")[2] for each in boat.found] == ["state", "vibration"]
    is_quiet_and_then_alarms(line, [("shellies/dw2/online", "false")], "shellies/dw2/sensor/state", "open")


def slow_sensor(boat, hold_s):
    def walk(in_use):
        if in_use:
            boat.send("zigbee2mqtt/pir", {"occupancy": True})
            boat.later(hold_s, "zigbee2mqtt/pir", {"occupancy": False})

    boat.device = walk


@pytest.mark.parametrize("hold_s", [2, 30, 90, 300])
def test_a_motion_sensor_is_waited_for_for_as_long_as_the_owner_will(boat, hold_s):
    slow_sensor(boat, hold_s)
    line = proved(boat, "motion")
    assert any("still shows someone" in each for each in boat.asked) == (hold_s >= 90)
    is_quiet_and_then_alarms(line, [], "zigbee2mqtt/pir", {"occupancy": True})


def test_one_that_is_given_up_on_is_not_proved(boat):
    slow_sensor(boat, 3000)
    boat.answers["still shows someone"] = "give up"
    (finding,) = boat.add("motion")
    assert (finding.verdict, "--" in finding.fix) == ("FAIL", False)
    assert boat.monitor().status.summary == "unknown"


@pytest.mark.parametrize(
    "address", ["sensors.tag.remaining", "sensors.tag.batteryStrength", "ble/tag/battery"]
)
def test_a_full_battery_is_not_the_button(boat, address):
    boat.stored[address] = 1
    boat.device = lambda _: (boat.send(address, 1), boat.send("zigbee2mqtt/ladder", {"action": "single"}))
    proved(boat, "button")
    assert [each.value["topic"] for each in boat.found] == ["zigbee2mqtt/ladder"]


def test_a_zigbee_relay_with_a_topic_for_each_value_has_its_availability_attached(boat):
    boat.stored |= {"z2m/bridge/state": "online", "z2m/radar/availability": "online"}
    boat.device = lambda is_on: boat.send("z2m/radar/state_l1", "ON" if is_on else "OFF")
    proved(boat, "breaker")
    assert boat.found[0].value["available"][0] == {"topic": "z2m/radar/availability"}


@pytest.mark.parametrize(
    ("topic", "will", "report"),
    [
        ("boat/radar/POWER", "boat/fridge/LWT", int),
        ("boat/relay/radar", "boat/online", int),
        (
            "tele/zb/SENSOR",
            "tele/zb/LWT",
            lambda is_on: {"0x1A2B": {"Device": "0x1A2B", "Power": int(is_on)}},
        ),
    ],
)
def test_another_device_s_last_will_does_not_vouch_for_a_breaker(boat, topic, will, report):
    boat.stored[will], boat.device = "online", lambda is_on: boat.send(topic, report(is_on))
    proved(boat, "breaker")
    assert "available" not in boat.found[0].value


def test_a_button_that_sleeps_is_no_fault_though_it_was_awake_throughout(boat):
    boat.stored |= {"shellies/b/online": "true", "shellies/b/sensor/battery": "90"}
    boat.device = lambda _: boat.send(*press)
    press = "shellies/b/input_event/0", {"event": "S"}
    is_quiet_and_then_alarms(proved(boat, "button"), [("shellies/b/online", "false")], *press)


@pytest.mark.parametrize("hold_s", [20, 300])
def test_presence_after_movement_is_not_taken_for_nobody(boat, hold_s):
    def walk(in_use):
        for seconds, word in ((0, "move"), (1, "presence"), (hold_s, "none")) * in_use:
            boat.later(seconds, "z2m/mmwave", {"state": word})

    boat.device = walk
    is_quiet_and_then_alarms(proved(boat, "motion"), [], "z2m/mmwave", {"state": "presence"})


def test_a_count_that_rests_at_one_is_not_taken_for_nobody(boat):
    boat.device = lambda in_use: boat.send("mast/sensor/target_count/state", 1 + in_use)
    boat.answers["still shows someone"] = "give up"
    assert [each.verdict for each in boat.add("motion")] == ["FAIL"]


def test_what_sees_someone_still_comes_before_what_sees_them_move(boat):
    topics = [f"mast/binary_sensor/{each}/state" for each in ("has_target", "has_moving_target")]
    boat.device = lambda in_use: [boat.send(each, int(in_use)) for each in topics]
    proved(boat, "motion")
    assert [each.title for each in boat.found] == topics


@pytest.mark.parametrize(
    ("topic", "report"),
    [
        ("mast/binary_sensor/ladder_pressure/state", int),
        ("z2m/mmwave", lambda in_use: {f"option_{each}": 5 for each in range(40)} | {"presence": in_use}),
    ],
)
def test_a_sensor_is_found_despite_its_name_or_its_many_settings(boat, topic, report):
    boat.device = lambda in_use: boat.send(topic, report(in_use))
    is_quiet_and_then_alarms(proved(boat, "motion"), [], topic, report(True))


@pytest.mark.parametrize(
    ("press", "other"),
    [
        ({"action": "button_1_press_release", "channel": 1}, {"battery": 90, "channel": 1}),
        ({"ZbReceived": {"B": {"Power": 2, "Endpoint": 1}}}, {"ZbReceived": {"B": {"Endpoint": 1}}}),
    ],
)
def test_what_is_in_each_of_a_button_s_messages_is_no_press(boat, press, other):
    boat.device = lambda _: boat.send("zb/ladder", press)
    is_quiet_and_then_alarms(proved(boat, "button"), [("zb/ladder", other)], "zb/ladder", press)
    assert len(boat.found) == 1


def test_a_button_on_a_switch_bank_may_be_normally_closed(boat):
    path = "electrical.switches.bank.0.3.state"
    boat.stored[path], boat.device = 1, lambda _: (boat.send(path, 0), boat.later(0.4, path, 1))
    every(boat, 2, lambda: [(path, 1)])
    is_quiet_and_then_alarms(proved(boat, "button"), [(path, 1)], path, 0)


def test_a_gate_whose_action_is_on_or_off_is_seen_to_stand_open(boat):
    boat.device = lambda is_open: boat.send(
        "stat/t/RESULT", {"Switch1": {"Action": "ON" if is_open else "OFF"}}
    )
    line = proved(boat, "gate")
    line.mqtt("stat/t/RESULT", {"Switch1": {"Action": "ON"}})
    line.wait(120)
    line.feed(Mark("top", False))
    assert line.status.summary != "clear"
