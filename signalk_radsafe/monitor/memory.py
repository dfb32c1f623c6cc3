"""What the monitor must not forget in a power cut."""

from typing import Literal

from pydantic import BaseModel

MEMORY_FILE = "presence.json"


class ZoneMemory(BaseModel):
    marked: bool = False
    latched: bool = False
    sensed: list[str] = []
    """The paths and topics of the sensors that last showed someone there."""


class Memory(BaseModel):
    version: Literal[1] = 1
    zones: dict[str, ZoneMemory] = {}
    inside: list[str] = []
    """People last seen in a zone."""
    dismissed: dict[str, tuple[float, float, float]] = {}
    """Where each dismissed tag last was, since a server or broker may go on repeating that."""
