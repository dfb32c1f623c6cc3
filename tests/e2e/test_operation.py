"""Running under systemd: readiness, the watchdog, reloading, crashes, and the doctor."""

import asyncio
import json
import re
import signal
import socket
import subprocess
from pathlib import Path

import pytest

from tests.support.gateway import Gateway
from tests.support.processes import eventually, free_port
from tests.support.signalk import SERVERS
from tests.support.timeline import FAR, INSIDE, STATE, TOP, message

ALWAYS = {"state": "always"}
UNIT = Path(__file__).parents[2] / "deploy/radsafe.service"


@pytest.fixture
def command(rig, radsafe):
    return lambda name, *flags: asyncio.to_thread(
        radsafe, name, rig.service.config_file, "--state-dir", rig.service.folder, *flags
    )


async def test_systemd_is_told_of_readiness_life_and_stopping(rig):
    name = f"radsafe-test-{free_port()}"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(f"\0{name}")
        systemd.settimeout(30)
        rig.configure()
        rig.service.start(NOTIFY_SOCKET=f"@{name}", WATCHDOG_USEC="2000000")
        assert [systemd.recv(99) for _ in range(3)] == [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"]
        rig.service.kill(signal.SIGTERM)
        while (last := systemd.recv(99)) == b"WATCHDOG=1":
            pass
        assert last == b"STOPPING=1"


def test_the_unit_is_valid(tmp_path):
    unit = tmp_path / UNIT.name
    unit.write_text(UNIT.read_text().replace("/opt/radsafe/venv/bin/radsafe", "/bin/true"))
    verified = subprocess.run(["systemd-analyze", "verify", "--man=no", unit], capture_output=True, text=True)
    assert (verified.returncode, "radsafe" in verified.stderr) == (0, False), verified.stderr


async def test_a_crash_is_announced_on_a_secured_server_even_with_a_broken_file(rig, command):
    rig.server.secure(allow_readonly=False)
    rig.configure(ALWAYS)
    await rig.server.start()
    status, output = await command("doctor", "--wait", 1)
    assert (status, "FAIL  Writes" in output) == (1, True)
    rig.boat.place(INSIDE)
    rig.service.start()
    await rig.server.approve()
    await rig.boat.sees("exposure.guest", "alarm")
    await rig.boat.beats()
    assert (await command("doctor", "--wait", 1))[0] == 0

    rig.service.kill()
    rig.service.config_file.write_text("radars: [")
    assert (await command("announce-stopped"))[0] == 0
    await rig.boat.sees("fault.stopped", "warn", sound=True)
    rig.configure(ALWAYS)
    rig.service.start()
    await rig.boat.sees("fault.stopped", "normal")


async def test_a_reload_keeps_alarms_and_a_bad_file_changes_nothing(rig):
    boat = rig.boat
    boat.place(INSIDE)
    boat.place(5, who="other")
    await rig.start(ALWAYS)
    alarm = await boat.sees("exposure.guest", "alarm")
    await rig.server.call("POST", f"/signalk/v2/api/notifications/{alarm['id']}/acknowledge")
    await rig.service.logged("acknowledged exposure.guest")

    rig.configure(ALWAYS | {"safe_distance": {"at_10": -6}})
    rig.service.signal(signal.SIGHUP)
    assert "negative" in (await boat.sees("fault.config", "warn"))["fix"]

    wider = ALWAYS | {"safe_distance": {"at_10": 6}}
    rig.configure(wider, nmea2000={"gateway": f"ydraw://127.0.0.1:{free_port()}"})
    rig.service.signal(signal.SIGHUP)
    await boat.sees("exposure.other", "alarm", sound=True)
    await boat.sees("fault.config", "normal")
    await boat.sees("fault.nmea2000", "warn")

    rig.configure(wider, zones={"top": TOP | {"occupied_when": {"path": "motion"}}})
    rig.service.signal(signal.SIGHUP)
    await boat.sees("fault.nmea2000", "normal")
    boat.values["motion"] = True
    await boat.sees("exposure.top", "alarm")
    rig.configure(wider, zones={"renamed": TOP})
    rig.service.signal(signal.SIGHUP)
    assert "top is occupied" in (await boat.sees("fault.config", "warn"))["fix"]
    assert boat.states("exposure.top") == ["alarm"]
    assert set(boat.states("exposure.guest")) == {"alarm"}
    assert boat.notification("exposure.guest")["method"] == []
    boat.place(FAR)
    await boat.sees("exposure.guest", "normal")


async def test_the_doctor_passes_what_works_and_gives_a_fix_for_what_does_not(rig, command):
    broker, bus = rig.broker(), Gateway()
    rig.children.append(bus)
    sensors = [{"topic": "gate", "field": "contact", "equals": False}]
    rig.configure(
        mqtt={"url": broker.url},
        nmea2000={"gateway": bus.url},
        zones={"top": TOP | {"name": "Hardtop", "occupied_when": sensors}},
        people={"guest": {}},
        units="feet",
    )
    status, output = await command("doctor", "--wait", 1)
    failed = re.findall(r"FAIL  (.*?): .*\n +Fix: .", output)
    assert (status, failed) == (
        1,
        [
            "Signal K",
            "main radar",
            "main radar's state",
            "Hardtop's sensor",
            "guest",
            "Broker default",
            "NMEA 2000",
        ],
    )

    rig.server.add_plugin(rig.server.modules / "signalk-to-nmea2000", "sk-to-nmea2000")
    await asyncio.gather(rig.server.start(), broker.start(), bus.start())
    await broker.publish("gate", {"contact": True, "key": "s3cr3t"}, retain=True)
    rig.boat.values[STATE] = "transmit"
    rig.boat.place(INSIDE)
    await eventually(lambda: rig.boat.socket)
    status, output = await command("doctor", "--wait", 3)
    assert status == 0, output
    assert all(
        words in output
        for words in (f"transmit, from: {STATE}", "gate reads false", "forward 4.9 ft", "both routes")
    )
    assert "s3cr3t" not in output
    assert (bus.payloads(126996), rig.boat.states("exposure.guest")) == ([], []), (
        "it acted like a second service"
    )


async def test_init_takes_what_the_server_knows(rig, radsafe):
    design = {"design.length": {"overall": 11.5}, "design.beam": 3.7, "design.aisShipType": {"id": 36}}
    (rig.server.folder / "baseDeltas.json").write_text(
        json.dumps([message(design | {"": {"name": "Kittiwake"}})])
    )
    rig.server.add_plugin(SERVERS / "radar-provider", "radar-provider")
    await rig.server.start()
    await rig.server.call("POST", "/plugins/radar-provider/rig", {"radars": {"nav": {"power": 1}}})
    file = rig.folder / "new.yaml"
    flags = f"--yes --url {rig.server.url} --model navicobr24 --forward 6 --up 7".split()
    status, output = await asyncio.to_thread(radsafe, "init", file, *flags)
    assert status == 0, output
    assert all(
        words in file.read_text()
        for words in ("Kittiwake", "length_m: 11.50, beam_m: 3.70", "radar_api", "aloft")
    )


async def test_a_reload_reads_an_edited_sensor_afresh(rig):
    broker, sensor = rig.broker(), {"topic": "gate", "field": "contact"}
    await broker.start()
    await broker.publish("gate", {"contact": False}, retain=True)
    await rig.start(ALWAYS, mqtt={"url": broker.url}, zones={"top": TOP | {"occupied_when": sensor}})
    await rig.service.logged("Connected to the MQTT broker")
    rig.configure(
        ALWAYS, mqtt={"url": broker.url}, zones={"top": TOP | {"occupied_when": sensor | {"equals": False}}}
    )
    rig.service.signal(signal.SIGHUP)
    await rig.boat.sees("exposure.top", "alarm")
