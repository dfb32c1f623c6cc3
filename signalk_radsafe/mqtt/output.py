"""Keeps a broker's retained messages equal to the monitor's status."""

import asyncio
import contextlib

import aiomqtt

from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.alerts import TEST_KEY
from signalk_radsafe.monitor.annunciator import Notification
from signalk_radsafe.monitor.events import Trouble
from signalk_radsafe.mqtt import topics
from signalk_radsafe.mqtt.client import LINK_ERRORS, RETRY_S, connected
from signalk_radsafe.runtime.desk import Desk
from signalk_radsafe.runtime.tasks import Wakeup, first_of

CHECK_EVERY_S = 1
ENDED = topics.alarm_payload(Notification(0, "", "normal", "Ended"))


class MqttOutput:
    """It has a connection of its own, so that a flood on the way in delays nothing on the way out."""

    name = "mqtt"

    def __init__(self, hub: Desk, config: Config) -> None:
        self._hub = hub
        self._config = config
        self._prefix = config.mqtt.prefix
        self._availability = topics.availability_topic(self._prefix)
        self._wakeup = Wakeup()
        self._held: dict[str, str] = {}
        """What the broker is known to retain."""

    def publish(self, notification: Notification) -> None:
        self._wakeup.set()

    async def flush(self) -> None:
        await self._wakeup.handled()

    async def run(self) -> None:
        while True:
            try:
                async with connected(
                    self._config.mqtt, aiomqtt.Will(self._availability, "offline", 1, True)
                ) as client:
                    await self._serve(client)
            except LINK_ERRORS as error:
                host, port = self._config.mqtt.address
                if not self._hub.is_active("fault.output.mqtt"):
                    fix = f"Start the broker at {host}:{port}, or set mqtt.publish to false: {error}."
                    self._hub.submit(
                        Trouble("output.mqtt", "Check MQTT broker: alarms are not published", fix)
                    )
            await asyncio.sleep(RETRY_S)

    async def _serve(self, client: aiomqtt.Client) -> None:
        self._held = {}
        self._hub.submit(Trouble("output.mqtt"))
        try:
            await first_of(self._keep_in_step(client), self._find_leftovers(client))
        except asyncio.CancelledError:
            # A broker sends no last will after an orderly goodbye.
            with contextlib.suppress(*LINK_ERRORS):
                await client.publish(self._availability, "offline", 1, retain=True, timeout=0.5)
            raise

    async def _keep_in_step(self, client: aiomqtt.Client) -> None:
        fixed = {self._availability: "online"}
        if self._config.mqtt.home_assistant:
            fixed |= topics.discovery(self._prefix, self._config.name, self._hub.status())
        while True:
            wanted = topics.retained(self._prefix, self._hub.status()) | fixed
            for topic, payload in wanted.items():
                if self._held.get(topic) != payload:
                    await client.publish(topic, payload, 1, retain=True)
                    self._held[topic] = payload
            if topics.alarm_topic(self._prefix, TEST_KEY) in wanted:
                self._hub.confirm(self.name, TEST_KEY, "the broker took it")
            for topic in self._held.keys() - wanted.keys():
                # An ended alarm is not retained, so the broker does not fill up with every id ever seen.
                await client.publish(topic, "", 1, retain=True)
                if not topic.startswith(f"{topics.DISCOVERY}/"):
                    await client.publish(topic, ENDED, 1)
                del self._held[topic]
            await self._wakeup.wait(CHECK_EVERY_S)

    async def _find_leftovers(self, client: aiomqtt.Client) -> None:
        """Alarms of a crashed run, and the entities of radars and zones that have been removed."""
        alarms = topics.alarm_topic(self._prefix, "#")
        await client.subscribe([(alarms, 0), (f"{topics.DISCOVERY}/+/+/config", 0)])
        async for message in client.messages:
            ours = (
                message.topic.matches(alarms)
                or f'"availability_topic": "{self._availability}"'.encode() in message.payload
            )
            if message.retain and ours:
                self._held.setdefault(message.topic.value, "")
