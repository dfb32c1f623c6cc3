import asyncio
import dataclasses
import json
import signal

import pytest

from signalk_radsafe.history.reader import everything
from signalk_radsafe.history.store import LOG_FILE
from tests.support.owner import BREAKER, FRIDGE, GATE, SHUNT, Owner
from tests.support.processes import eventually
from tests.support.signalk import SERVERS
from tests.support.timeline import TOP, position

ZONES = {
    "cockpit": {"box": {"forward": [-9, -6], "starboard": [-1.6, 1.6], "up": [0.5, 2.5]}},
    "foredeck": {"box": {"forward": [4, 7], "starboard": [-1, 1], "up": [1, 3]}},
}


def zones(gate_open):
    return ZONES | {
        "top": TOP
        | {"occupied_when": {"topic": GATE, "field": "contact", "equals": gate_open, "latch": True}}
    }


def on_mqtt(*people):
    return {who: {"position": {"topic": f"tags/{who}"}} for who in people}


@pytest.fixture
async def broker(rig):
    broker = rig.broker()
    await broker.start()
    return broker


def log(rig):
    return [dataclasses.asdict(each) for each in everything(rig.service.folder / LOG_FILE)]


async def test_a_good_boat_passes_beside_the_service_and_nothing_is_changed(rig, broker):
    rig.server.add_plugin(SERVERS / "radar-provider", "radar-provider")
    radar = {"state": {"radar_api": "nav"}, "powered": {"path": BREAKER}}
    await rig.start(radar, mqtt={"url": broker.url}, zones=zones(False), people=on_mqtt("ann") | {"bob": {}})
    owner = Owner(rig, broker, {"ann": lambda f, s, u: (f, -s, u), "bob": position})
    owner.provider = lambda **changes: rig.server.call("POST", "/plugins/radar-provider/rig", changes)
    before = rig.service.config_file.read_bytes()
    assert await owner.commission() == 0
    passed = [each.partition(":")[0] for each in owner.results("PASS")]
    assert passed == [
        "main radar's breaker",
        "main radar's state in mayara",
        "top's sensor",
        "ann's tag",
        "How ann's tag is worn",
        "bob's tag",
        "How bob's tag is worn",
        "Test alarm",
    ]
    assert rig.boat.states("test.alarm")[0] == "alarm"
    assert (rig.service.config_file.read_bytes(), (await owner.provider())["commands"]) == (before, [])
    await eventually(lambda: any(each["kind"] == "test" for each in log(rig)))
    kinds = {each["kind"]: each["message"] for each in log(rig)}
    assert kinds["commission"].startswith("Commissioning passed (8 passed")
    assert "unmonitored" not in kinds


@pytest.mark.timeout(400)
async def test_each_mistake_is_caught_and_distrusted_and_the_changes_that_are_offered_then_pass(rig, broker):
    radar = {"state": {"path": SHUNT, "above": 2.5}, "powered": {"path": FRIDGE}}
    people = on_mqtt("swapped", "flat") | {"centi": {}}
    await rig.start(radar, mqtt={"url": broker.url}, zones=zones(True), people=people)
    tags = {
        "swapped": lambda f, s, u: (-s, f, u),
        "flat": lambda f, s, u: (f, -s, 1.2),
        "centi": lambda f, s, u: position(100 * f, 100 * s, 100 * u),
    }
    owner = Owner(rig, broker, tags, shunt_sign=-1)
    owner.answers["Last comes"] = "skip"
    assert await owner.commission() == 1
    causes = [
        f"but {BREAKER} does",
        "shunt is reversed",
        "reads backwards",
        "axes are swapped",
        "height does not follow",
        "sends centimetres, which are read as metres",
    ]
    assert all(cause in failure for cause, failure in zip(causes, owner.results("FAIL"), strict=True))

    faults = ["radars.main", "zones.top", "people.swapped", "people.flat", "people.centi"]
    for each in faults:
        await rig.boat.sees(f"fault.commission.{each}", "warn")
    assert json.loads(rig.service.config_file.read_text())["radars"]["main"]["powered"] == {
        "path": BREAKER,
        "needs_proof": True,
    }
    rig.service.process.send_signal(signal.SIGHUP)
    for each in faults[2:]:  # Its four places have proved a tag's new frame.
        await rig.boat.sees(f"fault.commission.{each}", "normal")
    for each in faults[:2]:
        await eventually(
            lambda each=each: "not proved" in rig.boat.notification(f"fault.commission.{each}")["message"]
        )
    assert await owner.commission() == 0
    for each in faults[:2]:
        await rig.boat.sees(f"fault.commission.{each}", "normal")
    assert len([each for each in owner.results("PASS") if "is worn" not in each]) == len(causes)
    first, second = (each["message"] for each in log(rig) if each["kind"] == "commission")
    assert ("failed (0 passed, 6 failed" in first, "is incomplete (8 passed" in second) == (True, True)


async def test_a_tag_in_a_pocket_is_found_and_its_height_is_offered(rig, broker):
    await rig.start({"state": "always"}, zones=ZONES | {"top": TOP}, people={"ann": {}})
    owner = Owner(rig, broker, {"ann": position})
    owner.answers["Last comes"], owner.worn_m["ann"] = "skip", 0.7
    assert await owner.commission() == 0
    assert "and the file says 1.2 m" in owner.results("WARN")[-1]
    ann = json.loads(rig.service.config_file.read_text())["people"]["ann"]
    assert ann["tag_height_m"] == pytest.approx(0.7, abs=0.2)


