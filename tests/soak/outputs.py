"""The far ends of the service's links."""

import asyncio
import contextlib
import json
import math
import time

import aiomqtt

from signalk_radsafe.config.mqtt import Broker
from signalk_radsafe.mqtt.client import connected
from signalk_radsafe.nmea2000.ids import AlertIds
from tests.support.gateway import STATE, Gateway

ALARMS = "radsafe/alarms/exposure/"
PLOTTER_FORGETS_S = 3


class MqttSide:
    """Publishes the tags that use the broker, and keeps the alarms that it carries."""

    def __init__(self, broker, walkers, rng):
        self.broker, self.walkers, self.rng = broker, walkers, rng
        self.alarmed = set()
        self.client = None

    async def run(self):
        while True:
            with contextlib.suppress(aiomqtt.MqttError):
                # A plain aiomqtt client stalls, and logs tracebacks, when the broker goes at a bad moment.
                async with connected(Broker(url=self.broker.url)) as self.client:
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
                    f"tags/{walker.name}", json.dumps(dict(zip("xyz", walker.at(self.rng), strict=True)))
                )
            await asyncio.sleep(0.2)


class Plotter(Gateway):
    """Shows an alarm until its Normal frame, or until its frames cease."""

    def __init__(self):
        super().__init__()
        self._heard_at = {}

    def shows(self, name):
        heard_at = self._heard_at.get(AlertIds().of(f"exposure.{name}"), -math.inf)
        return time.monotonic() - heard_at < PLOTTER_FORGETS_S

    def freeze(self, frozen):
        for client in self.clients:
            (client.transport.pause_reading if frozen else client.transport.resume_reading)()

    def _pass_on(self, frame, sender):
        super()._pass_on(frame, sender)
        if sender and (found := self.payloads(STATE)):
            self.lines.clear()
            if found[0][0] & 15 == 2:
                self._heard_at[int.from_bytes(found[0][3:5], "little")] = (
                    time.monotonic() if found[0][-1] == 2 else -math.inf
                )
        del self.lines[:-50]
