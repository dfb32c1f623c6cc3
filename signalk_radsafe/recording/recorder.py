"""Adds the service's inputs to a file, in the background."""

import asyncio
import json
import os
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

from signalk_radsafe.errors import UserError
from signalk_radsafe.failures import in_plain_words
from signalk_radsafe.intake.messages import Input, MqttMessage
from signalk_radsafe.monitor.events import Trouble
from signalk_radsafe.recording.lines import HEADER, VERSION, encode
from signalk_radsafe.recording.redact import Redactor
from signalk_radsafe.runtime.hub import Hub

MOST_BYTES = 100 * 1024 * 1024
MOST_WAITING_BYTES = 4 * 1024 * 1024
WRITE_EVERY_S = 0.5
CLOSE_WITHIN_S = 2

_redactor = lru_cache(maxsize=1024)(Redactor)


class Recorder:
    def __init__(self, file: Path, hub: Hub) -> None:
        self._hub = hub
        self._name = file
        self._file = _open(file)
        self._size = self._file.tell()
        self._recording = True
        self._writing = asyncio.Lock()
        self._waiting = bytearray()
        # The new line first ends one that a power cut left unfinished.
        self._add("\n" * bool(self._size) + json.dumps({"t": 0, HEADER: VERSION}) + "\n")
        hub.taps.append(self._record)

    async def run(self) -> None:
        while True:
            await asyncio.sleep(WRITE_EVERY_S)
            await asyncio.shield(self._write())

    async def close(self) -> None:
        await asyncio.wait([asyncio.create_task(self._write())], timeout=CLOSE_WITHIN_S)
        self._recording = False
        self._file.close()

    def _record(self, t: float, item: Input | None) -> None:
        if isinstance(item, MqttMessage):
            readers = self._hub.pipeline.mqtt.topics.get(item.topic)
            item = _redactor(readers).redact(item) if readers else None
        if self._recording:
            self._add(encode(t, item))

    def _add(self, line: str) -> None:
        if self._size + len(line) > MOST_BYTES:
            self._stop(f"It has reached its limit of {MOST_BYTES // 2**20} MB")
        elif len(self._waiting) > MOST_WAITING_BYTES:
            self._stop("The disk cannot keep up")
        else:
            self._waiting += line.encode()
            self._size += len(line)

    def _stop(self, why: str) -> None:
        self._recording = False
        fix = f"{why}. Move {self._name} away and restart to record again. Monitoring goes on."
        asyncio.get_running_loop().call_soon(
            self._hub.submit, Trouble("recording", "Check storage: recording has stopped", fix)
        )

    async def _write(self) -> None:
        async with self._writing:
            self._record(self._hub.now(), None)
            lines, self._waiting = self._waiting, bytearray()
            try:
                while lines:
                    del lines[: await asyncio.to_thread(self._file.write, bytes(lines))]
            except OSError as error:
                self._stop(in_plain_words(error).capitalize())


def _open(file: Path) -> BinaryIO:
    try:
        if file.is_file():
            with file.open("rb") as existing:
                if not b'{"t"'.startswith(existing.read(4)):
                    raise UserError(
                        f"{file} is not a recording, so nothing will be added to it.", "Name a new file."
                    )
        return open(file, "ab", buffering=0, opener=lambda path, flags: os.open(path, flags, 0o600))
    except OSError as error:
        raise UserError(
            f"Cannot record to {file}: {error.strerror}.", "Name a file in a folder that you may write to."
        ) from None
