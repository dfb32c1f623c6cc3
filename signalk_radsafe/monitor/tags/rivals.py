"""Fixes that look wild one by one, and yet go on agreeing with each other: a second tag under the same name."""

import math
from collections import deque
from dataclasses import dataclass
from itertools import pairwise

from signalk_radsafe.monitor.events import Fix
from signalk_radsafe.monitor.tags.cadence import MISSED_REPORT
from signalk_radsafe.monitor.tags.track import FASTEST_M_S, JUMP_M

LEAST_FIXES, LEAST_S = 6, 1.5
"""Wild fixes show a second tag once this many have agreed with each other, over at least this long."""
LEAST_SHARE, MOST_UNEVEN = 0.2, 1.25
"""A tag sends a fair share of the fixes, or sends on a beat. A reflection does neither.

Other wild fixes are left out of that share, since they may be from yet more tags.
"""
SHORTEST_PATIENCE_S, LONGEST_GAP_S = 10, 60
WALKED_M_S, FARTHEST_WALK_S = 1.5, 1
MOST_RIVALS = 16


@dataclass(slots=True)
class _Rival:
    fix: Fix
    since: float
    latest: deque[tuple[float, int]]
    """When each of its last fixes came, and how many fixes that were not wild had come by then."""
    patience_s: float = LONGEST_GAP_S
    is_believed: bool = False

    @property
    def heard_at(self) -> float:
        return self.latest[-1][0]

    def note(self, t: float, tame_fixes: int, fix: Fix) -> None:
        self.fix = fix
        self.latest.append((t, tame_fixes))
        if len(self.latest) == LEAST_FIXES and t - self.since >= LEAST_S:
            gaps = [b[0] - a[0] for a, b in pairwise(self.latest)]
            is_frequent = len(gaps) >= LEAST_SHARE * (len(gaps) + tame_fixes - self.latest[0][1])
            if is_frequent or max(gaps) <= MOST_UNEVEN * min(gaps):
                self.is_believed, self.patience_s = True, max(SHORTEST_PATIENCE_S, MISSED_REPORT * max(gaps))


class Rivals:
    def __init__(self) -> None:
        self.believed: list[Fix] = []
        """The last fix of each second tag."""
        self._rivals: list[_Rival] = []
        """The one that has been silent longest comes first."""
        self._before_last: Fix | None = None
        self._last: Fix | None = None
        self._last_at = -math.inf
        self._last_jumped = False
        self._tame_fixes = 0

    def note(self, t: float, fix: Fix) -> None:
        """The last fix may be a rival's if it was far from both the one before it and this one."""
        last = self._last
        reach_m = JUMP_M + FASTEST_M_S * (t - self._last_at) + fix.accuracy_m
        step_m = math.dist(fix.at, last.at) if last else 0
        jumped = step_m > reach_m
        if last and ((jumped and self._last_jumped) or self._went_out_and_back(fix, step_m)):
            self._follow(self._last_at, last)
        else:
            self._tame_fixes += 1
        if self._rivals:
            self._rivals = [each for each in self._rivals if t - each.heard_at <= each.patience_s]
            self.believed = [each.fix for each in self._rivals if each.is_believed]
        self._before_last, self._last, self._last_at, self._last_jumped = last, fix, t, jumped

    def _went_out_and_back(self, fix: Fix, step_m: float) -> bool:
        """Between a slow tag's fixes, someone could run a long way. But not there and back each time."""
        before = self._before_last
        is_far = step_m > 2 * JUMP_M + fix.accuracy_m
        return is_far and before is not None and math.dist(fix.at, before.at) < step_m / 3

    def _follow(self, t: float, fix: Fix) -> None:
        for rival in self._rivals:
            walked_m = WALKED_M_S * min(t - rival.heard_at, FARTHEST_WALK_S)
            if math.dist(fix.at, rival.fix.at) <= JUMP_M / 2 + walked_m:
                self._rivals.remove(rival)
                break
        else:
            if len(self._rivals) == MOST_RIVALS:
                # Tags that take turns must not push each other out, or none would ever be believed.
                if t - self._rivals[0].heard_at < SHORTEST_PATIENCE_S:
                    return
                del self._rivals[0]
            rival = _Rival(fix, t, deque(maxlen=LEAST_FIXES))
        rival.note(t, self._tame_fixes, fix)
        self._rivals.append(rival)
