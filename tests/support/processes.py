"""Child processes that a test starts, and always ends."""

import asyncio
import inspect
import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path
from signal import SIGKILL

PATIENCE_S = 30
MOST_HELD_PORTS = 200

_held_ports = []


def free_port():
    """It stays bound here, so that the kernel gives it to nobody else, even while its server is being restarted.

    A server can still listen on it, since this socket never does and both set SO_REUSEADDR.
    """
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    _held_ports.append(holder)
    if len(_held_ports) > MOST_HELD_PORTS:
        _held_ports.pop(0).close()
    return holder.getsockname()[1]


async def eventually(check, timeout=PATIENCE_S):
    """The first true result of `check`."""
    deadline = time.monotonic() + timeout
    while True:
        result = check()
        if result := await result if inspect.isawaitable(result) else result:
            return result
        assert time.monotonic() < deadline, f"never held: {inspect.getsource(check).strip()}"
        await asyncio.sleep(0.05)


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Child:
    def __init__(self, folder, name):
        self.folder = folder / name
        self.folder.mkdir(parents=True, exist_ok=True)
        self.log_file = folder / f"{name}.log"
        self.process = None
        self.environment = {}

    @property
    def log(self):
        return self.log_file.read_text(errors="replace") if self.log_file.exists() else ""

    @property
    def resident_mb(self):
        return (
            int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
            * os.sysconf("SC_PAGESIZE")
            / 1e6
        )

    @property
    def cpu_s(self):
        """To the nanosecond, of the threads that it has now."""
        threads = Path(f"/proc/{self.process.pid}/task").glob("*/schedstat")
        return sum(int(each.read_text().split()[0]) for each in threads) / 1e9

    def spawn(self, *command, **environment):
        with self.log_file.open("a") as log:
            self.process = subprocess.Popen(
                [str(part) for part in command],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=os.environ | self.environment | environment,
            )

    def signal(self, number):
        self.process.send_signal(number)

    def kill(self, number=SIGKILL):
        if self.process:
            self.signal(number)
            return self.process.wait(PATIENCE_S)
        return None


class Radsafe(Child):
    """`radsafe run`, as an owner would start it. Its folder is its state folder."""

    def __init__(self, folder):
        super().__init__(folder, "radsafe")
        self.config_file = folder / "boat.yaml"

    def configure(self, config):
        self.config_file.write_text(json.dumps(config))

    def start(self, *flags, **environment):
        command = ["run", self.config_file, "--state-dir", self.folder, *flags]
        self.spawn(sys.executable, "-m", "signalk_radsafe", *command, **environment)

    async def logged(self, text, count=1):
        await eventually(lambda: self.log.count(text) >= count)
