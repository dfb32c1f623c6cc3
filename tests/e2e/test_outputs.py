import asyncio
import json
import re
import signal
import threading

import aiohttp
import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory, MockPin

from signalk_radsafe import gpio
from signalk_radsafe.monitor.alarms.annunciator import Notification
from tests.support.gateway import STATE, Gateway
from tests.support.inprocess import Running
from tests.support.processes import eventually
from tests.support.timeline import FAR, INSIDE

ALARM_TOPIC = "radsafe/alarms/exposure/guest"


class StickyPin(MockPin):
    free = threading.Event()

    def _set_state(self, value):
        self.free.wait()
        super()._set_state(value)


@pytest.fixture
def pin():
    Device.pin_factory = MockFactory(pin_class=StickyPin)
    StickyPin.free.set()
    yield Device.pin_factory.pin(17)
    StickyPin.free.set()


@pytest.fixture
async def everything(rig, pin):
    """A service with every output on."""
    broker, bus = rig.broker(), Gateway()
    rig.children.append(bus)
    await asyncio.gather(rig.server.start(), broker.start(), bus.start())
    sections = {
        "signalk": {"url": rig.server.url},
        "mqtt": {"url": broker.url},
        "nmea2000": {"gateway": bus.url},
    }
    async with Running(rig.folder / "state", gpio={"pin": 17}, **sections) as running:
        await rig.boat.beats(1)
        await eventually(lambda: bus.payloads(126996))
        yield running, broker, bus


async def retained(broker):
    found = {}
    async with broker.client() as client:
        await client.subscribe("#")
        await client.publish("end")
        async for message in client.messages:
            if message.topic.value == "end":
                return found
            found[message.topic.value] = message.payload.decode()
    return found


async def holds(broker, check):
    async def found():
        return check(held := await retained(broker)) and held

    return await eventually(found)


@pytest.mark.parametrize("stalled", ["signalk", "mqtt", "nmea2000", "gpio", "page", "disk"])
async def test_with_one_output_stalled_the_others_still_alarm(rig, everything, pin, stalled, monkeypatch):
    running, broker, bus = everything
    if stalled in ("signalk", "mqtt"):
        (rig.server if stalled == "signalk" else broker).signal(signal.SIGSTOP)
    elif stalled == "nmea2000":
        monkeypatch.setattr("nmea2000.ioclient.AsyncIOClient._send_impl", lambda *_: asyncio.Event().wait())
    elif stalled == "gpio":
        StickyPin.free.clear()
    elif stalled == "disk":
        disk = threading.Event()
        monkeypatch.setattr("os.fsync", lambda _: disk.wait(20))
    else:
        _, browser = await asyncio.open_connection("127.0.0.1", running.port)
        browser.transport.pause_reading()
        browser.write(b"GET /api/status HTTP/1.1\r\nHost: localhost\r\n\r\n" * 2000)

    async def on_the_page():
        async with aiohttp.ClientSession() as session, session.get(f"{running.url}/api/status") as response:
            return (await response.json())["summary"] == "alarm"

    checks = {
        "signalk": lambda: rig.boat.sees("exposure.guest", "alarm"),
        "mqtt": lambda: holds(broker, lambda held: ALARM_TOPIC in held),
        "nmea2000": lambda: eventually(lambda: any(each[0] & 15 == 2 for each in bus.payloads(STATE))),
        "gpio": lambda: eventually(lambda: sum(change.state for change in pin.states) >= 3),
        "page": lambda: eventually(on_the_page),
    }
    running.fix(INSIDE)
    await asyncio.gather(*(check() for name, check in checks.items() if name != stalled))
    if stalled == "disk":
        disk.set()


async def test_test_alarm_says_which_outputs_confirmed_and_clears(rig, everything, config_file, radsafe):
    running, broker, _ = everything
    file = config_file(json.dumps(running.settings))
    status, output = await asyncio.to_thread(radsafe, "test-alarm", file)
    assert (status, re.findall(r"delivered  (\w+)", output)) == (0, ["signalk", "nmea2000", "gpio", "mqtt"])
    assert "PASS" not in output
    await rig.boat.sees("test.alarm", "normal")
    assert rig.boat.states("test.alarm") == ["alarm", "normal"]
    broker.kill()
    status, output = await asyncio.to_thread(radsafe, "test-alarm", file)
    assert (status, re.findall(r"FAIL  (\w+)", output)) == (1, ["mqtt"])
    await running.stop()
    status, output = await asyncio.to_thread(radsafe, "test-alarm", file)
    assert (status, "Start the service" in output) == (1, True)


async def test_mqtt_status_discovery_last_will_and_leftovers(rig):
    broker, zone = rig.broker(), {"cylinder": {"forward": 9, "starboard": 0, "radius": 1, "up": [0, 2]}}
    await broker.start()
    await broker.publish("homeassistant/sensor/theirs/config", {"name": "theirs"}, retain=True)
    rig.boat.place(INSIDE)
    await rig.start({"state": "always"}, mqtt={"url": broker.url}, zones={"dörr": zone})
    held = await holds(
        broker, lambda held: ALARM_TOPIC in held and sum("/config" in topic for topic in held) == 6
    )
    held = await holds(broker, lambda held: json.loads(held["radsafe/status"])["status"] == "alarm")
    assert held["radsafe/availability"] == "online"
    for topic, payload in held.items():
        if "/radsafe_" in topic:
            assert re.fullmatch(r"homeassistant/\w+/[A-Za-z0-9_-]+/config", topic)
            assert {"unique_id", "device", "availability_topic", "state_topic"} <= json.loads(payload).keys()

    rig.service.kill()
    await holds(broker, lambda held: held["radsafe/availability"] == "offline")
    rig.boat.place(FAR)
    rig.configure({"state": "always"}, mqtt={"url": broker.url})
    rig.service.start()
    held = await holds(
        broker, lambda held: ALARM_TOPIC not in held and sum("/config" in topic for topic in held) == 5
    )
    assert "homeassistant/sensor/theirs/config" in held
    rig.service.kill(signal.SIGTERM)
    assert (await retained(broker))["radsafe/availability"] == "offline"


def test_the_buzzer_s_patterns():
    def playing(state, lamp=False, **more):
        return gpio.pattern([Notification(0, "key", state, "", **{"audible": True} | more)], lamp=lamp)

    assert gpio.ALARM != gpio.WARNING
    assert (playing("alarm"), playing("warn"), playing("warn", audible=False)) == (
        gpio.ALARM,
        gpio.WARNING,
        gpio.OFF,
    )
    assert (playing("alarm", response="silenced"), playing("alarm", True, response="silenced")) == (
        gpio.OFF,
        gpio.STEADY,
    )


async def test_the_buzzer_works_with_no_server_and_is_left_off(tmp_path, pin):
    async with Running(tmp_path, gpio={"pin": 17}) as running:
        running.fix(INSIDE)
        await eventually(lambda: pin.state)
    assert not pin.state
