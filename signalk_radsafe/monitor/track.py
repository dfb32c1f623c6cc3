"""One tag's fixes, turned into where it is, how fast it moves and how far it can be trusted."""

import math

from signalk_radsafe.monitor.events import Fix
from signalk_radsafe.physics.geometry import Point

FASTEST_M_S = 3.0
"""Nobody crosses a deck faster than a run."""
JUMP_M = 0.8
"""A fix this much farther from the last than running explains is wild, until another agrees with it."""
DOUBT_S = 0.3
"""The longest that a wild fix waits to be contradicted."""
STREAMING_INTERVAL_S = 0.3
"""Only a source at least this quick is doubted: with a slower one, waiting would delay a real entry."""
SETTLED_FIXES = 5
VELOCITY_SMOOTHING_S = 0.6
JITTER_FIXES = 20
JITTER_WITHIN_S = 3
"""Over a longer gap, a change is the wearer moving, and says nothing of the tag."""
MOST_JITTER_M = 0.5
LEAST_JITTER_M = 0.005
DRIFT_M, DRIFT_PER_JITTER = 0.15, 5
"""Most of a tag's error drifts too slowly to show as jitter, so any source that jitters gets this much more."""
FROZEN_AFTER_S = 60

STILL = Point(0, 0, 0)


class Track:
    def __init__(self) -> None:
        self.fix: Fix | None = None
        """The last that was believed."""
        self.t = -math.inf
        self.velocity = STILL
        self.interval_s = 0.0
        self.jitter_m = 0.0
        """The usual miss between a fix and where the last two said it would be."""
        self._step = (0.0, 0.0, 0.0)
        self._count = 0
        self._moves = 0
        self._moved_at = -math.inf
        self._doubted: Fix | None = None
        self._doubted_since = math.inf

    @property
    def settled(self) -> bool:
        return self._count >= SETTLED_FIXES

    @property
    def streaming(self) -> bool:
        return self.settled and self.interval_s <= STREAMING_INTERVAL_S

    @property
    def error_m(self) -> float:
        return self.jitter_m + min(self.jitter_m * DRIFT_PER_JITTER, DRIFT_M)

    @property
    def frozen(self) -> bool:
        """A source that jitters never gives the very same coordinates for long, unless it has hung."""
        jitters = self._moves >= JITTER_FIXES // 2 and self.jitter_m >= LEAST_JITTER_M
        return jitters and self.t - self._moved_at >= FROZEN_AFTER_S

    def add(self, t: float, fix: Fix) -> bool:
        """Whether the fix is believed."""
        elapsed = t - self.t
        if self.fix is None:
            self._moved_at = t
        elif self._agree(fix, self.fix, elapsed):
            self._follow(t, fix.at, self.fix.at, elapsed)
        elif self._should_doubt(t, fix):
            self._doubted, self._doubted_since = fix, min(self._doubted_since, t)
            return False
        else:
            self.velocity, self._moved_at = STILL, t
        if self.fix:
            self.interval_s += (elapsed - self.interval_s) / min(self._count, SETTLED_FIXES)
        self.fix, self.t, self._doubted, self._doubted_since = fix, t, None, math.inf
        self._count += 1
        return True

    def uncontradicted(self, t: float) -> Fix | None:
        """A wild fix that nothing has followed. It may have been true, so it may raise an alarm."""
        if self._doubted is None or t - self._doubted_since < DOUBT_S:
            return None
        fix, self._doubted = self._doubted, None
        return fix

    def _should_doubt(self, t: float, fix: Fix) -> bool:
        if not self.streaming or t - self.t > DOUBT_S + STREAMING_INTERVAL_S:
            return False
        return self._doubted is None or not self._agree(fix, self._doubted, self.interval_s)

    def _agree(self, fix: Fix, earlier: Fix, elapsed: float) -> bool:
        return math.dist(fix.at, earlier.at) <= JUMP_M + FASTEST_M_S * elapsed + fix.accuracy_m

    def _follow(self, t: float, now: Point, before: Point, elapsed: float) -> None:
        forward, starboard, up = self.velocity
        miss = (
            now[0] - before[0] - forward * elapsed,
            now[1] - before[1] - starboard * elapsed,
            now[2] - before[2] - up * elapsed,
        )
        # Fixes that arrive in a burst have no time between them, so this must stay finite at 0.
        gain = 1 / (elapsed + VELOCITY_SMOOTHING_S)
        self.velocity = Point(forward + miss[0] * gain, starboard + miss[1] * gain, up + miss[2] * gain)
        if now != before:
            self._moved_at = t
        if now != before and elapsed <= JITTER_WITHIN_S:
            self._moves += 1
            # A step that is the same size as the last is motion, however the velocity lags.
            step = (now[0] - before[0], now[1] - before[1], now[2] - before[2])
            wobble = min(math.dist(step, self._step), math.hypot(*miss), math.hypot(*step), MOST_JITTER_M)
            self.jitter_m += (wobble - self.jitter_m) / JITTER_FIXES
            self._step = step
