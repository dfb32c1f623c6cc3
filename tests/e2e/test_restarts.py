"""What a restart or a reload must not lose, with the real service, server and broker."""

import asyncio
import json
import signal

import pytest

from signalk_radsafe.monitor.zones.sensor import BLIND_SPELL_S
from tests.support.processes import eventually
from tests.support.signalk import Server
from tests.support.timeline import TOP

ALWAYS = {"state": "always"}
OCCUPIED, ISOLATED = "sensors.radsafe.zones.top.occupied", "sensors.radsafe.radars.main.isolated"
CONNECTED = "Connected to the MQTT broker"


def stored(rig):
    file = rig.service.folder / "presence.json"
    return json.loads(file.read_text()) if file.exists() else {}


@pytest.fixture
async def broker(rig):
    broker = rig.broker()
    await broker.start()
    return broker


async def test_the_owner_s_word_survives_a_restart_and_a_crash_but_not_a_boot(rig):
    await rig.start(ALWAYS, zones={"top": TOP})
    await rig.server.put(ISOLATED, True)
    await rig.server.put(OCCUPIED, True)
    await eventually(lambda: stored(rig).get("zones"))
    for how in (signal.SIGTERM, signal.SIGKILL):
        rig.service.kill(how)
        rig.service.start()
        await rig.boat.beats(3)
        await rig.boat.sees("standby.top", "alert")
    assert rig.boat.states("exposure.top") == []

    rig.service.kill()
    earlier_boot = stored(rig) | {"uptime": stored(rig)["uptime"] | {"boot": "an earlier one"}}
    (rig.service.folder / "presence.json").write_text(json.dumps(earlier_boot))
    rig.service.start()
    await rig.boat.sees("exposure.top", "alarm", sound=True)
    await rig.service.logged("The computer was restarted")


async def test_nothing_is_written_while_nothing_changes(rig):
    rig.boat.values["radar.state"] = "transmit"
    rig.boat.place(12)
    await rig.start()
    await eventually(lambda: "guest" in stored(rig).get("state", {}).get("people", {}))
    await rig.boat.beats(2)
    before = stored(rig)
    await rig.boat.beats(4)
    assert stored(rig) == before


async def test_a_reload_to_another_broker_keeps_nothing_that_the_old_one_said(rig, broker):
    relay = ALWAYS | {"powered": {"topic": "relay", "available": {"topic": "up"}}}
    other = rig.broker("other")
    await other.start()
    await broker.publish("up", "online", retain=True)
    await broker.publish("relay", "OFF", retain=True)
    await rig.start(relay, mqtt={"url": broker.url}, zones={"top": TOP})
    await eventually(lambda: rig.boat.latest.get("sensors.radsafe.radars.main.state") == "off")
    await rig.server.put(OCCUPIED, True)
    rig.configure(relay, mqtt={"url": other.url}, zones={"top": TOP})
    rig.service.signal(signal.SIGHUP)
    await rig.boat.sees("exposure.top", "alarm", sound=True)


async def test_nor_does_a_reload_to_another_server(rig):
    relay = ALWAYS | {"powered": {"path": "relay", "available": {"path": "up"}}}
    other = Server(rig.folder / "other")
    rig.children.append(other)
    rig.boat.values |= {"relay": 0, "up": 1}
    await asyncio.gather(other.start(), rig.start(relay, zones={"top": TOP}))
    await eventually(lambda: rig.boat.latest.get("sensors.radsafe.radars.main.state") == "off")
    await rig.server.put(OCCUPIED, True)
    rig.configure(relay, signalk={"url": other.url}, zones={"top": TOP})
    rig.service.signal(signal.SIGHUP)
    await rig.service.logged("alarm exposure.top")


async def test_the_broker_keeps_a_gate_s_opening_while_we_are_away_but_not_an_old_standby(rig, broker):
    gate = {"topic": "gate", "latch": True}
    radar = {"state": {"topic": "state", "max_age_s": 600}}
    await rig.start(radar, mqtt={"url": broker.url}, zones={"top": TOP | {"occupied_when": gate}})
    await rig.service.logged(CONNECTED)
    rig.service.kill(signal.SIGTERM)
    await broker.publish("state", "standby")
    await broker.publish("gate", "ON", "OFF")
    rig.service.start()
    await rig.service.logged(CONNECTED, 2)
    await rig.boat.beats(2)
    assert "unknown" in (await rig.boat.sees("exposure.top", "alarm", sound=True))["message"]


async def test_a_blind_spell_is_a_silent_fault_that_the_page_s_button_ends(rig, broker):
    button = {"topic": "button", "equals": "single", "event": True}
    await rig.start(ALWAYS, mqtt={"url": broker.url}, zones={"top": TOP | {"occupied_when": button}})
    await eventually(lambda: '"watching"' in json.dumps(stored(rig)))
    broker.kill()
    await rig.boat.sees("fault.mqtt.default", "warn")
    await rig.boat.beats(BLIND_SPELL_S + 2)
    await broker.start()
    await eventually(lambda: "unseen" in rig.boat.notification("fault.sensor.top").get("message", ""))
    await rig.boat.sees("fault.sensor.top", "warn", sound=False)
    await rig.server.put(OCCUPIED, False)
    await rig.boat.sees("fault.sensor.top", "normal")
    await broker.publish("button", "single", "")
    await rig.boat.sees("exposure.top", "alarm", sound=True)


async def test_check_and_doctor_say_that_venus_os_needs_a_keep_alive(rig, broker, radsafe):
    relay = {"topic": "N/c0619ab1/system/0/Relay/0/State", "field": "value"}
    rig.configure(ALWAYS | {"powered": relay}, mqtt={"url": broker.url})
    for command in (["check"], ["doctor", "--state-dir", rig.service.folder, "--wait", 1]):
        _, output = await asyncio.to_thread(radsafe, *command, rig.service.config_file)
        assert all(words in " ".join(output.split()) for words in ("keep-alive", "Victron plugin"))
