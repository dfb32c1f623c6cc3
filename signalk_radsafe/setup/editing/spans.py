"""Where each key and value lies in the text of a YAML file."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal

from ruamel.yaml import YAML, events

from signalk_radsafe.config.document import without_pasted_marks
from signalk_radsafe.config.problems import KeyPath


@dataclass
class TextSpan:
    kind: Literal["scalar", "alias", "mapping", "list"]
    start: int
    end: int
    text: str = ""
    """A scalar's text."""
    in_brackets: bool = False
    key: "TextSpan | None" = None
    """Its key, if it is a mapping's value."""
    children: list["TextSpan"] = field(default_factory=list)

    def child(self, step: str | int) -> "TextSpan | None":
        if self.kind == "list":
            return self.children[step] if isinstance(step, int) and step < len(self.children) else None
        return next((each for each in self.children if each.key and each.key.text == step), None)

    def keys(self, place: KeyPath = ()) -> Iterator[tuple[KeyPath, "TextSpan"]]:
        """Every value that has a key, with its place."""
        for index, each in enumerate(self.children):
            below = (*place, each.key.text if each.key else index)
            if each.key:
                yield below, each
            yield from each.keys(below)


@lru_cache(maxsize=4)
def spans(text: str) -> TextSpan | None:
    """None for a file with nothing in it. Raises YAMLError."""
    stream = iter(YAML(typ="safe", pure=True).parse(text := without_pasted_marks(text)))
    first = next((each for each in stream if isinstance(each, events.NodeEvent)), None)
    return None if first is None else _span(text, first, stream)


def _span(text: str, event: Any, stream: Iterator[Any]) -> TextSpan:
    start, end = event.start_mark.index, event.end_mark.index
    if isinstance(event, events.AliasEvent):
        return TextSpan("alias", start, end)
    if isinstance(event, events.ScalarEvent):
        return TextSpan("scalar", start, start + len(text[start:end].rstrip()), event.value)
    is_mapping = isinstance(event, events.MappingStartEvent)
    span = TextSpan("mapping" if is_mapping else "list", start, end, in_brackets=bool(event.flow_style))
    while not isinstance(event := next(stream), events.CollectionEndEvent):
        child = _span(text, event, stream)
        if is_mapping:
            key, child = child, _span(text, next(stream), stream)
            child.key = key
            if child.start == child.end:  # The parser puts a value that is left out anywhere.
                child.start = child.end = key.end + len(text[key.end :].partition(":")[0]) + 1
        span.children.append(child)
    span.end = event.end_mark.index if span.in_brackets else span.children[-1].end
    return span
