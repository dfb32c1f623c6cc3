"""Changes values in the text of a file, and leaves every other character as it is."""

import json
import re
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from ruamel.yaml.error import YAMLError

from signalk_radsafe.config.document import Document
from signalk_radsafe.config.problems import ConfigError, KeyPath
from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.editing.comments import with_the_comments_of
from signalk_radsafe.setup.editing.spans import TextSpan, spans
from signalk_radsafe.setup.editing.writing import after_its_key, as_json, on_one_line
from signalk_radsafe.text import printable

Edits = Mapping[KeyPath, Any]
"""The new value at each place. None removes it, and the index after a list's last adds to it."""

_DASH = re.compile(r"^(?: *-)+(?=\s)", re.MULTILINE)
"""That of an item in a list, and not a hyphen in a comment."""


def edit(text: str, edits: Edits) -> str:
    """Raises UserError rather than change anything that was not asked for."""
    for place, value in edits.items():
        before = read(text)
        wanted = with_value(before, place, _as_read(value))
        if wanted == before:
            continue
        try:
            text = with_the_comments_of(text, _Editor(text).change(place, value, wanted))
            is_as_wanted = read(text) == wanted
        except (YAMLError, ConfigError):
            is_as_wanted = False
        if not is_as_wanted:
            raise UserError(
                f"{printable('.'.join(map(str, place)), 80)} cannot be changed without changing something else. "
                "It may be shared, by & and *.",
                "Change it in the file's text.",
            )
    return text


@lru_cache(maxsize=8)
def read(text: str) -> Any:
    """As plain data, in which every figure is still text. It is shared, so do not change it. Raises ConfigError."""
    document = Document(Path("the file"), text)
    if document.problems:
        raise ConfigError("the file", document.problems)
    return document.data


def at(data: Any, place: KeyPath) -> Any:
    """None if there is nothing there."""
    for step in place:
        if isinstance(step, int):
            data = next(iter(as_list(data)[step:]), None)
        else:
            data = data.get(step) if isinstance(data, dict) else None
    return data


def as_list(data: Any) -> list[Any]:
    """One item may stand for a list of one."""
    return data if isinstance(data, list) else [] if data is None else [data]


def _as_read(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_read(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_as_read, value))
    return value if value is None or isinstance(value, str) else json.dumps(value)


def with_value(data: Any, place: KeyPath, value: Any) -> Any:
    if not place:
        return value
    parent = at(data, place[:-1])
    if value is None and at(data, place) is None and not (isinstance(parent, dict) and place[-1] in parent):
        return data
    step, below = place[0], with_value(at(data, place[:1]), place[1:], value)
    if isinstance(step, str):
        keys = (data if isinstance(data, dict) else {}) | {step: below}
        return {key: each for key, each in keys.items() if key != step or below is not None}
    if step == 0 and data is not None and not isinstance(data, list) and below is not None:
        return below
    items = as_list(data)
    return [*items[:step], *([] if below is None else [below]), *items[step + 1 :]]


def _nested(place: KeyPath, value: Any) -> Any:
    return with_value(None, place, value)


class _Editor:
    def __init__(self, text: str) -> None:
        self._text = text
        self._written = as_json if text.lstrip().startswith("{") else on_one_line

    def change(self, place: KeyPath, value: Any, wanted: Any) -> str:
        """`wanted` is the whole file's data afterwards."""
        if (span := spans(self._text)) is None:
            ending = "\n" * bool(self._text and not self._text.endswith("\n"))
            return f"{self._text}{ending}{place[0]}:{after_its_key(_nested(place[1:], value), 0)}\n"
        parent = span
        for depth, step in enumerate(place):
            is_last = depth == len(place) - 1
            if step == 0 and span.kind == "mapping" and not (is_last and value is None):
                continue
            if step == 1 and span.kind == "mapping":
                return _Editor(self._as_a_list_of_one(span)).change(place, value, wanted)
            if span.kind != ("list" if isinstance(step, int) else "mapping"):
                is_empty = at(read(self._text), place[:depth]) is None
                return self._replace(
                    parent, span, _nested(place[depth:], value) if is_empty else at(wanted, place[:depth])
                )
            if (child := span.child(step)) is None:
                # A key that is merged in is overridden whole.
                is_merged = span.child("<<") and at(read(self._text), place[: depth + 1]) is not None
                below = at(wanted, place[: depth + 1]) if is_merged else _nested(place[depth + 1 :], value)
                return self._add(span, step, below)
            if is_last and value is None:
                if len(span.children) == 1:
                    return self._replace(parent, span, at(wanted, place[:depth]))
                return self._remove(span, child)
            parent, span = span, child
        return self._replace(parent, span, value)

    def _as_a_list_of_one(self, span: TextSpan) -> str:
        if span.in_brackets:
            return self._splice(span.start, span.end, f"[{self._text[span.start : span.end]}]")
        lines = self._text[span.start : span.end].replace("\n", "\n  ")
        return self._splice(span.start, span.end, f"- {lines}")

    def _replace(self, parent: TextSpan, span: TextSpan, value: Any) -> str:
        is_block = span.kind in ("mapping", "list") and not span.in_brackets
        if span.key and not parent.in_brackets and (is_block or span.start == span.end):
            colon = self._text.index(":", span.key.end) + 1
            first, line_end, rest = after_its_key(value, self._column(span.key.start)).partition("\n")
            beside_the_key = self._text[colon : min(self._line_end(colon), span.end)]
            comment = beside_the_key if beside_the_key.lstrip().startswith("#") else ""
            return self._splice(colon, span.end, first + comment + line_end + rest)
        return self._splice(span.start, span.end, " " * (span.start == span.end) + self._written(value))

    def _add(self, span: TextSpan, step: str | int, value: Any) -> str:
        if span.in_brackets:
            entry = f"{self._written(step)}: " * isinstance(step, str) + self._written(value)
            end = span.children[-1].end if span.children else span.end - 1
            return self._splice(end, end, ", " * bool(span.children) + entry)
        column, end = self._column(self._entry_start(span, span.children[0])), self._line_end(span.end)
        if isinstance(step, int):
            entry = f"- {on_one_line(value)}"
        else:
            entry = f"{on_one_line(step)}:{after_its_key(value, column)}"
        return self._splice(end, end, f"\n{' ' * column}{entry}")

    def _remove(self, span: TextSpan, child: TextSpan) -> str:
        index = next(n for n, each in enumerate(span.children) if each is child)
        start = self._entry_start(span, child)
        line_start = start - self._column(start)
        if not span.in_brackets and not self._text[line_start:start].strip():
            return self._splice(line_start, self._line_end(child.end) + 1, "")
        if index + 1 < len(span.children):
            return self._splice(start, self._entry_start(span, span.children[index + 1]), "")
        before = span.children[index - 1].end
        return self._splice(start if "#" in self._text[before:start] else before, child.end, "")

    def _entry_start(self, span: TextSpan, child: TextSpan) -> int:
        if child.key:
            return child.key.start
        if span.in_brackets:
            return child.start
        return [each.end() - 1 for each in _DASH.finditer(self._text, 0, child.start)][-1]

    def _column(self, index: int) -> int:
        return index - self._text.rfind("\n", 0, index) - 1

    def _line_end(self, index: int) -> int:
        return index + len(self._text[index:].partition("\n")[0])

    def _splice(self, start: int, end: int, new: str) -> str:
        return self._text[:start] + new + self._text[end:]
