"""The log as people and scripts read it: one list, oldest first."""

import itertools
import math
import sqlite3
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from signalk_radsafe.history.store import OPTIONAL_COLUMNS, opened
from signalk_radsafe.monitor.zones.zones import SOMEONE
from signalk_radsafe.physics.limits import LOCAL_AVERAGE_S
from signalk_radsafe.text import Units, at_place, duration, length, percent


@dataclass(frozen=True)
class Entry:
    """Its fields, in order, are the keys of `log --json` and the columns of `log --csv`."""

    kind: str
    start: datetime
    duration_s: float | None = None
    id: str = ""
    who: str | None = None
    where: str | None = None
    radars: str | None = None
    closest_m: float | None = None
    estimated_peak_percent: float | None = None
    estimated_mean_stopped_percent: float | None = None
    estimated_mean_turning_percent: float | None = None
    limit_w_m2: float | None = None
    averaging_s: float | None = None
    uncertain: bool | None = None
    finished: bool | None = None
    message: str = ""
    estimated_local_stopped_percent: float | None = None
    estimated_local_turning_percent: float | None = None
    estimated_worst_percent: float | None = None
    worst_point_of_zone: bool | None = None
    assumed: str | None = None

    @property
    def when(self) -> str:
        return f"{self.start.astimezone():%Y-%m-%d %H:%M:%S}"

    @property
    def lasted(self) -> str:
        return (
            ""
            if self.duration_s is None
            else duration(self.duration_s) + " or more" * (self.finished is False)
        )

    @property
    def summary(self) -> str:
        return f"{self.who} {at_place(self.where or '')}" if self.kind == "exposure" else self.message

    def estimates(self, units: Units = "metres") -> str:
        if self.estimated_peak_percent is None or self.closest_m is None:
            return "No position was seen, so there is no estimate."
        if self.worst_point_of_zone:
            sentences = [
                "Nobody's place in the zone is known, so neither is their dose.",
                self._worse_mean("The exposure at the zone's worst point"),
            ]
        else:
            sentences = [
                f"Closest {length(self.closest_m, units)}.",
                self._worse_mean("Their exposure"),
                f"Estimated peak {self.estimated_peak_percent:.0f}% of {self.limit_w_m2:g} W/m².",
            ]
        if self.uncertain:
            sentences.append("The radar's state or the position was assumed.")
        if self.assumed:
            sentences.append("The radar's strength is a cautious estimate, so this is probably too high.")
        return " ".join(filter(None, sentences))

    def _worse_mean(self, subject: str) -> str:
        """Against the limit for the whole body, or for one part of it."""
        stopped, turning = self.estimated_mean_stopped_percent, self.estimated_mean_turning_percent
        if stopped is None or not self.averaging_s:
            return ""
        limit = f"{duration(self.averaging_s)} limit"
        if (local := self.estimated_local_stopped_percent) is not None and local > stopped:
            stopped, turning = local, self.estimated_local_turning_percent
            limit = f"{duration(LOCAL_AVERAGE_S)} local limit"
        text = f"{subject} came to {percent(stopped / 100)} of the {limit} if the antenna was stopped"
        return f"{text}." if turning is None else f"{text}, and {percent(turning / 100)} if it was turning."


def everything(file: Path) -> list[Entry]:
    """Raises sqlite3.Error."""
    with opened(file, create=False) as database:
        runs = database.execute("SELECT * FROM runs ORDER BY rowid").fetchall()
        # Runs keep their order even if one of them had the wrong date.
        order = {run["id"]: index for index, run in enumerate(runs)}
        found = [
            ((order[before["id"]], before["alive_s"], math.inf), _gap(before, after))
            for before, after in itertools.pairwise(runs)
        ]
        for table, entry in (("episodes", _episode), ("happenings", _happening)):
            for row in database.execute(f"SELECT * FROM {table} JOIN runs ON run = id"):
                found.append(((order.get(row["run"], len(runs)), row["start_s"], row["number"]), entry(row)))
    return [entry for _, entry in sorted(found, key=lambda each: each[0])]


def latest_episodes(file: Path, count: int) -> list[Entry]:
    with opened(file, create=False) as database:
        query = "SELECT * FROM episodes JOIN runs ON run = id ORDER BY episodes.rowid DESC LIMIT ?"
        return [_episode(row) for row in database.execute(query, [count])]


def _moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(round(seconds), UTC)


def _rounded(value: float | None, digits: int, scale: float = 1) -> float | None:
    return None if value is None else round(value * scale, digits)


def _gap(before: sqlite3.Row, after: sqlite3.Row) -> Entry:
    since = before["started_at"] + before["alive_s"]
    seconds = after["started_at"] - since
    return Entry(
        "unmonitored",
        _moment(since),
        round(seconds, 1) if seconds >= 0 else None,
        message="The service was not running",
    )


def _happening(row: sqlite3.Row) -> Entry:
    start = _moment(row["started_at"] + row["start_s"])
    return Entry(row["kind"], start, _rounded(row["duration_s"], 1), row["subject"], message=row["message"])


def _episode(stored: sqlite3.Row) -> Entry:
    row: dict[str, Any] = dict.fromkeys(OPTIONAL_COLUMNS) | dict(stored)
    means = [row[key] for key in ("mean_stopped", "local_stopped") if row[key] is not None]
    return Entry(
        kind="exposure",
        start=_moment(row["started_at"] + row["start_s"]),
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
    )
