"""Fixes that look wild one by one, and yet go on agreeing with each other: a second tag under the same name."""

import math
from dataclasses import dataclass

from signalk_radsafe.monitor.events import Fix
from signalk_radsafe.monitor.people.track import FASTEST_M_S, JUMP_M

LEAST_FIXES, LEAST_S = 5, 1.5
"""Before they are evidence."""
LONGEST_GAP_S = 10
WALKED_M_S, FARTHEST_WALK_S = 1.5, 1
LEAST_SHARE_ABOVE = 0.2
"""A tag's own height is often wild, so a rival that is only above or below it must send this share of the fixes."""
MOST_RIVALS = 4


@dataclass(slots=True)
class _Rival:
    fix: Fix
    since: float
    heard_at: float
    first_number: int
    fixes: int = 0
    is_believed: bool = False


class Rivals:
    def __init__(self) -> None:
        self.believed: list[Fix] = []
        """Where each was last."""
        self._rivals: list[_Rival] = []
        self._last: Fix | None = None
        self._last_at = -math.inf
        self._last_jumped = False
        self._number = 0

    def note(self, t: float, fix: Fix) -> None:
        """The last fix is a rival's if it was far from both the one before it and this one."""
        last = self._last
        reach_m = JUMP_M + FASTEST_M_S * (t - self._last_at) + fix.accuracy_m
        jumped = last is not None and math.dist(fix.at, last.at) > reach_m
        self._number += 1
        if last and jumped and self._last_jumped:
            self._follow(t, last, is_above=math.dist(fix.at[:2], last.at[:2]) <= reach_m)
        if self._rivals:
            self._rivals = [each for each in self._rivals if t - each.heard_at <= LONGEST_GAP_S][
                -MOST_RIVALS:
            ]
            self.believed = [each.fix for each in self._rivals if each.is_believed]
        self._last, self._last_at, self._last_jumped = fix, t, jumped

    def _follow(self, t: float, fix: Fix, *, is_above: bool) -> None:
        for rival in self._rivals:
            walked_m = WALKED_M_S * min(t - rival.heard_at, FARTHEST_WALK_S)
            if math.dist(fix.at, rival.fix.at) <= JUMP_M / 2 + walked_m:
                self._rivals.remove(rival)
                break
        else:
            rival = _Rival(fix, t, t, self._number)
        rival.fix, rival.heard_at, rival.fixes = fix, t, rival.fixes + 1
        is_frequent = rival.fixes >= LEAST_SHARE_ABOVE * (self._number - rival.first_number)
        rival.is_believed |= (
            rival.fixes >= LEAST_FIXES and t - rival.since >= LEAST_S and (is_frequent or not is_above)
        )
        self._rivals.append(rival)
