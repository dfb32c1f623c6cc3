"""Where the boat was and how it lay, so that a latitude and longitude can be placed aboard."""

import bisect
import cmath
import itertools
import math
from collections import deque
from collections.abc import Iterator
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
MOST_SOURCES = 8
DISAGREEMENT_M = 30
"""Beyond the boat's length. Two sound receivers on one boat are closer than this."""
LARGEST_FIGURE = 100
"""No speed in m/s, and no angle in radians, is larger."""
WANDER_M_S = 0.5
"""How fast a fix grows uncertain with age."""


class LatLon(NamedTuple):
    latitude: float
    longitude: float

    def offset_from(self, other: "LatLon") -> complex:
        """North + east·j in metres, the short way round."""
        north = math.radians(self.latitude - other.latitude)
        east = math.radians((self.longitude - other.longitude + 180) % 360 - 180)
        return complex(north, east * math.cos(math.radians(other.latitude))) * EARTH_RADIUS_M


def place(given_latitude: Any, given_longitude: Any) -> LatLon | None:
    latitude, longitude = number(given_latitude), number(given_longitude)
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
        return None
    return LatLon(latitude, longitude) if latitude or longitude else None


def signalk_place(value: Any) -> LatLon | None:
    return place(pick(value, "latitude"), pick(value, "longitude"))


Samples = deque[tuple[float, Any]]


class OwnShip:
    """Keeps each `$source` apart: the fixes of two receivers, taken in turn, would look like great speed."""

    def __init__(self) -> None:
        self._receivers: dict[str, Samples] = {}
        self._compasses: dict[str, Samples] = {}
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
        self._length_m = config.hull.length_m if config.hull else 0

    def record(self, t: float, path: str, value: Any, timestamp: Any, age_s: float, source: str) -> None:
        if age_s > LONGEST_GAP_S and path != paths.VARIATION:
            return
        if path == paths.POSITION:
            if found := signalk_place(value):
                _append(self._receivers, source, t - age_s, found)
                stamped = seconds(timestamp)
                self._clock_offset = None if stamped is None else stamped - (t - age_s)
        elif (figure := number(value)) is not None and abs(figure) <= LARGEST_FIGURE:
            self._latest[path] = figure, t - age_s
            if path == paths.HEADING_TRUE:
                _append(self._compasses, source, t - age_s, figure)
            elif (
                path == paths.HEADING_MAGNETIC
                and paths.VARIATION in self._latest
                and self._fresh(t, paths.HEADING_TRUE) is None
            ):
                _append(self._compasses, source, t - age_s, figure + self._latest[paths.VARIATION][0])

    def disagreement(self, t: float) -> tuple[str, str] | None:
        """Two receivers that put the boat in different places now."""
        for (name, one), (other_name, other) in itertools.combinations(sorted(self._receivers.items()), 2):
            at, there = one[-1]
            if t - at <= LONGEST_GAP_S and (motion := self._relative(at, there, other)):
                apart, speed = motion
                # They may run a second apart.
                if abs(apart) > DISAGREEMENT_M + self._length_m + speed:
                    return name, other_name
        return None

    def locate(self, t: float, fix: LatLon, stamped: float | None) -> tuple[Point, float] | None:
        """The fix in the boat's frame, with the error that placing it adds. None if the boat's place is unknown.

        A late fix and a slow clock look the same, and either of two receivers or compasses may be the sound one.
        So of all the ways to place it, the one nearest the hazard counts.
        """
        age_s = 0 if stamped is None or self._clock_offset is None else t + self._clock_offset - stamped
        age_s = age_s if -LONGEST_GAP_S / 2 < age_s < WRONG_CLOCK_S else 0
        ways = list(self._ways(t, fix, age_s))
        if abs(age_s) > 1 or not ways:
            ways += self._ways(t, fix, 0)
        return min(ways, key=lambda each: abs(_plan(each[0]) - self._hazard) - each[1], default=None)

    def _ways(self, t: float, fix: LatLon, age_s: float) -> Iterator[tuple[Point, float]]:
        headings = self._headings(t - age_s)
        for samples in self._receivers.values():
            if (motion := self._relative(t - age_s, fix, samples)) is None:
                continue
            offset, speed = motion
            error_m = speed * TIMING_S + max(age_s, 0) * WANDER_M_S + self._antenna_error_m
            for heading in headings:
                yield self._aboard(offset * cmath.rect(1, -heading)), error_m + abs(offset) * HEADING_ERROR
            if not headings:
                # They are somewhere on a circle about the antenna: take the point of it nearest the hazard.
                nearest = cmath.rect(abs(offset), cmath.phase(self._hazard - self._antenna))
                yield self._aboard(nearest), error_m + 2 * self._hazard_spread_m

    def _aboard(self, from_antenna: complex) -> Point:
        at = self._antenna + from_antenna
        return Point(at.real, at.imag, 0)

    def _relative(self, at: float, fix: LatLon, samples: Samples) -> tuple[complex, float] | None:
        """The fix's offset from where the boat was at that time, and the boat's speed."""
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

    def _headings(self, at: float) -> list[float]:
        return [each[i][1] for each in self._compasses.values() if (i := _nearest(each, at)) is not None]

    def _fresh(self, t: float, path: str) -> float | None:
        figure, observed = self._latest.get(path, (None, -math.inf))
        return figure if abs(t - observed) <= LONGEST_GAP_S else None


def _plan(point: Point) -> complex:
    return complex(point.forward, point.starboard)


def _append(sources: dict[str, Samples], source: str, at: float, value: Any) -> None:
    if source not in sources:
        if len(sources) >= MOST_SOURCES:
            del sources[min(sources, key=lambda each: sources[each][-1][0])]
        sources[source] = deque(maxlen=MOST_SAMPLES)
    samples = sources[source]
    if samples and at < samples[-1][0]:
        return
    if len(samples) > 1 and at - samples[-2][0] < 2 * SAMPLE_S:
        samples.pop()
    samples.append((at, value))


def _nearest(samples: Samples, at: float) -> int | None:
    after = bisect.bisect(samples, at, key=lambda sample: sample[0])
    around = [
        i for i in (after - 1, after) if 0 <= i < len(samples) and abs(samples[i][0] - at) <= LONGEST_GAP_S
    ]
    return min(around, key=lambda i: abs(samples[i][0] - at), default=None)
