"""A broker with an access list acknowledges what it discards, so only the echo of a message proves delivery."""

import asyncio
import contextlib

import aiomqtt

from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.mqtt import topics

FAULT = "output.mqtt"
ECHO_WITHIN_S = 3
PROBE = topics.alarm_payload(Notification(0, "", "normal", "Radar monitor checked"))


def probe_topic(prefix: str) -> str:
    """The broker cannot be told of this fault while it lasts, so `normal` there is a harmless test."""
    return topics.alarm_topic(prefix, f"fault.{FAULT}")


def access_fix(prefix: str) -> str:
    return f"Its access list must let our user read and write {prefix}/#. In Mosquitto: topic readwrite {prefix}/#"


class Echoes:
    """What one connection has published and not heard back."""

    def __init__(self) -> None:
        self._awaited: dict[str, tuple[str, int]] = {}
        self._dropped: set[str] = set()

    @property
    def all_heard(self) -> bool:
        return not (self._awaited or self._dropped)

    def expect(self, topic: str, payload: str) -> None:
        self._awaited[topic] = payload, self._awaited.get(topic, ("", 0))[1]

    def hear(self, message: aiomqtt.Message) -> bool:
        """Whether it is the echo of ours."""
        topic = message.topic.value
        if (
            message.retain
            or topic not in self._awaited
            or self._awaited[topic][0].encode() != message.payload
        ):
            return False
        del self._awaited[topic]
        self._dropped.discard(topic)
        return True

    def count_a_second(self) -> list[str]:
        """The topics that are now overdue. Seconds are counted, not timed, so that our own stall is no fault."""
        self._awaited = {topic: (payload, waited + 1) for topic, (payload, waited) in self._awaited.items()}
        overdue = [topic for topic, (_, waited) in self._awaited.items() if waited > ECHO_WITHIN_S]
        for topic in overdue:
            del self._awaited[topic]
        self._dropped.update(overdue)
        return overdue


async def passes_alarms(client: aiomqtt.Client, prefix: str) -> bool:
    """For a command that runs beside the service. It leaves nothing on the broker."""
    await client.subscribe(probe_topic(prefix))
    await client.publish(probe_topic(prefix), PROBE, 1)
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(ECHO_WITHIN_S):
            async for message in client.messages:
                if not message.retain and message.payload == PROBE.encode():
                    return True
    return False
