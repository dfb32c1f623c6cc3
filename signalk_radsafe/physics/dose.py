"""Estimates of what a person received. Unlike a zone, they add no margin or precaution."""

import math
from collections import deque
from collections.abc import Collection
from typing import NamedTuple

from signalk_radsafe.physics.antenna import Antenna, Tilt
from signalk_radsafe.physics.distances import far_field_distance
from signalk_radsafe.physics.exposure import worst_exposure
from signalk_radsafe.physics.geometry import Body, Shape

STALLED_FACTOR = 18
"""How much farther, at most, a stopped antenna reaches than figures that assume a turning one."""
NEAREST_M = 0.1
SAMPLE_EVERY_S = 2


class Received(NamedTuple):
    """Fractions of the limit."""

    stopped: float
    """With the antenna stopped and pointing at them."""
    turning: float | None
    distance_m: float

    def scaled(self, factor: float) -> "Received":
        """As fractions of another limit."""
        return Received(self.stopped * factor, self.turning and self.turning * factor, self.distance_m)


def together(each: Collection[Received]) -> Received:
    turning = [one.turning for one in each if one.turning is not None]
    return Received(
        sum(one.stopped for one in each),
        sum(turning) if len(turning) == len(each) else None,
        min(one.distance_m for one in each),
    )


def received(
    antenna: Antenna, level: float, target: Body | Shape, ranges_m: Collection[float], attitude: Tilt | None
) -> Received:
    """From one radar, at the target's worst point."""
    forward, starboard, up = antenna.position
    unit = antenna.shaped(1, 0, attitude)
    if isinstance(target, Body):
        falloff = unit.exposure(target)
        distance_m = math.hypot(
            target.forward - forward, target.starboard - starboard, max(target.feet - up, up - target.head, 0)
        )
    else:
        falloff = worst_exposure([unit], target)
        distance_m = max(target.clearance(Body(forward, starboard, up, up)), 0)
    # The inverse square fails in the near field, where the density no longer rises.
    # An assumed gain would put that too far out, and so lower the result.
    floor_m = antenna.swept_m if antenna.mean_is_estimated else antenna.floor_m
    falloff = min(falloff, max(floor_m, NEAREST_M) ** -2)

    stopped_m = [each.distance(level).metres for each in antenna.published if not each.assumes_rotation]
    turning_m = [each.distance(level).metres for each in antenna.published if each.assumes_rotation]
    if spec := antenna.calculated:
        stopped_m.append(far_field_distance(spec.mean_power_w(ranges_m), spec.gain, level))
        if distance_m >= antenna.turning_floor_m(spec):
            turning_m.append(antenna.turning_mean_m(spec, level, ranges_m))
    else:
        stopped_m += [metres * STALLED_FACTOR for metres in turning_m]
    return Received(
        falloff * max(stopped_m) ** 2, falloff * max(turning_m) ** 2 if turning_m else None, distance_m
    )


class RunningMean:
    """The mean over the last `window_s`, counting as nothing any time that was not added."""

    def __init__(self, window_s: float) -> None:
        self._window_s = window_s
        self._spans: deque[tuple[float, float, float]] = deque()
        """Start, end and integral."""
        self._total = 0.0

    def add(self, start: float, end: float, value: float) -> float:
        """Returns the mean at `end`."""
        integral = value * (end - start)
        self._total += integral
        if self._spans and self._spans[-1][1] == start and start - self._spans[-1][0] < SAMPLE_EVERY_S:
            start, _, earlier = self._spans.pop()
            integral += earlier
        self._spans.append((start, end, integral))
        since = end - self._window_s
        while self._spans[0][1] <= since:
            self._total -= self._spans.popleft()[2]
        first_start, first_end, first_integral = self._spans[0]
        too_old = (
            first_integral * (since - first_start) / (first_end - first_start) if first_start < since else 0
        )
        return (self._total - too_old) / self._window_s
