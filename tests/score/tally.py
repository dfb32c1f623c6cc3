"""Compares what was announced with where the person truly was."""

import bisect
import itertools
import math
from dataclasses import dataclass, field, fields

from tests.score.watchers import Level

STEP_S = 0.05
LATE_S = 1
"""An alarm that comes within this of their leaving the beam is late. With none by then, the entry is missed."""


@dataclass
class Tally:
    entries: int = 0
    missed: int = 0
    late: int = 0
    unwarned: int = 0
    """Entries at whose start neither a warning nor an alarm stood."""
    delays_s: list[float] = field(default_factory=list)
    """Of the entries that were not missed."""
    alarms: int = 0
    """Those that began while the person was not at ease."""
    at_ease_s: float = 0
    needless_sounds: int = 0
    needless_s: float = 0

    def __add__(self, other):
        return Tally(*(getattr(self, each.name) + getattr(other, each.name) for each in fields(self)))

    @property
    def needless_an_hour(self):
        return _ratio(self.needless_sounds, self.at_ease_s / 3600)

    @property
    def needless_share(self):
        return _ratio(self.needless_s, self.at_ease_s)

    @property
    def unwarned_share(self):
        return _ratio(self.unwarned, self.entries)

    @property
    def alarms_an_entry(self):
        return _ratio(self.alarms, self.entries)

    @property
    def delay_95_s(self):
        return self._delay_s(0.95)

    @property
    def delay_97_s(self):
        return self._delay_s(0.97)

    @property
    def longest_delay_s(self):
        return self._delay_s(1)

    def _delay_s(self, share):
        if not self.delays_s:
            return math.nan
        return sorted(self.delays_s)[math.ceil(share * len(self.delays_s)) - 1]


def _ratio(part, whole):
    return part / whole if whole else math.nan


class Truth:
    """One person's route, step by step."""

    def __init__(self, boat, route, shortest_entry_s):
        self.times = [round(step * STEP_S, 3) for step in range(int(route.end.t / STEP_S) + 1)]
        inside = [boat.in_beam(route.body_at(t)) for t in self.times]
        self.at_ease = [route.is_at_ease(t) and not inside[step] for step, t in enumerate(self.times)]
        spells = [
            list(steps) for key, steps in itertools.groupby(range(len(inside)), inside.__getitem__) if key
        ]
        self.entries = [steps for steps in spells if len(steps) >= round(shortest_entry_s / STEP_S)]

    def tally(self, announcements):
        levels = self._levels(announcements)
        tally = Tally(entries=len(self.entries), at_ease_s=sum(self.at_ease) * STEP_S)
        for steps in self.entries:
            watched = levels[steps[0] : steps[-1] + 1 + round(LATE_S / STEP_S)]
            tally.unwarned += levels[max(steps[0] - 1, 0)] == Level.QUIET
            if Level.ALARM in watched:
                waited = watched.index(Level.ALARM)
                tally.delays_s.append(round(waited * STEP_S, 3))
                tally.late += waited >= len(steps)
            else:
                tally.missed += 1
        for (before, level), at_ease in zip(
            itertools.pairwise([Level.QUIET, *levels]), self.at_ease, strict=True
        ):
            if at_ease:
                tally.needless_s += STEP_S * (level != Level.QUIET)
            elif level == Level.ALARM and before != Level.ALARM:
                tally.alarms += 1
        sounds = {bisect.bisect(self.times, each.t) - 1 for each in announcements if each.sounds}
        tally.needless_sounds = sum(self.at_ease[step] for step in sounds)
        return tally

    def _levels(self, announcements):
        times = [each.t for each in announcements]
        levels = [Level.QUIET, *(each.level for each in announcements)]
        return [levels[bisect.bisect(times, t)] for t in self.times]