@pytest.mark.parametrize("when", ["Is every radar switched OFF", "Open the gate"])
async def test_nobody_is_sent_near_a_radar_that_shows_life_and_an_unheard_alarm_fails(rig, broker, when):
    await rig.start(
        {"state": "always", "powered": {"path": BREAKER}}, mqtt={"url": broker.url}, zones=zones(False)
    )
    owner = Owner(rig, broker, {})

    async def someone_switches_it_on():
        await owner.switch("STANDBY")
        return None if "gate" in when else "yes"

    owner.answers = {"Is everyone clear": "no", when: someone_switches_it_on, "HEAR": "no"}
    assert await owner.commission(wait=2) == 1
    assert not any(words in owner.transcript for words in ("TRANSMIT", "Shut the gate"))
    assert ("the gate" in owner.transcript, "STOP." in owner.transcript) == ("gate" in when,) * 2
    people, alarm = owner.results("FAIL")
    assert (f"{BREAKER} shows that it has power" in people, alarm) == (True, "Test alarm: nobody heard it")


async def test_with_no_server_or_nobody_to_answer_it_fails_and_says_so(rig, radsafe):
    rig.configure({"state": "always"})
    command = ("commission", rig.service.config_file, "--state-dir", rig.service.folder)
    status, output = await asyncio.to_thread(radsafe, *command)
    assert (status, "nothing is listening there" in output) == (1, True)
    await rig.server.start()
    rig.service.spawn("radsafe", *command)
    assert await asyncio.to_thread(rig.service.process.wait) == 1
    assert "stopped before its end" in log(rig)[-1]["message"]


async def test_it_finds_the_state_beside_the_file_where_the_plugin_keeps_it(rig):
    rig.service.config_file = rig.service.folder / "radsafe.yaml"
    await rig.start({"state": "always"})
    rig.service.kill(signal.SIGTERM)
    rig.service.spawn("radsafe", "commission", rig.service.config_file, XDG_STATE_HOME=str(rig.folder))
    assert await asyncio.to_thread(rig.service.process.wait) == 1
    assert "stopped before its end" in log(rig)[-1]["message"]


async def test_a_relay_that_last_said_on_is_not_waited_out(rig, broker):
    await broker.publish("stat/radar/POWER", "ON", retain=True)
    powered = {"topic": "stat/radar/POWER", "max_age_s": 0.5}
    await rig.start({"state": "always", "powered": powered}, mqtt={"url": broker.url}, zones=zones(False))
    owner = Owner(rig, broker, {})
    owner.answers = {"Put main radar": "skip", "Last comes": "skip"}
    assert await owner.commission(wait=2) == 1
    assert ("last said so" in owner.results("FAIL")[0], "the gate" in owner.transcript) == (True, False)


async def test_a_secured_server_is_not_taken_for_bad_wiring(rig, radsafe):
    rig.server.secure(allow_readonly=False)
    await rig.server.start()
    rig.configure({"state": "always", "powered": {"path": BREAKER}})
    command = ("commission", rig.service.config_file, "--state-dir", rig.service.folder)
    status, output = await asyncio.to_thread(radsafe, *command)
    assert (status, "it wants a token" in output, "breaker" in output) == (1, True, False)


async def test_a_terminal_that_is_lost_still_leaves_a_result(rig, broker):
    await rig.start({"state": "always"})
    owner = Owner(rig, broker, {})

    async def hang_up():
        owner.process.send_signal(signal.SIGHUP)

    owner.answers = {"Last comes": hang_up}
    assert await owner.commission() == 1
    assert any("stopped before its end" in each["message"] for each in log(rig))


async def test_an_input_that_failed_is_distrusted_through_a_restart_until_it_passes(rig, broker):
    await rig.start({"state": "always", "powered": {"path": FRIDGE}}, zones={"top": TOP})
    before, fault = rig.service.config_file.read_bytes(), "fault.commission.radars.main"
    owner = Owner(rig, broker, {})
    owner.answers = {"Last comes": "skip", "Shall this": "no"}
    assert await owner.commission(wait=2) == 1
    await rig.boat.sees(fault, "warn")
    (stored := rig.service.folder / "commissioning.json").unlink()
    await eventually(stored.exists)
    rig.service.kill()
    rig.boat.latest.clear()
    rig.service.start()
    await rig.boat.sees(fault, "warn")
    owner.breakers = (BREAKER, FRIDGE)
    assert await owner.commission(wait=2) == 0
    await rig.boat.sees(fault, "normal")
    assert rig.service.config_file.read_bytes() == before


async def test_a_sensor_of_two_zones_that_fails_for_one_stays_distrusted(rig, broker):
    gated = zones(False)["top"]
    await rig.start({"state": "always"}, mqtt={"url": broker.url}, zones={"roof": gated, "top": gated})
    await broker.publish(GATE, {"contact": True}, retain=True)
    owner = Owner(rig, broker, {})

    async def misses_the_first_opening():
        del owner.answers["Open the gate"]
        return ""

    owner.answers = {"Last comes": "skip", "Open the gate": misses_the_first_opening}
    assert await owner.commission(wait=2) == 1
    assert (owner.results("PASS"), owner.results("WARN")[-1].partition(":")[0]) == ([], "top's sensor")
    assert json.loads((rig.service.folder / "commissioning.json").read_text())["failed"]


async def test_a_gate_that_can_never_alarm_is_named(rig, broker):
    gated = {"foredeck": ZONES["foredeck"] | {"occupied_when": {"path": "gate"}}, "top": TOP}
    await rig.start({"state": "always"}, zones=gated)
    owner = Owner(rig, broker, {})
    owner.answers = {"Last comes": "skip", "Is every radar": "no"}
    await owner.commission(wait=2)
    assert "The sensor at foredeck can never raise the alarm" in owner.results("WARN")[0]
