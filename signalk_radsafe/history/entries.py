"""An entry of the log, as people and scripts read it."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any, TextIO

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
    times: int | None = None
    clock_wrong: bool = False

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
        who = "Someone" if self.worst_point_of_zone or not self.who else self.who
        verbs = {"exposure": "was", "job": "worked"}
        return (
            f"{who} {verbs[self.kind]} {at_place(self.where or '')}" if self.kind in verbs else self.message
        )

    def details(self, units: Units = "metres") -> str:
        """All that the summary leaves out."""
        sentences = [self.message] if self.kind == "job" else []
        if self.kind == "exposure":
            sentences += [f"Radar: {self.radars}.", self.estimates(units)]
        if self.times and self.times > 1:
            sentences.append(f"It started and stopped {self.times} times, which are added together.")
        if self.clock_wrong:
            sentences.append("The computer's clock was wrong, so the date is too.")
        return " ".join(filter(None, sentences))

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


def as_json(entry: Entry) -> dict[str, Any]:
    return vars(entry) | {"start": entry.start.isoformat()}


def write_csv(entries: Iterable[Entry], stream: TextIO, *, header: bool = True) -> None:
    writer = csv.writer(stream)
    if header:
        writer.writerow(field.name for field in fields(Entry))
    writer.writerows(map(_as_text, as_json(each).values()) for each in entries)


def _as_text(value: Any) -> Any:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@") else value
