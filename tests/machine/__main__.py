"""The installer, the unit and SocketCAN, on a real Debian with systemd. Each step goes on from the last."""

import argparse
import asyncio
import json
import re
import shlex
import tempfile
import time
from pathlib import Path

from tests.machine.guest import Guest, pack
from tests.support.cable import frame
from tests.support.gateway import STATE, TEXT, Gateway
from tests.support.radars import Quantum

CONFIG = "/etc/radsafe/radsafe.yaml"
PAGE = "http://127.0.0.1:8090/api"
INIT = "radsafe init --force --yes --type sail --length 12 --model 'Navico 9174 4kW' --forward 7 --up 7.5"
ALARM = "Stop radar: someone aloft (keep-out)"
JOURNAL = "journalctl --boot --unit radsafe --output cat --no-pager"
SERVER = {
    "mdns": False,
    "ssl": True,
    "port": 3000,
    "sslport": 3443,
    "pipedProviders": [],
    "interfaces": dict.fromkeys(["appstore", "tcp", "nmea-tcp", "mfd_webapp"], False),
}


class Boat(Guest):
    async def set_up(self, clone):
        assert "NOT monitoring" in await self.run(f"/srv/{clone}/deploy/install.sh </dev/null")
        start = (await self.run(INIT)).rpartition("Start monitoring with: ")[2]
        await self.run(f"echo 'nmea2000: {{gateway: \"socketcan://can0\"}}' >>{CONFIG}; {start}")
        await self.until(f"curl -sf {PAGE}/status")

    async def mark(self, occupied):
        body = shlex.quote(json.dumps({"zone": "aloft"}))
        await self.run(f"curl -sSf --json {body} {PAGE}/{'occupy' if occupied else 'clear'}")

    async def shows(self, key, present=True):
        found = (
            f"curl -sf {PAGE}/status >/run/status && {'' if present else '!'} grep -q '\"{key}' /run/status"
        )
        await self.until(found)

    async def carries(self, pgn, **fields):
        """As canboatjs reads the CAN bus, from now on. Gives the frames."""
        bus = Gateway()
        for _ in range(30):
            dump = await self.run("timeout 6 candump -L can0 || [ $? = 124 ]")
            bus.lines += [
                f"12:00:00.000 R {identifier} {bytes.fromhex(data).hex(' ')}"
                for identifier, data in re.findall(r"(\w{8})#(\w+)", dump)
            ]
            if any(fields.items() <= each.items() for each in await bus.decoded(pgn)):
                return bus
        raise AssertionError(f"never on the bus: {fields}")

    async def alarms(self):
        return await self.carries(STATE, alertType="Alarm", alertState="Active")

    async def pid(self):
        return int(await self.run("systemctl show --value -p MainPID radsafe"))

    async def episodes(self):
        log = json.loads(await self.run("radsafe log --json"))
        return {each["start"] for each in log if each["kind"] == "exposure"}


async def install(boat):
    await boat.set_up("new")
    assert (await boat.run(f"ps -o user= -p {await boat.pid()}")).strip() == "radsafe"


async def raise_an_alarm_and_answer_it_on_the_can_bus(boat):
    await boat.mark(True)
    await boat.carries(TEXT, alertTextDescription=ALARM)
    bus = await boat.alarms()
    heard = len(bus.lines)
    bus.answer(0)
    for line in bus.lines[heard:]:
        identifier, *data = line.split()[2:]
        await boat.run(f"cansend can0 {identifier}#{''.join(data)}")
    await boat.carries(STATE, alertType="Alarm", alertState="Acknowledged")
    await boat.mark(False)
    await boat.shows("exposure", present=False)
    await boat.mark(True)


async def hear_a_radar_from_inside_the_sandbox(boat):
    frames = " ".join(frame(each).hex() for each in Quantum().datagrams())
    speak = (
        "import socket, sys, time; cable = socket.socket(socket.AF_PACKET, socket.SOCK_RAW); cable.bind(('far', 0))\n"
        "while True: [cable.send(bytes.fromhex(each)) for each in sys.argv[1:]]; time.sleep(1)"
    )
    await boat.run(f"cp -p {CONFIG} /run/kept; sed -i 's/state: always/state: {{network: auto}}/' {CONFIG}")
    await boat.run("systemctl reload radsafe; ip link add eth9 type veth peer name far")
    await boat.run("sysctl net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.eth9.rp_filter=0")
    await boat.run("ip link set eth9 up; ip link set far up")
    await boat.run(f"systemd-run --unit radar python3 -c {shlex.quote(speak)} {frames}")
    await boat.shows("standby.aloft")
    await boat.shows("fault.radar", present=False)
    await boat.run(f"systemctl stop radar; cp -p /run/kept {CONFIG}; systemctl reload radsafe")


async def take_the_bus_down_and_up(boat):
    await boat.alarms()  # By when the journal, which lags, has that alarm's lines.
    before = len((await boat.run(JOURNAL)).splitlines())
    await boat.run("ip link set can0 down")
    await boat.shows("fault.nmea2000")
    await boat.run("sleep 15")
    lines = (await boat.run(JOURNAL)).splitlines()[before:]
    assert ["fault.nmea2000" in line for line in lines] == [True], lines
    await boat.run("ip link set can0 up")
    await boat.alarms()
    await boat.shows("fault.nmea2000", present=False)


