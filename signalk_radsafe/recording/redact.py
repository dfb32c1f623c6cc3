"""Cuts an MQTT payload down to what the monitor reads, since a device may put a secret key beside it."""

import dataclasses
import json
import re
from typing import Any

from signalk_radsafe.config.signal import scalar
from signalk_radsafe.intake import payload
from signalk_radsafe.intake.messages import LONGEST_WORD, MqttMessage
from signalk_radsafe.intake.mqtt import Readers, content

ALWAYS_READ = {"state", "success"}
TOO_DEEP = "[" * (payload.MOST_DEPTH + 1) + "]" * (payload.MOST_DEPTH + 1)


class Redactor:
    def __init__(self, readers: Readers) -> None:
        fields = [path for signal in readers.signals for path in (signal.field, signal.counted_by) if path]
        fields += [path for tag in readers.all_tags() for path in tag.paths_read]
        self._keys = ALWAYS_READ | {key for path in fields for key in (path, *re.split(r"[.\[=\]]", path))}
        self._words = {
            word for each in readers.signals for word in (each.equals, *each.true_for, *each.false_for)
        }
        self._words |= {
            *readers.tags,
            *(word for path in fields for word in re.findall(r"=([^\]]*)\]", path)),
        }

    def redact(self, message: MqttMessage) -> MqttMessage:
        try:
            text = json.dumps(self._keep(content(message.payload)), separators=(",", ":"))
        except payload.Refused:
            text = TOO_DEEP
        return dataclasses.replace(message, payload=text)

    def _keep(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: self._keep(each) for key, each in value.items() if key in self._keys}
        if isinstance(value, list):
            return [self._keep(each) for each in value]
        unread = (
            isinstance(value, str)
            and isinstance(scalar(value), str)
            and not {value, scalar(value)} & self._words
        )
        return "(removed)" if unread and len(value) > LONGEST_WORD else value
