"""A scene as SVG. Colours come from the stylesheet of whatever shows it."""

import math
from collections.abc import Iterable, Iterator
from html import escape

from signalk_radsafe.config.hull import Hull
from signalk_radsafe.drawing.outlines import View, outline
from signalk_radsafe.drawing.scene import DrawnPerson, DrawnZone, Scene
from signalk_radsafe.physics.geometry import Cylinder, Point
from signalk_radsafe.text import METRES_PER_FOOT, shortened

WIDTH, MARGIN, FOOT = 440, 12, 22
TALLEST = 300
LETTER_WIDTH = 6.2
LIVE = ("transmit", "unknown")
_CASES = {"turning": "while turning", "stalled": "if stalled"}

# Fractions of the length, and of the half beam or the freeboard. Only the overall size is the boat's own.
_DECK = ((0, 0.88), (0.15, 0.97), (0.35, 1), (0.55, 0.97), (0.7, 0.84), (0.82, 0.62), (0.92, 0.33), (1, 0))
_PROFILE = ((0, 0.8), (0.3, 0.85), (0.65, 1), (1, 1.2), (0.92, 0), (0.85, -0.25), (0.03, -0.25), (0.01, 0))


class Drawing:
    """The bow is to the right. Both views of a scene have one scale."""

    def __init__(self, scene: Scene, view: View) -> None:
        self._scene = scene
        self._view = view
        extent = scene.extent()
        length, across, high = (
            max(end - start, 1) for start, end in (extent.forward, extent.starboard, extent.up)
        )
        self._scale = min((WIDTH - 2 * MARGIN) / length, TALLEST / max(across, high))
        self._left = WIDTH / 2 - sum(extent.forward) / 2 * self._scale
        self._top = MARGIN - (extent.starboard[0] if view == "plan" else -extent.up[1]) * self._scale
        self._height = (across if view == "plan" else high) * self._scale + MARGIN + FOOT

    def svg(self) -> str:
        scene = self._scene
        # From above, a higher place hides a lower one.
        zones = sorted(scene.zones, key=lambda zone: zone.shape.up[0])
        parts = [*self._hull(scene.hull), *map(self._zone, zones), *self._beams(), *self._antennas()]
        parts += [*map(self._zone_name, zones), *map(self._person, scene.people), self._legend()]
        return (
            f'<svg class="drawing {self._view}" role="img" aria-label="{self._view} view" '
            f'viewBox="0 0 {WIDTH} {self._height:.0f}" '
            f'data-frame="{self._left:.2f} {self._top:.2f} {self._scale:.3f}">{"".join(parts)}</svg>'
        )

    def frame(self) -> dict[str, float]:
        """Its size, and how much of that a metre takes."""
        return {"width": WIDTH, "height": round(self._height), "scale": self._scale}

    def _at(self, point: Point) -> tuple[float, float]:
        down = point.starboard if self._view == "plan" else -point.up
        return self._left + point.forward * self._scale, self._top + down * self._scale

    def _path(self, style: str, *shapes: Iterable[Point]) -> str:
        data = "".join(
            "M" + "L".join("{:.1f} {:.1f}".format(*self._at(point)) for point in shape) + "Z"
            for shape in shapes
        )
        return f'<path class="{style}" d="{data}"/>'

    def _hull(self, hull: Hull | None) -> Iterator[str]:
        if hull is None:
            x, y = self._at(Point(0, 0, 0))
            yield f'<path class="water" d="M0 {y:.1f}H{WIDTH}M{x:.1f} {y - 6:.1f}v12"/>'
            return
        if self._view == "plan":
            sides = [*_DECK, *((along, -out) for along, out in reversed(_DECK))]
            points = [
                Point(hull.stern_forward + a * hull.length_m, out * hull.beam_m / 2, 0) for a, out in sides
            ]
        else:
            points = [
                Point(hull.stern_forward + a * hull.length_m, 0, hull.waterline_up + up * hull.freeboard_m)
                for a, up in _PROFILE
            ]
            for radar in self._scene.radars:
                centre = radar.public.centre
                yield self._path("support", [centre, centre._replace(up=hull.waterline_up)])
        yield self._path("hull", points)
        if self._view == "side":
            yield f'<path class="water" d="M0 {self._at(Point(0, 0, hull.waterline_up))[1]:.1f}H{WIDTH}"/>'

    def _beams(self) -> Iterator[str]:
        """Live radars are added up. One that is idle shows the zone that it would have alone."""
        radars = self._scene.radars
        for limit in ("public", "occupational"):
            live = tuple(getattr(radar, limit) for radar in radars if radar.state in LIVE)
            for beam in (getattr(radar, limit) for radar in radars if radar.state not in LIVE):
                yield self._path(f"beam idle {limit}", outline(beam, (beam,), self._view))
            if live:
                yield self._path(f"beam live {limit}", *(outline(beam, live, self._view) for beam in live))
        for case in self._other_cases():
            together = tuple(getattr(radar, case) or radar.public for radar in radars)
            yield self._path(
                f"other-case {case}", *(outline(beam, together, self._view) for beam in together)
            )

    def _other_cases(self) -> list[str]:
        return [case for case in _CASES if any(getattr(radar, case) for radar in self._scene.radars)]

    def _antennas(self) -> Iterator[str]:
        for radar in self._scene.radars:
            x, y = self._at(radar.public.centre)
            thickness = 6 if self._view == "plan" else 3.5
            yield f'<ellipse class="antenna" cx="{x:.1f}" cy="{y:.1f}" rx="6" ry="{thickness}"/>'

    def edges(self, zone: DrawnZone) -> tuple[float, float, float, float]:
        """Left, top, right and bottom."""
        box = zone.shape.bounds
        left, top = self._at(Point(box.forward[0], box.starboard[0], box.up[1]))
        right, bottom = self._at(Point(box.forward[1], box.starboard[1], box.up[0]))
        return left, top, right, bottom

    def _rounding(self, zone: DrawnZone) -> float:
        return (
            zone.shape.radius * self._scale
            if isinstance(zone.shape, Cylinder) and self._view == "plan"
            else 2
        )

    def _zone(self, zone: DrawnZone) -> str:
        style = f"zone {zone.verdict}" + " keep-out" * zone.keep_out + " occupied" * zone.occupied
        return _rectangle(style, *self.edges(zone), self._rounding(zone))

    def _zone_name(self, zone: DrawnZone) -> str:
        left, top, right, bottom = self.edges(zone)
        name = shortened(zone.name, max(int((right - left) / LETTER_WIDTH), 12))
        middle, half = (left + right) / 2, len(name) * LETTER_WIDTH / 2
        if self._view == "side":
            antennas = (self._at(radar.public.centre) for radar in self._scene.radars)
            hides_one = any(abs(x - middle) < half + 6 and bottom - 20 < y < bottom + 4 for x, y in antennas)
            return _label("zone-name", middle, max(top, 0) + 12 if hides_one else bottom - 4, name)
        # On the colour of a higher place, a name would seem to have that one's verdict.
        higher = [self.edges(other) for other in self._scene.zones if other.shape.up[0] > zone.shape.up[0]]
        y = top + 13 + self._rounding(zone) / 3
        for x in (middle, left + half + 2, right - half - 2):
            if not any(a < x + half and x - half < c and b < y and y - 9 < d for a, b, c, d in higher):
                return _label("zone-name", x, y, name)
        return ""

    def _person(self, person: DrawnPerson) -> str:
        """Someone beyond the picture is shown at its edge."""
        forward, starboard, feet, head = person.body
        x, low = self._at(Point(forward, starboard, max(feet, -1000)))
        _, high = self._at(Point(forward, starboard, min(head, 1000)))
        x = min(max(x, 6), WIDTH - 6)
        low, high = (min(max(y, 8), self._height - FOOT) for y in (low, high))
        blur = min(person.uncertainty_m * self._scale + 8, WIDTH)
        halo = _rectangle("uncertainty", x - blur, high - blur, x + blur, low + blur, blur)
        if self._view == "plan":
            figure = f'<circle cx="{x:.1f}" cy="{high:.1f}" r="6"/>'
        elif math.isinf(feet):
            figure = f'<path class="any-height" d="M{x:.1f} {high:.1f}V{low:.1f}"/>'
        else:
            figure = _standing(x, high, (low - high) / 10)
        name = shortened(person.name, 14) + {"lost": " ?", "inside": " !"}.get(person.state, "")
        half = len(name) * LETTER_WIDTH / 2 + 4
        label = _label("person-name", min(max(x, half), WIDTH - half), low + 19, name)
        return f'<g class="person {person.state}" data-person="{escape(person.id)}">{halo}{figure}{label}</g>'

    def _legend(self) -> str:
        unit, scale = (
            ("ft", self._scale * METRES_PER_FOOT) if self._scene.units == "feet" else ("m", self._scale)
        )
        count = next((step for step in (1, 2, 5, 10, 20, 50) if step * scale >= 40), 100)
        caption = "FROM ABOVE" if self._view == "plan" else "FROM STARBOARD"
        end, y = WIDTH - MARGIN, self._height - 6
        start = end - count * scale
        key = "".join(
            f'<path class="other-case {case}" d="M{x} {y - 3:.1f}h18"/>'
            f'<text class="caption" x="{x + 21}" y="{y:.0f}">{_CASES[case]}</text>'
            for x, case in zip((128, 232), self._other_cases(), strict=False)
        )
        return (
            f'<text class="caption" x="4" y="{y:.0f}">{caption}</text>{key}'
            f'<path class="ruler" d="M{start:.1f} {y - 5:.1f}v5H{end}v-5"/>'
            f'<text class="caption" text-anchor="end" x="{start - 5:.1f}" y="{y:.0f}">{count} {unit}</text>'
        )


