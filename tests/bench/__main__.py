"""Measures the service against a real server, beside a relay that computes nothing. Exits 1 on a missed target."""

import asyncio
import contextlib
import itertools
import json
import os
import platform
import random
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

import aiohttp
from websockets.asyncio.client import connect

from tests.bench import traffic, year
from tests.support import namespace
from tests.support.cable import Cable
from tests.support.gateway import Gateway
from tests.support.processes import Child
from tests.support.rig import Rig
from tests.support.signalk import SERVERS
from tests.support.timeline import STATE, message

TRIALS = 500
STEADY_S = 20
RADAR = {"vertical_beamwidth_deg": 25, "state": {"path": STATE, "max_age_s": 3600}}
ZONES = {"hardtop": {"box": {"forward": [-2, 3], "starboard": [-1.2, 1.2], "up": [2.8, 4.8]}}}
ANSWERS = {STATE: "notifications.radsafe.exposure.p0", "relay.state": "notifications.relay"}


class Bench:
    def __init__(self, rig):
        self.rig = rig
        self.url = f"ws://127.0.0.1:{rig.server.port}/signalk/v1/stream?subscribe=none"
        self.rng = random.Random(1)

    @contextlib.contextmanager
    def running(self, module, *arguments):
        child = Child(self.rig.folder, module)
        child.spawn(sys.executable, "-m", f"tests.bench.{module}", self.url, *arguments)
        try:
            yield child
        finally:
            child.kill()

    async def latencies(self, trials):
        """Milliseconds from a transmit delta to its alarm, for the service and the relay, taking turns."""
        found = {path: [] for path in ANSWERS}
        async with connect(self.url, compression=None, proxy=None) as socket:
            await socket.send(
                json.dumps({"context": "vessels.self", "subscribe": [{"path": p} for p in ANSWERS.values()]})
            )

            async def exchange(path, state, answer):
                text = json.dumps(message({path: state}, **{"$source": "bench"}))
                await asyncio.sleep(self.rng.uniform(0.01, 0.03))
                started = time.perf_counter()
                await socket.send(text)
                while not (
                    f'"{ANSWERS[path]}"' in (heard := await socket.recv()) and f'"state":"{answer}"' in heard
                ):
                    pass
                return (time.perf_counter() - started) * 1000

            for path in ANSWERS:
                await socket.send(json.dumps(message({path: "standby"}, **{"$source": "bench"})))
            with contextlib.suppress(TimeoutError):
                while await asyncio.wait_for(socket.recv(), 1):
                    pass
            for _ in range(trials):
                for path in ANSWERS:
                    found[path].append(await exchange(path, "transmit", "alarm"))
                    await exchange(path, "standby", "normal")
        return found.values()

    async def cpu(self, *others):
        """The share of a core that the service and others use, with the radar transmitting."""
        async with connect(self.url, proxy=None) as socket:
            await socket.send(json.dumps(message({STATE: "transmit"}, **{"$source": "bench"})))
            await asyncio.sleep(3)
        return await shares(self.rig.service, *others)

    async def cpu_at_the_dock(self):
        """With the radar in standby on the Radar API and nobody aboard: the service, and a bare poller."""
        rig = self.rig
        await self.start_afresh()
        await rig.server.call("POST", "/plugins/radar-provider/rig", {"radars": {"nav": {"power": 1}}})
        rig.configure(RADAR | {"state": {"radar_api": "auto"}}, zones=ZONES)
        rig.service.start()
        with self.running("poller") as poller:
            await asyncio.sleep(10)
            found = await shares(rig.service, poller)
        assert (
            await rig.server.call("GET", "/signalk/v1/api/vessels/self/sensors/radsafe/status/value")
            == '"clear"'
        )
        return found

    async def cost_of_listening(self, cable):
        """CPU and memory for each case of what is on the cable."""
        rig, found = self.rig, {}
        cases = {
            "no radar": ("always", None),
            "silent": ({"network": "auto"}, None),
            "Quantum": ({"network": "auto"}, traffic.of_a_quantum),
            "Garmin": ({"network": "auto"}, traffic.of_a_garmin),
        }
        for name, (state, sends) in cases.items():
            await self.start_afresh()
            rig.configure(RADAR | {"state": state}, zones=ZONES)
            rig.service.start()
            with traffic.playing(cable, sends() if sends else []):
                await asyncio.sleep(10)
                (cpu,) = await shares(rig.service)
                async with aiohttp.request("GET", f"http://127.0.0.1:{rig.web_port}/api/status") as response:
                    shown = (await response.json())["radars"][0]["state"]
            assert shown == ("transmit" if sends else "assumed"), (name, shown)
            found[name] = cpu * 100, rig.service.resident_mb
        return found

    async def cost_of_reading_the_log(self):
        """Seconds for the slowest page and statement of a year, and the slowest alarms while they are read."""
        rig, slowest = self.rig, {"log": 0, "log?page=2000": 0, "log/statement": 0, "log/entries.csv": 0}
        await self.start_afresh()
        year.fill(rig.service.folder / "log.sqlite")
        rig.configure(RADAR, zones=ZONES)
        rig.service.start()

        async def read():
            for route in itertools.cycle(slowest):
                started = time.perf_counter()
                async with aiohttp.request("GET", f"http://127.0.0.1:{rig.web_port}/api/{route}") as response:
                    assert response.ok
                    async for _ in response.content.iter_any():
                        pass
                slowest[route] = max(slowest[route], time.perf_counter() - started)

        with self.running("relay"), self.running("tags", 20):
            await asyncio.sleep(10)
            reader = asyncio.create_task(read())
            ours, relay = await self.latencies(150)
            assert all(slowest.values()) and not reader.done()
            reader.cancel()
        return max(slowest["log"], slowest["log?page=2000"]), slowest["log/statement"], max(ours), max(relay)

    async def start_afresh(self):
        """So that the server and the service forget everyone."""
        self.rig.service.kill()
        self.rig.server.kill()
        shutil.rmtree(self.rig.service.folder)
        await self.rig.server.start()

    async def memory_with_every_output(self):
        rig, bus, broker = self.rig, Gateway(), self.rig.broker()
        rig.children.append(bus)
        await asyncio.gather(bus.start(), broker.start())
        web = {
            "listen": f"127.0.0.1:{rig.web_port}",
            "tiles": {"address": "127.0.0.1", "navico": True, "garmin": True},
        }
        rig.configure(
            RADAR,
            zones=ZONES,
            web=web,
            mqtt={"url": broker.url},
            nmea2000={"gateway": bus.url},
            gpio={"pin": 17},
        )
        rig.service.start(GPIOZERO_PIN_FACTORY="mock")
        await rig.service.logged("On the NMEA 2000 bus")
        async with aiohttp.ClientSession() as page, connect(self.url, proxy=None) as socket:
            await socket.send(json.dumps(message({STATE: "transmit"})))
            for _ in range(int(STEADY_S / 0.4)):
                async with page.get(f"http://127.0.0.1:{rig.web_port}/api/status") as response:
                    shown = await response.json()
                await asyncio.sleep(0.4)
        assert (keys := [each["key"] for each in shown["notifications"]]) == ["exposure.p0"], keys[:5]
        return rig.service.resident_mb


