"""From `radsafe init` to an alarm, with no handbook; and mayara without its Signal K plugin."""

import asyncio
import signal

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.setup.first_file import prefill
from tests.support.mayara import Mayara
from tests.support.owner import Owner
from tests.support.processes import eventually
from tests.support.signalk import OLD
from tests.support.timeline import INSIDE
from tests.support.today import TODAY, walks_into_the_beam

STANDBY, TRANSMIT = {"power": 1, "timedIdle": "Off"}, {"power": 2, "timedIdle": "Off"}


@pytest.fixture
def version():
    """mayara's plugin does not run on it."""
    return OLD


@pytest.fixture
async def mayara(monkeypatch):
    mayara = Mayara(brand="Navico", model="HALO24")
    monkeypatch.setattr(prefill, "MAYARA_PORT", mayara.port)
    await mayara.start()
    yield mayara
    await mayara.stop()


@pytest.fixture
def init(rig, radsafe, mayara):
    async def run(*flags):
        file = rig.service.config_file
        given = ["--yes", "--force", "--url", rig.server.url, "--type", "sail", *flags]
        status, output = await asyncio.to_thread(radsafe, "init", file, *given)
        if status == 0:
            file.write_text(f"{file.read_text()}web: {{listen: '127.0.0.1:{rig.web_port}'}}\n")
        return status, " ".join(output.split())

    return run


async def test_each_of_today_s_domes_goes_from_init_to_an_alarm(rig, init):
    await rig.server.start()
    for name, metres in TODAY.items():
        status, output = await init("--model", name, "--length", 12, "--forward", 7, "--up", 9)
        assert (status, "cautious estimate" in output) == (0, True)
        rig.service.kill(signal.SIGTERM)
        rig.service.start()
        await walks_into_the_beam(rig.boat, metres)


async def test_init_offers_the_radar_that_mayara_has_found(rig, init, mayara):
    place = {"antennaHeight": 6.5, "antennaForward": 5.5, "antennaStarboard": -0.4}
    mayara.radars = {"navA": STANDBY | place, "navB": STANDBY}
    gps = {"sensors.gps.fromBow": 11, "sensors.gps.fromCenter": 0, "design.length": {"overall": 12}}
    rig.server.know([{"path": path, "value": value} for path, value in gps.items()])
    await rig.server.start()
    status, output = await init()
    assert (status, "add the others" in output) == (0, False), output
    config = load(rig.service.config_file)
    radar = config.radars["main"]
    assert (radar.model, radar.position.point) == ("Navico HALO24", (6.5, -0.4, 6.5))
    assert (config.mayara.url, config.uses_radar_api) == (mayara.url, True)
    assert "forward, starboard and up came from mayara" in rig.service.config_file.read_text()


async def test_a_place_that_mayara_cannot_give_is_asked_for(rig, init, mayara):
    await rig.server.start()
    mayara.radars = {"nav": STANDBY | {"antennaHeight": 0, "antennaForward": 5.5}, "fur": STANDBY}
    status, output = await init("--length", 12)
    assert status == 2
    for words in ("5.5 m forward of the GPS antenna", "Give --forward", "mayara has found nav and fur"):
        assert words in output
    for height in (0, 650, "high"):
        mayara.radars["nav"]["antennaHeight"] = height
        assert "Give --up" in (await init("--length", 12, "--forward", 7))[1]


async def test_the_state_and_the_interlock_through_mayara_itself(rig, mayara):
    rig.server.secure(allow_readonly=False)
    rig.configure({"state": {"radar_api": "auto"}, "interlock": "always"}, mayara={"url": mayara.url})
    mayara.radars = {"nav": dict(STANDBY)}
    await rig.server.start()
    rig.service.start()
    await rig.server.approve()
    await eventually(lambda: rig.boat.latest.get("sensors.radsafe.radars.main.state") == "standby")
    rig.boat.place(INSIDE)
    await rig.boat.sees("standby.guest", "alert")

    mayara.radars = {"nav": dict(TRANSMIT)}
    await rig.boat.sees("interlock.main", "warn", sound=True)
    await rig.boat.sees("exposure.guest", "normal")
    assert mayara.commands == [("nav", "power", 1)]
    assert "Authorization" not in mayara.headers

    await mayara.stop()
    assert "unknown" in (await rig.boat.sees("exposure.guest", "alarm", sound=True))["message"]
    assert "mayara" in (await rig.boat.sees("fault.radar.main", "warn"))["message"]
    await mayara.start()
    await rig.boat.sees("exposure.guest", "normal")


async def test_a_reload_follows_mayara_to_its_address(rig, mayara):
    mayara.radars = {"nav": STANDBY}
    await rig.start({"state": {"radar_api": "auto"}})
    await rig.boat.sees("fault.radar.main", "warn")
    rig.configure({"state": {"radar_api": "auto"}}, mayara={"url": mayara.url})
    rig.service.signal(signal.SIGHUP)
    await rig.boat.sees("fault.radar.main", "normal")


async def test_doctor_and_commission_ask_mayara_itself(rig, mayara, radsafe):
    async def doctor():
        flags = "--state-dir", rig.service.folder, "--wait", 2
        return await asyncio.to_thread(radsafe, "doctor", rig.service.config_file, *flags)

    async def switch(radars):
        mayara.radars = radars

    mayara.radars = {"nav": STANDBY}
    await rig.start({"state": {"radar_api": "nav"}}, mayara={"url": mayara.url})
    status, output = await doctor()
    assert (status, "PASS  mayara" in output, "standby, from: Radar API nav" in output) == (0, True, True)

    broker = rig.broker()
    await broker.start()
    owner = Owner(rig, broker, {})
    owner.provider = switch
    assert await owner.commission() == 0
    assert owner.results("PASS")[0].startswith("main radar's state in mayara")
    assert mayara.commands == []

    await mayara.stop()
    status, output = await doctor()
    assert (status, f"FAIL  mayara: cannot reach {mayara.url}" in output) == (1, True)
    await mayara.start()
