"""The height of a noisy tag. It can read a metre out for a second, but people climb slowly and steadily."""

import math
from collections import deque
from collections.abc import Collection

LASTING_S = 1.15
"""A change is believed once every fix within this time agrees with it. So a slower source is believed at once."""
FALLEN_BACK_M = 0.4
"""A rise is not believed while the latest fix is this far below the highest of the last `LASTING_S`."""
MOSTLY_S, STRAY_SHARE = 2.5, 0.2
"""A change is also believed once four fifths of the fixes of the last 2.5 s agree with it."""
USUAL_S, USUAL_EVERY_S = 8, 0.25
"""Failing both, the median of the last 8 s is believed, so that noise cannot hold a change off for good."""
MOVED_M = 0.3
"""After a change this large, the median starts afresh, so that older heights cannot pull it back."""

CLIMB_S = 3.0
CLIMB_FIXES = 4
"""The fewest fixes that can show a straight line. A slow source may take longer than `CLIMB_S` to give them."""
LEAST_CLIMB_M = 0.4
FASTEST_CLIMB_M_S = 0.8
STEADINESS = 12
"""A climb is this many times the scatter about its line. Noise that rises as far is rougher."""
SPIKE_FIXES = 5
MOST_SAMPLES = 256


class _Window:
    """Just enough of the latest heights to cover a span of time."""

    def __init__(self, t: float, up: float, span_s: float, fewest: int = 1) -> None:
        self.times, self.heights = deque([t], MOST_SAMPLES), deque([up], MOST_SAMPLES)
        self._span_s, self._fewest = span_s - 1e-3, fewest

    def add(self, t: float, up: float) -> deque[float]:
        times, heights = self.times, self.heights
        times.append(t)
        heights.append(up)
        while len(times) > self._fewest and t - times[1] >= self._span_s:
            times.popleft()
            heights.popleft()
        return heights

    def line(self) -> tuple[float, float, float]:
        """By least squares: the height at the last sample, the slope, and the scatter about the line."""
        count = len(self.times)
        mean_t, mean_up = sum(self.times) / count, sum(self.heights) / count
        of_time = of_both = of_height = 0.0
        for t, up in zip(self.times, self.heights, strict=True):
            of_time += (t - mean_t) ** 2
            of_both += (t - mean_t) * (up - mean_up)
            of_height += (up - mean_up) ** 2
        slope = of_both / of_time
        scatter = math.sqrt(max(of_height - slope * of_both, 0) / (count - 2))
        return mean_up + slope * (self.times[-1] - mean_t), slope, scatter


class Height:
    def __init__(self, t: float, up: float) -> None:
        self.up = up
        """What is believed."""
        self.climb_m_s = 0.0
        """The rate of a steady climb, negative for a descent. 0 without one."""
        self._usual: float | None = None
        self._recent_times, self._recent = deque([t], MOST_SAMPLES), deque([up], MOST_SAMPLES)
        self._longer = _Window(t, up, MOSTLY_S)
        self._history = _Window(t, up, USUAL_S)
        self._despiked = _Window(t, up, CLIMB_S, CLIMB_FIXES)

    def add(self, t: float, up: float, *, at_once: bool) -> None:
        times, history = self._recent_times, self._history
        while times and (at_once or t - times[0] > LASTING_S):
            times.popleft()
            self._recent.popleft()
        times.append(t)
        self._recent.append(up)
        recent = list(self._recent)
        if t - history.times[-1] >= USUAL_EVERY_S:
            history.add(t, up)
            if t - history.times[0] >= USUAL_S / 2:
                self._usual = _median(history.heights)
        usual = self.up if self._usual is None else self._usual
        ranked = sorted(self._longer.add(t, up))
        strays = int(len(ranked) * STRAY_SHARE) if t - self._longer.times[0] >= LASTING_S else 0
        mostly = min(max(usual, ranked[strays]), ranked[-1 - strays])
        least, most = min(recent), max(recent)
        least = least if most - up <= FALLEN_BACK_M else min(least, self.up)
        self.up = min(max(mostly, least), most)
        if self._usual is not None and abs(self.up - usual) > MOVED_M:
            self._usual = self.up
            history.heights = deque([self.up] * len(history.times), MOST_SAMPLES)
        self._follow_a_climb(t, _median(recent[-SPIKE_FIXES:]))

    def _follow_a_climb(self, t: float, up: float) -> None:
        """A steady climb is evidence enough, so it is followed with no wait."""
        heights, self.climb_m_s = self._despiked.add(t, up), 0.0
        span_s = t - self._despiked.times[0]
        if abs(up - heights[0]) < LEAST_CLIMB_M or len(heights) < CLIMB_FIXES or span_s < CLIMB_S / 2:
            return
        on_line, rate, scatter = self._despiked.line()
        if abs(rate) <= FASTEST_CLIMB_M_S and abs(rate) * span_s >= STEADINESS * scatter:
            self.climb_m_s = rate
            self.up = max(self.up, min(on_line, up)) if rate > 0 else min(self.up, max(on_line, up))


def _median(heights: Collection[float]) -> float:
    return sorted(heights)[(len(heights) - 1) // 2]