async def follow_the_doctor_s_fix_for_a_server_with_ssl_on(boat):
    await boat.run(
        "useradd --create-home pi; install -d -o pi /home/pi/.signalk; "
        f"echo '{json.dumps(SERVER)}' >/home/pi/.signalk/settings.json; "
        "systemd-run --unit signalk --uid pi /srv/node /srv/node_modules/signalk-server/bin/signalk-server"
    )
    await boat.until(f"{JOURNAL} | grep 'the server has SSL on'")
    said = " ".join((await boat.attempt(f"radsafe doctor {CONFIG} --wait 1"))[1].split())
    copy, section = re.search(r"(sudo install .*?) ; then set (signalk: {.*?})", said).groups()
    await boat.run(
        f"HOME=/home/pi; {copy}; sed -i 's|^signalk:.*|{section}|' {CONFIG}; systemctl reload radsafe"
    )
    await boat.until(held("exposure/aloft", "alarm"))


def held(key, state):
    route = f"https://localhost:3443/signalk/v1/api/vessels/self/notifications/radsafe/{key}/value"
    return f'curl -sf --cacert /etc/radsafe/ssl-cert.pem {route} | grep \'"state":"{state}"\''


async def hang_until_the_watchdog_restarts_it(boat):
    assert "Traceback" not in await boat.run(JOURNAL)
    # Under emulation, Python alone can take longer to start than the unit allows announce-stopped.
    drop_in = "/run/systemd/system/radsafe.service.d"
    await boat.run(f"mkdir {drop_in}; printf '[Service]\\nTimeoutStopSec=120' >{drop_in}/slow.conf")
    await boat.run("systemctl daemon-reload")
    hung = await boat.pid()
    await boat.run(f"kill -STOP {hung}")
    await boat.until(held("fault/stopped", "warn"))
    await boat.until(held("fault/stopped", "normal"))
    await boat.alarms()
    assert "Watchdog timeout" in await boat.run(JOURNAL)
    assert await boat.pid() != hung


async def cut_the_power_in_an_alarm(boat):
    await boat.mark(False)
    await boat.shows("exposure", present=False)
    await boat.run(
        "sync"
    )  # For this script's own edits. Whatever follows, the service must make safe itself.
    await boat.mark(True)
    await boat.alarms()
    before = await boat.episodes()
    boat.kill()
    await boat.boot()
    await boat.alarms()
    assert await boat.episodes() > before > set()
    assert "damaged" not in await boat.run("ls /var/lib/radsafe")


async def fill_the_disk(boat):
    await boat.mark(False)
    await boat.shows("exposure", present=False)
    await boat.run("cat /dev/zero >/fill || true; sync; cat /dev/zero >>/fill || true")
    await boat.mark(True)
    await boat.alarms()
    await boat.shows("fault.store")
    await boat.run("systemctl restart radsafe")
    await boat.until(f"curl -sf {PAGE}/status")
    await boat.mark(True)
    await boat.alarms()
    await boat.run("rm /fill")
    await boat.shows("fault.store", present=False)
    await boat.until("grep -q aloft /var/lib/radsafe/presence.json")
    assert "Traceback" not in await boat.run(JOURNAL)


async def change_the_system_s_python(boat):
    await boat.run("mv /opt/radsafe/venv/lib/python3.11 /opt/radsafe/venv/lib/python3.9")
    await boat.attempt("systemctl restart radsafe")
    await boat.until(f"{JOURNAL} | grep 'Python has changed'")
    await boat.run("mv /opt/radsafe/venv/lib/python3.9 /opt/radsafe/venv/lib/python3.11")
    await boat.alarms()


async def uninstall(boat):
    await boat.run("/srv/new/deploy/install.sh --uninstall")
    for gone in ("pgrep -f 'radsafe[ ]run'", "id radsafe", "ls /opt/radsafe", "systemctl cat radsafe"):
        assert (await boat.attempt(gone))[0], gone
    await boat.run(f"ls {CONFIG} /var/lib/radsafe/log.sqlite")


async def upgrade_from_the_last_release_in_an_alarm(boat):
    await boat.run("rm -r /etc/radsafe /var/lib/radsafe")
    await boat.set_up("release")
    await boat.mark(True)
    await boat.alarms()
    kept = f"radsafe pin; cat {CONFIG}"
    before, version, logged = await boat.run(kept), await boat.run("radsafe --version"), await boat.episodes()
    assert "Monitoring." in await boat.run("/srv/new/deploy/install.sh </dev/null")
    await boat.alarms()
    assert (await boat.run(kept), await boat.run("radsafe --version") != version) == (before, True)
    assert await boat.episodes() > logged > set()
    assert len((await boat.run("ls -d /opt/radsafe/venv.*")).split()) == 1


STEPS = [
    install,
    raise_an_alarm_and_answer_it_on_the_can_bus,
    hear_a_radar_from_inside_the_sandbox,
    take_the_bus_down_and_up,
    follow_the_doctor_s_fix_for_a_server_with_ssl_on,
    hang_until_the_watchdog_restarts_it,
    cut_the_power_in_an_alarm,
    fill_the_disk,
    change_the_system_s_python,
    uninstall,
    upgrade_from_the_last_release_in_an_alarm,
    uninstall,
]


async def main(folder):
    boat = Boat(folder)
    try:
        await boat.boot()
        for step in STEPS:
            started = time.monotonic()
            try:
                await step(boat)
            except AssertionError:
                print(await boat.run(f"{JOURNAL} --lines 60"))
                raise
            print(f"ok  {step.__name__} ({time.monotonic() - started:.0f} s)", flush=True)
    finally:
        boat.kill()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", help="the commit to upgrade from")
    with tempfile.TemporaryDirectory() as scratch:
        pack(Path(scratch), parser.parse_args().release)
        asyncio.run(main(Path(scratch)))
