"""The boat, and all that is done to it."""

import asyncio
import contextlib
import json
import random
import resource
import signal
from collections import Counter
from pathlib import Path

import aiohttp
from websockets.exceptions import WebSocketException

from tests.soak.judge import Judge
from tests.soak.outputs import MqttSide, Plotter
from tests.soak.world import DECK, OFF, STANDBY, TRANSMIT, Climber, Radar, Resident, Walker
from tests.support.processes import eventually, listening
from tests.support.signalk import SERVERS
from tests.support.timeline import message

FAKETIME = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"))
RUBBISH = [
    "",
    "{",
    "nan",
    "[" * 50 + "]" * 50,
    json.dumps("x" * 300_000),
    "null",
    "[1, 2]",
    '{"x": NaN, "y": 0, "z": 0}',
    '{"x": 0, "y": 0, "z": 0}',
]


FAULTS = [
    *((kind, part) for kind in ("kill", "restart", "freeze") for part in ("server", "broker", "service")),
    *((kind, "bus") for kind in ("kill", "freeze")),
    *(("rubbish", part) for part in ("server", "broker")),
    *(("word", part) for part in ("true", "false")),
    ("clock", "jump"),
    ("reload", "service"),
    ("standby", "radar"),
    ("hang", "radar"),
    ("fill", "disk"),
]
PEOPLE = {"walker": Walker, "runner": Walker, "stroller": Walker, "climber": Climber, "resident": Resident}


