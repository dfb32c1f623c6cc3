"""Running, watching and joining the monitor."""

import json
import os
import signal

import pytest

from tests.support.plugin import ID
from tests.support.processes import eventually, free_port
from tests.support.signalk import CURRENT, OLD
from tests.support.timeline import FAR, INSIDE, TOP

STATUS = "/signalk/v1/api/radsafe/status"


async def monitoring(plugin, **sections):
    plugin.enable()
    plugin.describe(**sections)
    await plugin.server.start()
    await plugin.rig.boat.beats(1)


@pytest.mark.parametrize("version", [CURRENT, OLD])
async def test_a_monitor_that_is_killed_or_hangs_is_a_fault_and_comes_back(rig, plugin):
    await monitoring(plugin)
    rig.boat.place(INSIDE)
    await rig.boat.sees("exposure.guest", "alarm", sound=True)

    hung = plugin.monitor
    os.kill(hung, signal.SIGSTOP)
    fault = await rig.boat.sees("fault.stopped", "warn", sound=True)
    await rig.server.call("POST", f"/signalk/v2/api/notifications/{fault['id']}/acknowledge")
    await rig.boat.sees("fault.stopped", "warn", sound=False)
    os.kill(hung, signal.SIGCONT)
    await rig.boat.sees("fault.stopped", "normal")

    os.kill(hung, signal.SIGSTOP)
    await rig.boat.sees("fault.stopped", "warn", sound=True)
    await plugin.says("Monitoring has stopped")
    await rig.boat.sees("fault.stopped", "normal", timeout=60)
    assert plugin.monitor != hung

    for _ in range(2):
        killed = plugin.monitor
        os.kill(killed, signal.SIGKILL)
        await eventually(lambda: plugin.processes("\0run\0") not in ([], [killed]))  # noqa: B023
        await rig.boat.beats(2)
    assert rig.boat.notification("fault.stopped")["state"] == "normal"
    assert "normal" not in rig.boat.states("exposure.guest")


async def test_a_hang_sounds_during_a_job_at_a_radar_that_is_off(rig, plugin):
    rig.boat.values["breaker"] = 0
    await monitoring(plugin, radar={"state": "always", "powered": {"path": "breaker"}}, zones={"top": TOP})
    await eventually(lambda: rig.boat.latest.get("sensors.radsafe.radars.main.state") == "off")
    await rig.server.put("sensors.radsafe.zones.top.occupied", True)
    await eventually(lambda: rig.boat.latest.get("sensors.radsafe.zones.top.occupied"))
    os.kill(plugin.monitor, signal.SIGSTOP)
    await rig.boat.sees("fault.stopped", "warn", sound=True)
    assert rig.boat.states("exposure.top") == []


async def test_nothing_outlives_the_plugin_or_a_killed_server(rig, plugin):
    await monitoring(plugin)
    settings = json.loads(plugin.folder.with_suffix(".json").read_text())
    hung = plugin.monitor
    os.kill(hung, signal.SIGSTOP)
    for _ in range(2):  # A double click on Save.
        await rig.server.call("POST", f"/plugins/{ID}/config", settings)
    await eventually(lambda: plugin.processes("\0run\0") not in ([], [hung]))
    await rig.boat.beats(3)
    await rig.boat.sees("fault.stopped", "normal")
    assert len(plugin.processes()) == 1
    await rig.server.call("POST", f"/plugins/{ID}/config", settings | {"enabled": False})
    await rig.boat.sees("fault.stopped", "warn")
    await eventually(lambda: not plugin.processes())
    await rig.server.call("POST", f"/plugins/{ID}/config", settings)
    await rig.boat.sees("fault.stopped", "normal")

    assert (await plugin.set_up("open"))[0] == 200
    os.kill(plugin.monitor, signal.SIGSTOP)
    assert len(plugin.processes()) == 2
    rig.server.kill()
    await eventually(lambda: not plugin.processes())


async def test_a_file_that_is_missing_or_refused_is_a_fault_until_it_is_mended(rig, plugin):
    plugin.enable()
    await rig.server.start()
    assert "Set up" in (await rig.boat.sees("fault.plugin", "warn"))["message"]
    plugin.file.write_text("radars: {}\nsecret: 1\n")
    assert "secret" not in await plugin.says("Check the radar monitor's file")
    assert "Unknown key 'secret'" in rig.server.log
    assert "secret" not in (await plugin.request("GET", STATUS))[1]
    await eventually(lambda: "file" in rig.boat.notification("fault.plugin")["message"])
    assert "secret" not in json.dumps(rig.boat.notification("fault.plugin"))
    plugin.describe()
    await plugin.says("Monitoring")
    await rig.boat.sees("fault.plugin", "normal")


