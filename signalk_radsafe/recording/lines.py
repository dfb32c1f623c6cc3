"""One input as one line, and back."""

import dataclasses
import json
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from signalk_radsafe.intake.messages import Input, MqttMessage, SignalKMessage
from signalk_radsafe.intake.radar_network.datagram import Datagram
from signalk_radsafe.monitor.events import (
    Answer,
    Dismiss,
    Distrust,
    Drill,
    EarlierAlarm,
    Interfaces,
    Isolate,
    Job,
    Link,
    Mark,
    RadarPoll,
    Trouble,
)
from signalk_radsafe.storage.presence import Presence

VERSION = 1
HEADER = "radsafe_recording"

KINDS: dict[str, type] = {
    "mqtt": MqttMessage,
    "link": Link,
    "radar_poll": RadarPoll,
    "datagram": Datagram,
    "interfaces": Interfaces,
    "fault": Trouble,
    "leftover": EarlierAlarm,
    "answer": Answer,
    "mark": Mark,
    "job": Job,
    "isolate": Isolate,
    "dismiss": Dismiss,
    "test_alarm": Drill,
    "distrust": Distrust,
    "memory": Presence,
}
_NAMES = {kind: name for name, kind in KINDS.items()}


def encode(t: float, item: Input | None) -> str:
    """With no input, the line only shows that time has passed."""
    line: dict[str, Any] = {"t": t}
    if isinstance(item, SignalKMessage):
        line |= {"signalk": item.body, "cached": True} if item.cached else {"signalk": item.body}
    elif item is not None:
        line[_NAMES[type(item)]] = (
            item.model_dump(mode="json") if isinstance(item, Presence) else dataclasses.asdict(item)
        )
    return json.dumps(line, separators=(",", ":")) + "\n"


def decode(line: dict[str, Any]) -> Input | None:
    """Raises ValueError for a line of an unknown kind, or of the wrong shape."""
    if "signalk" in line:
        return SignalKMessage(line["signalk"], line.get("cached") is True)
    for name in line.keys() & KINDS.keys():
        item: Input = _adapter(name).validate_python(line[name])
        return item
    if line.keys() - {"t", HEADER}:
        raise ValueError("unknown kind")
    return None


@cache
def _adapter(name: str) -> TypeAdapter[Any]:
    return TypeAdapter(KINDS[name])
