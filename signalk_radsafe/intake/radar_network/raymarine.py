"""Raymarine's Quantum and magnetron radars. Each reports on a group of its own, which its beacon names."""

import struct

from signalk_radsafe.intake.radar_network.datagram import Datagram, Decoded, Format, group_name, power
from signalk_radsafe.monitor.events import RadarBeacon, RadarReport
from signalk_radsafe.monitor.radars.api import Power

MAKE = "Raymarine"
GROUPS = ("224.0.0.1:5800", "232.1.1.1:5800")
"""For beacons: on a cable, and on a Quantum's own Wi-Fi."""

_BEACON = struct.Struct("<4xI12x4sH10x")
_QUANTUM_STATUS_BYTES, _MAGNETRON_STATUS_BYTES, _LEAST_HD_STATUS_BYTES = 260, 245, 297
_MAGNETRON_POWER_AT = 180
_POWERS = {0: Power.STANDBY, 1: Power.TRANSMIT, 2: Power.PREPARING, 3: Power.OFF, 6: Power.PREPARING}
_PART_NUMBERS = {
    b"E70210": "Quantum Q24C",
    b"E70344": "Quantum Q24W",
    b"E70498": "Quantum 2",
    b"E70620": "Cyclone",
    b"E70621": "Cyclone Pro",
}


def _beacon(datagram: Datagram, payload: bytes) -> Decoded:
    """It names no model, since a Cyclone's beacon is the same as a Quantum's."""
    if datagram.group not in GROUPS or len(payload) != _BEACON.size:
        return None
    radar_id, reversed_address, port = _BEACON.unpack(payload)
    group = group_name(reversed_address[::-1], port)
    return RadarBeacon(MAKE, f"{radar_id:08x}", (group,) if group else (), (datagram.source,))


def _quantum_status(datagram: Datagram, payload: bytes) -> Decoded:
    return _status(datagram, payload, 4, is_whole=len(payload) == _QUANTUM_STATUS_BYTES)


def _magnetron_status(datagram: Datagram, payload: bytes) -> Decoded:
    return _status(datagram, payload, _MAGNETRON_POWER_AT, is_whole=len(payload) == _MAGNETRON_STATUS_BYTES)


def _hd_status(datagram: Datagram, payload: bytes) -> Decoded:
    return _status(datagram, payload, _MAGNETRON_POWER_AT, is_whole=len(payload) >= _LEAST_HD_STATUS_BYTES)


def _status(datagram: Datagram, payload: bytes, offset: int, *, is_whole: bool) -> Decoded:
    found = power(payload, offset, _POWERS, is_whole=is_whole)
    return None if found is None else _report(datagram, power=found)


def _part_number(datagram: Datagram, payload: bytes) -> Decoded:
    model = _PART_NUMBERS.get(payload[4:10])
    return _report(datagram, model=model) if model else None


def _report(datagram: Datagram, power: Power | None = None, model: str = "") -> RadarReport:
    return RadarReport(MAKE, datagram.group, datagram.source, datagram.interface, (), power, model=model)


FORMATS = (
    Format({0: b"\0\0\0\0", 8: b"\x01\0\0\0"}, _beacon),
    Format({0: b"\0\0\0\0", 8: b"\x28\0\0\0"}, _beacon),
    Format({0: b"\x02\0\x28\0"}, _quantum_status),
    Format({0: b"\x01\0\x01\0"}, _magnetron_status),
    Format({0: b"\x01\x88\x01\0"}, _hd_status),
    Format({0: b"\x01\0\x28\0"}, _part_number),
)
