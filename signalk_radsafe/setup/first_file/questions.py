"""Gets each answer from its flag, or by asking."""

import re
import sys
import textwrap
from argparse import Namespace
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from signalk_radsafe.config.units import measure
from signalk_radsafe.errors import UserError
from signalk_radsafe.text import METRES_PER_FOOT, printable

_ALSO = {
    "feet": ("ft", "foot"),
    "metres": ("meters",),
    "roof": ("hardtop",),
    "pole": ("arch",),
    "catamaran": ("multihull",),
    "yes": ("true",),
    "no": ("false",),
    "dome": ("radome",),
    "open array": ("array", "open-array", "open_array", "openarray", "bar"),
    "solid-state": ("solid state", "solid_state", "solidstate"),
    "mayara": ("y", "yes"),
    "always": ("n", "no", "nothing", "none"),
}

Parsed = TypeVar("Parsed")


class Unanswered(UserError):
    """There is no flag and no default, and nobody to ask."""


class Asker(Protocol):
    has_a_reader: bool
    """Answers that are piped in go by their order, so a script is asked only what it expects."""
    how_to_go_back: str

    def given(self, key: str) -> bool: ...

    def given_bare(self, key: str) -> bool: ...

    def ask(
        self,
        key: str,
        prompt: str,
        parse: Callable[[str], Parsed],
        default: str | None = None,
        example: str = "",
    ) -> Parsed:
        """`example` is an answer that would do. It is never offered, since it is not this boat's."""

    def is_answered(self, key: str) -> bool:
        """False where an example stands in, from which no default may follow."""


class Questions:
    how_to_go_back = "press Ctrl-C and start again"

    def __init__(self, flags: Namespace, *, may_ask: bool) -> None:
        self._flags = flags
        self._may_ask = may_ask
        self.has_a_reader = may_ask and sys.stdin.isatty()

    def given(self, key: str) -> bool:
        return getattr(self._flags, key, None) is not None

    def given_bare(self, key: str) -> bool:
        return is_bare(getattr(self._flags, key, None) or "")

    def is_answered(self, key: str) -> bool:
        return True

    def ask(
        self,
        key: str,
        prompt: str,
        parse: Callable[[str], Parsed],
        default: str | None = None,
        example: str = "",
    ) -> Parsed:
        """`parse` raises ValueError, saying what to type instead."""
        flag = "--" + key.replace("_", "-")
        while True:
            text = getattr(self._flags, key, None)
            typed = self._typed(prompt, default) if text is None else None
            if (text := text or typed or default) is None and typed is None:
                raise Unanswered(f"No answer to: {prompt}", f"Give {flag}.")
            try:
                return parse((text or "").strip())
            except ValueError as error:
                if typed is None:
                    raise UserError(
                        f"{flag}: '{printable(text or '', 60)}' will not do.", str(error)
                    ) from None
                print(textwrap.fill(str(error), 78, initial_indent="  ", subsequent_indent="  "))

    def _typed(self, prompt: str, default: str | None) -> str | None:
        if self._may_ask:
            try:
                question = f"{prompt} [{default}]" if default else prompt
                return input(textwrap.fill(question, 72) + " ").strip()
            except EOFError:
                self._may_ask = False
        return None


class OneOf:
    def __init__(self, *choices: str) -> None:
        self.choices = choices

    def __call__(self, text: str) -> str:
        word = text.lower()
        matches = [each for each in self.choices if word in (each, *_ALSO.get(each, ()))] or [
            each for each in self.choices if word and (each.startswith(word) or word.startswith(each))
        ]
        if len(matches) != 1:
            raise ValueError(f"Answer {' or '.join(self.choices)}.")
        return matches[0]


def is_bare(text: str) -> bool:
    """A number with no unit."""
    return bool(re.fullmatch(r"[\d.,]+", text))


def figure(low: float, high: float, unit: str, hint: str = "") -> Callable[[str], float]:
    """For "feet" or "metres", the result and the bounds are in metres, and the text may name any length."""
    base, scale = ("metres", METRES_PER_FOOT) if unit == "feet" else (unit, 1)

    def parse(text: str) -> float:
        # Three digits after a comma may be thousands, so those are refused.
        value = measure(re.sub(r"(?<=\d),(?=\d\d?(?!\d))", ".", text), base, bare=unit)
        if value is not None and low <= value <= high:
            return round(value, 3)
        raise ValueError(
            f"Give a number from {_rounded(low / scale)} to {_rounded(high / scale)} {unit}. {hint}".strip()
        )

    return parse


def _rounded(number: float) -> str:
    return f"{float(f'{number:.3g}'):g}"


def optional(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    return lambda text: parse(text) if text else None
