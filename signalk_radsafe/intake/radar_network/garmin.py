"""Garmin radars, from the xHD on. Each datagram is a type and a length of four bytes each, and then a value."""

import struct

from signalk_radsafe.intake.radar_network.datagram import Datagram, Decoded, Format, power
from signalk_radsafe.monitor.events import RadarBeacon, RadarReport
from signalk_radsafe.monitor.radars.api import Power

MAKE = "Garmin"
BEACONS, REPORTS = "239.254.2.2:50050", "239.254.2.0:50100"
GROUPS = (BEACONS, REPORTS)

_HEADER = struct.Struct("<4xI")
_BEACON = struct.Struct("<10xH2xBxB3x")
_RADAR_CLASS = 2
_MODELS = {0x06D0: "GMR xHD"}
_POWERS = {3: Power.STANDBY, 5: Power.TRANSMIT} | dict.fromkeys((2, 4, 6, 7, 10), Power.PREPARING)


def _beacon(datagram: Datagram, payload: bytes) -> Decoded:
    """Every Garmin device sends one. Its id follows its list of services."""
    try:
        product, device_class, services = _BEACON.unpack_from(payload)
        (unit_id,) = struct.unpack_from("<I", payload, _BEACON.size + 4 * services)
    except struct.error:
        return None
    if datagram.group != BEACONS or device_class != _RADAR_CLASS or not _is_whole(payload):
        return None
    return RadarBeacon(MAKE, f"{unit_id:08x}", (REPORTS,), (datagram.source,), _MODELS.get(product, ""))


def _status(datagram: Datagram, payload: bytes) -> Decoded:
    found = power(payload, _HEADER.size, _POWERS, is_whole=_is_whole(payload))
    return None if found is None else _report(datagram, power=found)


def _timed_transmit(datagram: Datagram, payload: bytes) -> Decoded:
    is_on = any(payload[_HEADER.size :])
    return _report(datagram, timed=is_on) if _is_whole(payload) else None


def _is_whole(payload: bytes) -> bool:
    return len(payload) > _HEADER.size and _HEADER.unpack_from(payload) == (len(payload) - _HEADER.size,)


def _report(datagram: Datagram, power: Power | None = None, timed: bool | None = None) -> RadarReport:
    return RadarReport(MAKE, datagram.group, datagram.source, datagram.interface, (REPORTS,), power, timed)


FORMATS = (
    Format({0: b"\x8e\x03\0\0"}, _beacon),
    Format({0: b"\x92\x09\0\0"}, _status),
    Format({0: b"\x42\x09\0\0"}, _timed_transmit),
)