async def test_it_joins_a_service_that_is_running_and_watches_it(rig, plugin):
    plugin.shorten()
    plugin.enable(installed=False)
    rig.boat.place(FAR)
    rig.configure({"state": "always"}, zones={"top": TOP})
    rig.service.start()
    await rig.server.start()
    await plugin.says("Joined")
    assert json.loads((await plugin.request("GET", STATUS))[1])["zones"][0]["id"] == "top"
    await rig.server.put("sensors.radsafe.press", {"action": "occupy", "zone": "top"})
    await rig.boat.sees("exposure.top", "alarm")
    assert (await plugin.set_up("open"))[0] == 409

    rig.service.kill()
    await rig.boat.sees("fault.stopped", "warn", sound=True)
    rig.service.start()
    await rig.boat.sees("fault.stopped", "normal")
    assert (plugin.processes(), list(plugin.folder.iterdir())) == ([], [])


async def test_a_second_monitor_that_is_started_later_is_a_fault(rig, plugin):
    await monitoring(plugin)
    rig.configure({"state": "always"})
    rig.service.start()
    await rig.boat.sees("fault.rival", "warn")
    rig.service.kill(signal.SIGTERM)
    for fault in ("rival", "stopped"):
        await rig.boat.sees(f"fault.{fault}", "normal")


async def test_on_a_server_with_ssl_on_the_form_makes_a_file_that_connects(rig, plugin):
    rig.server.use_ssl()
    plugin.enable()
    await rig.server.start()
    await rig.boat.sees("fault.plugin", "warn")
    answers = {"type": "sail", "length": "12", "model": "Navico 9174 4kW", "forward": "7", "up": "7.5"}
    _, form = await plugin.set_up("form", answers=answers)
    text = form["text"].replace(
        '#web: {listen: "0.0.0.0:8090"}', f"web: {{listen: '127.0.0.1:{rig.web_port}'}}"
    )
    assert (await plugin.set_up("save", text=text, revision=""))[0] == 200
    await rig.boat.beats()


async def test_with_no_file_it_joins_a_latecomer_and_a_blanked_heartbeat_is_no_heartbeat(rig, plugin):
    plugin.enable(url=f"http://127.0.0.1:{free_port()}")
    await rig.server.start()
    await rig.boat.sees("fault.plugin", "warn")
    rig.configure({"state": "always"})
    rig.service.start()
    await plugin.says("Joined")
    await rig.boat.sees("fault.plugin", "normal")
    assert "web.listen" in (await plugin.request("GET", STATUS))[1]
    rig.service.kill()
    rig.boat.values["sensors.radsafe.heartbeat"] = None
    await rig.boat.sees("fault.stopped", "warn")


async def test_a_text_that_lacks_an_occupied_zone_is_not_saved(rig, plugin):
    await monitoring(plugin, zones={"top": TOP})
    await rig.server.put("sensors.radsafe.zones.top.occupied", True)
    memory = plugin.folder / "presence.json"
    await eventually(lambda: memory.exists() and "top" in memory.read_text())
    _, file = await plugin.set_up("open")
    status, answer = await plugin.set_up("save", **file | {"text": file["text"].replace("top", "roof")})
    assert (status, "Mark it clear" in answer["error"], plugin.file.read_text()) == (409, True, file["text"])


async def test_on_a_socket_from_systemd_the_form_finds_the_server(rig, plugin):
    server = rig.server
    del server.settings["port"]
    server.environment |= {"LISTEN_FDS": "1", "EXTERNALPORT": str(server.port)}
    spawn, activate = server.spawn, ["systemd-socket-activate", f"--listen=127.0.0.1:{server.port}"]
    server.spawn = lambda *command: spawn(
        *activate, *(f"--setenv={name}" for name in server.environment), *command
    )
    server.know([{"path": "", "value": {"name": "Pelican"}}])
    plugin.enable()
    await server.start()
    await rig.boat.sees("fault.plugin", "warn")
    assert (await plugin.set_up("form"))[1]["known"] == {"name": "Pelican"}
