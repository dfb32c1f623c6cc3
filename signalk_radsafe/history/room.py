"""Keeps the log within its size."""

import sqlite3

from signalk_radsafe.history.records import DROPPED, EVIDENCE

MOST_BYTES = 16 * 1024 * 1024
ROW_BYTES = 100
"""About what a row and its index take, apart from its text."""

_KIND = {"episodes": "'exposure'", "happenings": "kind", "spans": "kind"}
_TEXT = {
    "episodes": "subject || who || place || ifnull(assumed, '')",
    "happenings": "subject || message",
    "spans": "subject || message || ifnull(changes, '')",
}
_EMPTY_RUNS = (
    "id NOT IN (SELECT run FROM episodes UNION SELECT run FROM happenings UNION SELECT run FROM spans)"
)


def make_room(database: sqlite3.Connection) -> None:
    """Drops the oldest quarter of the bulkiest kind, and leaves an entry that says so.

    Evidence is spared for as long as routine entries take a quarter of the log.
    """
    pages, free, page_bytes = (
        database.execute(f"PRAGMA {each}").fetchone()[0]
        for each in ("page_count", "freelist_count", "page_size")
    )
    if (pages - free) * page_bytes < MOST_BYTES * 0.9:
        return
    queries = [
        f"SELECT sum({ROW_BYTES} + length({_TEXT[table]})), count(*), {kind}, '{table}' FROM {table} GROUP BY 3"
        for table, kind in _KIND.items()
    ] + [f"SELECT {ROW_BYTES} * count(*), count(*), '', 'runs' FROM runs WHERE {_EMPTY_RUNS}"]
    kinds = [tuple(row) for query in queries for row in database.execute(query)]
    routine = [each for each in kinds if each[2] not in EVIDENCE]
    _, count, kind, table = max(routine if sum(each[0] for each in routine) > MOST_BYTES / 4 else kinds)
    if table == "runs":
        _drop_runs(database, count // 4 + 1)
    else:
        _drop_entries(database, table, kind, count // 4 + 1)


def _drop_entries(database: sqlite3.Connection, table: str, kind: str, count: int) -> None:
    oldest = database.execute(
        f"SELECT rowid, run, number, start_s + ifnull(duration_s, 0) FROM {table} "
        f"WHERE {_KIND[table]} = ? ORDER BY rowid LIMIT ?",
        [kind, count],
    ).fetchall()
    database.executemany(f"DELETE FROM {table} WHERE rowid = ?", [each[:1] for each in oldest])
    _, run, number, end_s = oldest[-1]
    _note(
        database,
        run,
        number,
        end_s,
        kind,
        f"The log was full, so it dropped its '{kind}' entries up to this time",
    )


def _drop_runs(database: sqlite3.Connection, count: int) -> None:
    query = f"SELECT id FROM runs WHERE {_EMPTY_RUNS} ORDER BY rowid LIMIT ?"
    *dropped, (kept,) = database.execute(query, [count + 1]).fetchall()
    for table in ("runs", "full_runs"):
        database.executemany(f"DELETE FROM {table} WHERE id = ?", dropped)
    _note(
        database, kept, 1, 0, "runs", "The log was full, so it dropped some times of monitoring before this"
    )


def _note(database: sqlite3.Connection, run: str, number: int, t: float, what: str, message: str) -> None:
    """It takes the place of the last entry that was dropped, and of any earlier note about the same thing."""
    database.execute("DELETE FROM happenings WHERE kind = ? AND subject = ?", [DROPPED, what])
    row = [run, number, t, DROPPED, what, message]
    database.execute("INSERT OR REPLACE INTO happenings VALUES (?, ?, ?, ?, ?, ?, NULL)", row)
