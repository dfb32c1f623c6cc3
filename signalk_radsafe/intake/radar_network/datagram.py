"""One UDP datagram, and what the makes' decoders have in common."""

from collections.abc import Callable
from dataclasses import dataclass
from ipaddress import IPv4Address
from typing import NamedTuple

from signalk_radsafe.monitor.events import RadarBeacon, RadarReport
from signalk_radsafe.monitor.radars.api import Power


@dataclass(slots=True)
class Datagram:
    source: str
    group: str
    """A multicast address and a port, such as 236.6.7.9:6679."""
    hex: str
    interface: str = ""


Decoded = RadarBeacon | RadarReport | None


class Format(NamedTuple):
    signature: dict[int, bytes]
    """The bytes that mark it, by their offset."""
    decode: Callable[[Datagram, bytes], Decoded]

    def matches(self, payload: bytes) -> bool:
        return all(payload.startswith(mark, offset) for offset, mark in self.signature.items())


def group_name(address: bytes, port: int) -> str | None:
    """None unless it can be joined."""
    host = IPv4Address(address)
    return f"{host}:{port}" if host.is_multicast and port else None


def power(payload: bytes, offset: int, meanings: dict[int, Power], *, is_whole: bool) -> Power | None:
    """A report of the wrong length can show that a radar transmits, and nothing else."""
    if offset >= len(payload):
        return None
    meaning = meanings.get(payload[offset], Power.FAULT)
    return meaning if is_whole or meaning == Power.TRANSMIT else None
