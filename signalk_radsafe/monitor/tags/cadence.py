"""How long a tag may be silent. Many report far less often while they lie still, to save their battery."""

import math
from collections import deque

MISSED_REPORT = 2.2
"""A tag is overdue after this many of its usual gaps, which forgives one lost report."""
SLOW_S = 2
SLOWEST_S = 300
"""A longer gap is not learned, unless it is about what `lost_after_s` says to expect."""
REMEMBERED_GAPS = 4
FIXES_IN_A_REPORT = 3
"""A tag may send a few each time that it wakes. If more follow a gap, that may have been an outage."""
UNLEARNED_AFTER_S = 60
"""A tag that reports quickly for this long while it lies still has no habit of slowing down."""
WITHIN_A_BATCH_S, LONGEST_BATCH_S = 0.015, 1.1
"""A stream that comes in batches has not ended between two of them."""


class Cadence:
    def __init__(self) -> None:
        self._slow_gaps_s: deque[float] = deque(maxlen=REMEMBERED_GAPS)
        """Long gaps after which the tag was in the same place, and sent only a few fixes."""
        self._last_gaps_s = deque([0.0] * 2, maxlen=5)
        self._fixes_since_gap = FIXES_IN_A_REPORT
        self._quick_and_still_s = 0.0
        self._still = False
        self.heard_s = 0.0
        """The last gap if that is usual for this tag, and otherwise 0, since it was silence."""

    def note(self, gap_s: float, *, still: bool) -> None:
        self._still = still
        self._note_heard(gap_s)
        if gap_s < SLOW_S:
            self._fixes_since_gap += 1
            self._quick_and_still_s += gap_s * still
            if self._quick_and_still_s > UNLEARNED_AFTER_S:
                self._slow_gaps_s.clear()
            elif self._fixes_since_gap == FIXES_IN_A_REPORT and self._slow_gaps_s:
                self._slow_gaps_s.pop()
        elif still:
            self._slow_gaps_s.append(gap_s)
            self._fixes_since_gap, self._quick_and_still_s = 0, 0

    def patience_s(self, lost_after_s: float) -> float:
        """One gap may be an outage, or a dying tag's last word. Only a gap that has come twice is a habit."""
        gaps = self._learnt_gaps_s(lost_after_s)
        if len(gaps) < 2 or not self._still:
            return lost_after_s
        return max(lost_after_s, gaps[-2] * MISSED_REPORT)

    def has_recovered(self, lost_after_s: float) -> bool:
        """After a loss: it reports quickly again, or its gaps have become a habit."""
        longest_s = max(self._learnt_gaps_s(lost_after_s), default=math.inf)
        is_quick = self._fixes_since_gap >= FIXES_IN_A_REPORT
        return is_quick or not self._still or longest_s <= self.patience_s(lost_after_s)

    def _learnt_gaps_s(self, lost_after_s: float) -> list[float]:
        return sorted(gap for gap in self._slow_gaps_s if gap <= max(SLOWEST_S, 1.25 * lost_after_s))

    def _note_heard(self, gap_s: float) -> None:
        gaps = self._last_gaps_s
        if gap_s > WITHIN_A_BATCH_S:
            gaps.append(gap_s)
        self.heard_s = gap_s if gap_s <= LONGEST_BATCH_S or gap_s <= MISSED_REPORT * self._usual_s() else 0

    def _usual_s(self) -> float:
        gaps = self._last_gaps_s
        habit_s = min(self._slow_gaps_s) if len(self._slow_gaps_s) > 1 else 0
        return max(sorted(gaps)[len(gaps) // 2], habit_s)
