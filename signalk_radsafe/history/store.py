"""The log's SQLite file. Everything here blocks, so the service calls it from a thread."""

import contextlib
import dataclasses
import json
import os
import sqlite3
import time
import uuid
from collections.abc import Iterator, Sequence
from pathlib import Path

from signalk_radsafe.history.records import DROPPED, Episode, Happening, Record, Run, Settings
from signalk_radsafe.history.room import make_room
from signalk_radsafe.history.settings import Change, changes
from signalk_radsafe.storage.folder import set_aside

LOG_FILE = "log.sqlite"
VERSION = 1
LOST = "The log was damaged or removed, and lost its entries up to this time"

SCHEMA = f"""
BEGIN;
CREATE TABLE runs (id TEXT PRIMARY KEY, started_at REAL NOT NULL, alive_s REAL NOT NULL);
CREATE TABLE episodes (
    run TEXT NOT NULL, number INTEGER NOT NULL, start_s REAL NOT NULL, subject TEXT NOT NULL, who TEXT NOT NULL,
    place TEXT NOT NULL, limit_w_m2 REAL NOT NULL, averaging_s REAL NOT NULL, radars TEXT NOT NULL,
    duration_s REAL NOT NULL, closest_m REAL, peak REAL, mean_stopped REAL, mean_turning REAL,
    uncertain INTEGER NOT NULL, finished INTEGER NOT NULL, UNIQUE (run, number));
CREATE TABLE happenings (
    run TEXT NOT NULL, number INTEGER NOT NULL, start_s REAL NOT NULL, kind TEXT NOT NULL, subject TEXT NOT NULL,
    message TEXT NOT NULL, duration_s REAL, UNIQUE (run, number));
PRAGMA user_version = {VERSION};
COMMIT;
"""
# A file gains these when it is written. Its version stays, since a release that lacks them can still read and write
# it, as it must when an upgrade is undone. Such a release would fail on a new column of `runs` or `happenings`.
OPTIONAL_COLUMNS = {"local_stopped": "REAL", "local_turning": "REAL", "assumed": "TEXT", "times": "INTEGER"}
"""The columns that `episodes` gains."""
OPTIONAL_TABLES = """
CREATE TABLE IF NOT EXISTS spans (
    run TEXT NOT NULL, number INTEGER NOT NULL, start_s REAL NOT NULL, kind TEXT NOT NULL, subject TEXT NOT NULL,
    message TEXT NOT NULL, duration_s REAL, who TEXT, place TEXT, uncertain INTEGER, finished INTEGER,
    times INTEGER, changes TEXT, UNIQUE (run, number));
CREATE TABLE IF NOT EXISTS settings (snapshot TEXT NOT NULL);
-- The runs that recorded spans and settings. In any other, their absence says nothing.
CREATE TABLE IF NOT EXISTS full_runs (id TEXT PRIMARY KEY);
"""


class NewerLog(sqlite3.OperationalError):
    def __init__(self) -> None:
        super().__init__("it was written by a later release")


class _Damaged(sqlite3.DatabaseError):
    pass


@contextlib.contextmanager
def opened(file: Path, *, create: bool) -> Iterator[sqlite3.Connection]:
    uri = f"{file.absolute().as_uri()}?mode={'rwc' if create else 'rw'}"
    with contextlib.closing(sqlite3.connect(uri, uri=True, timeout=3)) as database:
        database.row_factory = sqlite3.Row
        version = database.execute("PRAGMA user_version").fetchone()[0]
        if version > VERSION:
            raise NewerLog
        if version == 0 and create:
            database.executescript(SCHEMA)
        yield database


