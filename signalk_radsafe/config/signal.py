"""A signal: a value from outside that reads true, false or unknown."""

import math
from typing import Annotated, Any, Self

from pydantic import AfterValidator, model_validator

from signalk_radsafe.config.base import Seconds
from signalk_radsafe.config.problems import mistake
from signalk_radsafe.config.source import FieldPath, Source

Scalar = float | str

_WORDS = {"true": 1.0, "on": 1.0, "false": 0.0, "off": 0.0}
_NO_VALUE = {"", "none", "null", "unknown", "unavailable", "undefined"}
_TRUTH: dict[Scalar | None, bool] = {1.0: True, "transmit": True, 0.0: False, "standby": False}


def scalar(value: object) -> Scalar | None:
    """A value in the one form in which it is compared, so that `ON`, `"1"` and `true` agree. None if bad."""
    if isinstance(value, str):
        value = value.strip().casefold()
        if value in _NO_VALUE or value in _WORDS:
            return _WORDS.get(value)
    elif not isinstance(value, int | float):
        return None
    try:
        number = float(value)
    except ValueError:
        return value
    except OverflowError:
        return None
    return number if math.isfinite(number) else None


def _check_equals(value: Any) -> Scalar:
    if (wanted := scalar(value)) is None:
        raise mistake("This can never match.", "Give one word or number, such as open, false or 2.")
    return wanted


class Signal(Source):
    field: FieldPath | None = None
    equals: Annotated[Any, AfterValidator(_check_equals)] = None
    above: float | None = None
    below: float | None = None
    max_age_s: Seconds | None = None

    def read(self, value: object) -> bool | None:
        """The truth of a value, once `field` has been picked from it."""
        plain = scalar(value)
        if self.equals is not None:
            return plain == self.equals if isinstance(plain, type(self.equals)) else None
        if self.above is None and self.below is None:
            return _TRUTH.get(plain)
        if not isinstance(plain, float) or isinstance(value, bool):
            return None
        return (self.above is None or plain > self.above) and (self.below is None or plain < self.below)

    @model_validator(mode="after")
    def _check_test(self) -> Self:
        if self.equals is not None and (self.above is not None or self.below is not None):
            raise mistake("equals cannot be combined with above or below.", "Keep one test.", "equals")
        if self.above is not None and self.below is not None and self.above >= self.below:
            raise mistake("Nothing is both above and below these.", "Swap them, or keep one.", "above")
        return self


class Availability(Signal):
    """Also understands `online` and `offline`, bare or as {"state": ...}."""

    def read(self, value: object) -> bool | None:
        if isinstance(value, dict):
            value = value.get("state")
        word = scalar(value)
        return (
            word == "online" if word in ("online", "offline") and self.equals is None else super().read(value)
        )
