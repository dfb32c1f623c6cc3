"""A lobe placed on the boat, and what it means for a body or a part of the boat."""

import math
from dataclasses import dataclass

from signalk_radsafe.physics.geometry import Body, Box, Point, Shape, gap
from signalk_radsafe.physics.lobe import Lobe

SAMPLE_SPACING_M = 0.1
MOST_SAMPLES = 40


@dataclass(frozen=True)
class Beam:
    centre: Point
    lobe: Lobe
    axis: Point | None = None
    """The unit vector about which the antenna turns, where that is not the boat's own up."""

    def exposure(self, body: Body) -> float:
        """The fraction of the limit at the body's worst point."""
        places, _ = self._places(body)
        return max(self.lobe.exposure(radius, height) for radius, height in places)

    def exposure_around(self, body: Body, spread_m: float) -> float:
        """The same for a body that may be up to `spread_m` away on the level. It may err high, never low."""
        places, slack = self._places(body)
        if self.axis is None:
            radius, height = places[0]
            return self.lobe.worst_exposure(max(radius - spread_m, 0), radius + spread_m, height)
        lean = math.hypot(self.axis.forward, self.axis.starboard)
        across, along = spread_m + slack * lean, slack + spread_m * lean
        return max(
            self.lobe.worst_exposure(max(radius - across, 0), radius + across, max(height - along, 0))
            for radius, height in places
        )

    def ceiling(self, body: Body, spread_m: float, stretch_m: float) -> float:
        """Quickly: at least `exposure_around`, for this body made `stretch_m` longer at each end."""
        if self.axis is not None:
            return math.inf
        forward, starboard, up = self.centre
        radius = math.hypot(body.forward - forward, body.starboard - starboard) - spread_m
        height = (body.feet - up if body.feet > up else up - body.head) - stretch_m
        by_radius = self.lobe.reach_m / radius if radius > 0 else math.inf
        by_height = self.lobe.height_m / height if height > 0 else math.inf
        return min(by_radius, by_height, 1e9) ** 2

    def clearance(self, body: Body, scale: float = 1) -> float:
        """The distance from the body to the zone, enlarged by `scale`; negative inside."""
        places, slack = self._places(body)
        nearest = min([self.lobe.clearance(radius / scale, height / scale) for radius, height in places])
        return nearest * scale - slack

    def exposure_bound(self, shape: Shape, cell: Box) -> float:
        """At least the worst exposure in the part of `shape` within `cell`. Exact for a whole, level shape."""
        if self.axis is None:
            of_shape = shape.radii(self.centre.forward, self.centre.starboard)
            of_cell = cell.radii(self.centre.forward, self.centre.starboard)
            height = max(gap(self.centre.up, self.centre.up, cell.up), 0)
            return self.lobe.worst_exposure(
                max(of_shape[0], of_cell[0]), min(of_shape[1], of_cell[1]), height
            )
        corners = cell.corners()
        radii, heights = zip(*(self._tilted(corner, self.axis) for corner in corners), strict=True)
        nearest = max(max(radii) - math.dist(corners[0], corners[-1]), 0)
        return self.lobe.worst_exposure(nearest, max(radii), max(min(heights), -max(heights), 0))

    def _places(self, body: Body) -> tuple[list[tuple[float, float]], float]:
        """The body's points that matter, in the lobe's terms, and how much nearer any other can be."""
        forward, starboard, up = self.centre
        radius = math.hypot(body.forward - forward, body.starboard - starboard)
        if self.axis is None:
            return [(radius, max(body.feet - up, up - body.head, 0))], 0
        # A tilted beam can cut a body anywhere, so sample it. Beyond `reach` nothing is nearer.
        reach = max(self.lobe.reach_m, 1)
        low = body.feet if math.isfinite(body.feet) else up - reach
        high = body.head if math.isfinite(body.head) else up + reach
        count = min(max(math.ceil((high - low) / SAMPLE_SPACING_M), 1), MOST_SAMPLES)
        step = (high - low) / count
        points = (Point(body.forward, body.starboard, low + step * i) for i in range(count + 1))
        return [(r, abs(h)) for r, h in (self._tilted(point, self.axis) for point in points)], step / 2

    def _tilted(self, point: Point, axis: Point) -> tuple[float, float]:
        offset = [a - b for a, b in zip(point, self.centre, strict=True)]
        height = sum(a * b for a, b in zip(offset, axis, strict=True))
        return math.sqrt(max(sum(a * a for a in offset) - height * height, 0)), height
