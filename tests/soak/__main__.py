"""Kills, freezes and restarts each part, sends rubbish and jumps the wall clock, while people come and go."""

import argparse
import asyncio
import contextlib
import json
import random
import re
import signal
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from websockets.exceptions import WebSocketException

from tests.soak.world import Judge, MqttSide, Walker
from tests.support.processes import eventually, listening
from tests.support.rig import Rig
from tests.support.timeline import STATE, message

MOST_GROWTH_MB = 8
AIOMQTT_RACE = "Exception in callback BaseSelectorEventLoop.add_writer"
"""After a freeze, aiomqtt can queue a write for a socket that its keep-alive has just closed. It then reconnects."""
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


class Soak:
    def __init__(self, rig, seed):
        self.rig, self.seed, self.rng = rig, seed, random.Random(seed)
        self.broker = rig.broker()
        self.parts = {"server": rig.server, "broker": self.broker, "service": rig.service}
        self.walkers = [Walker(f"{source}{n}", source) for source in ("server", "broker") for n in range(4)]
        self.noise = random.Random(seed)
        self.mqtt = MqttSide(
            self.broker, [each for each in self.walkers if each.source == "broker"], self.noise
        )
        self.clock_file = rig.folder / "clock"
        self.memory = {}
        """Resident megabytes after each fault, for each life of the service."""

    async def start(self):
        self.clock_file.write_text("+0")
        self.rig.service.environment = self.rig.server.environment = {
            "LD_PRELOAD": str(FAKETIME),
            "FAKETIME_TIMESTAMP_FILE": str(self.clock_file),
            "FAKETIME_CACHE_DURATION": "1",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
            "FAKETIME_FORCE_MONOTONIC_FIX": "0",
        }
        people = {each.name: {"position": {"topic": f"tags/{each.name}"}} for each in self.mqtt.walkers}
        self.rig.boat.values[STATE] = "transmit"
        await self.broker.start()
        await self.rig.start(mqtt={"url": self.broker.url}, people=people)
        outputs = {
            "server": lambda name: self.rig.boat.notification(f"exposure.{name}").get("state") == "alarm",
            "broker": lambda name: name in self.mqtt.alarmed,
        }
        self.judge = Judge(self.walkers, outputs)

    def background(self):
        walks = (each.walk(random.Random(f"{self.seed}{each.name}")) for each in self.walkers)
        return [self.mqtt.run(), self.mqtt.stream(), self.judge.run(), self._place_people(), *walks]

    async def inflict(self, count):
        faults = [(kind, part) for kind in ("kill", "restart", "freeze") for part in self.parts]
        faults += [("rubbish", "server"), ("rubbish", "broker"), ("clock", "jump"), ("reload", "service")]
        done, deck = Counter(), []
        while done.total() < count:
            deck = deck or self.rng.sample(faults, len(faults))
            kind, part = deck.pop()
            # The service lives through the last half of a long run, so that a leak has time to show.
            if (
                done.total() >= max(count // 2, len(faults))
                and part == "service"
                and kind in ("kill", "restart")
            ):
                continue
            self.judge.last_fault = kind, part
            await self._inflict(kind, part)
            done[kind] += 1
            await asyncio.sleep(self.rng.uniform(2, 10))
            assert self.rig.service.process.poll() is None, "the service died"
            self.memory.setdefault(self.rig.service.process.pid, []).append(self.rig.service.resident_mb)
        await asyncio.sleep(12)
        return done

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
        else:
            with self.judge.down(part):
                await self._take_down(kind, self.parts[part])

    async def _take_down(self, kind, child):
        if kind == "freeze":
            child.signal(signal.SIGSTOP)
            await asyncio.sleep(self.rng.uniform(1, 10))
            child.signal(signal.SIGCONT)
            return
        await asyncio.to_thread(child.kill, signal.SIGKILL if kind == "kill" else signal.SIGTERM)
        await asyncio.sleep(self.rng.uniform(0, 2))
        if child is self.rig.service:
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
                    self.rig.boat.place(walker.forward(self.noise), walker.name)
            await asyncio.sleep(0.1)


async def main(arguments):
    started = time.monotonic()
    with tempfile.TemporaryDirectory() as scratch:
        rig = Rig(arguments.keep or Path(scratch))
        soak = Soak(rig, arguments.seed)
        try:
            await soak.start()
            async with asyncio.TaskGroup() as group:
                tasks = [group.create_task(job) for job in soak.background()]
                done = await soak.inflict(arguments.faults)
                for task in tasks:
                    task.cancel()
        finally:
            await rig.close()
        records = re.split(r"\n(?=\d{4}-\d\d-\d\d )", rig.service.log)
    tracebacks = [record for record in records if "Traceback" in record]
    crashes = sum(AIOMQTT_RACE not in record for record in tracebacks)
    judge, longest = soak.judge, max(soak.memory.values(), key=len)
    growth = longest[-1] - longest[0]
    print(
        f"Seed {arguments.seed}: {done.total()} faults in {(time.monotonic() - started) / 60:.0f} min: {dict(done)}"
    )
    print(f"Entries: {sum((each.moves + 1) // 2 for each in soak.walkers)}")
    print(f"Alarms missed: {len(judge.missed)} of {len(judge.owed)} owed on an output while a route existed")
    print(f"Alarms stuck: {len(judge.stuck)} of {len(judge.due_to_clear)} due to clear")
    print(
        f"Memory: {longest[0]:.1f} MB, then {growth:+.1f} MB over the service's longest life, of {len(longest)} faults"
    )
    print(f"Internal crashes: {crashes}. Harmless tracebacks from aiomqtt: {len(tracebacks) - crashes}")
    return bool(
        judge.missed
        or judge.stuck
        or crashes
        or growth > MOST_GROWTH_MB
        or not (judge.owed and judge.due_to_clear)
    )


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--faults", type=int, default=200)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--keep", metavar="DIR", type=Path, help="keep the logs here")
sys.exit(asyncio.run(main(parser.parse_args())))