def _rectangle(style: str, left: float, top: float, right: float, bottom: float, rounding: float) -> str:
    size = f'width="{right - left:.1f}" height="{bottom - top:.1f}"'
    return f'<rect class="{style}" x="{left:.1f}" y="{top:.1f}" {size} rx="{rounding:.1f}"/>'


def _standing(x: float, top: float, tenth: float) -> str:
    """A stick figure, from a tenth of its height."""
    trunk_and_legs, arms = ((0, 2), (0, 6), (-1, 10), (0, 6), (1, 10)), ((-1.6, 5.5), (0, 2.7), (1.6, 5.5))
    lines = (
        "L".join(f"{x + across * tenth:.1f} {top + down * tenth:.1f}" for across, down in each)
        for each in (trunk_and_legs, arms)
    )
    return (
        f'<circle cx="{x:.1f}" cy="{top + tenth:.1f}" r="{max(tenth, 2):.1f}"/><path d="M{"M".join(lines)}"/>'
    )


def _label(style: str, x: float, y: float, text: str) -> str:
    """Twice, since old browsers cannot paint a text's outline behind it."""
    return "".join(
        f'<text class="{each}" text-anchor="middle" x="{x:.1f}" y="{y:.1f}">{escape(text)}</text>'
        for each in (f"{style} halo", style)
    )
