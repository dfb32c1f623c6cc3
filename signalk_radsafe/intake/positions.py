"""What every source of positions has in common."""

import re
import zlib
from collections.abc import Container
from typing import Any

from signalk_radsafe.config.base import ID_PATTERN
from signalk_radsafe.intake.payload import MISSING, number

FARTHEST = 1e7
"""In any unit. Beyond it a coordinate is a code for "no fix", and its square could overflow."""


def coordinates(x: Any, y: Any, z: Any) -> tuple[float, float, float | None] | None:
    """Three usable numbers, or two with no height. None for a failed fix."""
    first, second = number(x), number(y)
    third = 0.0 if z is None or z is MISSING else number(z)
    if first is None or second is None or third is None:
        return None
    # Exactly 0, 0, 0 is how several systems say that they have lost their target.
    if not 0 < abs(first) + abs(second) + abs(third) < FARTHEST:
        return None
    return first, second, None if z is None or z is MISSING else third


def stranger_id(name: str, zone_ids: Container[str]) -> str:
    """An id for an unlisted person that is fit for a Signal K path, and is not a zone's."""
    if ID_PATTERN.fullmatch(name) and name not in zone_ids:
        return name
    return f"{re.sub(r'[^A-Za-z0-9_-]+', '_', name[:32])}-{zlib.crc32(name.encode(errors='replace')):08x}"
