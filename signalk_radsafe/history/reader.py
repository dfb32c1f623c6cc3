"""Reads the log, whichever release wrote it. Everything here blocks, and may raise sqlite3.Error."""

import contextlib
import itertools
import json
import sqlite3
import time
from collections.abc import Collection, Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from signalk_radsafe.history.entries import Entry
from signalk_radsafe.history.period import Period
from signalk_radsafe.history.records import Episode, Run
from signalk_radsafe.history.runs import placed
from signalk_radsafe.history.settings import described
from signalk_radsafe.history.store import columns, opened
from signalk_radsafe.monitor.zones.zones import SOMEONE
from signalk_radsafe.text import Units

_COLUMNS = ("run", *Episode.__dataclass_fields__, "message", "changes")
_TABLES = {"episodes": "'exposure'", "happenings": "kind", "spans": "kind", "gaps": "'unmonitored'"}
_AFTER_THE_REST = 2**62
# A command's note, whose number is negative, may have been made long after its run ended, and by a better clock.
_AT = "CASE WHEN number < 0 THEN max(started_at + start_s, start) ELSE start + start_s END"
_IN_THE_PERIOD = "at + ifnull(duration_s, 0) >= :since AND at < :until"


@contextlib.contextmanager
def reading(file: Path, now: float | None = None) -> Iterator["Log"]:
    with opened(file, create=False) as database:
        database.isolation_level = None  # An open transaction would keep the service from writing.
        yield Log(database, time.time() if now is None else now)


def everything(file: Path) -> list[Entry]:
    with reading(file) as log:
        return list(log.entries(Period()))


def latest_episodes(file: Path, count: int) -> list[Entry]:
    """For the service, which has just written the file."""
    with opened(file, create=False) as database:
        query = "SELECT * FROM episodes JOIN runs ON run = id ORDER BY episodes.rowid DESC LIMIT ?"
        return [_episode(row) for row in database.execute(query, [count])]


class Log:
    def __init__(self, database: sqlite3.Connection, now: float) -> None:
        self._database, self.now = database, now
        stored = database.execute("SELECT id, started_at, alive_s FROM runs ORDER BY rowid")
        self.runs = placed([Run(*row) for row in stored], now)
        full = database.execute("SELECT id FROM full_runs") if columns(database, "full_runs") else []
        self.full_runs = {row["id"] for row in full}
        """The ids of those that recorded transmission, jobs and changes."""
        self._make_one_list()

    def entries(
        self,
        period: Period,
        kinds: Collection[str] = (),
        *,
        units: Units = "metres",
        newest_first: bool = False,
        skip: int = 0,
        most: int = -1,
    ) -> Iterator[Entry]:
        """If no kind is named, it gives every kind. Runs keep their order even if one of them had the wrong date."""
        order = ", ".join(each + " DESC" * newest_first for each in ("position", "start_s", "number"))
        # The copy frees the file at once, however slowly the entries are then used.
        self._database.execute("DROP TABLE IF EXISTS temp.chosen")
        self._query(
            f"CREATE TEMP TABLE chosen AS SELECT * FROM entries WHERE {{}} ORDER BY {order} "
            f"LIMIT {most:d} OFFSET {skip:d}",
            period,
            kinds,
        )
        for row in self._database.execute("SELECT * FROM chosen ORDER BY rowid"):
            yield _episode(row, bool(row["clock_wrong"])) if row["kind"] == "exposure" else _other(row, units)

    def counts(self, period: Period, kinds: Collection[str]) -> dict[str, int]:
        query = "SELECT kind, count(*) FROM entries WHERE {} GROUP BY kind"
        return dict.fromkeys(kinds, 0) | dict(self._query(query, period, kinds))

    def seconds(self, period: Period, kinds: Collection[str]) -> dict[tuple[str, str, bool], float]:
        """Within the period and within a run, by kind, subject and whether it was uncertain."""
        query = (
            "SELECT kind, subject, ifnull(uncertain, 0), total(min(at + duration_s, :until) - max(at, :since)) "
            f"FROM entries WHERE {{}} AND number != {_AFTER_THE_REST} GROUP BY 1, 2, 3"
        )
        return {(kind, key, bool(unsure)): s for kind, key, unsure, s in self._query(query, period, kinds)}

    def _query(self, query: str, period: Period, kinds: Collection[str]) -> list[Any]:
        named = {f"kind{index}": kind for index, kind in enumerate(kinds)}
        wanted = f"kind IN ({', '.join(f':{each}' for each in named)})" if named else "true"
        values = named | {"since": period.since, "until": period.until}
        return self._database.execute(query.format(f"{wanted} AND {_IN_THE_PERIOD}"), values).fetchall()

    def _make_one_list(self) -> None:
        """The view `entries` has every kind, and null for any column that a table lacks."""
        database = self._database
        database.executescript("""
            BEGIN;
            CREATE TEMP TABLE placed (id TEXT PRIMARY KEY, position, started_at, start, clock_wrong);
            CREATE TEMP TABLE gaps (run TEXT, number, start_s, subject, message, duration_s);
        """)
        database.executemany(
            "INSERT INTO placed VALUES (?, ?, ?, ?, ?)",
            ((run.id, n, run.started_at, start, wrong) for n, (run, start, wrong) in enumerate(self.runs)),
        )
        database.executemany(
            f"INSERT INTO gaps VALUES (?, {_AFTER_THE_REST}, ?, '', 'The service was not running', ?)",
            (
                (
                    one.run.id,
                    one.run.alive_s,
                    None if one.clock_wrong or next_.clock_wrong else next_.start - one.end,
                )
                for one, next_ in itertools.pairwise(self.runs)
            ),
        )
        database.execute("COMMIT")
        selects = [
            f"SELECT {kind} AS kind, {_AT} AS at, position, started_at, clock_wrong, "
            + ", ".join(each if each in present else f"NULL AS {each}" for each in _COLUMNS)
            + f" FROM {table} CROSS JOIN placed ON run = id"
            for table, kind in _TABLES.items()
            if (present := columns(database, table))
        ]
        database.execute(f"CREATE TEMP VIEW entries AS {' UNION ALL '.join(selects)}")


