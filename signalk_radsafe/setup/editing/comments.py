"""Keeps the owner's comments when the keys beside them go."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from signalk_radsafe.setup.editing.spans import TextSpan, spans


class _Comment(NamedTuple):
    text: str
    before_it: str
    """On its line."""


def with_the_comments_of(old: str, new: str) -> str:
    """`new` differs from `old` in one place. Each comment that it has lost gets a line of its own there."""
    start = next((index for index, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), len(new))
    line_start = new.rfind("\n", 0, start) + 1
    kept, lost = Counter(each.text for each in _comments(new, line_start)), list[_Comment]()
    for each in reversed(list(_comments(old, line_start))):
        if kept[each.text]:
            kept[each.text] -= 1
        else:
            lost.insert(0, each)
    return new[:line_start] + "".join(map(_on_its_own, lost)) + new[line_start:]


def _on_its_own(comment: _Comment) -> str:
    """A comment on a key would otherwise seem to be about the next one."""
    indent = " " * (len(comment.before_it) - len(comment.before_it.lstrip(" ")))
    key = re.match(r"[ -]*([\w-]+):(?!.*, *$)", comment.before_it)
    return f"{indent}{f'# Removed: {key[1]}  ' if key else ''}{comment.text}\n"


def _comments(text: str, start: int) -> Iterator[_Comment]:
    if "#" not in text[start:]:
        return
    blanked = list(text)
    for each in _scalars(spans(text)):
        blanked[each.start : each.end] = re.sub(r"[^\n]", "x", text[each.start : each.end])
    for found in re.compile(r"(?<!\S)#.*").finditer("".join(blanked), start):
        yield _Comment(found[0], text[text.rfind("\n", 0, found.start()) + 1 : found.start()])


def _scalars(span: TextSpan | None) -> Iterator[TextSpan]:
    if span:
        yield from [span] if span.kind == "scalar" else ()
        yield from _scalars(span.key)
        for each in span.children:
            yield from _scalars(each)
