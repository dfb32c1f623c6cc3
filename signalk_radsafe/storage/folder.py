"""The state folder: small JSON files that survive a power cut."""

import asyncio
import contextlib
import itertools
import json
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import BaseModel

from signalk_radsafe.failures import detail, in_plain_words
from signalk_radsafe.monitor.events import Trouble

INSTALLED_FOLDER = Path("/var/lib/radsafe")
RETRY_S = 5
DAMAGE_FAULT_S = 600

Stored = TypeVar("Stored", bound=BaseModel)


def default_folder() -> Path:
    if from_systemd := os.environ.get("STATE_DIRECTORY"):
        return Path(from_systemd)
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "radsafe"


def folder_in_use() -> Path:
    """For commands that only read: the installed service's folder, if there is one."""
    return (
        INSTALLED_FOLDER
        if INSTALLED_FOLDER.is_dir() and "STATE_DIRECTORY" not in os.environ
        else default_folder()
    )


def write_atomically(
    file: Path, content: str | bytes, mode: int = 0o600, owner: tuple[int, int] | None = None
) -> None:
    """After a power cut the file is whole: either the old one or the new."""
    file.parent.mkdir(parents=True, exist_ok=True)
    descriptor, draft = tempfile.mkstemp(dir=file.parent, prefix=f".{file.name}.")
    try:
        with open(descriptor, "wb") as stream:
            os.fchmod(descriptor, mode)
            if owner:
                with contextlib.suppress(PermissionError):  # Only root needs to, and only root can.
                    os.fchown(descriptor, *owner)
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(descriptor)
        os.replace(draft, file)
    finally:
        Path(draft).unlink(missing_ok=True)
    folder = os.open(file.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


def unused_name(file: Path, label: str) -> Path:
    return next(
        each
        for count in itertools.count(1)
        if not (each := file.with_name(f"{file.name}.{label}-{count}")).exists()
    )


def set_aside(file: Path) -> Path:
    """Renames a file that cannot be used, so that nothing in it is lost."""
    return file.rename(unused_name(file, "damaged"))


def keep_a_copy(file: Path) -> Path:
    """As `set_aside`, but the file stays until it is replaced, so that a start before then finds the damage too."""
    for each in file.parent.glob(f"{file.name}.damaged-*"):
        if each.samefile(file):
            return each
    (copy := unused_name(file, "damaged")).hardlink_to(file)
    return copy


def peek(file: Path, kind: type[Stored]) -> Stored:
    """Reads a state file without changing anything. Raises OSError or ValueError."""
    try:
        value = kind.model_validate_json(file.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return kind()
    if not value.model_fields_set.issuperset(getattr(kind, "ALWAYS_WRITTEN", ())):
        raise ValueError("it lacks a key that is always written")
    return value


def peek_or_default(file: Path, kind: type[Stored]) -> Stored:
    """For a command beside the monitor, which reports any damage itself."""
    try:
        return peek(file, kind)
    except (OSError, ValueError):
        return kind()


class StateFile(Generic[Stored]):
    """A value kept in memory, and written in the background so that a slow card delays nothing."""

    def __init__(
        self,
        file: Path,
        kind: type[Stored],
        submit: Callable[[Trouble], Any],
        salvage: Callable[[bytes], Stored] | None = None,
    ) -> None:
        """`salvage` is for a file whose loss is a hazard. It reads what it can of a damaged one."""
        self._salvage = salvage
        self.is_damaged = False
        self._file = file
        self._submit = submit
        self.name = file.stem
        self._what = f"store.{self.name}"
        self._unsaved = asyncio.Event()
        self._writing = asyncio.Lock()
        self.value = self._load(kind)

    def set(self, value: Stored) -> None:
        if value != self.value:
            self.value = value
            self._unsaved.set()

    async def run(self) -> None:
        while True:
            await self._unsaved.wait()
            if not await asyncio.shield(self.flush()):
                await asyncio.sleep(RETRY_S)

    async def flush(self) -> bool:
        """Whether the value is now on disk."""
        async with self._writing:
            if not self._unsaved.is_set():
                return True
            self._unsaved.clear()
            try:
                text = json.dumps(self.value.model_dump(mode="json"), indent=1)
                await asyncio.to_thread(write_atomically, self._file, text)
            except OSError as error:
                self._unsaved.set()
                await asyncio.to_thread(self._cut_short)
                fix = f"Cannot write {self._file}: {in_plain_words(error)}. Free some space, or check its permissions."
                self._submit(
                    Trouble(
                        self._what, f"Check storage: cannot save {self._file.name}", fix, detail=detail(error)
                    )
                )
                return False
            self.is_damaged = False
            self._submit(Trouble(self._what))
            return True

    def _cut_short(self) -> None:
        """What is on the disk is out of date. Damaging it needs no free space, and tells the next start so."""
        if self._salvage and not self.is_damaged:
            with contextlib.suppress(OSError), self._file.open("ab") as stream:
                stream.truncate(max(stream.tell() - 1, 0))
                self.is_damaged = True

    def _load(self, kind: type[Stored]) -> Stored:
        try:
            return peek(self._file, kind)
        except (OSError, ValueError):
            self.is_damaged = True
        content, lost = b"", "What it held may not all be in force."
        with contextlib.suppress(OSError):
            content = self._file.read_bytes()
        try:
            fix = f"{lost} It is kept as {(keep_a_copy if self._salvage else set_aside)(self._file)}."
        except OSError as error:
            fix = f"{lost} Check {self._file}: {in_plain_words(error)}."
        self._submit(
            Trouble(
                f"damaged.{self.name}",
                f"Check storage: cannot read {self._file.name}",
                fix,
                DAMAGE_FAULT_S,
            )
        )
        return self._salvage(content) if self._salvage else kind()
