import json
import resource
import signal

import aiohttp
import pytest

from tests.support.processes import eventually
from tests.support.timeline import FAR, INSIDE, TOP

ALWAYS = {"state": "always"}


@pytest.fixture
def logged(rig, radsafe):
    def read(kind="exposure"):
        status, output = radsafe("log", "--state-dir", rig.service.folder, "--json")
        return [each for each in json.loads(output) if each["kind"] == kind] if status == 0 else []

    return read


async def nothing_is_left_to_write(rig):
    """A start is logged as a moment of being unable to tell. Reading the log writes whatever waits."""
    await rig.boat.beats(2)
    await eventually(lambda: rig.boat.latest.get("sensors.radsafe.status") == "clear")

    async def is_written():
        url = f"http://127.0.0.1:{rig.web_port}/api/log?kinds=cannot tell"
        async with aiohttp.request("GET", url) as response:
            return not any("or more" in each["heading"] for each in (await response.json())["entries"])

    await eventually(is_written)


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
    await nothing_is_left_to_write(rig)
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
    await nothing_is_left_to_write(rig)
    file = rig.service.folder / "log.sqlite"
    damaged = file.read_bytes()[:offset].ljust(file.stat().st_size, b"\xa5")
    file.write_bytes(damaged)
    rig.boat.place(INSIDE)
    await rig.boat.sees("exposure.guest", "alarm", sound=True)
    await rig.boat.sees("fault.damaged.log", "warn")
    assert file.with_name("log.sqlite.damaged-1").read_bytes() == damaged
    assert logged()[0]["who"] == "guest"


async def test_the_word_that_the_radar_is_off_is_put_refused_kept_ended_and_logged(rig, logged):
    isolated, zones = "sensors.radsafe.radars.main.isolated", {"top": TOP}
    await rig.start(ALWAYS | {"powered": {"path": "breaker", "max_age_s": 1}}, zones=zones)
    await rig.server.put("sensors.radsafe.zones.top.occupied", True)

    async def give():
        await rig.server.put(isolated, True)
        await rig.boat.sees("exposure.top", "normal")
        await rig.boat.sees("standby.top", "alert", sound=False)
        await eventually(lambda: rig.boat.latest.get(isolated))

    await give()
    rig.service.signal(signal.SIGHUP)
    await rig.service.logged("Reloaded")
    await rig.boat.beats(2)
    assert rig.boat.latest[isolated] is True
    await rig.server.put(isolated, False)
    await rig.boat.sees("exposure.top", "alarm", sound=True)
    await give()
    rig.boat.values["breaker"] = 1
    await rig.boat.sees("exposure.top", "alarm", sound=True)
    request = await rig.server.put(isolated, True)

    async def refused():
        answer = await rig.server.call("GET", request["href"])
        return answer["statusCode"] == 409 and "breaker shows that it has power" in answer["message"]

    await eventually(refused)
    rig.boat.values.clear()
    await rig.boat.sees("fault.radar.main", "warn")
    await give()
    await eventually(lambda: len(logged("isolated")) == 3)
    assert (len(logged("isolated")), len(logged("isolation refused"))) == (3, 1)
    endings = [each["message"] for each in logged("isolation ended")]
    assert all(why in each for why, each in zip(("withdrawn", "life"), endings, strict=True))


async def test_a_fault_is_in_an_owner_s_words_and_the_log_has_the_error(rig, logged):
    broker = rig.broker()
    await rig.start(ALWAYS, mqtt={"url": broker.url}, zones={"top": TOP | {"occupied_when": {"topic": "x"}}})
    for key in ("fault.mqtt.default", "fault.output.mqtt"):
        assert (await rig.boat.sees(key, "warn"))["fix"].endswith(": nothing is listening there.")
    await eventually(lambda: any("Errno 111" in each["message"] for each in logged("fault")))
    assert "Errno 111" in rig.service.log