async def shares(*children):
    before = [child.cpu_s for child in children]
    await asyncio.sleep(STEADY_S)
    return [(child.cpu_s - start) / STEADY_S for child, start in zip(children, before, strict=True)]


def p99(values):
    return statistics.quantiles(values, n=100)[98]


async def measure(rig, cable):
    bench = Bench(rig)
    rig.server.add_plugin(SERVERS / "radar-provider", "radar-provider")
    await rig.start(RADAR, zones=ZONES)
    await rig.boat.close()
    with bench.running("relay"):
        with bench.running("tags", 20):
            with bench.running("bare") as bare:
                cpu, server_cpu, bare_cpu = await bench.cpu(rig.server, bare)
            ours, relay = await bench.latencies(TRIALS)
            memory = rig.service.resident_mb
        with bench.running("tags", 200):
            (crowd_cpu,) = await bench.cpu()
            crowd, crowd_relay = await bench.latencies(50)
    dock_cpu, poller_cpu = await bench.cpu_at_the_dock()
    listening = await bench.cost_of_listening(cable)
    await bench.start_afresh()
    with bench.running("tags", 20):
        full_memory = await bench.memory_with_every_output()
    page_s, statement_s, beside_the_log, relay_beside_it = await bench.cost_of_reading_the_log()
    median = statistics.median
    base_cpu, base_mb = listening["no radar"]
    return [
        ("Transmit to alarm, median (ms)", median(ours), median(relay), "relay", 1.2),
        ("Transmit to alarm, 99th percentile (ms)", p99(ours), p99(relay), "relay", 3),
        ("Resident memory (MB)", memory, 64, "limit", 1),
        ("Resident memory, every output on (MB)", full_memory, 80, "limit", 1),
        ("CPU (% of a core)", cpu * 100, server_cpu * 100, "server", 1),
        ("CPU (% of a core)", cpu * 100, bare_cpu * 100, "bare client", 2),
        ("CPU at the dock (% of a core)", dock_cpu * 100, poller_cpu * 100, "bare poller", 2),
        ("CPU with a silent cable (% of a core)", listening["silent"][0], dock_cpu * 100, "with mayara", 1),
        *(
            row
            for name in ("Quantum", "Garmin")
            for row in (
                (f"CPU added by a {name} (% of a core)", listening[name][0] - base_cpu, 2, "limit", 1),
                (f"Memory added by a {name} (MB)", listening[name][1] - base_mb, 1, "limit", 1),
            )
        ),
        ("CPU for each fix at 200 tags (µs)", crowd_cpu / 2000 * 1e6, cpu / 200 * 1e6, "at 20", 1.3),
        # A backlog would keep the alarm waiting behind at least a round of fixes.
        ("Slowest alarm at 200 tags (ms)", max(crowd), max(crowd_relay) + 100, "relay + 100", 1),
        ("A page of a year's log (s)", page_s, 1, "limit", 1),
        ("The statement of a year (s)", statement_s, 1, "limit", 1),
        ("Slowest alarm while they are read (ms)", beside_the_log, relay_beside_it + 100, "relay + 100", 1),
    ]


async def main(cable):
    with tempfile.TemporaryDirectory() as folder:
        rig = Rig(Path(folder))
        try:
            rows = await measure(rig, cable)
        finally:
            await rig.close()
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name, ours, other, against, most in rows:
        verdict = "ok" if ours <= other * most else "MISSED"
        print(
            f"{name:42}{ours:8.2f}  {against:>12} {other:7.2f}  {ours / other:5.2f}x (at most {most}x)  {verdict}"
        )
    return any(ours > other * most for _, ours, other, _, most in rows)


with namespace.of_its_own(), Cable() as plugged_in:
    sys.exit(asyncio.run(main(plugged_in)))
