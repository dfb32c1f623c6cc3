"""Points, bodies and named shapes in the boat's frame, in metres."""

import math
from dataclasses import dataclass
from typing import NamedTuple

Interval = tuple[float, float]


class Point(NamedTuple):
    forward: float
    starboard: float
    up: float


class Body(NamedTuple):
    """An upright person, from feet to head. Both are infinite when the height is unknown."""

    forward: float
    starboard: float
    feet: float
    head: float


def gap(low: float, high: float, span: Interval) -> float:
    """The space between low..high and a span; negative where they overlap."""
    return max(span[0] - high, low - span[1])


def signed_distance(*gaps: float) -> float:
    return math.hypot(*(max(each, 0) for each in gaps)) or max(gaps)


@dataclass(frozen=True)
class Box:
    forward: Interval
    starboard: Interval
    up: Interval

    @property
    def bounds(self) -> "Box":
        return self

    def clearance(self, body: Body) -> float:
        """The distance from a body to the shape; negative inside."""
        return signed_distance(
            gap(body.forward, body.forward, self.forward),
            gap(body.starboard, body.starboard, self.starboard),
            gap(body.feet, body.head, self.up),
        )

    def radii(self, forward: float, starboard: float) -> Interval:
        """The nearest and the farthest horizontal distance of the shape from a vertical axis."""
        along = [end - forward for end in self.forward]
        across = [end - starboard for end in self.starboard]
        nearest = math.hypot(max(along[0], -along[1], 0), max(across[0], -across[1], 0))
        return nearest, math.hypot(max(map(abs, along)), max(map(abs, across)))

    def overlaps(self, cell: "Box") -> bool:
        """Whether a cell cut from `bounds` holds any of the shape."""
        return True

    def corners(self) -> list[Point]:
        return [Point(f, s, u) for f in self.forward for s in self.starboard for u in self.up]

    def longest_side(self) -> float:
        return max(high - low for low, high in (self.forward, self.starboard, self.up))

    def halves(self) -> tuple["Box", "Box"]:
        """The box cut across its longest side."""
        spans = {"forward": self.forward, "starboard": self.starboard, "up": self.up}
        axis, (low, high) = max(spans.items(), key=lambda each: each[1][1] - each[1][0])
        middle = (low + high) / 2
        return Box(**spans | {axis: (low, middle)}), Box(**spans | {axis: (middle, high)})


@dataclass(frozen=True)
class Cylinder:
    """An upright cylinder. Its methods mean the same as a box's."""

    forward: float
    starboard: float
    radius: float
    up: Interval

    @property
    def bounds(self) -> Box:
        return Box(
            (self.forward - self.radius, self.forward + self.radius),
            (self.starboard - self.radius, self.starboard + self.radius),
            self.up,
        )

    def clearance(self, body: Body) -> float:
        from_axis = math.hypot(body.forward - self.forward, body.starboard - self.starboard)
        return signed_distance(from_axis - self.radius, gap(body.feet, body.head, self.up))

    def radii(self, forward: float, starboard: float) -> Interval:
        between_axes = math.hypot(forward - self.forward, starboard - self.starboard)
        return max(between_axes - self.radius, 0), between_axes + self.radius

    def overlaps(self, cell: Box) -> bool:
        return cell.radii(self.forward, self.starboard)[0] <= self.radius


Shape = Box | Cylinder
