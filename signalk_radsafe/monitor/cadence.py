"""How long a tag may be silent. Many report far less often while they lie still, to save their battery."""

MISSED_REPORT = 2.2
"""So many of its usual gaps, which forgives one lost report."""
SLOW_S = 2
SLOWEST_S = 120
"""A longer gap is not learned, unless it is about what `lost_after_s` says to expect."""
ALIKE = 0.25


class Cadence:
    def __init__(self) -> None:
        self._last_gap_s = 0.0
        self._habit_s = 0.0
        """A slow gap that it has kept twice running."""
        self._still = False

    def note(self, gap_s: float, *, still: bool) -> None:
        if gap_s >= SLOW_S and abs(gap_s - self._last_gap_s) <= ALIKE * gap_s:
            self._habit_s = max(gap_s, self._last_gap_s)
        self._last_gap_s, self._still = gap_s, still

    def patience_s(self, lost_after_s: float, *, chosen: bool) -> float:
        """One gap may be an outage, so it does not outweigh a `lost_after_s` that the owner has chosen."""
        gaps = [self._habit_s] if self._still or self._last_gap_s >= SLOW_S else []
        if self._still and not chosen:
            gaps.append(self._last_gap_s)
        slowest_s = max(SLOWEST_S, (1 + ALIKE) * lost_after_s)
        return max([lost_after_s, *(gap * MISSED_REPORT for gap in gaps if gap <= slowest_s)])
