"""`commissioning.json`, in which `commission` tells the service which inputs it has proved wrong."""

import asyncio
import contextlib
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from signalk_radsafe.monitor.events import Distrust
from signalk_radsafe.runtime.hub_api import HubApi
from signalk_radsafe.runtime.state import StateFile, peek, write_atomically

COMMISSIONING_FILE = "commissioning.json"
CHECK_EVERY_S = 3
MOST_FAILED = 2048


class Commissioning(BaseModel):
    version: Literal[1] = 1
    failed: list[str] = []
    """Each stays after its input is edited, since an earlier version of the file may be put back."""


def note_result(folder: Path, key: str, *, failed: bool) -> None:
    """Raises OSError or ValueError."""
    file = folder / COMMISSIONING_FILE
    before = peek(file, Commissioning).failed
    if (key in before) != failed:
        _write(file, [*before, key][-MOST_FAILED:] if failed else [each for each in before if each != key])


def _write(file: Path, failed: list[str]) -> None:
    # It is often written under sudo, and the service must be able to read it.
    write_atomically(file, Commissioning(failed=failed).model_dump_json(indent=1), 0o644)


class CommissioningWatch:
    def __init__(self, folder: Path, hub: HubApi) -> None:
        self._file, self._hub = folder / COMMISSIONING_FILE, hub
        self._failed: list[str] = []
        self._read_at = self._written_at()
        if self._read_at:
            self._read()

    async def run(self) -> None:
        while True:
            await self._hub.pause(CHECK_EVERY_S)
            written_at = await asyncio.to_thread(self._written_at)
            if written_at and written_at != self._read_at:
                self._read_at = written_at
                self._read()
            elif not written_at and self._failed:
                # A file that has gone is no good news: what was distrusted stays so, after a restart too.
                with contextlib.suppress(OSError):
                    await asyncio.to_thread(_write, self._file, self._failed)

    def _written_at(self) -> tuple[int, int] | None:
        try:
            found = self._file.stat()
        except OSError:
            return None
        return found.st_ino, found.st_mtime_ns

    def _read(self) -> None:
        failed = StateFile(self._file, Commissioning, self._hub.submit).value.failed
        if self._file.exists():  # One that was damaged has been set aside, with a fault.
            self._failed = failed
            self._hub.submit(Distrust(failed))
