"""The vertical cross-section of one radar's zone. The zone is this outline turned about the antenna's axis."""

import math
from functools import lru_cache

from signalk_radsafe.physics.geometry import signed_distance

DEFAULT_SIDELOBE_DB = 13.0
ROLL_OFF_DB = 12.0
"""The fall in gain one full beamwidth off the axis, which makes 3 dB at half a beamwidth."""

CLOSEST_M = 0.01
"""Keeps the inverse square finite at the antenna's centre."""

SWEPT_HALF_HEIGHT_M = 0.15
"""The circle that the antenna sweeps is a flat disc, whose danger is a blow. Its thickness is our choice."""

OUTLINE_STEPS = 20


class Lobe:
    """Places are given as `radius` from the axis and `height` above or below the beam's plane, both >= 0."""

    def __init__(
        self,
        reach_m: float,
        floor_m: float,
        beamwidth_deg: float | None,
        sidelobe_db: float,
        widened_deg: float,
        swept_m: float = 0,
    ) -> None:
        self._beam_m = max(reach_m, floor_m)
        self.reach_m = max(self._beam_m, swept_m)
        self.core_m = self._beam_m
        """The radius of the ball that the zone fills in every direction."""
        self._widened = math.radians(widened_deg)
        self._swept_m = swept_m
        self._swept_height_m = swept_m and SWEPT_HALF_HEIGHT_M + swept_m * math.sin(self._widened)
        self._roll_off = 0.0
        if beamwidth_deg is not None:
            self.core_m = max(floor_m, self._beam_m * 10 ** (-sidelobe_db / 20))
            self._roll_off = ROLL_OFF_DB * math.log(10) / 20 / math.radians(beamwidth_deg) ** 2
        self._is_ball = self.core_m >= self._beam_m
        thickest = self._thickest_elevation()
        self._thickest_slope = math.tan(thickest)
        self.height_m = max(self.core_m, self.reach_at(thickest) * math.sin(thickest), self._swept_height_m)
        """How far the zone goes above and below the beam's plane."""
        self.outline = [
            complex(math.cos(elevation), math.sin(elevation)) * self.reach_at(elevation)
            for elevation in self._outline_elevations()
        ]
        """The beam's edge from its axis to the zenith, as radius + height·j."""

    def reach_at(self, elevation: float) -> float:
        off_beam = elevation - self._widened
        if off_beam <= 0:
            return self._beam_m
        return max(self.core_m, self._beam_m * math.exp(-self._roll_off * off_beam * off_beam))

    def exposure(self, radius: float, height: float) -> float:
        """The power density as a fraction of the limit. Within the swept circle it counts as at least 1."""
        distance = max(math.hypot(radius, height), CLOSEST_M)
        fraction = (self.reach_at(math.atan2(height, radius)) / distance) ** 2
        return max(fraction, 1) if radius < self._swept_m and height < self._swept_height_m else fraction

    def worst_exposure(self, nearest: float, farthest: float, height: float) -> float:
        """The most along a level line. Under a beam, that can be well away from the antenna."""
        under_the_bulge = min(max(height / self._thickest_slope, nearest), farthest)
        return max(self.exposure(nearest, height), self.exposure(under_the_bulge, height))

    def clearance(self, radius: float, height: float) -> float:
        """The shortest distance to the zone's edge; negative inside."""
        to_the_beam = self._beam_clearance(radius, height)
        if not self._swept_m:
            return to_the_beam
        return min(to_the_beam, signed_distance(radius - self._swept_m, height - self._swept_height_m))

    def _beam_clearance(self, radius: float, height: float) -> float:
        distance = math.hypot(radius, height)
        if self._is_ball:
            return distance - self._beam_m
        place = complex(radius, height)
        distances = [abs(place - vertex) for vertex in self.outline]
        nearest = distances.index(min(distances))
        vertex = self.outline[nearest]
        to_edge = min(
            _distance_to_segment(place, vertex, self.outline[max(nearest - 1, 0)]),
            _distance_to_segment(place, vertex, self.outline[min(nearest + 1, len(distances) - 1)]),
        )
        return to_edge if distance > self.reach_at(math.atan2(height, radius)) else -to_edge

    def _thickest_elevation(self) -> float:
        """Where reach·sin(elevation) peaks in the main lobe, by bisection on its slope."""
        low, high = self._widened, math.pi / 2
        for _ in range(40):
            middle = (low + high) / 2
            if 1 / math.tan(middle) > 2 * self._roll_off * (middle - self._widened):
                low = middle
            else:
                high = middle
        return high

    def _outline_elevations(self) -> list[float]:
        start, top = self._widened, math.pi / 2
        if self._is_ball:
            return _steps(0, top, OUTLINE_STEPS)
        meets_core = min(start + math.sqrt(math.log(self._beam_m / self.core_m) / self._roll_off), top)
        flat = _steps(0, start, OUTLINE_STEPS // 2) if start else []
        return sorted({*flat, *_steps(start, meets_core, OUTLINE_STEPS), *_steps(meets_core, top, 8)})


shared_lobe = lru_cache(maxsize=256)(Lobe)
"""A lobe takes far longer to build than to use, and a radar has only a few."""


def _steps(start: float, end: float, count: int) -> list[float]:
    return [start + (end - start) * step / count for step in range(count + 1)]


def _distance_to_segment(place: complex, start: complex, end: complex) -> float:
    if start == end:
        return abs(place - start)
    along = min(max(((place - start) / (end - start)).real, 0), 1)
    return abs(place - start - along * (end - start))
