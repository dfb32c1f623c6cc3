"""A Debian under QEMU, with no network, and a second disk that holds what it is to install."""

import asyncio
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from tests.support.processes import Child
from tests.support.signalk import CURRENT, NODE, SERVERS

ROOT = Path(__file__).parents[2]
BUILT = ROOT / "build/machine"
PATIENCE_S = 900


def pack(folder, release):
    """This checkout, the last release, their dependencies, and a server."""
    disk = folder / "srv"
    for name, commit in (("new", None), ("release", release)):
        (disk / name).mkdir(parents=True)
        files = f"git archive {commit}" if commit else "git ls-files -co --exclude-standard | tar -cT -"
        subprocess.run(f"{files} | tar -xC {disk / name}", shell=True, check=True, cwd=ROOT)
    pip, wheels = [sys.executable, "-m", "pip", "-qq"], disk / "wheels"
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, disk / "new"], check=True)
    debian = ["--python-version=3.11", *(f"--platform=manylinux_2_{n}_x86_64" for n in range(17, 37))]
    wanted = ["hatchling", f"{next(folder.glob('*.whl'))}[nmea2000,gpio]"]
    download = ["download", "--only-binary=:all:", "--platform=manylinux2014_x86_64", *debian]
    subprocess.run([*pip, *download, "--dest", wheels, *wanted], check=True)
    next(wheels.glob("signalk_radsafe*")).unlink()
    shutil.copytree(SERVERS / f"signalk-{CURRENT}/node_modules", disk / "node_modules", symlinks=True)
    for file in (NODE, Path(__file__).with_name("agent.py")):
        shutil.copy(file, disk)
    mke2fs = shutil.which("mke2fs", path=os.environ["PATH"] + ":/usr/sbin")
    subprocess.run(
        [mke2fs, "-qt", "ext4", "-d", disk, folder / "srv.img", "1G"], check=True, capture_output=True
    )
    subprocess.run(["cp", "--sparse=always", BUILT / "root.img", folder], check=True)


class Guest(Child):
    def __init__(self, folder):
        super().__init__(folder, "qemu")
        self._disks = folder / "root.img", folder / "srv.img"

    async def boot(self):
        socket, connected = self.folder / "agent", asyncio.Future()
        with_agent = asyncio.start_unix_server(lambda *ends: connected.set_result(ends), socket, limit=2**24)
        listener = await with_agent
        options = (
            "-accel tcg -smp 2 -m 2048 -nic none -display none -serial stdio -no-reboot -device virtio-serial "
            f"-chardev socket,id=agent,path={socket} -device virtserialport,chardev=agent,name=agent "
            f"-kernel {BUILT}/kernel -initrd {BUILT}/initrd"
        ).split()
        disks = [word for disk in self._disks for word in ("-drive", f"file={disk},format=raw,if=virtio")]
        self.spawn("qemu-system-x86_64", *options, *disks, "-append", "root=/dev/vda console=ttyS0")
        async with asyncio.timeout(PATIENCE_S):
            self._reader, self._writer = await connected
            listener.close()
            assert await self._reader.readline(), self.log

    async def attempt(self, command):
        """Its exit status, and all that it printed."""
        self._writer.write(json.dumps(command).encode() + b"\n")
        async with asyncio.timeout(PATIENCE_S):
            return json.loads(await self._reader.readline())

    async def run(self, command):
        status, output = await self.attempt(command)
        assert status == 0, f"{command}\n{output}"
        return output

    async def until(self, condition):
        await self.run(f"until {condition}; do [ $SECONDS -lt 300 ]; sleep 1; done")