class Store:
    def __init__(self, file: Path) -> None:
        self.file = file
        self._checked = False
        self._written: Run | None = None
        self._settings: Settings | None = None

    def check_again(self) -> None:
        self._checked = False

    def write(self, run: Run, records: Sequence[Record]) -> Path | None:
        """Returns where a damaged file was put, if one was found. Raises OSError or sqlite3.Error."""
        self.file.parent.mkdir(parents=True, exist_ok=True)
        try:
            self._write(run, records)
        except sqlite3.DatabaseError as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            # A plain ERROR from our own statements means that the tables are not as we made them.
            if not isinstance(error, _Damaged) and code not in (
                sqlite3.SQLITE_CORRUPT,
                sqlite3.SQLITE_NOTADB,
                sqlite3.SQLITE_ERROR,
            ):
                raise
            kept = set_aside(self.file)
            with contextlib.suppress(FileNotFoundError):
                Path(f"{self.file}-journal").rename(f"{kept}-journal")
            self._written = self._written or dataclasses.replace(run, alive_s=0)
            self._write(run, records)
            return kept
        return None

    def _write(self, run: Run, records: Sequence[Record]) -> None:
        # Opened afresh each time, so that damage to the file is not hidden by a cache.
        with opened(self.file, create=True) as database:
            if not self._checked and database.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
                raise _Damaged
            self._checked = True
            _add_optional_parts(database)
            with database:
                make_room(database)
                self._note_any_loss(database, run)
                database.execute("INSERT OR REPLACE INTO runs VALUES (?, ?, ?)", dataclasses.astuple(run))
                database.execute("INSERT OR IGNORE INTO full_runs VALUES (?)", [run.id])
                for record in records:
                    _put(database, run, record)
        self._written = run
        self._settings = next((x for x in reversed(records) if isinstance(x, Settings)), self._settings)

    def _note_any_loss(self, database: sqlite3.Connection, run: Run) -> None:
        """A file that was replaced in mid-run would show the run's earlier hours as uneventful."""
        if not self._written or self._written.id != run.id:
            return
        written_s = self._written.alive_s
        if not database.execute(
            "SELECT 1 FROM runs WHERE id = ? AND alive_s >= ?", [run.id, written_s]
        ).fetchone():
            _put(database, run, Happening(0, written_s, DROPPED, "", LOST))
            if self._settings:  # The next change is measured from these.
                _put(database, run, self._settings)


def add_note(file: Path, kind: str, message: str) -> None:
    """For a command that runs beside the service. Raises OSError or sqlite3.Error."""
    file.parent.mkdir(parents=True, exist_ok=True)
    is_new, now = not file.exists(), time.time()
    with opened(file, create=True) as database, database:
        database.execute("BEGIN IMMEDIATE")
        # A run of its own would show as a gap in the monitoring, so it joins the latest.
        latest = database.execute("SELECT id, started_at FROM runs ORDER BY rowid DESC").fetchone()
        run, started_at = latest or (uuid.uuid4().hex[:16], now)
        database.execute("INSERT OR IGNORE INTO runs VALUES (?, ?, 0)", [run, started_at])
        # The service numbers its own records upwards from 1.
        (lowest,) = database.execute("SELECT min(number) FROM happenings WHERE run = ?", [run]).fetchone()
        row = [run, min(lowest or 0, 0) - 1, now - started_at, kind, message]
        database.execute("INSERT INTO happenings VALUES (?, ?, ?, ?, '', ?, NULL)", row)
    if is_new and os.geteuid() == 0:  # Under sudo: the service must be able to write it too.
        folder = file.parent.stat()
        os.chown(file, folder.st_uid, folder.st_gid)


def columns(database: sqlite3.Connection, table: str) -> set[str]:
    """Empty if there is no such table."""
    return {row["name"] for row in database.execute(f"PRAGMA table_info({table})")}


def _add_optional_parts(database: sqlite3.Connection) -> None:
    database.executescript(OPTIONAL_TABLES)
    for column in OPTIONAL_COLUMNS.keys() - columns(database, "episodes"):
        database.execute(f"ALTER TABLE episodes ADD COLUMN {column} {OPTIONAL_COLUMNS[column]}")


def _put(database: sqlite3.Connection, run: Run, record: Record) -> None:
    table, row = "episodes" if isinstance(record, Episode) else "spans", dataclasses.asdict(record)
    if isinstance(record, Happening):
        table, times = "happenings", row.pop("times")
        row["message"] += f" (the last of {times} like it)" * (times > 1)
    elif isinstance(record, Settings):
        if not (found := _replace_settings(database, record)):
            return
        message = _when_changed(database, run) if record.at_the_start else ""
        row = {"number": record.number, "start_s": record.start_s, "kind": "configuration", "subject": ""}
        row |= {"message": message, "changes": json.dumps(found)}
    row["run"] = run.id
    database.execute(
        f"INSERT OR REPLACE INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})",
        [*row.values()],
    )


def _when_changed(database: sqlite3.Connection, run: Run) -> str:
    query = "SELECT id IN (SELECT id FROM full_runs) FROM runs WHERE id != ? ORDER BY rowid DESC"
    if all(database.execute(query, [run.id]).fetchone() or ()):
        return "This was changed while the monitor was stopped."
    return "This was changed at some time since an earlier release took over the log."


def _replace_settings(database: sqlite3.Connection, record: Settings) -> list[Change]:
    before, after = database.execute("SELECT snapshot FROM settings").fetchone(), json.dumps(record.snapshot)
    if before and before[0] == after:
        return []
    database.execute("INSERT OR REPLACE INTO settings (rowid, snapshot) VALUES (1, ?)", [after])
    try:
        return changes(json.loads(before[0]), record.snapshot) if before else []
    except (ValueError, TypeError):
        raise _Damaged from None
