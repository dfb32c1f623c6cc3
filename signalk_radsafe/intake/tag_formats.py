"""Position payloads. A maker's format is the generic one with its fields filled in."""

from typing import Any

from signalk_radsafe.config.person import Person
from signalk_radsafe.config.position import Fields, PositionSource
from signalk_radsafe.intake.payload import pick
from signalk_radsafe.intake.positions import coordinates
from signalk_radsafe.monitor.events import Fix
from signalk_radsafe.physics.geometry import METRES_PER_FOOT

METRES_PER = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": METRES_PER_FOOT}

POZYX_2D_HEIGHTS = (0, 1000)
POZYX_2D_AFTER_FIXES = 10
"""A real height can be 1000 mm by chance, but not this many times running."""


def layout(source: PositionSource) -> tuple[Fields, float]:
    """Where the coordinates are, and metres for each of their units."""
    if source.format == "dwm1001":
        return Fields(x="position.x", y="position.y", z="position.z"), 1
    if source.format == "pozyx":
        return Fields(
            x="data.coordinates.x", y="data.coordinates.y", z="data.coordinates.z", tag="tagId"
        ), 0.001
    return source.fields, METRES_PER[source.unit]


class TagReader:
    def __init__(self, person_id: str, person: Person, source: PositionSource) -> None:
        self._person_id = person_id
        self._accuracy_m = person.accuracy_m or 0
        self.source = source
        self.fields, self._scale = layout(source)
        self._flat_fixes = POZYX_2D_AFTER_FIXES

    def fix(self, report: Any, *, stale: bool) -> Fix | None:
        fields = self.fields
        found = coordinates(pick(report, fields.x), pick(report, fields.y), pick(report, fields.z))
        if found is None or pick(report, "success") is False:
            return None
        x, y, z = found
        has_height = z is not None and self.source.has_height
        if self.source.format == "pozyx":
            self._flat_fixes = self._flat_fixes + 1 if z in POZYX_2D_HEIGHTS else 0
            has_height &= self._flat_fixes < POZYX_2D_AFTER_FIXES
        at = self.source.frame.to_boat(x * self._scale, y * self._scale, (z or 0) * self._scale)
        return Fix(self._person_id, at, has_height, self._accuracy_m, stale)
