"""Where a value comes from: a Signal K path or an MQTT topic."""

import re
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from signalk_radsafe.config.base import Id, Section
from signalk_radsafe.config.problems import mistake

DEFAULT_BROKER = "default"


def _check_path(path: str) -> str:
    if not re.fullmatch(r"[^\s./*]+(\.[^\s./*]+)*", path):
        raise mistake(
            "This is not a Signal K path.",
            "Copy it from the server's Data Browser: words joined by dots, with no spaces, / or *.",
        )
    return path.removeprefix("vessels.self.")


def _check_topic(topic: str) -> str:
    if re.search("[+#]", topic) or not topic.isprintable():
        raise mistake("A topic here names one device, so it takes no + or #.", "Write the topic out in full.")
    return topic


def broker_link(broker: str) -> str:
    return f"mqtt.{broker}"


SignalKPath = Annotated[str, Field(max_length=256), AfterValidator(_check_path)]
Topic = Annotated[str, Field(min_length=1, max_length=256), AfterValidator(_check_topic)]
FieldPath = Annotated[str, Field(min_length=1, max_length=256)]


class Source(Section):
    path: SignalKPath | None = None
    topic: Topic | None = None
    broker: Id = DEFAULT_BROKER

    @property
    def address(self) -> str:
        return self.path or self.topic or ""

    @property
    def link(self) -> str:
        """The name of the connection that carries it."""
        return broker_link(self.broker) if self.topic else "signalk"

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if (self.path is None) == (self.topic is None):
            raise mistake("This needs exactly one source.", "Give either path (Signal K) or topic (MQTT).")
        if self.path and self.broker != DEFAULT_BROKER:
            raise mistake("A Signal K path has no broker.", "Remove broker, or use topic.", "broker")
        return self
