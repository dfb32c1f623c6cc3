"""Keeps a broker's retained messages equal to the monitor's status."""

import asyncio
import contextlib
import itertools

import aiomqtt

from signalk_radsafe.config.schema import Config
from signalk_radsafe.failures import detail, in_plain_words
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.alarms.wordings import TEST_KEY
from signalk_radsafe.monitor.events import Trouble
from signalk_radsafe.mqtt import echo, topics
from signalk_radsafe.mqtt.client import LINK_ERRORS, RETRY_S, connected
from signalk_radsafe.runtime.hub_api import HubApi
from signalk_radsafe.runtime.tasks import Wakeup, first_of

CHECK_EVERY_S = 1
PROVE_EVERY_S = 10
"""An access list can change under a live connection, so the status is sent again this often."""
CONFIGS = f"{topics.DISCOVERY}/+/+/config"
UNSURE = ""
"""Never a wanted payload, so a topic that holds it is published or removed again."""
ENDED = topics.alarm_payload(Notification(0, "", "normal", "Ended"))


class MqttOutput:
    """It has a connection of its own, so that a flood on the way in delays nothing on the way out."""

    name = "mqtt"

    def __init__(self, hub: HubApi, config: Config) -> None:
        self._hub = hub
        self._config = config
        self._prefix = config.mqtt.prefix
        self._availability = topics.availability_topic(self._prefix)
        self._status = topics.status_topic(self._prefix)
        self._alarms = topics.alarm_topic(self._prefix, "#")
        self._probe = echo.probe_topic(self._prefix)
        self._wakeup = Wakeup()
        self._held: dict[str, str] = {}
        """What the broker is known to retain."""
        self._echoes = echo.Echoes()
        self._probed = False
        self._fault: str | None = None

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
                fix = f"Start the broker at {host}:{port}, or set mqtt.publish to false: {in_plain_words(error)}."
                self._tell_owner("Check MQTT broker: alarms are not published", fix, detail(error))
            await asyncio.sleep(RETRY_S)

    async def _serve(self, client: aiomqtt.Client) -> None:
        self._held, self._echoes, self._probed = {}, echo.Echoes(), False
        try:
            await client.subscribe(
                [(topic, 0) for topic in (self._alarms, self._status, self._availability, CONFIGS)]
            )
            await first_of(self._keep_in_step(client), self._listen(client), self._watch_delivery())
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
            wanted.pop(self._probe, None)
            for topic, payload in wanted.items():
                if self._held.get(topic) != payload:
                    self._held[topic] = payload
                    await self._send(client, topic, payload)
            for topic in self._held.keys() - wanted.keys():
                # An ended alarm is not retained, so the broker does not fill up with every id ever seen.
                del self._held[topic]
                await self._send(client, topic, "")
                if not topic.startswith(f"{topics.DISCOVERY}/"):
                    await client.publish(topic, ENDED, 1)
            if not self._probed:
                self._probed = True
                await self._send(client, self._probe, echo.PROBE, retain=False)
            await self._wakeup.wait(CHECK_EVERY_S)

    async def _send(self, client: aiomqtt.Client, topic: str, payload: str, *, retain: bool = True) -> None:
        # Home Assistant's topics may well be closed to us, and no alarm depends on them.
        if not topic.startswith(f"{topics.DISCOVERY}/"):
            self._echoes.expect(topic, payload)
        await client.publish(topic, payload, 1, retain=retain)

    async def _listen(self, client: aiomqtt.Client) -> None:
        """For echoes; and for the alarms of a crashed run, and the entities of radars and zones that are gone."""
        async for message in client.messages:
            topic = message.topic.value
            if self._echoes.hear(message):
                if message.payload and topic == topics.alarm_topic(self._prefix, TEST_KEY):
                    self._hub.confirm(self.name, TEST_KEY, "the broker passed it on")
                if self._echoes.all_heard:
                    self._tell_owner("")
            elif message.retain and (
                message.topic.matches(self._alarms)
                or f'"availability_topic": "{self._availability}"'.encode() in message.payload
            ):
                self._held.setdefault(topic, UNSURE)

    async def _watch_delivery(self) -> None:
        for second in itertools.count(1):
            await asyncio.sleep(1)
            if second % PROVE_EVERY_S == 0:
                self._held[self._status] = UNSURE
            for topic in self._echoes.count_a_second():
                self._tell_owner("Check MQTT broker: it drops our alarms", echo.access_fix(self._prefix))
                if topic == self._probe:
                    self._probed = False
                else:
                    self._held[topic] = UNSURE

    def _tell_owner(self, message: str, fix: str = "", cause: str = "") -> None:
        if message != self._fault:
            self._fault = message
            self._hub.submit(Trouble(echo.FAULT, message, fix, detail=cause))
