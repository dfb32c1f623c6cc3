"""MQTT messages to the monitor's events."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import UNREADABLE, Signal
from signalk_radsafe.intake import payload
from signalk_radsafe.intake.geographic import Locator
from signalk_radsafe.intake.messages import MqttMessage, reading, refusal
from signalk_radsafe.intake.positions import Surroundings
from signalk_radsafe.intake.rate import RateLimit
from signalk_radsafe.intake.tag_formats import TagReader
from signalk_radsafe.monitor.events import Event


@dataclass(eq=False)
class Readers:
    """All that listens to one topic."""

    signals: list[Signal] = field(default_factory=list)
    tags: dict[str | None, list[TagReader]] = field(default_factory=dict)
    """By tag id; None for those that take every report on the topic."""
    tag_fields: set[str] = field(default_factory=set)

    def all_tags(self) -> list[TagReader]:
        return [reader for each in self.tags.values() for reader in each]

    def tags_in(self, report: Any) -> list[TagReader]:
        ids = [None, *{str(payload.pick(report, tag_field)) for tag_field in self.tag_fields}]
        return [reader for tag in ids for reader in self.tags.get(tag, ())]


def content(text: str) -> Any:
    """JSON where it is that, UNREADABLE where it is broken JSON, and otherwise a bare word. Raises Refused."""
    try:
        return payload.parse(text)
    except payload.Refused:
        raise
    except ValueError:
        return UNREADABLE if text.lstrip()[:1] in ("{", "[") or not text.strip().isprintable() else text


class MqttDecoder:
    def __init__(self, config: Config, locator: Locator) -> None:
        self.topics: dict[str, Readers] = {}
        self._locator = locator
        self.malformed = 0
        self._rate = RateLimit("mqtt")
        self.configure(config)

    def configure(self, config: Config) -> None:
        self._surroundings = Surroundings(config)
        # A reader has learned things about its tag, which a reload must not make it forget.
        kept = {
            (each.person_id, each.person): each
            for readers in self.topics.values()
            for each in readers.all_tags()
        }
        topics: defaultdict[str, Readers] = defaultdict(Readers)
        for signal in config.signals():
            if signal.topic:
                topics[signal.topic].signals.append(signal)
        for person_id, person in config.people.items():
            if (source := person.position) and source.topic:
                reader = kept.get((person_id, person)) or TagReader(person_id, person, source)
                topics[source.topic].tags.setdefault(source.tag, []).append(reader)
                if source.tag:
                    topics[source.topic].tag_fields.add(reader.fields.tag)
        self.topics = dict(topics)

    def decode(self, t: float, message: MqttMessage) -> list[Event]:
        if (readers := self.topics.get(message.topic)) is None:
            return []
        try:
            value = content(message.payload)
        except payload.Refused as reason:
            return [refusal("mqtt", str(reason))]
        events: list[Event] = []
        for signal in readers.signals:
            if message.broker in (None, signal.broker):
                events.append(reading(signal, value, math.inf if message.retain else 0))
        if readers.tags:
            self.malformed += not isinstance(value, dict | list)
            for report in value if isinstance(value, list) else [value]:
                for reader in readers.tags_in(report):
                    if message.broker in (None, reader.source.broker):
                        events += reader.read(
                            t, report, self._surroundings, self._locator, stale=message.retain
                        )
        return self._rate.apply(t, message.topic, events, users=max(len(readers.tags), 1))
