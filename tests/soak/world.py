"""People who come and go, and a judge of what the outputs showed meanwhile."""

import asyncio
import contextlib
import json
import math
import time

import aiomqtt

from tests.support.timeline import FAR, INSIDE

RECOVERY_S = 4
"""How long a route must have been whole before an alarm is owed on it."""
RAISE_S, CLEAR_S = 1.5, 5
ALARMS = "radsafe/alarms/exposure/"


class Walker:
    def __init__(self, name, source):
        self.name = name
        self.source = source
        """The part that carries their position: "server" or "broker"."""
        self.inside = False
        self.since = time.monotonic()
        self.moves = 0

    async def walk(self, rng):
        while True:
            await asyncio.sleep(rng.uniform(3, 8) if self.inside else rng.uniform(6, 12))
            self.inside, self.since, self.moves = not self.inside, time.monotonic(), self.moves + 1

    def forward(self, rng):
        return rng.gauss(INSIDE if self.inside else FAR, 0.03)


class MqttSide:
    """Publishes the tags that use the broker, and keeps the alarms that it carries."""

    def __init__(self, broker, walkers, rng):
        self.broker, self.walkers, self.rng = broker, walkers, rng
        self.alarmed = set()
        self.client = None

    async def run(self):
        while True:
            with contextlib.suppress(aiomqtt.MqttError):
                async with self.broker.client() as self.client:
                    self.alarmed.clear()
                    await self.client.subscribe(ALARMS + "#")
                    async for message in self.client.messages:
                        name = message.topic.value.removeprefix(ALARMS)
                        active = message.payload and json.loads(message.payload)["state"] == "alarm"
                        (self.alarmed.add if active else self.alarmed.discard)(name)
            self.client = None
            await asyncio.sleep(0.2)

    async def publish(self, topic, payload):
        with contextlib.suppress(aiomqtt.MqttError):
            if self.client:
                await self.client.publish(topic, payload, timeout=1)

    async def stream(self):
        while True:
            for walker in self.walkers:
                await self.publish(
                    f"tags/{walker.name}", json.dumps({"x": walker.forward(self.rng), "y": 0, "z": 4})
                )
            await asyncio.sleep(0.2)


class Judge:
    """An alarm is owed on an output while that output, the service and the person's source are all up."""

    def __init__(self, walkers, shows_alarm):
        self.walkers, self.shows_alarm = walkers, shows_alarm
        self.up_since = dict.fromkeys(("server", "broker", "service"), time.monotonic())
        self.owed, self.missed, self.due_to_clear, self.stuck = set(), set(), set(), set()
        self.last_fault = None

    @contextlib.contextmanager
    def down(self, part):
        self.up_since[part] = math.inf
        yield
        self.up_since[part] = time.monotonic()

    async def run(self):
        while True:
            await asyncio.sleep(0.1)
            for walker in self.walkers:
                for output, shows in self.shows_alarm.items():
                    self._judge(walker, output, shows(walker.name))

    def _judge(self, walker, output, alarmed):
        whole_since = max(self.up_since[part] for part in (output, "service", walker.source)) + RECOVERY_S
        now, case = time.monotonic(), (walker.name, walker.moves, output)
        if walker.inside and now >= max(whole_since, walker.since + RAISE_S):
            judged, wrong = self.owed, None if alarmed else self.missed
        elif not walker.inside and now >= max(whole_since, walker.since) + CLEAR_S:
            judged, wrong = self.due_to_clear, self.stuck if alarmed else None
        else:
            return
        judged.add(case)
        if wrong is not None and case not in wrong:
            wrong.add(case)
            print(
                time.strftime("%X"),
                "MISSED" if walker.inside else "STUCK",
                case,
                "after",
                self.last_fault,
                flush=True,
            )