class Soak:
    def __init__(self, rig, seed):
        self.rig, self.seed, self.rng, self.noise = rig, seed, random.Random(seed), random.Random(seed)
        self.broker, self.bus, self.radar = rig.broker(), Plotter(), Radar(rig.server)
        rig.children.append(self.bus)
        self.parts = {"server": rig.server, "broker": self.broker, "service": rig.service}
        self.walkers = [
            kind(f"{name}-{source}", source)
            for source in ("server", "broker")
            for name, kind in PEOPLE.items()
        ]
        self.mqtt = MqttSide(
            self.broker, [each for each in self.walkers if each.source == "broker"], self.noise
        )
        self.clock_file = rig.folder / "clock"
        self.memory = {}
        """Resident megabytes after each fault, for each life of the service."""
        self._full_for = 0

    async def start(self):
        rig = self.rig
        self.clock_file.write_text("+0")
        rig.service.environment = rig.server.environment = {
            "LD_PRELOAD": str(FAKETIME),
            "FAKETIME_TIMESTAMP_FILE": str(self.clock_file),
            "FAKETIME_CACHE_DURATION": "1",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
            "FAKETIME_FORCE_MONOTONIC_FIX": "0",
        }
        # Through a pipe, so that its log is not lost while its disk is full.
        spawn = rig.service.spawn
        rig.service.spawn = lambda *command: spawn("bash", "-c", 'exec "$@" 2> >(cat)', "bash", *command)
        rig.server.add_plugin(SERVERS / "radar-provider", "radar-provider")
        await asyncio.gather(self.broker.start(), self.bus.start())
        await rig.start(
            {"state": {"radar_api": "auto"}, "vertical_beamwidth_deg": 25},
            mqtt={"url": self.broker.url},
            nmea2000={"gateway": self.bus.url},
            zones={"deck": DECK},
            people={each.name: {"position": {"topic": f"tags/{each.name}"}} for each in self.mqtt.walkers},
        )
        outputs = {
            "server": lambda name: rig.boat.notification(f"exposure.{name}").get("state") == "alarm",
            "broker": lambda name: name in self.mqtt.alarmed,
            "bus": self.bus.shows,
        }
        self.judge = Judge(self.walkers, self.radar, outputs)

    def background(self):
        lives = (each.live(random.Random(f"{self.seed}{each.name}")) for each in self.walkers)
        return [
            self.mqtt.run(),
            self.mqtt.stream(),
            self.judge.run(),
            self.radar.run(),
            self._place_people(),
            *lives,
        ]

    async def inflict(self, count):
        done, deck, service = Counter(), [], self.rig.service
        while done.total() < count:
            deck = deck or self.rng.sample(FAULTS, len(FAULTS))
            kind, part = deck.pop()
            # The service lives through the last half of a long run, so that a leak has time to show.
            if (
                done.total() >= max(count // 2, len(FAULTS))
                and part == "service"
                and kind in ("kill", "restart")
            ):
                continue
            self.judge.last_faults.append((kind, part))
            await self._inflict(kind, part)
            done[kind] += 1
            self._fill_the_disk(self._full_for - 1)
            await asyncio.sleep(self.rng.uniform(2, 10))
            for name, child in self.parts.items():
                assert (status := child.process.poll()) is None, f"the {name} died with {status}"
            self.memory.setdefault(service.process.pid, []).append(service.resident_mb)
        self._fill_the_disk(0)
        await asyncio.sleep(12)
        return done

    async def page(self, route, body=None):
        url = f"http://127.0.0.1:{self.rig.web_port}/api/{route}"
        async with aiohttp.request("POST" if body else "GET", url, json=body) as response:
            return response.status, await response.json()

    async def _inflict(self, kind, part):
        if kind == "clock":
            self.clock_file.write_text(f"{self.rng.choice([-7000, -1, 1, 400]):+}d")
        elif kind == "reload":
            self.rig.service.signal(signal.SIGHUP)
        elif kind == "rubbish":
            for text in RUBBISH:
                await self._send_rubbish(
                    part, text, self.rng.choice([each for each in self.walkers if each.source == part])
                )
        elif kind == "fill":
            self._fill_the_disk(3)
        elif kind == "word":
            await self._give_the_owner_s_word(true=part == "true")
        elif part == "radar":
            await self._upset_the_radar(kind)
        else:
            with self.judge.down(part):
                await (
                    self._take_the_bus_down(kind)
                    if part == "bus"
                    else self._take_down(kind, self.parts[part])
                )

    def _fill_the_disk(self, for_faults):
        """No write to a file succeeds."""
        self._full_for = for_faults
        limits = 0 if for_faults > 0 else resource.RLIM_INFINITY, resource.RLIM_INFINITY
        resource.prlimit(self.rig.service.process.pid, resource.RLIMIT_FSIZE, limits)

    async def _give_the_owner_s_word(self, *, true):
        """It is never withdrawn: the radar's coming back to life must end it."""

        async def taken():
            return (await self.page("isolate", {"radar": "main"}))[0] == 200

        if not true:
            await taken()
            return
        self.radar.become(OFF, live=None)
        await eventually(taken)
        self.radar.become(OFF, live=False)
        await asyncio.sleep(self.rng.uniform(5, 9))
        self.radar.become(TRANSMIT, live=True)

    async def _upset_the_radar(self, kind):
        self.radar.become(STANDBY, live=False)
        if kind == "hang":  # Once its state has expired, it counts as transmitting.
            self.radar.hangs = True
            self.radar.become(STANDBY, live=None)
            await asyncio.sleep(4.5)
            self.radar.become(STANDBY, live=True)
        await asyncio.sleep(self.rng.uniform(3, 8))
        self.radar.hangs = False
        self.radar.become(TRANSMIT, live=True)

    async def _take_the_bus_down(self, kind):
        if kind == "kill":
            self.bus.kill()
        self.bus.freeze(True)
        await asyncio.sleep(self.rng.uniform(1, 6))
        self.bus.freeze(False)
        if kind == "kill":
            await self.bus.start()

    async def _take_down(self, kind, child):
        if kind == "freeze":
            child.signal(signal.SIGSTOP)
            await asyncio.sleep(self.rng.uniform(1, 10))
            child.signal(signal.SIGCONT)
            return
        status = await asyncio.to_thread(child.kill, signal.SIGKILL if kind == "kill" else signal.SIGTERM)
        await asyncio.sleep(self.rng.uniform(0, 2))
        if child is self.rig.service:
            assert kind == "kill" or status == 0, f"the service stopped with {status}"
            child.start()
            await eventually(lambda: listening(self.rig.web_port))
        else:
            await child.start()

    async def _send_rubbish(self, part, text, walker):
        if part == "broker":
            await self.mqtt.publish(f"tags/{walker.name}", text)
        elif socket := self.rig.boat.socket:
            template = json.dumps(message({f"crew.{walker.name}.position": "VALUE"}, **{"$source": "boat"}))
            with contextlib.suppress(WebSocketException):
                await socket.send(template.replace('"VALUE"', text))

    async def _place_people(self):
        while True:
            for walker in self.walkers:
                if walker.source == "server":
                    forward, starboard, up = walker.at(self.noise)
                    self.rig.boat.place(forward, walker.name, starboard=starboard, up=up)
            await asyncio.sleep(0.1)
