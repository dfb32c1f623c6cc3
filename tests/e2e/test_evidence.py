"""Rival sources on the real server, and an access list on real Mosquitto."""

import asyncio
import json
import re

import aiohttp
import pytest

from tests.support.processes import eventually
from tests.support.signalk import CURRENT, OLD
from tests.support.timeline import INSIDE, message

BREAKER = "electrical.switches.bank.0.3.state"
PRIORITIES = {BREAKER: [{"sourceRef": "can0.21", "timeout": 0}, {"sourceRef": "can0.20", "timeout": 600_000}]}
DROPS = "Check MQTT broker: it drops our alarms"


@pytest.fixture
def command(rig, radsafe):
    return lambda name, *flags: asyncio.to_thread(
        radsafe, name, rig.service.config_file, "--state-dir", rig.service.folder, *flags
    )


async def sources_passed_on(rig):
    """To a subscriber who does not ask for every source, when both speak."""
    url, heard = f"{rig.server.url}/signalk/v1/stream?subscribe=none", set()
    async with aiohttp.ClientSession() as session, session.ws_connect(url) as socket:
        await socket.send_json({"context": "vessels.self", "subscribe": [{"path": BREAKER}]})
        for value, source in ((7, "can0.21"), (8, "can0.20"), (9, "can0.21")):
            await socket.send_json(message({BREAKER: value}, **{"$source": source}))
        async for frame in socket:
            for update in frame.json().get("updates", []):
                value = update.get("values", [{}])[0].get("value")
                heard |= {update["$source"]} if value in (7, 8) else set()
                if value == 9:
                    return heard
    return None


@pytest.mark.parametrize(("version", "priorities"), [(CURRENT, False), (CURRENT, True), (OLD, False)])
async def test_of_two_sources_the_dangerous_one_counts_until_one_is_chosen(rig, priorities):
    boat, powered = rig.boat, {"path": BREAKER, "max_age_s": 600}
    await rig.start({"state": "always", "powered": powered})
    if priorities:
        await rig.server.call(
            "PUT", "/skServer/priorities", {"groups": [], "overrides": PRIORITIES, "defaults": {}}
        )
    await boat.send({BREAKER: 0}, "can0.21")
    await eventually(lambda: boat.latest.get("sensors.radsafe.radars.main.state") == "off")
    boat.place(INSIDE)
    await boat.send({BREAKER: 1}, "can0.20")
    await boat.send({BREAKER: 0}, "can0.21")
    await boat.sees("exposure.guest", "alarm")

    # A new start learns of both from the server's cache.
    rig.service.kill()
    rig.service.start()
    fault = await boat.sees("fault.radar.main", "warn", timeout=60)
    assert fault["message"] == "Check main radar: can0.20 and can0.21 disagree"
    assert boat.notification("exposure.guest")["state"] == "alarm"

    rig.service.kill()
    rig.configure({"state": "always", "powered": powered | {"source": "can0.21"}})
    rig.service.start()
    await boat.sees("exposure.guest", "normal")
    await boat.sees("fault.radar.main", "normal")
    assert await sources_passed_on(rig) == ({"can0.21"} if priorities else {"can0.20", "can0.21"})


@pytest.mark.parametrize(
    "rules",
    [["readwrite other/#"], ["readwrite radsafe/status", "readwrite radsafe/availability"]],
    ids=["all", "alarms"],
)
async def test_a_broker_that_drops_our_alarms_is_a_fault_and_fails_both_tests(rig, command, rules):
    broker = rig.broker()
    broker.restrict(*rules)
    await broker.start()
    await rig.start({"state": "always"}, mqtt={"url": broker.url})
    assert (await rig.boat.sees("fault.output.mqtt", "warn"))["message"] == DROPS
    status, output = await command("test-alarm")
    assert (status, re.findall(r"FAIL  (\w+)", output)) == (1, ["mqtt"])
    status, output = await command("doctor", "--wait", 1)
    assert (status, re.findall(r"FAIL  (.*?):", output)) == (1, ["Broker default"])
    assert rig.boat.states("fault.output.mqtt") == ["warn"]

    broker.restrict("readwrite radsafe/#")
    await rig.boat.sees("fault.output.mqtt", "normal")
    assert (await command("test-alarm"))[0] == (await command("doctor", "--wait", 1))[0] == 0


async def test_an_access_list_that_changes_is_noticed_and_what_it_dropped_is_sent_again(rig):
    broker = rig.broker()
    broker.restrict("readwrite #")
    await broker.start()
    await rig.start({"state": "always"}, mqtt={"url": broker.url})
    async with broker.client() as client:
        await client.subscribe("radsafe/availability")
        await anext(client.messages)
    broker.restrict("read #")
    assert (await rig.boat.sees("fault.output.mqtt", "warn"))["message"] == DROPS
    rig.boat.place(INSIDE)
    await rig.boat.sees("exposure.guest", "alarm")
    await rig.boat.beats()
    broker.restrict("readwrite #")
    await rig.boat.sees("fault.output.mqtt", "normal")
    async with broker.client() as client:
        await client.subscribe("radsafe/alarms/exposure/guest")
        assert json.loads((await anext(client.messages)).payload)["state"] == "alarm"


async def test_the_fault_of_a_second_monitor_that_left_unnoticed_ends(rig):
    await rig.start({"state": "always"})
    await rig.boat.beats()
    left = {"state": "warn", "method": ["visual"], "message": "Two are running"}
    await rig.boat.send({"notifications.radsafe.fault.rival": left}, "radsafe")
    await rig.boat.sees("fault.rival", "normal")
