"""The space that a person may take up, given how far their tag can be trusted and what they stand on."""

import math
from typing import NamedTuple

from signalk_radsafe.monitor.places import REACHED_FLOOR_M, Footing, Places
from signalk_radsafe.monitor.tags.height import CLIMB_S
from signalk_radsafe.monitor.tags.track import FASTEST_M_S, Track
from signalk_radsafe.physics.geometry import Body
from signalk_radsafe.physics.limits import Role

NEAR_M = 0.6
WARN_AHEAD_S = 1.2
SENSOR_LAG_S = 0.25
"""A tag's filter reports where it was a moment ago."""
COARSE_M = 1.0
"""A source less accurate than this gives no usable speed."""
FLOOR_ACCURACY_M = 0.5
"""A source less accurate than this cannot tell a floor from a locker on it."""
WALKING_M_S = 0.5
STRIDE_M = 1.0
"""The path ahead is tested this often, so that a quick walker cannot step over a zone."""
STRAY_PER_ERROR, FARTHEST_STRAY_M = 8, 1.5
"""How far outside a place the tag of someone at its edge may stray, so that its floor still counts."""
EDGE_PER_ERROR = 3
"""Within this many times its error of a safe place's edge, a tag that stands still is not warned of."""
AT_THE_FLOOR_M = 0.05


class Space(NamedTuple):
    """A body, and all that lies within `spread_m` of it on the level."""

    body: Body
    spread_m: float

    def grown(self, metres: float) -> "Space":
        return Space(_stretched(self.body, metres, metres), self.spread_m + metres)


class Allowance(NamedTuple):
    alarm: list[Space]
    """A zone that touches any of these raises the alarm. The body itself is always among them."""
    warning: list[Space]
    sheltered: bool = False
    """They are on the floor of a place that is given to their role."""
    within: bool = False
    """They are wholly inside that place, so they need not go any farther to be clear."""
    overhead_slack_m: float = 0
    """How far a keep-out zone above that floor may seem to be entered. Its tag's noise is the likelier cause."""


def find_footing(body: Body, accuracy_m: float, track: Track, places: Places, role: Role) -> Footing | None:
    stray_m = min(max(accuracy_m, track.level_jitter.error_m) * STRAY_PER_ERROR, FARTHEST_STRAY_M)
    return places.footing(body, role, stray_m) if accuracy_m <= FLOOR_ACCURACY_M else None


def allowance(
    body: Body, accuracy_m: float, track: Track, footing: Footing | None, *, moving: bool
) -> Allowance:
    """`moving` is false for a fix that the track's speed does not belong to."""
    velocity, climb = (track.velocity, track.climb_m_s) if moving and accuracy_m <= COARSE_M else (0j, 0.0)
    clean, lag_s = track.clean, SENSOR_LAG_S if track.streaming else 0
    level_error = max(accuracy_m, track.level_jitter.error_m)
    height_error = max(accuracy_m, track.height_jitter.error_m)
    margin, sheltered, slack_m = NEAR_M + track.level_jitter.error_m, False, 0.0

    if footing:
        if not footing.permitted:
            if not clean and footing.raised_m < 0:
                body = _stretched(body, 0, -footing.raised_m)
        elif not _climbing_off(footing, climb, clean=clean):
            # Someone on a floor has a known height, so its error is at most how far above that floor they seem.
            height_error, climb, sheltered = min(accuracy_m, max(footing.raised_m, 0)), 0, True
            slack_m = 0 if clean else min(max(footing.raised_m, 0), REACHED_FLOOR_M) + height_error
            if footing.beside_m <= 0:
                body = _stretched(body, 0, height_error)
                bodies = [body, _moved(body, velocity * lag_s, 0)] if abs(velocity) >= WALKING_M_S else [body]
                return Allowance(
                    [Space(each, accuracy_m) for each in bodies], [], True, footing.holds, slack_m
                )
            if footing.beside_m <= track.level_jitter.error_m * EDGE_PER_ERROR:
                margin = 0

    now = _stretched(body, height_error, height_error)
    alarm = [
        Space(now, level_error),
        Space(_moved(now, velocity * lag_s, climb * lag_s), level_error),
    ]

    speed = abs(velocity)
    # The next fix may be a whole interval away, so a slow source looks farther ahead.
    ahead_s = min(WARN_AHEAD_S + track.interval_s, 2 * WARN_AHEAD_S)
    travel = velocity * ahead_s * min(1, FASTEST_M_S / (speed or 1))
    rise = climb * ahead_s
    now = _stretched(now, max(-rise, 0), max(rise, 0))
    strides = max(math.ceil(abs(travel) / STRIDE_M), 1)
    warning = [Space(_moved(now, travel * i / strides, 0), level_error + margin) for i in range(strides + 1)]
    return Allowance(alarm, warning, sheltered, overhead_slack_m=slack_m)


def farthest(accuracy_m: float, track: Track) -> tuple[float, float]:
    """No space of an `allowance` goes farther from the body than this: on the level, and up or down."""
    ahead_s = 2 * WARN_AHEAD_S
    return (
        accuracy_m + 2 * track.level_jitter.error_m + NEAR_M + abs(track.velocity) * ahead_s,
        accuracy_m + track.height_jitter.error_m + REACHED_FLOOR_M + abs(track.climb_m_s) * ahead_s,
    )


def _climbing_off(footing: Footing, climb_m_s: float, *, clean: bool) -> bool:
    """Getting up from a seat is a rise too, but one that begins with the feet seeming to be below the floor."""
    if clean:
        return climb_m_s > 0 and footing.raised_m > AT_THE_FLOOR_M
    return climb_m_s > 0 and footing.raised_m - climb_m_s * CLIMB_S > -AT_THE_FLOOR_M


def _stretched(body: Body, down: float, up: float) -> Body:
    return Body(body.forward, body.starboard, body.feet - down, body.head + up)


def _moved(body: Body, by: complex, up: float) -> Body:
    return Body(body.forward + by.real, body.starboard + by.imag, body.feet + up, body.head + up)
