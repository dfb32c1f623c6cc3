"""The datagrams of each make of radar, built from what is known of their formats."""

import socket
import struct

from signalk_radsafe.intake.radar_network.datagram import Datagram
from tests.support.cable import NEAR_END

RANGE_A, RANGE_B = "236.6.7.9:6679", "236.6.7.15:6659"


class Radar:
    """`state` is a key of `VALUES`, or a raw value."""

    def __init__(self, id, address, state):
        self.id, self.address, self.state = id, address, state
        self.has_a_beacon = True

    def datagrams(self):
        return [self.beacon()] * self.has_a_beacon + self.statuses() + self.others()

    def others(self):
        return []

    def _value(self, state):
        return self.VALUES.get(state, state)

    def _on(self, group, payload):
        return Datagram(self.address, group, payload.hex(), NEAR_END)


class Navico(Radar):
    VALUES = {"off": 0, "standby": 1, "transmit": 2, "starting": 5}  # noqa: RUF012

    def __init__(self, state="standby", groups=(RANGE_A,), id="1047000001", address="10.56.0.7", model=8):
        super().__init__(id, address, state)
        self.groups, self.model = groups, model
        self.state_of_b = "standby"
        """None if that range is silent."""

    def beacon(self):
        def service(kind, number, report_group):
            endpoints = (0x10, "236.6.7.8:6678"), (0x11, "236.6.7.10:6680"), (0x12, report_group)
            return struct.pack("<HBBH", kind, 0x20, number, 3) + b"".join(
                struct.pack("<I", tag) + socket.inet_aton(host) + int(port).to_bytes(2)
                for tag, (host, port) in ((tag, group.split(":")) for tag, group in endpoints)
            )

        services = [service(0x12, 1, "236.6.7.19:6689")]
        services += [service(0x10, number, group) for number, group in enumerate(self.groups, 1)]
        start = b"\x01\xb2" + struct.pack(
            "<16s4s2xH", self.id.encode(), socket.inet_aton(self.address), len(services)
        )
        return self._on("236.6.7.5:6878", start + b"".join(services))

    def statuses(self):
        return [
            self._on(group, bytes([1, 0xC4, self._value(state)]).ljust(18, b"\0"))
            for group, state in zip(self.groups, (self.state, self.state_of_b), strict=False)
            if state is not None
        ]

    def others(self):
        return [self._on(self.groups[0], bytes([3, 0xC4, self.model]).ljust(129, b"\0"))]


def halo(state="standby", id="1902000002", address="10.0.67.8"):
    return Navico(state, ("236.6.8.35:6517", "236.6.8.37:6520"), id, address, model=0)


class Garmin(Radar):
    VALUES = {"standby": 3, "transmit": 5, "starting": 10}  # noqa: RUF012

    def __init__(self, state="standby", id="08d40001", address="172.16.2.0"):
        super().__init__(id, address, state)
        self.timed = False

    def beacon(self):
        body = struct.pack("<HHHBBI4xI6x", 2, 0x06D0, 0x0500, 2, 1, 1, int(self.id, 16))
        return self._on("239.254.2.2:50050", struct.pack("<II", 0x038E, len(body)) + body)

    def statuses(self):
        return [self.report(0x0992, self._value(self.state))]

    def others(self):
        return [self.report(0x0942, self.timed)]

    def report(self, kind, value):
        return self._on("239.254.2.0:50100", struct.pack("<IIB", kind, 1, value))

    def spoke(self):
        return self._on("239.254.2.0:50102", struct.pack("<II", 0x0998, 700) + bytes(700))


class Quantum(Radar):
    VALUES = {"standby": 0, "transmit": 1, "starting": 2, "off": 3}  # noqa: RUF012
    KIND = 0x28

    def __init__(self, state="standby", id="d6800001", address="198.18.4.7", group="232.1.215.1:2574"):
        super().__init__(id, address, state)
        self.group, self.part_number = group, b"E70498"

    def beacon(self):
        host, port = self.group.split(":")
        payload = struct.pack(
            "<4xII8x4sH10x", int(self.id, 16), self.KIND, socket.inet_aton(host)[::-1], int(port)
        )
        return self._on("224.0.0.1:5800", payload)

    def statuses(self):
        return [self._on(self.group, bytes([2, 0, 0x28, 0, self._value(self.state)]).ljust(260, b"\0"))]

    def others(self):
        return [self._on(self.group, (b"\x01\0\x28\0" + self.part_number).ljust(68, b"\0"))]

    def spoke(self):
        return self._on(self.group, b"\x03\0\x28\0".ljust(400, b"\0"))


class Magnetron(Quantum):
    KIND = 0x01

    def __init__(self, state="standby"):
        super().__init__(state, "b2c20001", "10.0.234.4", "224.29.69.231:2566")

    def statuses(self):
        payload = b"\x01\0\x01\0".ljust(180, b"\0") + bytes([self._value(self.state)])
        return [self._on(self.group, payload.ljust(245, b"\0"))]

    def others(self):
        return []


MAKES = (Navico, halo, Garmin, Quantum, Magnetron)
