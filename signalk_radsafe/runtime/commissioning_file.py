"""Writes `commissioning.json` for `commission`, and follows it for the service."""

import asyncio
import contextlib
from pathlib import Path

from signalk_radsafe.config.inputs import FORGOTTEN
from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.state import State
from signalk_radsafe.runtime.hub_api import HubApi
from signalk_radsafe.storage.commissioning import COMMISSIONING_FILE, Commissioning, Proof
from signalk_radsafe.storage.folder import StateFile, peek, write_atomically

CHECK_EVERY_S = 3


def results_in(folder: Path) -> Commissioning:
    """It changes nothing, even if the file is damaged."""
    file = folder / COMMISSIONING_FILE
    try:
        return peek(file, Commissioning)
    except (OSError, ValueError):
        return Commissioning.salvaged(b"")


def note_result(folder: Path, config: Config, key: str, proof: Proof | None) -> None:
    """With no proof, the input has failed. Raises OSError."""
    file = folder / COMMISSIONING_FILE
    before = StateFile(file, Commissioning, lambda _: None, Commissioning.salvaged).value
    if (after := before.in_force(config).noting(key, proof)) != before:
        _write(file, after)


def withdraw_proof(folder: Path, key: str) -> None:
    """For an input that is added afresh. An earlier pass may have been for another radar or zone. Raises OSError."""
    results = results_in(folder)
    if key in results.proved:
        kept = {each: proof for each, proof in results.proved.items() if each != key}
        _write(folder / COMMISSIONING_FILE, results.model_copy(update={"proved": kept}))


def _write(file: Path, results: Commissioning) -> None:
    # It is often written under sudo, and the service must be able to read it.
    write_atomically(file, results.model_dump_json(indent=1), 0o644)


class CommissioningWatch:
    def __init__(self, folder: Path, hub: HubApi, remembered: State) -> None:
        """`remembered` has the monitor's own copy, which stands if the file has gone."""
        self._file, self._hub = folder / COMMISSIONING_FILE, hub
        self._results = Commissioning(
            failed=sorted(remembered.failed_inputs),
            proved={key: Proof(count=count) for key, count in remembered.proved_inputs.items()},
        )
        self._is_damaged = False
        self._read_at = self._written_at()
        if self._read_at:
            self._read(at_the_start=True)

    async def run(self) -> None:
        while True:
            written_at = await asyncio.to_thread(self._written_at)
            if written_at and written_at != self._read_at:
                self._read_at = written_at
                self._read(at_the_start=False)
            if self._is_damaged or ((self._results.failed or self._results.proved) and not written_at):
                with contextlib.suppress(OSError):
                    await asyncio.to_thread(_write, self._file, self._results)
                    self._is_damaged = False
            await self._hub.pause(CHECK_EVERY_S)

    def _written_at(self) -> tuple[int, int] | None:
        try:
            found = self._file.stat()
        except OSError:
            return None
        return found.st_ino, found.st_mtime_ns

    def _read(self, *, at_the_start: bool) -> None:
        stored = StateFile(self._file, Commissioning, self._hub.submit, Commissioning.salvaged)
        self._is_damaged = stored.is_damaged
        if at_the_start or not stored.is_damaged:  # Otherwise we still know what it held.
            known, read = self._results, stored.value
            # The file may have been deleted and begun afresh, so only a pass ends a failure.
            failed = [key for key in known.failed if key.removeprefix(FORGOTTEN) not in read.proved]
            results = Commissioning(
                failed=list(dict.fromkeys(failed + read.failed)),
                proved=known.proved | read.proved if stored.is_damaged else read.proved,
            )
            self._results = results.in_force(self._hub.config)
            self._hub.submit(self._results.for_the_monitor())
