"""The two kinds of movement. Each makes one person's route, and the errors that their tag will have."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass

from tests.score.route import Route, Waypoint
from tests.score.tag import NOMINAL_HEIGHT_M, NOMINAL_TAG_M

WATCH_S = 360
SITTING_M = 0.45


@dataclass(frozen=True)
class Scripted:
    """They walk, stand and sit on the deck, and between times make one of the `trips`."""

    trips: tuple[Callable, ...]
    rests_between_trips: int = 2
    longest_rest_s: float = 25
    margin_m: float = 0.3
    """They rest this far inside the deck's edges, which keeps them nearer to the beam."""
    height_m: float = NOMINAL_HEIGHT_M

    def make(self, boat, data, rng):
        deck = boat.floors["deck"]
        route = Route(self.height_m, [Waypoint(0, *deck.any_spot(rng), deck.up, at_ease=True)])
        route.stay(rng.uniform(10, 20))
        while route.end.t < WATCH_S:
            rng.choice(self.trips)(route, boat, rng)
            for _ in range(self.rests_between_trips):
                self._rest_somewhere(route, deck, rng)
        return route, shuffled_errors(data.near_the_anchors, route.end.t, rng)

    def _rest_somewhere(self, route, deck, rng):
        route.move(rng.uniform(0.5, 1.2), deck.any_spot(rng, self.margin_m))
        if rng.random() < 0.4:
            route.move(0.5, feet=deck.up - SITTING_M)
        route.stay(rng.uniform(5, self.longest_rest_s))
        route.move(0.5, feet=deck.up)


def shuffled_errors(stretches, seconds, rng):
    """Stretches end to end, each played forwards or backwards, and turned to any bearing."""
    errors, start = [], 0.0
    while start <= seconds:
        stretch = rng.choice(stretches)
        played = stretch if rng.random() < 0.5 else stretch[::-1]
        turn = cmath.rect(1, rng.uniform(0, math.tau))
        for sample in played:
            x, y, z = sample.error
            turned = complex(x, y) * turn
            errors.append((start + abs(sample.t - played[0].t), (turned.real, turned.imag, z)))
        start = errors[-1][0] + 0.1
    return errors


@dataclass(frozen=True)
class Recorded:
    """A real walk with its own errors, moved so that it passes through or near a beam that is a ball."""

    at_ease_beyond_m: float = 3
    start_beyond_m: float = 1.5
    start_s: float = 3

    def make(self, boat, data, rng):
        (radar,) = boat.radars
        for _ in range(1000):
            walk = rng.choice(data.walks)
            waypoints = self._placed(walk, radar, rng)
            start = [each for each in waypoints if each.t < self.start_s]
            if all(_clearance_m(each, radar) > self.start_beyond_m for each in start):
                return Route(NOMINAL_HEIGHT_M, waypoints), [(sample.t, sample.error) for sample in walk]
        raise ValueError("No walk is long enough to start clear of the beam.")

    def _placed(self, walk, radar, rng):
        """One point of the walk is put up to 2 m outside the ball, and up to 1.5 m below its middle."""
        beside = cmath.rect(rng.uniform(0, radar.reach_m + 2), rng.uniform(0, math.tau))
        offset = beside.real, beside.imag, -rng.uniform(0, 1.5) - NOMINAL_TAG_M
        chosen = rng.choice(walk).true
        shift = [radar.position[axis] + offset[axis] - chosen[axis] for axis in range(3)]
        waypoints = []
        for sample in walk:
            moved = Waypoint(sample.t, *(a + b for a, b in zip(sample.true, shift, strict=True)), False)
            waypoints.append(moved._replace(at_ease=_clearance_m(moved, radar) > self.at_ease_beyond_m))
        return waypoints


def _clearance_m(waypoint, radar):
    nearest_up = min(max(radar.position[2], waypoint.feet), waypoint.feet + NOMINAL_HEIGHT_M)
    return math.dist((waypoint.forward, waypoint.starboard, nearest_up), radar.position) - radar.reach_m
