"""What Linux knows of the computer's network interfaces."""

import contextlib
import fcntl
import socket
import struct
from pathlib import Path
from typing import NamedTuple

MOST_INTERFACES = 20
"""As many as Linux lets one socket join a group on."""

_GET_FLAGS, _GET_ADDRESS, _GET_HARDWARE = 0x8913, 0x8915, 0x8927
_RUNNING, _ETHERNET = 0x40, 1
_LINK_CHANGES = 1
_NO_CABLE = ("wl", "ww", "docker", "br-")
"""Linux presents Wi-Fi, modems and Docker's bridges as Ethernet, so only their names tell."""
_SETTINGS = Path("/proc/sys/net/ipv4/conf")


class Interface(NamedTuple):
    number: int
    name: str
    has_link: bool

    @property
    def is_wired(self) -> bool:
        return not self.name.startswith(_NO_CABLE)


def ethernet_interfaces() -> list[Interface]:
    """With or without a link, since a cable may be plugged in at any time. The wired ones come first."""
    found = []
    for number, name in socket.if_nameindex():
        with contextlib.suppress(OSError):  # It has just been unplugged.
            if _ask(_GET_HARDWARE, name) == _ETHERNET:
                found.append(Interface(number, name, bool(_ask(_GET_FLAGS, name) & _RUNNING)))
    return sorted(found, key=lambda each: (each.name.startswith("veth"), not each.is_wired))[:MOST_INTERFACES]


def watch_for_changes() -> socket.socket:
    """It becomes readable when an interface comes, goes, or gains or loses its link."""
    if not hasattr(socket, "AF_NETLINK"):
        raise OSError("this needs Linux")
    watch = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW | socket.SOCK_NONBLOCK, socket.NETLINK_ROUTE)
    watch.bind((0, _LINK_CHANGES))
    return watch


def drops_foreign_addresses(name: str) -> bool:
    """Whether `rp_filter` drops what comes from outside this interface's range, as a radar's reports often do."""
    try:
        mode = max(int((_SETTINGS / each / "rp_filter").read_text()) for each in ("all", name))
        routes = [line.split() for line in Path("/proc/net/route").read_text().splitlines()[1:]]
    except (OSError, ValueError):
        return False
    has_default_route = any(each[1] == each[7] == "00000000" for each in routes)
    return mode == 1 or (mode == 2 and not (has_default_route and _has_address(name)))


def _has_address(name: str) -> bool:
    try:
        _ask(_GET_ADDRESS, name)
    except OSError:
        return False
    return True


def _ask(request: int, name: str) -> int:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as any_socket:
        answer = fcntl.ioctl(any_socket, request, struct.pack("40s", name.encode(errors="surrogateescape")))
    return int(struct.unpack_from("16xH", answer)[0])
