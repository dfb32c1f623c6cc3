"""A signal: a value from outside that reads true, false or unknown."""

import json
import math
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from signalk_radsafe.config.base import Seconds, listed
from signalk_radsafe.config.problems import mistake
from signalk_radsafe.config.source import FieldPath, Source

Scalar = float | str

UNREADABLE = "(unreadable)"
"""Stands for a payload that is broken."""
LONGEST_SOURCE = 128
LEAST_OFFSET, USUAL_OFFSET, OFFSET_SHARE = 0.05, 0.2, 0.05
"""A shunt at rest reads a little to either side of zero: this many amperes, or this share of a large level."""
MARGINAL_SHARE = 0.1

_WORDS = {"true": 1.0, "on": 1.0, "false": 0.0, "off": 0.0}
_NO_VALUE = {"", "none", "null", "unknown", "unavailable", "undefined", "nan", "inf", "infinity", UNREADABLE}


def scalar(value: object) -> Scalar | None:
    """A value in the one form in which it is compared, so that `ON`, `"1"` and `true` agree. None if bad."""
    if isinstance(value, str):
        value = value.strip().casefold()
        if value in _NO_VALUE or value in _WORDS:
            return _WORDS.get(value)
        if value.isalpha():  # An exception would be slow, on the way from "transmit" to an alarm.
            return value
    elif not isinstance(value, int | float):
        return None
    try:
        number = float(value)
    except ValueError:
        return value
    except OverflowError:
        return None
    return number if math.isfinite(number) else None


def token(value: object) -> Scalar | None:
    """As `scalar`, but it keeps words such as `none` and `nan`, to which the owner may give a meaning."""
    if (plain := scalar(value)) is not None or not isinstance(value, str | float):
        return plain
    word = str(value).strip().casefold()
    return "nan" if word in ("-nan", ".nan") else None if word in ("", UNREADABLE) else word


def _check_equals(value: Any) -> Scalar:
    if (wanted := scalar(value)) is None:
        raise mistake("This can never match.", "Give one word or number, such as open, false or 2.")
    return wanted


def _check_listed(value: Any) -> Scalar:
    if (wanted := token(value)) is None:
        fix = (
            "List words or numbers, such as [none, nan, 0]. An empty or null value always counts as unknown."
        )
        raise mistake("This can never match.", fix)
    return wanted


Tokens = Annotated[
    tuple[Annotated[Any, AfterValidator(_check_listed)], ...], BeforeValidator(listed), Field(max_length=32)
]


