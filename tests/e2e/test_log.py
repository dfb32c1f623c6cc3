import json
import resource

import aiohttp
import pytest

from tests.support.processes import eventually
from tests.support.timeline import FAR, INSIDE

ALWAYS = {"state": "always"}


@pytest.fixture
def logged(rig, radsafe):
    def read(kind="exposure"):
        status, output = radsafe("log", "--state-dir", rig.service.folder, "--json")
        return [each for each in json.loads(output) if each["kind"] == kind] if status == 0 else []

    return read


async def test_a_power_cut_mid_episode_loses_under_ten_seconds(rig, logged):
    rig.boat.place(INSIDE)
    await rig.start(ALWAYS)
    await rig.boat.beats(14)
    rig.service.kill()
    ran_for = rig.boat.latest["sensors.radsafe.heartbeat"]
    (episode,) = logged()
    assert ran_for - 10 <= episode["duration_s"] <= ran_for + 2
    assert (episode["finished"], episode["estimated_peak_percent"]) == (False, 400)

    rig.boat.place(FAR)
    rig.service.start()
    await eventually(lambda: logged("unmonitored"))
    assert logged()[0] == episode

    async def on_the_page():
        async with (
            aiohttp.ClientSession() as session,
            session.get(f"http://127.0.0.1:{rig.web_port}/api/status") as page,
        ):
            return any("400%" in each["detail"] for each in (await page.json())["episodes"])

    await eventually(on_the_page)


async def test_fixes_alone_write_nothing(rig):
    rig.boat.place(FAR)
    await rig.start(ALWAYS)
    await rig.boat.beats(2)
    before = {file: file.stat().st_mtime_ns for file in rig.service.folder.iterdir()}
    await rig.boat.beats(6)
    assert {file: file.stat().st_mtime_ns for file in rig.service.folder.iterdir()} == before


async def test_a_full_disk_is_a_fault_and_loses_nothing_once_there_is_room(rig, logged):
    await rig.start(ALWAYS)
    resource.prlimit(rig.service.process.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
    rig.boat.place(INSIDE)
    await rig.boat.sees("exposure.guest", "alarm", sound=True)
    await rig.boat.sees("fault.store.log", "warn", sound=False)
    rig.boat.place(FAR)
    await rig.boat.sees("exposure.guest", "normal")
    resource.prlimit(rig.service.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    await rig.boat.sees("fault.store.log", "normal")
    await eventually(lambda: [each["finished"] for each in logged()] == [True])


@pytest.mark.parametrize("offset", [0, 4096])
async def test_a_damaged_log_is_set_aside(rig, logged, offset):
    await rig.start(ALWAYS)
    await rig.boat.beats(2)
    file = rig.service.folder / "log.sqlite"
    damaged = file.read_bytes()[:offset].ljust(file.stat().st_size, b"\xa5")
    file.write_bytes(damaged)
    rig.boat.place(INSIDE)
    await rig.boat.sees("exposure.guest", "alarm", sound=True)
    await rig.boat.sees("fault.damaged.log", "warn")
    assert file.with_name("log.sqlite.damaged-1").read_bytes() == damaged
    assert logged()[0]["who"] == "guest"
