"""A virtual Ethernet cable, with a radar at its far end. Use it only inside a namespace of its own."""

import contextlib
import socket
import struct
import subprocess
import threading
from pathlib import Path

from tests.support.namespace import ip

NEAR_END, FAR_END = "eth9", "wl-far"
"""The far end is named as Wi-Fi is, so that the monitor does not count it as a second cable."""
_EVERY_PROTOCOL = 3


class Cable:
    def __enter__(self):
        links = subprocess.check_output(["ip", "-o", "link", "show", "up"], text=True)
        assert links.count("\n") == 1, "This needs a namespace with loopback alone."
        for each in ("all", "default"):
            Path(f"/proc/sys/net/ipv4/conf/{each}/rp_filter").write_text("0")
        # The kernel's own IPv6 chatter would hide what the monitor sends.
        with contextlib.suppress(FileNotFoundError):
            Path("/proc/sys/net/ipv6/conf/default/disable_ipv6").write_text("1")
        self.radars = []
        """Each is asked for its datagrams five times a second."""
        self._ended = threading.Event()
        self.add_the_interface()
        self._speaker = threading.Thread(target=self._speak)
        self._speaker.start()
        return self

    def __exit__(self, *_):
        self._ended.set()
        self._speaker.join()
        self._far_end.close()

    def add_the_interface(self):
        ip(f"link add {NEAR_END} type veth peer name {FAR_END}", f"link set {NEAR_END} up")
        ip(f"address add 169.254.9.9/16 dev {NEAR_END}", f"link set {FAR_END} up")
        self._far_end = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
        self._far_end.bind((FAR_END, 0))

    def remove_the_interface(self):
        ip(f"link delete {NEAR_END}")
        self._far_end.close()

    def set_link(self, *, up):
        ip(f"link set {FAR_END} {'up' if up else 'down'}")

    def send(self, *datagrams):
        for datagram in datagrams:
            with contextlib.suppress(OSError):  # It is unplugged.
                self._far_end.send(frame(datagram))

    @contextlib.contextmanager
    def tapped(self):
        """Gives a function that lists every frame that has left the near end so far."""
        with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(_EVERY_PROTOCOL)) as tap:
            tap.bind((FAR_END, _EVERY_PROTOCOL))
            tap.setblocking(False)
            frames = []

            def arrived():
                with contextlib.suppress(BlockingIOError):
                    while True:
                        data, (_, _, direction, *_) = tap.recvfrom(2000)
                        frames.extend([data] * (direction != socket.PACKET_OUTGOING))
                return frames

            yield arrived

    def _speak(self):
        while not self._ended.wait(0.2):
            for radar in list(self.radars):
                self.send(*radar.datagrams())


def frame(datagram):
    """Built by hand, since a radar's address is not one of ours."""
    payload, (host, port) = bytes.fromhex(datagram.hex), datagram.group.split(":")
    source, group = socket.inet_aton(datagram.source), socket.inet_aton(host)
    udp = struct.pack("!HHH2x", int(port), int(port), 8 + len(payload)) + payload
    start = struct.pack("!BxH4xBB", 0x45, 20 + len(udp), 1, socket.IPPROTO_UDP)
    checksum = -int.from_bytes(start + source + group) % 0xFFFF
    hardware_group = (0x01005E << 24 | int.from_bytes(group) & 0x7FFFFF).to_bytes(6)
    return (
        hardware_group
        + bytes.fromhex("020000000001 0800")
        + start
        + checksum.to_bytes(2)
        + source
        + group
        + udp
    )