class Signal(Source):
    KIND: ClassVar[str] = "signal"
    """Its name in stored files."""
    DANGER: ClassVar[bool] = True
    """The reading that is believed from any source."""
    DEFAULT_MAX_AGE_S: ClassVar[float] = math.inf
    USUAL_WORDS: ClassVar[dict[Scalar | None, bool]] = {
        1.0: True,
        "transmit": True,
        0.0: False,
        "standby": False,
    }

    field: FieldPath | None = None
    equals: Annotated[Any, AfterValidator(_check_equals)] = None
    above: float | None = None
    below: float | None = None
    true_for: Tokens = ()
    false_for: Tokens = ()
    max_age_s: Seconds | None = None
    source: Annotated[str, Field(min_length=1, max_length=LONGEST_SOURCE)] | None = None

    @property
    def signs_of_life(self) -> tuple["Signal", ...]:
        return ()

    @property
    def key(self) -> str:
        """Tells it from every other signal, in the saved state."""
        return f"{self.KIND} {self.model_dump_json(exclude_defaults=True)}"

    @property
    def identity(self) -> str:
        """What it reads, and what it takes that to mean. How long it waits, or what vouches for it, is no part."""
        values = {0.0, 1.0, self.equals, *self.true_for, *self.false_for} - {None}
        unusual = {
            str(each): self.read(each) for each in values if self.read(each) != self.USUAL_WORDS.get(each)
        }
        parts = {
            "link": self.link,
            "address": self.address,
            "field": self.field,
            "source": self.source,
            "above": self.above,
            "below": self.below,
            "reads": unusual or None,
            "event": self.is_event or None,
            "counter": self.counted_by,
        }
        return json.dumps({key: each for key, each in parts.items() if each is not None}, sort_keys=True)

    @property
    def is_event(self) -> bool:
        """Whether it reports only that something has happened, and has no "off"."""
        return False

    @property
    def counted_by(self) -> str | None:
        """The field that numbers its events, if one does."""
        return None

    @property
    def has_levels(self) -> bool:
        return self.above is not None or self.below is not None

    @property
    def settles(self) -> bool:
        """Whether a safe reading has to last before it counts."""
        return False

    def read(self, value: object) -> bool | None:
        """The truth of a value, once `field` has been picked from it."""
        if (self.true_for or self.false_for) and (word := token(value)) in self.true_for + self.false_for:
            return word in self.true_for
        plain = scalar(value)
        if self.has_levels:
            if not isinstance(plain, float) or isinstance(value, bool):
                return None
            return (self.above is None or plain > self.above) and (self.below is None or plain < self.below)
        if self.equals is not None:
            if plain == self.equals:
                return True
            return False if isinstance(plain, type(self.equals)) and not self.false_for else None
        usual = self._usual(plain)
        # Once the owner lists words, only those prove safety. The usual signs of danger are still believed.
        return usual if usual == self.DANGER or not (self.true_for or self.false_for) else None

    def has_wrong_sign(self, value: object) -> bool:
        return False

    def shows_power(self, value: object, truth: bool | None) -> bool:
        return False

    def is_marginal(self, value: object) -> bool:
        """Whether a number is so close to a level that it could be a wobble about it."""
        plain, levels = scalar(value), (each for each in (self.above, self.below) if each is not None)
        return isinstance(plain, float) and any(
            abs(plain - each) <= MARGINAL_SHARE * abs(each) for each in levels
        )

    def _usual(self, plain: Scalar | None) -> bool | None:
        return self.USUAL_WORDS.get(plain)

    @model_validator(mode="after")
    def _check_test(self) -> Self:
        if self.equals is not None and self.has_levels:
            raise mistake("equals cannot be combined with above or below.", "Keep one test.", "equals")
        if self.above is not None and self.below is not None and self.above >= self.below:
            raise mistake("Nothing is both above and below these.", "Swap them, or keep one.", "above")
        if {*self.true_for, self.equals} & {*self.false_for}:
            raise mistake(
                "The same value is given as both true and false.", "Keep it in one list.", "false_for"
            )
        if self.source and self.topic:
            raise mistake("An MQTT topic has no $source.", "Remove source, or use path.", "source")
        return self


class Availability(Signal):
    """True while a device is alive. It is read bare, or from {"state": ...}."""

    KIND: ClassVar[str] = "available"
    DANGER: ClassVar[bool] = False
    USUAL_WORDS: ClassVar[dict[Scalar | None, bool]] = Signal.USUAL_WORDS | {
        "online": True,
        "offline": False,
        "stopped": False,
    }

    def read(self, value: object) -> bool | None:
        if isinstance(value, dict):
            value = value.get("state")
        word = scalar(value)
        # A heartbeat's topic may carry its last will too.
        if self.has_levels and isinstance(word, str) and word not in self.true_for + self.false_for:
            return self._usual(word)
        return super().read(value)


class DeviceSignal(Signal):
    available: Annotated[tuple[Availability, ...], BeforeValidator(listed), Field(max_length=4)] = ()
    needs_proof: bool = False

    @property
    def signs_of_life(self) -> tuple[Signal, ...]:
        return self.available


class RadarSignal(DeviceSignal):
    """With `above` or `below`, it is taken for a current."""

    KIND: ClassVar[str] = "radar"
    DEFAULT_MAX_AGE_S: ClassVar[float] = 60

    @property
    def settles(self) -> bool:
        return self.has_levels

    def has_wrong_sign(self, value: object) -> bool:
        """Whether a number is clearly on the other side of zero from all that the test calls true."""
        if not isinstance(plain := scalar(value), float) or plain in self.true_for + self.false_for:
            return False
        if self.above is not None and self.above >= 0:
            return -plain > _offset(self.above)
        return self.below is not None and self.below <= 0 and plain > _offset(-self.below)

    def shows_power(self, value: object, truth: bool | None) -> bool:
        """Whether it is anything but off or at rest. A word that fits no test says nothing either way."""
        if truth:
            return True
        if isinstance(plain := scalar(value), float):
            level = min((abs(each) for each in (self.above, self.below) if each is not None), default=0)
            return abs(plain) > _offset(level)
        return plain is not None and truth is not None


def _offset(level: float) -> float:
    return max(min(level, USUAL_OFFSET), level * OFFSET_SHARE, LEAST_OFFSET)
