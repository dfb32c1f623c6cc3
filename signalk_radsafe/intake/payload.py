"""JSON from outside, read within limits."""

import json
import math
import re
from typing import Any

MOST_BYTES = 256 * 1024
MOST_DEPTH = 32

MISSING: Any = object()
"""What `pick` gives for a field that is not there, which is not the same as one that is null."""

_ITEMS = re.compile(r"([^[]*)\[([^=\]]+)=([^\]]*)\]\.(.+)")


class Refused(ValueError):
    """A message past a limit. Its text says which."""


def check_size(message: str | bytes) -> None:
    if len(message) > MOST_BYTES:
        raise Refused(f"a message over {MOST_BYTES // 1024} kB")


def parse(text: str) -> Any:
    """Raises Refused past a limit, and ValueError if it is not JSON."""
    check_size(text)
    try:
        value = json.loads(text)
    except RecursionError:
        too_deep = True
    else:
        too_deep = text.count("{") + text.count("[") > MOST_DEPTH and _is_too_deep(value)
    if too_deep:
        raise Refused(f"a message nested over {MOST_DEPTH} deep")
    return value


def pick(value: Any, field: str) -> Any:
    """Follows a path such as `data.points.0.x`."""
    if isinstance(value, dict) and field in value:
        return value[field]
    for key in field.split("."):
        if isinstance(value, dict):
            value = value.get(key, MISSING)
        elif isinstance(value, list) and key.isdecimal() and int(key) < len(value):
            value = value[int(key)]
        else:
            return MISSING
    return value


def pick_each(value: Any, field: str) -> list[Any]:
    """As `pick`, but `events[id=2].name` gives the name of each of those events whose id is 2."""
    if (picked := pick(value, field)) is not MISSING:
        return [picked]
    if not (parts := _ITEMS.fullmatch(field)):
        return []
    before, key, wanted, after = parts.groups()
    items = pick(value, before) if before else value
    chosen = [each for each in items if str(pick(each, key)) == wanted] if isinstance(items, list) else []
    return [each for item in chosen for each in pick_each(item, after)]


def number(value: Any) -> float | None:
    """A finite number, bare or in quotes. None for anything else."""
    if type(value) is not float:
        if type(value) not in (int, str):
            return None
        try:
            value = float(value)
        except (ValueError, OverflowError):
            return None
    return value if math.isfinite(value) else None


def _is_too_deep(value: Any) -> bool:
    level = [value] if isinstance(value, dict | list) else []
    for _ in range(MOST_DEPTH):
        children = (child for each in level for child in (each.values() if isinstance(each, dict) else each))
        level = [child for child in children if isinstance(child, dict | list)]
    return bool(level)
