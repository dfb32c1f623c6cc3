"""A value as YAML, in the style of the examples."""

import json
import re
from typing import Any

_WORD = re.compile(
    r"[A-Za-z](?:[\w ./&+-]*[\w/])?|-?(?:0|[1-9]\d*)(?:\.\d+)?(?: (?:ft|in|m|cm|k?W))?", re.ASCII
)
_MEANINGFUL = {"null", "true", "false", "yes", "no", "on", "off", "y", "n"}


def on_one_line(value: Any) -> str:
    if isinstance(value, dict):
        return (
            "{" + ", ".join(f"{on_one_line(key)}: {on_one_line(each)}" for key, each in value.items()) + "}"
        )
    if isinstance(value, list):
        return f"[{', '.join(map(on_one_line, value))}]"
    if isinstance(value, str) and _WORD.fullmatch(value) and value.lower() not in _MEANINGFUL:
        return value
    return as_json(value)


def as_json(value: Any) -> str:
    """Which is YAML too. What cannot be seen is escaped, so that a name can never be taken for more."""
    text = json.dumps(value, ensure_ascii=False)
    return "".join(
        c if c.isprintable() else f"\\u{ord(c):04x}" if c < "\uffff" else f"\\U{ord(c):08x}" for c in text
    )


def after_its_key(value: Any, column: int) -> str:
    """All that follows the colon of a key in this column. A value that holds sets of keys gets lines of its own."""
    indent = "\n" + " " * (column + 2)
    if isinstance(value, dict) and any(map(_holds_keys, value.values())):
        return "".join(
            f"{indent}{on_one_line(key)}:{after_its_key(each, column + 2)}" for key, each in value.items()
        )
    if isinstance(value, list) and _holds_keys(value):
        return "".join(f"{indent}- {on_one_line(each)}" for each in value)
    return f" {on_one_line(value)}"


def _holds_keys(value: Any) -> bool:
    return isinstance(value, dict) or (
        isinstance(value, list) and any(isinstance(each, dict) for each in value)
    )
