"""How high a tag is really worn, learnt while its wearer walks on a named floor. Nobody walks sitting down."""

import statistics
from collections import deque
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from signalk_radsafe.monitor.saving import Unsaved
from signalk_radsafe.physics.geometry import Point

STEP_S, STEPS = 0.25, 3
SLOWEST_WALK_M_S, UNEVENNESS = 0.4, 0.6
"""A walk keeps its pace and its direction from step to step. The tag of someone who sits only jumps about."""
MOST_SAMPLES = 120
WORTH_SAVING_M, WORTH_TELLING_M = 0.15, 0.25


class _Passed(NamedTuple):
    t: float
    level: complex
    up: float


@dataclass
class Wearing:
    saved_height_m: float | None = None
    """Follows `height_m` in steps, to spare the SD card."""
    height_m: Unsaved[float | None] = None
    """The tag's height above the floor."""
    samples: Unsaved[deque[float]] = field(default_factory=lambda: deque(maxlen=MOST_SAMPLES))
    trail: Unsaved[deque[_Passed]] = field(default_factory=lambda: deque(maxlen=STEPS + 1))

    def __post_init__(self) -> None:
        self.height_m = self.saved_height_m

    def follow(self, t: float, at: Point) -> float | None:
        """The tag's height over the last few steps, if this fix ends a step and they were a walk."""
        trail = self.trail
        if trail and t - trail[-1].t < STEP_S:
            return None
        trail.append(_Passed(t, complex(at.forward, at.starboard), at.up))
        if len(trail) <= STEPS:
            return None
        pace = _velocity(trail[0], trail[-1])
        if abs(pace) < SLOWEST_WALK_M_S:
            return None
        if any(abs(_velocity(*step) - pace) > UNEVENNESS * abs(pace) for step in pairwise(trail)):
            return None
        return statistics.median_low(each.up for each in trail)

    def learn(self, height_m: float) -> None:
        self.samples.append(height_m)
        # The mean of the middle half, since a wrist has several heights and a median would jump between them.
        quarter = len(self.samples) // 4
        self.height_m = statistics.fmean(sorted(self.samples)[quarter : len(self.samples) - quarter])
        if self.saved_height_m is None or abs(self.height_m - self.saved_height_m) >= WORTH_SAVING_M:
            self.saved_height_m = self.height_m


def _velocity(start: _Passed, end: _Passed) -> complex:
    return (end.level - start.level) / (end.t - start.t)
