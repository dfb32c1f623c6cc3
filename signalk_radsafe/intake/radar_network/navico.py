"""Simrad, B&G and Lowrance radars, from the BR24 to the HALO."""

import struct
from collections.abc import Iterator
from ipaddress import IPv4Address

from signalk_radsafe.intake.radar_network.datagram import Datagram, Decoded, Format, group_name, power
from signalk_radsafe.monitor.events import RadarBeacon, RadarReport
from signalk_radsafe.monitor.radars.api import Power

MAKE = "Navico"
BEACONS = "236.6.7.5:6878"
DEFAULT_GROUPS = ("236.6.7.9:6679", "236.6.7.15:6659")
"""For ranges A and B. Most HALOs choose groups of their own, and name them in their beacon."""
GROUPS = (BEACONS, *DEFAULT_GROUPS)

_BEACON = struct.Struct("<2x16s4s2xH")
_SERVICE = struct.Struct("<H2xH")
_ENDPOINT = struct.Struct(">B3x4sH")
_RANGE_SERVICE, _REPORT_ENDPOINT = 0x10, 0x12
_STATUS_BYTES, _MODEL_BYTES = 18, 129
_POWERS = {0: Power.OFF, 1: Power.STANDBY, 2: Power.TRANSMIT, 3: Power.PREPARING, 5: Power.PREPARING}
_MODELS = {0: "HALO", 1: "4G", 8: "3G", 14: "BR24", 15: "BR24"}


def _beacon(datagram: Datagram, payload: bytes) -> Decoded:
    try:
        padded, address, services = _BEACON.unpack_from(payload)
        groups = list(_report_groups(payload, services))
    except struct.error:
        return None
    serial = padded.rstrip(b"\0")
    if datagram.group != BEACONS or not serial.isalnum() or not 1 <= len(groups) <= 2 or None in groups:
        return None
    addresses = datagram.source, str(IPv4Address(address))
    return RadarBeacon(MAKE, serial.decode(), tuple(filter(None, groups)), addresses)


def _report_groups(payload: bytes, services: int) -> Iterator[str | None]:
    """A beacon lists services, each with its endpoints. There is one service for each range."""
    offset = _BEACON.size
    for _ in range(services):
        service, endpoints = _SERVICE.unpack_from(payload, offset)
        offset += _SERVICE.size
        for _ in range(endpoints):
            tag, address, port = _ENDPOINT.unpack_from(payload, offset)
            offset += _ENDPOINT.size
            if (service, tag) == (_RANGE_SERVICE, _REPORT_ENDPOINT):
                yield group_name(address, port)


def _status(datagram: Datagram, payload: bytes) -> Decoded:
    found = power(payload, 2, _POWERS, is_whole=len(payload) == _STATUS_BYTES)
    return None if found is None else _report(datagram, power=found)


def _model(datagram: Datagram, payload: bytes) -> Decoded:
    model = _MODELS.get(payload[2]) if len(payload) == _MODEL_BYTES else None
    return _report(datagram, model=model) if model else None


def _report(datagram: Datagram, power: Power | None = None, model: str = "") -> RadarReport:
    return RadarReport(
        MAKE, datagram.group, datagram.source, datagram.interface, DEFAULT_GROUPS, power, model=model
    )


FORMATS = (
    Format({0: b"\x01\xb2"}, _beacon),
    Format({0: b"\x01\xc4"}, _status),
    Format({0: b"\x03\xc4"}, _model),
)
