"""The file on disk, and its earlier versions."""

import contextlib
import difflib
import hashlib
import os
import re
from collections.abc import Collection
from pathlib import Path

from signalk_radsafe.config.document import as_it_is_read, decoded, read_text
from signalk_radsafe.config.load import load
from signalk_radsafe.config.problems import ConfigError
from signalk_radsafe.errors import UserError
from signalk_radsafe.failures import in_plain_words
from signalk_radsafe.storage.folder import write_atomically

MOST_COPIES = 20


def revision(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest() if file.exists() else ""


def save(file: Path, text: str, opened: str, occupied: Collection[str] = ()) -> str:
    """`opened` is the revision that was edited. Gives the name of the copy that is kept, if one is.

    Raises UserError, and then nothing has changed.
    """
    for zone_id in set(occupied) - load(file, text).zones.keys():
        name = zone_id
        with contextlib.suppress(ConfigError, KeyError):
            name = load(file).name_of("zones", zone_id)
        raise UserError(
            f"The zone {name} is occupied, so it cannot be removed.", "Mark it clear first, on the helm page."
        )
    if opened != revision(file):
        raise UserError(
            "The file has been changed elsewhere since you opened it.",
            "Note your changes, discard them, and make them again.",
        )
    try:
        if not file.exists():
            write_atomically(file.resolve(), text)
            return ""
        before, found = file.read_bytes(), file.stat()
        if (content := _like(before, text)) == before:
            return ""
        _replace(file, before, content, found)
    except OSError as error:
        raise UserError(
            f"The file was not saved: {in_plain_words(error)}.", "Free some space, or check its permissions."
        ) from None
    return next(iter(earlier_versions(file).values())).name


def earlier_versions(file: Path) -> dict[int, Path]:
    """The kept versions by their numbers, the newest first."""
    copies = {each.name.rpartition("-")[2]: each for each in file.parent.glob(f"{file.name}.old-*")}
    return dict(sorted(((int(end), each) for end, each in copies.items() if end.isdecimal()), reverse=True))


def earlier_text(file: Path, number: int) -> str:
    if (copy := earlier_versions(file).get(number)) is None:
        raise UserError("That version is no longer kept.", "Open this page again, and choose another.")
    return read_text(copy)


def _replace(file: Path, before: bytes, content: bytes, found: os.stat_result) -> None:
    """An earlier version is dropped only once the new one is safe, so a full disk costs none."""
    earlier = earlier_versions(file)
    copy = file.with_name(f"{file.name}.old-{max(earlier, default=0) + 1}")
    as_it_was = found.st_mode & 0o777, (found.st_uid, found.st_gid)
    write_atomically(copy, before, *as_it_was)
    try:
        os.utime(copy, (found.st_atime, found.st_mtime))
        write_atomically(file.resolve(), content, *as_it_was)  # Through any link.
    except OSError:
        copy.unlink()
        raise
    for each in list(earlier.values())[MOST_COPIES - 1 :]:
        each.unlink(missing_ok=True)


def _like(before: bytes, text: str) -> bytes:
    """In the file's own encoding and line endings. A line that has not changed keeps its very bytes."""
    old, encoding = decoded(before) or ("", "utf-8")
    old_lines, new_lines = (re.findall(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", each) for each in (old, text))
    ending = found[0] if (found := re.search(r"\r\n?|\n", old)) else "\n"
    matcher = difflib.SequenceMatcher(None, list(map(as_it_is_read, old_lines)), new_lines, autojunk=False)
    lines = ["\ufeff" * old.startswith("\ufeff")]
    for kind, old_start, old_end, start, end in matcher.get_opcodes():
        if kind == "equal":
            lines += [each.removeprefix("\ufeff") for each in old_lines[old_start:old_end]]
        else:
            lines += [as_it_is_read(each).replace("\n", ending) for each in new_lines[start:end]]
    try:
        return "".join(lines).encode(encoding)
    except UnicodeEncodeError:
        return "".join(lines).encode(errors="replace")
