"""One tag's fixes, turned into where it is, how fast it moves and how far it can be trusted."""

import math

from signalk_radsafe.monitor.events import Fix
from signalk_radsafe.monitor.tags.cadence import LONGEST_BATCH_S, Cadence
from signalk_radsafe.monitor.tags.height import Height
from signalk_radsafe.monitor.tags.jitter import Jitter
from signalk_radsafe.physics.geometry import Point

FASTEST_M_S = 3.0
"""Nobody crosses a deck faster than a run."""
JUMP_M = 0.8
"""A fix this much farther from the last than running explains is wild, until another agrees with it."""
DOUBT_S = 0.3
"""The longest that a wild fix waits to be contradicted."""
STREAMING_INTERVAL_S = 0.3
"""Only a source at least this quick is doubted: with a slower one, waiting would delay a real entry."""
STREAM_ENDED_S = 0.6
SETTLED_FIXES = 5
VELOCITY_SMOOTHING_S = 0.6
STILL_M, STILL_M_S = 1.0, 0.5
LEAST_CLIMB_M_S = 0.1
JITTERS_AFTER_WOBBLES = 6
"""A source jitters once this many steps in a row have wobbled, each of them shorter than `STILL_M`."""
FROZEN_AFTER_S = 60


class Track:
    def __init__(self) -> None:
        self.fix: Fix | None = None
        """The last fix that was believed, with its height unfiltered."""
        self.t = -math.inf
        self.velocity = 0j
        """On the level, as forward + starboard·j."""
        self.interval_s = 0.0
        self.level_jitter, self.height_jitter = Jitter(), Jitter()
        self.cadence = Cadence()
        self.repeating = False
        """A source that jitters has given the very same coordinates again, which is no news."""
        self.moved_at = -math.inf
        self._height: Height | None = None
        self._rise_m_s = 0.0
        self._count = 0
        self._wobbles = 0
        self._pause_s = 0.0
        self._first_at = -math.inf
        self._doubted: Fix | None = None
        self._doubted_since = math.inf
        self._held_back: Fix | None = None

    @property
    def settled(self) -> bool:
        return self._count >= SETTLED_FIXES

    @property
    def streaming(self) -> bool:
        return self.settled and self.interval_s <= STREAMING_INTERVAL_S

    @property
    def clean(self) -> bool:
        """Whether the source has no noise. A rounded height may hardly wobble, so the other two axes count too."""
        return self.level_jitter.clean and self.height_jitter.clean

    @property
    def frozen(self) -> bool:
        return self.repeating and self.t - max(self.moved_at, self._first_at) >= FROZEN_AFTER_S

    @property
    def jitters(self) -> bool:
        return self._wobbles >= JITTERS_AFTER_WOBBLES

    @property
    def climb_m_s(self) -> float:
        if self._height is None:
            return 0
        if self.clean:
            return self._rise_m_s if abs(self._rise_m_s) >= LEAST_CLIMB_M_S else 0
        return self._height.climb_m_s

    def add(self, t: float, fix: Fix, *, jitters: bool) -> Fix | None:
        """Returns the fix with its height filtered, or None if it is doubted. `jitters` is from an earlier run."""
        elapsed, before = t - self.t, self.fix
        if before is None:
            self._first_at, self.repeating, self._wobbles = t, jitters, JITTERS_AFTER_WOBBLES * jitters
        elif self._agree(fix, before, elapsed):
            self._follow(t, fix.at, before.at, elapsed)
        elif self._should_doubt(t, fix):
            self._doubted, self._doubted_since = fix, min(self._doubted_since, t)
            return None
        else:
            self.velocity, self._rise_m_s, self.moved_at, self.repeating = 0j, 0, t, False
        if before:
            self.interval_s += (elapsed - self.interval_s) / min(self._count, SETTLED_FIXES)
            self._pause_s = max(self._pause_s - elapsed / 10, elapsed if elapsed <= LONGEST_BATCH_S else 0)
            near = math.dist(fix.at[:2], before.at[:2]) <= STILL_M + fix.accuracy_m
            self.cadence.note(elapsed, still=near and abs(self.velocity) <= STILL_M_S)
        self.fix, self.t, self._doubted, self._doubted_since = fix, t, None, math.inf
        self._count += 1
        return self._at_believed_height(t, fix)

    def take_uncontradicted(self, t: float) -> Fix | None:
        """A doubted fix, or an unfiltered one, that no other has followed. It may be true, so it may raise an alarm."""
        fix, ended_s = None, max(STREAM_ENDED_S, self._pause_s + DOUBT_S)
        if self._doubted and t - self._doubted_since >= DOUBT_S:
            fix, self._doubted = self._doubted, None
        elif self._held_back and t - self.t >= (ended_s if self.settled else DOUBT_S):
            fix, self._held_back = self._held_back, None
        return fix

    def _at_believed_height(self, t: float, fix: Fix) -> Fix:
        forward, starboard, up = fix.at
        self._held_back = None
        if not fix.height_known or self._height is None:
            self._height = Height(t, up) if fix.height_known else None
            return fix
        self._height.add(t, up, at_once=self.clean)
        if self._height.up == up:
            return fix
        self._held_back = fix
        return Fix(fix.person, Point(forward, starboard, self._height.up), True, fix.accuracy_m)

    def _should_doubt(self, t: float, fix: Fix) -> bool:
        if not self.streaming or t - self.t > STREAM_ENDED_S:
            return False
        return self._doubted is None or not self._agree(fix, self._doubted, self.interval_s)

    def _agree(self, fix: Fix, earlier: Fix, elapsed: float) -> bool:
        # A noisy height has a filter of its own, which must see the wild readings too.
        axes = 3 if self.clean else 2
        return math.dist(fix.at[:axes], earlier.at[:axes]) <= JUMP_M + FASTEST_M_S * elapsed + fix.accuracy_m

    def _follow(self, t: float, now: Point, before: Point, elapsed: float) -> None:
        step, rise = complex(now[0] - before[0], now[1] - before[1]), now[2] - before[2]
        miss, missed_rise = step - self.velocity * elapsed, rise - self._rise_m_s * elapsed
        # Fixes that arrive in a burst have no time between them, so this must stay finite at 0.
        gain = 1 / (elapsed + VELOCITY_SMOOTHING_S)
        self.velocity += miss * gain
        self._rise_m_s += missed_rise * gain
        self.repeating = self.jitters and now == before
        if self.repeating:
            return
        self.moved_at = t
        wobbled = self.level_jitter.note(step, miss, elapsed)
        wobbled |= self.height_jitter.note(rise, missed_rise, elapsed)
        if not self.jitters:
            self._wobbles = self._wobbles + 1 if wobbled and abs(step) < STILL_M else 0
