"""Keeps what can still be read of a damaged JSON file."""

import bisect
import contextlib
from collections.abc import Callable
from typing import Any

from pydantic import ValidationError
from pydantic_core import from_json

MOST_MISTAKES = 200


def readable_start(content: bytes) -> dict[str, Any]:
    """All that comes before the damage. A power cut leaves a file short, or with zeros or rubbish in it."""
    content = content.partition(b"\0")[0]
    whole = _parsed(content)
    if whole is not None:
        return whole
    damaged_at = bisect.bisect(
        range(len(content)), False, key=lambda end: _parsed(content[: end + 1]) is None
    )
    return _parsed(content[:damaged_at]) or {}


def _parsed(start: bytes) -> dict[str, Any] | None:
    with contextlib.suppress(ValueError):
        if isinstance(found := from_json(start, allow_partial=True), dict):
            return found
    return None


def without_mistakes(data: dict[str, Any], validate: Callable[[dict[str, Any]], object]) -> dict[str, Any]:
    """Drops each value that is refused, or whatever holds it if it cannot be done without."""
    for _ in range(MOST_MISTAKES):
        try:
            validate(data)
        except ValidationError as error:
            if not _drop(data, error.errors()[0]["loc"]):
                break
        except (TypeError, ValueError):
            break
        else:
            return data
    return {}


def _drop(data: Any, place: tuple[int | str, ...]) -> bool:
    """The deepest part of this place that is there."""
    try:
        if not _drop(data[place[0]], place[1:]):
            del data[place[0]]
    except (LookupError, TypeError):
        return False
    return True
