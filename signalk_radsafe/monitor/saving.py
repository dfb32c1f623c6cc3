"""How a field of the state is saved. One with a plain type is saved as it is.

Times come from a monotonic clock, which starts afresh with each run. So a timer is saved only as running or not,
and is loaded in the less reassuring way.
"""

import math
from typing import Annotated, Any, TypeVar

from pydantic import Field, GetPydanticSchema, PlainSerializer, PlainValidator
from pydantic_core import core_schema

T = TypeVar("T")


def _is_running(time: float | None) -> bool:
    return time is not None


def _refuse(_: Any) -> Any:
    raise ValueError("this is never saved")


Unsaved = Annotated[
    T,
    GetPydanticSchema(lambda *_: core_schema.no_info_plain_validator_function(_refuse)),
    Field(exclude=True),
]
"""It has its default after a restart."""

SavedSet = Annotated[frozenset[str], PlainSerializer(sorted)]
"""In order, so that what is saved differs only when the set does."""

Since = Annotated[
    float | None, PlainSerializer(_is_running), PlainValidator(lambda running: -math.inf if running else None)
]
"""When something bad began, or None. After a restart, that was long ago."""

Until = Annotated[
    float | None, PlainSerializer(_is_running), PlainValidator(lambda running: math.inf if running else None)
]
"""When something bad ends by itself, or None. After a restart, `run_down` starts its time again."""


def run_down(until: float | None, t: float, longest_s: float) -> float | None:
    return None if until is None or t >= until else min(until, t + longest_s)
