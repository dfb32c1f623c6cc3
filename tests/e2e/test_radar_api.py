import signal

import pytest

from signalk_radsafe.signalk.radar_client import RADARS
from tests.support.processes import eventually
from tests.support.signalk import SERVERS
from tests.support.timeline import INSIDE

STANDBY, TRANSMIT = {"power": 1}, {"power": 2}


@pytest.fixture
def provider(rig):
    rig.server.add_plugin(SERVERS / "radar-provider", "radar-provider")
    return lambda **changes: rig.server.call("POST", "/plugins/radar-provider/rig", changes)


async def start_in_standby(rig, provider, **radar):
    await rig.start({"state": {"radar_api": "auto"}} | radar)
    await provider(radars={"navA": STANDBY, "navB": STANDBY})
    await eventually(lambda: rig.boat.latest.get("sensors.radsafe.radars.main.state") == "standby")
    rig.boat.place(INSIDE)
    await rig.boat.sees("standby.guest", "alert")


async def test_every_way_that_a_provider_can_fail(rig, provider):
    await start_in_standby(rig, provider, state={"radar_api": "navA"})
    healthy = {"radars": {"navA": STANDBY, "navB": STANDBY}, "hangs": False, "deltas": True}
    for changes, words in [
        ({"radars": {"navA": STANDBY, "navB": TRANSMIT}}, "in beam"),
        ({"radars": {"navA": TRANSMIT, "navB": STANDBY}, "deltas": False}, "in beam"),
        ({"radars": {"navA": STANDBY | {"timedIdle": 1}, "navB": STANDBY}}, "in beam"),
        ({"hangs": True}, "unknown"),
        ({"radars": {}}, "unknown"),
        ({"radars": {"renamed": STANDBY}}, "unknown"),
    ]:
        await provider(**healthy)
        await rig.boat.sees("standby.guest", "alert")
        await provider(**changes)
        await rig.boat.sees("standby.guest", "normal")
        assert words in (await rig.boat.sees("exposure.guest", "alarm", sound=True))["message"]
    await eventually(lambda: "renamed" in rig.boat.notification("fault.radar.main").get("message", ""))
    assert (await provider())["commands"] == []


async def test_off_straight_after_transmit_keeps_the_alarm(rig, provider):
    await start_in_standby(rig, provider)
    await provider(radars={"navA": TRANSMIT, "navB": STANDBY})
    await rig.boat.sees("exposure.guest", "alarm")
    await provider(radars={"navA": {"power": 0}, "navB": {"power": 0}})
    await rig.boat.sees("fault.radar.main", "warn", sound=True)
    assert rig.boat.notification("exposure.guest")["state"] == "alarm"


async def test_the_interlock_stops_the_radar_and_says_when_it_cannot(rig, provider):
    await start_in_standby(rig, provider, interlock="always")
    await provider(radars={"navA": TRANSMIT, "navB": TRANSMIT})
    assert "guest" in (await rig.boat.sees("interlock.main", "warn", sound=True))["message"]
    await rig.boat.sees("exposure.guest", "normal")
    assert (await provider())["commands"] == [["navA", "power", 1], ["navB", "power", 1]]

    await provider(radars={"navB": {"power": 0}, "navA": TRANSMIT}, obeys=False, commands=[])
    await rig.boat.sees("fault.interlock.main", "warn", sound=True)
    assert (await provider())["commands"] == [["navA", "power", 1]] * 3


async def test_the_interlock_never_restarts_a_dual_range_furuno(rig, provider):
    await start_in_standby(rig, provider, interlock="always")
    await provider(radars={"navA": TRANSMIT, "navB": TRANSMIT}, furuno=True)
    await rig.boat.sees("interlock.main", "warn")
    await rig.boat.beats(3)
    after = await provider()
    assert {tuple(command) for command in after["commands"]} == {("navA", "power", 1)}
    assert after["radars"] == {"navA": STANDBY, "navB": STANDBY}

    # The stand-in does have the trap.
    rig.service.kill()
    await provider(radars={"navA": TRANSMIT, "navB": TRANSMIT}, commands=[])
    await rig.server.call("PUT", f"{RADARS}/navB/controls/power", {"value": 1})

    async def restarted():
        return ["navA", "power", 2] in (await provider())["commands"]

    await eventually(restarted)


async def test_stopping_is_announced_and_the_next_start_ends_that(rig):
    await rig.start({"state": "always"})
    assert rig.service.kill(signal.SIGTERM) == 0
    assert "monitoring has stopped" in (await rig.boat.sees("fault.stopped", "warn"))["message"]
    rig.service.start()
    await rig.boat.sees("fault.stopped", "normal")
