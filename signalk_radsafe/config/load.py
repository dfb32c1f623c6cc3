"""Reads a configuration file, and words every mistake in it for someone who is not a programmer."""

import difflib
import re
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from signalk_radsafe.config.document import DECIMAL_COMMA_FIX, Document
from signalk_radsafe.config.problems import ConfigError, FileProblem, KeyPath
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.units import half_labelled_pairs
from signalk_radsafe.text import shortened

_KEYS_FIX = "Write its keys on the lines below, indented, as 'key: value' with a space after the colon."
_PAIR_FIX = "Write two numbers with decimal points, not decimal commas: [4.5, 7.0]."
_WORDING = {
    "finite_number": ("{value} is not a finite number.", "Give the real figure."),
    "greater_than": ("{value} is too small.", "Give a number above {gt:g}."),
    "greater_than_equal": ("{value} is too small.", "Give {ge:g} or more."),
    "less_than_equal": ("{value} is too large.", "Give {le:g} or less."),
    "literal_error": ("{value} is not one of the choices.", "Use {expected}."),
    "bool_parsing": ("{value} is not true or false.", "Write true or false."),
    "bool_type": ("{value} is not true or false.", "Write true or false."),
    "int_parsing": ("{value} is not a whole number.", "Write digits only."),
    "string_type": ("Expected text, but found {value}.", "Write it in double quotes."),
    "string_too_long": ("This is too long.", "Use at most {max_length} characters."),
    "string_too_short": ("This is empty.", "Fill it in, or remove the key."),
    "model_type": ("Expected a set of keys, but found {value}.", _KEYS_FIX),
    "dict_type": ("Expected a set of named entries, but found {value}.", _KEYS_FIX),
    "tuple_type": ("Expected a list, but found {value}.", "Write it in square brackets, such as [4.5, 7.0]."),
    "too_short": ("This is empty.", "Give at least {min_length}."),
    "too_long": ("There are too many entries.", "Give at most {max_length}."),
}


def load(file: Path, text: str | None = None) -> Config:
    """Raises ConfigError, with every mistake that can be found. `text` stands in for what the file holds."""
    document = Document(file, text)
    problems = document.problems
    try:
        config = Config.model_validate(document.data, context={"folder": file.parent})
    except ValidationError as error:
        raise ConfigError(file, problems + _problems(error.errors(), document)) from None
    if problems:
        raise ConfigError(file, problems)
    config.remarks.extend(half_labelled_pairs(document.data))
    return config


def explain(error: ErrorDetails) -> tuple[str, str]:
    """The cause and the fix of one of pydantic's errors."""
    kind, context, value = error["type"], error.get("ctx", {}), error["input"]
    key = error["loc"][-1] if error["loc"] else ""
    if kind == "mistake":
        return context["cause"], context["fix"]
    if kind == "extra_forbidden":
        return f"Unknown key '{shortened(str(key), 60)}'.", _unknown_key_fix(error)
    if (kind == "missing" and isinstance(key, int)) or (kind == "too_long" and context["max_length"] == 2):
        return "This needs exactly two numbers: from and to.", _PAIR_FIX
    if kind == "missing":
        return f"'{key}' is missing.", f"Add '{key}'."
    if kind in ("float_parsing", "float_type"):
        if isinstance(value, str) and re.search(r"\d,\d", value):
            return f"{_shown(value)} has a decimal comma.", DECIMAL_COMMA_FIX
        if key in ("above", "below"):
            return (
                f"Expected a number, but found {_shown(value)}.",
                "Leave out the unit: it is the device's own.",
            )
        return (
            f"Expected a number, but found {_shown(value)}.",
            "Write a number, such as 2.8. A length, a power or a time may have its unit, such as 25 ft.",
        )
    if kind not in _WORDING:
        return f"{error['msg']}.", "See the configuration reference for what this key takes."
    cause, fix = (text.format(value=_shown(value), **context) for text in _WORDING[kind])
    return cause, fix


def _problems(errors: list[ErrorDetails], document: Document) -> list[FileProblem]:
    # A key that is missing because it is misspelt, or a list left empty by a bad entry, is one mistake.
    misspelt = {(*e["loc"][:-1], _meant(e)) for e in errors if e["type"] == "extra_forbidden"}
    parents = {e["loc"][:depth] for e in errors for depth in range(len(e["loc"]))}
    problems = []
    for error in errors:
        kind, loc = error["type"], error["loc"]
        if (kind == "missing" and loc in misspelt) or (kind == "too_short" and loc in parents):
            continue
        place, line = document.locate((*loc, *error.get("ctx", {}).get("below", ())))
        cause, fix = explain(error)
        where = _dotted(place[:-1] if kind == "extra_forbidden" else place)
        problems.append(FileProblem(line, f"{where}: {cause}" if where else cause, fix))
    return problems


def _meant(error: ErrorDetails) -> str | None:
    key, known = str(error["loc"][-1]).lower()[:60], error["input"].known
    matches = difflib.get_close_matches(key, known, n=1) or [name for name in known if name.startswith(key)]
    return matches[0] if matches else None


def _unknown_key_fix(error: ErrorDetails) -> str:
    if ":" in str(error["loc"][-1]):
        return "Put a space after the colon."
    if meant := _meant(error):
        return f"Did you mean '{meant}'?"
    return f"Check its indentation. The keys here are: {', '.join(error['input'].known)}."


def _dotted(place: KeyPath) -> str:
    return ".".join(shortened(key, 48) if isinstance(key, str) else f"{key + 1}" for key in place)


def _shown(value: Any) -> str:
    if value is None:
        return "nothing"
    if isinstance(value, dict | list):
        return "a set of keys" if isinstance(value, dict) else "a list"
    return f"'{shortened(str(value), 40)}'"
