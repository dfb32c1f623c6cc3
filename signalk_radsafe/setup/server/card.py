"""What every card of the forms is made of."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from signalk_radsafe.config.json_schema import description
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.setup.editing.in_place import at
from signalk_radsafe.text import printable

TRUE = ("true", "yes", "on", "y", "t", "1")


@dataclass
class Field:
    place: KeyPath
    label: str
    kind: Literal["text", "password", "length", "choice", "tick"] = "text"
    needed: bool = False
    choices: dict[str, str] = field(default_factory=dict)
    suggestions: list[str] = field(default_factory=list)
    help: str = ""
    value: str | bool = ""
    error: str = ""
    from_the_handbook: bool = False
    """A maker's lengths are often in metres, whatever the boat's units."""

    def __post_init__(self) -> None:
        if self.kind == "tick" and not self.help and len(self.place) > 1:
            self.help = description(self.place)


@dataclass
class Test:
    """What a card shows of the test of one input."""

    place: KeyPath
    title: str
    standing: str
    is_trusted: bool


@dataclass
class Card:
    place: KeyPath
    title: str
    fields: list[Field]
    inputs: list["Card"] = field(default_factory=list)
    can_find: dict[str, str] = field(default_factory=dict)
    """The kinds of input that can be added to it, with their buttons' labels."""
    errors: list[str] = field(default_factory=list)
    tests: list[Test] = field(default_factory=list)

    def all_fields(self) -> Iterator[Field]:
        for card in (self, *self.inputs):
            yield from card.fields


def title(data: Any, place: KeyPath) -> str:
    name = at(data, (*place, "name")) or at(data, (*place, "model"))
    return printable(name if isinstance(name, str) else str(place[-1]), 80)


def input_card(data: Any, place: KeyPath, noun: str) -> Card:
    key = "topic" if at(data, (*place, "topic")) else "path"
    labels = {
        key: "MQTT topic" if key == "topic" else "Signal K path",
        "field": "Field",
        "equals": "True for",
    }
    fields = [Field((*place, each), label, needed=each == key) for each, label in labels.items()]
    return Card(place, printable(f"{noun}: {at(data, (*place, key)) or ''}", 120), fields)
