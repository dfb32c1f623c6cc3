"""Where one person truly is, from moment to moment."""

import bisect
import math
from typing import NamedTuple

from tests.score.boat import Body


class Waypoint(NamedTuple):
    t: float
    forward: float
    starboard: float
    feet: float
    """Sitting lowers the whole body, so it puts these below the floor."""
    at_ease: bool
    """On the way here, they gave no cause for any sound."""


class Route:
    """Straight lines between waypoints. Legs are added with `move` and `stay`."""

    def __init__(self, height_m, waypoints):
        self.height_m = height_m
        self.waypoints = list(waypoints)
        self.at_ease = True
        """Whether the legs that are added next are."""

    @property
    def end(self):
        return self.waypoints[-1]

    def move(self, speed, spot=None, feet=None):
        here = self.end.forward, self.end.starboard, self.end.feet
        there = *(spot or here[:2]), self.end.feet if feet is None else feet
        if there != here:
            self.waypoints.append(Waypoint(self.end.t + math.dist(here, there) / speed, *there, self.at_ease))

    def stay(self, seconds):
        self.waypoints.append(self.end._replace(t=self.end.t + seconds, at_ease=self.at_ease))

    def body_at(self, t):
        start, end = self._leg(t)
        done = (t - start.t) / (end.t - start.t)
        forward = start.forward + (end.forward - start.forward) * done
        starboard = start.starboard + (end.starboard - start.starboard) * done
        feet = start.feet + (end.feet - start.feet) * done
        return Body(forward, starboard, feet, feet + self.height_m)

    def is_at_ease(self, t):
        return self._leg(t)[1].at_ease

    def _leg(self, t):
        following = bisect.bisect(self.waypoints, t, 1, len(self.waypoints) - 1, key=lambda each: each.t)
        return self.waypoints[following - 1], self.waypoints[following]