def _start(row: sqlite3.Row) -> datetime:
    return datetime.fromtimestamp(round(row["started_at"] + row["start_s"]), UTC)


def _rounded(value: float | None, digits: int, scale: float = 1) -> float | None:
    return None if value is None else round(value * scale, digits)


def _flag(value: int | None) -> bool | None:
    return None if value is None else bool(value)


def _other(row: sqlite3.Row, units: Units) -> Entry:
    changed = row["changes"] and described(json.loads(row["changes"]), units)
    return Entry(
        row["kind"],
        _start(row),
        _rounded(row["duration_s"], 1),
        row["subject"],
        who=row["who"] or None,
        where=row["place"],
        radars=row["subject"] if row["kind"] == "transmit" else None,
        uncertain=_flag(row["uncertain"]),
        finished=_flag(row["finished"]),
        message=" ".join(filter(None, [changed, row["message"]])),
        times=row["times"],
        clock_wrong=bool(row["clock_wrong"]),
    )


def _episode(row: sqlite3.Row, clock_wrong: bool = False) -> Entry:
    means = [row[key] for key in ("mean_stopped", "local_stopped") if row[key] is not None]
    return Entry(
        kind="exposure",
        start=_start(row),
        duration_s=round(row["duration_s"], 1),
        id=row["subject"],
        who=row["who"],
        where=row["place"],
        radars=row["radars"],
        closest_m=_rounded(row["closest_m"], 2),
        estimated_peak_percent=_rounded(row["peak"], 1, 100),
        estimated_mean_stopped_percent=_rounded(row["mean_stopped"], 2, 100),
        estimated_mean_turning_percent=_rounded(row["mean_turning"], 3, 100),
        limit_w_m2=row["limit_w_m2"],
        averaging_s=row["averaging_s"],
        uncertain=bool(row["uncertain"]),
        finished=bool(row["finished"]),
        estimated_local_stopped_percent=_rounded(row["local_stopped"], 2, 100),
        estimated_local_turning_percent=_rounded(row["local_turning"], 3, 100),
        estimated_worst_percent=_rounded(max(means, default=None), 2, 100),
        worst_point_of_zone=row["who"] == SOMEONE,
        assumed=row["assumed"],
        times=row["times"] or 1,
        clock_wrong=clock_wrong,
    )
