"""A socket for one multicast group, which mayara and OpenCPN can listen to at the same time."""

import contextlib
import socket
import struct
from collections.abc import Collection

from signalk_radsafe.intake.radar_network.makes import FORMATS
from signalk_radsafe.radar_network import kernel_filter

LONGEST_DATAGRAM = 1500

_PACKET_INFO = 8
_INTERFACE_NUMBER = struct.Struct("i8x")


class MulticastGroup:
    def __init__(self, name: str) -> None:
        """Raises OSError."""
        host, _, port = name.partition(":")
        self._address = socket.inet_aton(host)
        self._joined: set[int] = set()
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        try:
            self.socket.setblocking(False)
            # Programs differ in which of the two they share a port by.
            self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
            self.socket.setsockopt(socket.IPPROTO_IP, _PACKET_INFO, 1)
            with contextlib.suppress(OSError):  # Without the filter, the same is heard at a higher cost.
                kernel_filter.keep_only(self.socket, (each.signature for each in FORMATS))
            # Bound to the group, it can never take a datagram that was sent to another program alone.
            self.socket.bind((host, int(port)))
        except OSError:
            self.socket.close()
            raise

    def join_on(self, interfaces: Collection[int]) -> None:
        """On these and no others. Raises OSError, after joining on all that it can."""
        for number in self._joined.difference(interfaces):
            self._joined.remove(number)
            with contextlib.suppress(OSError):
                self._set_membership(socket.IP_DROP_MEMBERSHIP, number)
        failure = None
        for number in set(interfaces) - self._joined:
            try:
                self._set_membership(socket.IP_ADD_MEMBERSHIP, number)
                self._joined.add(number)
            except OSError as error:
                failure = error
        if failure:
            raise failure

    def receive(self) -> tuple[bytes, str, int]:
        """The payload, its sender's address and the number of its interface. Raises OSError if there is none."""
        payload, details, _, sender = self.socket.recvmsg(
            LONGEST_DATAGRAM, socket.CMSG_SPACE(_INTERFACE_NUMBER.size)
        )
        return payload, sender[0], _INTERFACE_NUMBER.unpack(details[0][2])[0] if details else 0

    def _set_membership(self, option: int, interface: int) -> None:
        self.socket.setsockopt(socket.IPPROTO_IP, option, struct.pack("4s4xi", self._address, interface))
