import aiohttp
import pytest

from tests.support.gateway import STATE, TEXT, Gateway
from tests.support.processes import eventually
from tests.support.timeline import FAR, INSIDE

ALWAYS = {"state": "always"}
PEOPLE = {"guest": {"name": "Søren"}}
MESSAGE = "Stop radar: Soren in beam at main radar"


@pytest.fixture
async def bus(rig):
    gateway = Gateway()
    rig.children.append(gateway)
    await gateway.start()
    rig.server.join_bus(gateway.port, createDevice=False)
    rig.boat.place(FAR)
    return gateway


def copies(rig):
    return [value for path, value in rig.boat.latest.items() if path.startswith("notifications.nmea.alarm")]


async def nothing_is_left(rig):
    await rig.boat.sees("exposure.guest", "normal")
    await rig.boat.beats(5)
    held = await rig.server.call("GET", "/signalk/v2/api/notifications")
    assert {
        each["path"]: each["value"]["state"] for each in held.values() if each["value"]["state"] != "normal"
    } == {}


async def test_direct_alerts_are_decoded_answered_and_ended(rig, bus):
    await rig.start(ALWAYS, nmea2000={"gateway": bus.url}, people=PEOPLE)
    await bus.carries(126996, modelId="radsafe radar monitor")
    assert (await bus.carries(60928))["deviceClass"] == "Safety systems"
    bus.send(59904, (126464).to_bytes(3, "little"))
    assert {"pgn": STATE} in (await bus.carries(126464, functionCode="Transmit PGN list"))["list"]

    rig.boat.place(INSIDE)
    first = await bus.carries(STATE, alertType="Alarm", alertState="Active", prio=2)
    await bus.carries(TEXT, alertId=first["alertId"], alertTextDescription=MESSAGE)
    await eventually(lambda: copies(rig))
    bus.answer(0)
    await rig.boat.sees("exposure.guest", "alarm", sound=False)
    await bus.carries(STATE, alertState="Acknowledged", acknowledgeStatus="Yes")
    await eventually(lambda: copies(rig)[0]["method"] == [])
    async with (
        aiohttp.ClientSession() as session,
        session.get(f"http://127.0.0.1:{rig.web_port}/api/status") as page,
    ):
        (shown,) = (await page.json())["notifications"]
    assert (shown["state"], shown["sounding"]) == ("alarm", False)

    rig.boat.place(FAR)
    await bus.carries(STATE, alertId=first["alertId"], alertState="Normal")
    await nothing_is_left(rig)

    bus.lines.clear()
    rig.boat.place(INSIDE)
    second = await bus.carries(STATE, alertId=first["alertId"], alertState="Active")
    assert second["alertOccurrenceNumber"] != first["alertOccurrenceNumber"]
    await rig.boat.beats()
    await rig.boat.sees("exposure.guest", "alarm", sound=True)
    # Someone at Freeboard may answer the server's copy rather than the original.
    await rig.server.call("POST", f"/signalk/v2/api/notifications/{copies(rig)[0]['id']}/acknowledge")
    await rig.boat.sees("exposure.guest", "alarm", sound=False)


async def test_a_bus_that_goes_is_a_fault_and_gets_the_alarm_when_it_returns(rig, bus):
    await rig.start(ALWAYS, nmea2000={"gateway": bus.url}, people=PEOPLE)
    await rig.service.logged("On the NMEA 2000 bus")
    bus.kill()
    rig.boat.place(INSIDE)
    await rig.boat.sees("fault.nmea2000", "warn", sound=True)
    await bus.start()
    await bus.carries(TEXT, alertTextDescription=MESSAGE)
    await rig.boat.sees("fault.nmea2000", "normal")
    await eventually(lambda: copies(rig))

    rig.service.kill()  # Its next run must still end the copy.
    rig.boat.place(FAR)
    rig.service.start()
    await nothing_is_left(rig)


async def test_alerts_through_the_server_s_plugin(rig, bus):
    plugin = rig.server.modules / "signalk-to-nmea2000"
    rig.server.add_plugin(plugin, "sk-to-nmea2000", {"NOTIFICATIONS": {"enabled": True}})
    await rig.start(ALWAYS, people=PEOPLE)
    await rig.boat.beats()
    rig.boat.place(INSIDE)
    alarm = await rig.boat.sees("exposure.guest", "alarm")
    await bus.carries(TEXT, alertId=alarm["alertId"], alertType="Alarm", alertTextDescription=MESSAGE)
    await bus.carries(STATE, alertId=alarm["alertId"], alertType="Alarm", alertState="Active")
    rig.boat.place(FAR)
    await nothing_is_left(rig)
