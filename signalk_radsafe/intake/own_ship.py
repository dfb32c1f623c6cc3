"""Where the boat was and how it lay, so that a latitude and longitude can be placed aboard."""

import bisect
import cmath
import math
from collections import deque
from typing import Any, NamedTuple

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake import paths
from signalk_radsafe.intake.clock import WRONG_CLOCK_S, seconds
from signalk_radsafe.intake.payload import number, pick
from signalk_radsafe.physics.geometry import Point

PATHS = (
    paths.VARIATION,
    paths.HEADING_MAGNETIC,
    paths.HEADING_TRUE,
    paths.SPEED,
    paths.COURSE,
    paths.POSITION,
)

EARTH_RADIUS_M = 6_371_000
SAMPLE_S = 0.1
MOST_SAMPLES = 3000
LONGEST_GAP_S = 10
TIMING_S = 0.25
"""How far apart two fixes may really be when their times say that they agree."""
HEADING_ERROR = math.radians(3)
MOVING_M_S = 0.5
LARGEST_FIGURE = 100
"""Of a speed in m/s, or an angle in radians."""
WANDER_M_S = 0.5
"""How fast a fix grows uncertain with age."""


class Place(NamedTuple):
    latitude: float
    longitude: float

    def offset_from(self, other: "Place") -> complex:
        """North + east·j in metres, the short way round."""
        north = math.radians(self.latitude - other.latitude)
        east = math.radians((self.longitude - other.longitude + 180) % 360 - 180)
        return complex(north, east * math.cos(math.radians(other.latitude))) * EARTH_RADIUS_M


def place(value: Any) -> Place | None:
    latitude, longitude = number(pick(value, "latitude")), number(pick(value, "longitude"))
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
        return None
    return Place(latitude, longitude) if latitude or longitude else None


class OwnShip:
    def __init__(self) -> None:
        self._positions: deque[tuple[float, Place]] = deque(maxlen=MOST_SAMPLES)
        self._headings: deque[tuple[float, float]] = deque(maxlen=MOST_SAMPLES)
        self._latest: dict[str, tuple[float, float]] = {}
        self._clock_offset: float | None = None

    def configure(self, config: Config) -> None:
        radars = [_plan(radar.position.point) for radar in config.radars.values()]
        keep_out = [
            _plan(c) for zone in config.zones.values() if zone.keep_out for c in zone.shape().bounds.corners()
        ]
        self._antenna = _plan(config.gnss_antenna.point) if config.gnss_antenna else 0j
        # An antenna that is not placed is taken to be at the origin, give or take the distance to the radars.
        self._antenna_error_m = 0 if config.gnss_antenna else max(map(abs, radars))
        self._hazard = radars[0]
        self._hazard_spread_m = max(abs(each - radars[0]) for each in radars + keep_out)

    def record(self, t: float, path: str, value: Any, timestamp: Any, age_s: float) -> None:
        if age_s > LONGEST_GAP_S and path != paths.VARIATION:
            return
        if path == paths.POSITION:
            if found := place(value):
                _append(self._positions, t - age_s, found)
                stamped = seconds(timestamp)
                self._clock_offset = None if stamped is None else stamped - (t - age_s)
        elif (figure := number(value)) is not None and abs(figure) <= LARGEST_FIGURE:
            self._latest[path] = figure, t - age_s
            if path == paths.HEADING_TRUE:
                _append(self._headings, t - age_s, figure)
            elif (
                path == paths.HEADING_MAGNETIC
                and paths.VARIATION in self._latest
                and self._fresh(t, paths.HEADING_TRUE) is None
            ):
                _append(self._headings, t - age_s, figure + self._latest[paths.VARIATION][0])

    def moving(self, t: float, fix: Place) -> bool:
        motion = self._relative(t, fix)
        return motion is not None and motion[1] >= MOVING_M_S

    def locate(self, t: float, fix: Place, timestamp: Any) -> tuple[Point, float] | None:
        """The fix in the boat's frame, with the error that placing it adds. None if the boat's place is unknown."""
        stamped = seconds(timestamp)
        age_s = 0 if stamped is None or self._clock_offset is None else t + self._clock_offset - stamped
        by_stamp = self._place(t, fix, age_s if -LONGEST_GAP_S / 2 < age_s < WRONG_CLOCK_S else 0)
        if by_stamp is None or abs(age_s) <= 1 or (by_arrival := self._place(t, fix, 0)) is None:
            return by_stamp
        # A late fix and a slow clock look the same, so take whichever puts them nearer the hazard.
        return min(by_stamp, by_arrival, key=lambda each: abs(_plan(each[0]) - self._hazard))

    def _place(self, t: float, fix: Place, age_s: float) -> tuple[Point, float] | None:
        if (motion := self._relative(t - age_s, fix)) is None:
            return None
        offset, speed = motion
        error_m = speed * TIMING_S + max(age_s, 0) * WANDER_M_S + self._antenna_error_m
        heading = self._heading(t - age_s)
        if heading is None:
            # They are somewhere on a circle about the antenna: take the point of it nearest the hazard.
            aboard = cmath.rect(abs(offset), cmath.phase(self._hazard - self._antenna))
            error_m += 2 * self._hazard_spread_m
        else:
            aboard = offset * cmath.rect(1, -heading)
            error_m += abs(offset) * HEADING_ERROR
        aboard += self._antenna
        return Point(aboard.real, aboard.imag, 0), error_m

    def _relative(self, at: float, fix: Place) -> tuple[complex, float] | None:
        """The fix's offset from where the boat was at that time, and the boat's speed."""
        samples = self._positions
        if (nearest := _nearest(samples, at)) is None:
            return None
        then, there = samples[nearest]
        # A second's travel gives a steadier velocity than two neighbouring fixes do.
        other = _nearest(samples, then + (1 if at > then and nearest + 1 < len(samples) else -1))
        if other is None or other == nearest:
            other = nearest - 1 if nearest else min(1, len(samples) - 1)
        other_time, other_place = samples[other]
        if SAMPLE_S <= abs(other_time - then) <= 2 * LONGEST_GAP_S:
            velocity = other_place.offset_from(there) / (other_time - then)
        else:
            velocity = cmath.rect(self._fresh(at, paths.SPEED) or 0, self._fresh(at, paths.COURSE) or 0)
        return fix.offset_from(there) - velocity * (at - then), abs(velocity)

    def _heading(self, at: float) -> float | None:
        nearest = _nearest(self._headings, at)
        return None if nearest is None else self._headings[nearest][1]

    def _fresh(self, t: float, path: str) -> float | None:
        figure, observed = self._latest.get(path, (None, -math.inf))
        return figure if abs(t - observed) <= LONGEST_GAP_S else None


def _plan(point: Point) -> complex:
    return complex(point.forward, point.starboard)


def _append(samples: deque[tuple[float, Any]], at: float, value: Any) -> None:
    if samples and at < samples[-1][0]:
        return
    if len(samples) > 1 and at - samples[-2][0] < 2 * SAMPLE_S:
        samples.pop()
    samples.append((at, value))


def _nearest(samples: deque[tuple[float, Any]], at: float) -> int | None:
    after = bisect.bisect(samples, at, key=lambda sample: sample[0])
    around = [
        i for i in (after - 1, after) if 0 <= i < len(samples) and abs(samples[i][0] - at) <= LONGEST_GAP_S
    ]
    return min(around, key=lambda i: abs(samples[i][0] - at), default=None)
