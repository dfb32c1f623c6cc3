"""What the monitor must not forget in a power cut."""

from typing import Literal

from pydantic import BaseModel

MEMORY_FILE = "presence.json"


class ZoneMemory(BaseModel):
    marked: bool = False
    latched: bool = False
    sensed: list[str] = []
    """The paths and topics of the sensors that last showed someone there."""


class PersonMemory(BaseModel):
    """Each entry lists radars whose beams, added up, had this person inside their zone or near it."""

    inside: list[list[str]] = []
    near: list[list[str]] = []


class Dismissal(BaseModel):
    """Where a dismissed tag last was, since a server or a broker may go on repeating that."""

    at: tuple[float, float, float]
    frozen: bool = False


class Memory(BaseModel):
    version: Literal[1] = 1
    zones: dict[str, ZoneMemory] = {}
    people: dict[str, PersonMemory] = {}
    dismissed: dict[str, Dismissal] = {}
    unstopped: list[str] = []
    """Radar API ids that were not seen to stop transmitting."""
