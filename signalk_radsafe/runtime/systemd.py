"""Tells systemd how the service is doing. Without systemd it does nothing."""

import contextlib
import math
import os
import socket

FEEDS_PER_TIMEOUT = 4


def notify(message: str) -> None:
    if address := os.environ.get("NOTIFY_SOCKET"):
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as link:
            link.setblocking(False)
            link.sendto(message.encode(), "\0" + address[1:] if address.startswith("@") else address)


class Watchdog:
    def __init__(self) -> None:
        self._every_s = int(os.environ.get("WATCHDOG_USEC", "0")) / 1e6 / FEEDS_PER_TIMEOUT or math.inf
        self._fed_at = 0.0

    def feed(self, evaluated_at: float) -> None:
        """Takes the monitor's own time, so that one which has stopped evaluating feeds nothing."""
        if evaluated_at - self._fed_at >= self._every_s:
            self._fed_at = evaluated_at
            notify("WATCHDOG=1")
