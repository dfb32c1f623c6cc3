"""Puts the monitor's runs on one line of time, although some may have had a wrong clock."""

import bisect
from typing import NamedTuple

from signalk_radsafe.history.records import Run

EARLIEST = 1_577_836_800
"""The start of 2020. A clock that reads less has never been set."""
AHEAD_S = 86400
OVERLAP_S = 60
"""Clocks are corrected by this much in the ordinary way."""


class Placed(NamedTuple):
    run: Run
    start: float
    """If its clock was wrong, the earliest that it can have started."""
    clock_wrong: bool

    @property
    def end(self) -> float:
        return self.start + self.run.alive_s


def placed(runs: list[Run], now: float) -> list[Placed]:
    """The runs are in the order in which they happened, whatever their dates say."""
    believed = _believed(runs, now) or {each.id for each in runs[:1]}
    found: list[Placed] = []
    first = next((index for index, each in enumerate(runs) if each.id in believed), 0)
    free_from = runs[first].started_at - sum(each.alive_s for each in runs[:first]) if runs else 0
    for run in runs:
        start = max(run.started_at, free_from) if run.id in believed else free_from
        found.append(Placed(run, start, abs(start - run.started_at) > OVERLAP_S or start < EARLIEST))
        free_from = found[-1].end
    return found


def _believed(runs: list[Run], now: float) -> set[str]:
    """A run in the future had a wrong clock, unless so many are that it is the clock that now reads wrong."""
    dated = [each for each in runs if each.started_at > EARLIEST]
    of_all = _most_in_order(dated)
    of_the_past = _most_in_order([each for each in dated if each.started_at < now + AHEAD_S])
    return of_all if now < EARLIEST or len(of_all) > len(of_the_past) + 1 else of_the_past


def _most_in_order(runs: list[Run]) -> set[str]:
    """The ids of the longest series whose dates rise. Of two as long it takes the earlier, since clocks fall behind."""
    heads: list[Run] = []
    following: dict[str, Run | None] = {}
    for run in reversed(runs):
        length = bisect.bisect_right(heads, -run.started_at, key=lambda each: -each.started_at)
        following[run.id] = heads[length - 1] if length else None
        heads[length : length + 1] = [run]
    series, link = set(), heads[-1] if heads else None
    while link:
        series.add(link.id)
        link = following[link.id]
    return series
