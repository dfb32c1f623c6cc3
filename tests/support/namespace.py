"""Network namespaces, so that nothing that a test sends or joins can reach a real network."""

import contextlib
import ctypes
import os
import socket
import subprocess
from pathlib import Path

_NETWORK, _USER = 0x4000_0000, 0x1000_0000


def ip(*commands):
    for command in commands:
        subprocess.run(["ip", *command.split()], check=True)


def keep_to_loopback():
    """Call it before any thread has started."""
    if not hasattr(socket, "AF_NETLINK"):  # The monitor listens for radars only on Linux.
        return
    if subprocess.check_output(["ip", "-o", "link", "show", "up"], text=True).count("\n") <= 1:
        return
    user, group = os.getuid(), os.getgid()
    _call("unshare", _NETWORK | (_USER if user else 0))
    if user:
        for name, text in (("uid_map", f"0 {user} 1"), ("setgroups", "deny"), ("gid_map", f"0 {group} 1")):
            Path("/proc/self", name).write_text(text)
    ip("link set lo up")


@contextlib.contextmanager
def of_its_own():
    """For this thread, and the threads and processes that it starts meanwhile."""
    with open("/proc/thread-self/ns/net") as earlier:
        _call("unshare", _NETWORK)
        try:
            ip("link set lo up")
            yield
        finally:
            _call("setns", earlier.fileno(), _NETWORK)


def _call(name, *arguments):
    if getattr(ctypes.CDLL(None, use_errno=True), name)(*arguments):
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
