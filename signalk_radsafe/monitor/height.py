"""The height of a noisy tag. It can read a metre out for a second, but people climb slowly and steadily."""

import math
from collections import deque
from statistics import median_high
from typing import NamedTuple

LASTING_S = 1.1
"""A change is believed once every fix for this long agrees with it."""
MOSTLY_S, STRAY_SHARE = 2.5, 0.2
"""Or once all but this share of them do, for this long."""
USUAL_S, USUAL_EVERY_S = 8, 0.25
"""Until then the median over this long stands, so that no noise can hold a change off for good."""
MOVED_M = 0.3
"""After a change this large, where they were before must not pull them back."""

CLIMB_S = 3.0
CLIMB_FIXES = 4
"""The fewest that can show a straight line, however long a slow source takes over them."""
LEAST_CLIMB_M = 0.4
FASTEST_CLIMB_M_S = 0.8
STEADINESS = 12
"""A climb is this many times the scatter about its line. Noise that rises as far is rougher."""
SPIKE_FIXES = 5
MOST_SAMPLES = 256


class _Sample(NamedTuple):
    t: float
    up: float


class Height:
    def __init__(self, t: float, up: float) -> None:
        self.up = up
        """What is believed."""
        self.climb_m_s = 0.0
        """The rate of a steady climb, negative for a descent. 0 without one."""
        self._usual: float | None = None
        self._recent = deque([_Sample(t, up)], MOST_SAMPLES)
        self._longer = deque([_Sample(t, up)], MOST_SAMPLES)
        self._history = deque([_Sample(t, up)], MOST_SAMPLES)
        self._despiked = deque([_Sample(t, up)], MOST_SAMPLES)

    def add(self, t: float, up: float, *, at_once: bool) -> None:
        if at_once:
            self._recent.clear()
        heights = [sample.up for sample in _add(self._recent, t, up, LASTING_S)]
        if t - self._history[-1].t >= USUAL_EVERY_S:
            history = _add(self._history, t, up, USUAL_S)
            if t - history[0].t >= USUAL_S / 2:
                self._usual = median_high([sample.up for sample in history])
        usual = self.up if self._usual is None else self._usual
        ranked = sorted([sample.up for sample in _add(self._longer, t, up, MOSTLY_S)])
        strays = int(len(ranked) * STRAY_SHARE) if t - self._longer[0].t >= LASTING_S else 0
        mostly = min(max(usual, ranked[strays]), ranked[-1 - strays])
        self.up = min(max(mostly, min(heights)), max(heights))
        if self._usual is not None and abs(self.up - usual) > MOVED_M:
            self._usual = self.up
            self._history = deque((_Sample(sample.t, self.up) for sample in self._history), MOST_SAMPLES)
        self._follow_a_climb(t, median_high(heights[-SPIKE_FIXES:]))

    def _follow_a_climb(self, t: float, up: float) -> None:
        """A steady climb is evidence enough, so it is followed with no wait."""
        samples, self.climb_m_s = _add(self._despiked, t, up, CLIMB_S, CLIMB_FIXES), 0.0
        span_s = t - samples[0].t
        if len(samples) < CLIMB_FIXES or span_s < CLIMB_S / 2 or abs(up - samples[0].up) < LEAST_CLIMB_M:
            return
        on_line, rate, scatter = _line(samples)
        if abs(rate) <= FASTEST_CLIMB_M_S and abs(rate) * span_s >= STEADINESS * scatter:
            self.climb_m_s = rate
            self.up = max(self.up, min(on_line, up)) if rate > 0 else min(self.up, max(on_line, up))


def _add(samples: deque[_Sample], t: float, up: float, span_s: float, fewest: int = 1) -> deque[_Sample]:
    """Keeps just enough samples to cover `span_s`."""
    samples.append(_Sample(t, up))
    while len(samples) > fewest and t - samples[1].t >= span_s - 1e-3:
        samples.popleft()
    return samples


def _line(samples: deque[_Sample]) -> tuple[float, float, float]:
    """By least squares: the height at the last sample, the slope, and the scatter about the line."""
    count = len(samples)
    mean_t, mean_up = (sum(each) / count for each in zip(*samples, strict=True))
    of_time = of_both = of_height = 0.0
    for t, up in samples:
        of_time += (t - mean_t) ** 2
        of_both += (t - mean_t) * (up - mean_up)
        of_height += (up - mean_up) ** 2
    slope = of_both / of_time
    scatter = math.sqrt(max(of_height - slope * of_both, 0) / (count - 2))
    return mean_up + slope * (samples[-1].t - mean_t), slope, scatter
