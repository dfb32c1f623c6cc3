"""The file's JSON Schema, for editors. pydantic's own would refuse much that people type, such as 25 ft."""

import contextlib
import re
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BeforeValidator, TypeAdapter, ValidationError

from signalk_radsafe.config.base import Section, listed
from signalk_radsafe.config.descriptions import DESCRIPTIONS
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.units import UNITS

JsonSchema = dict[str, Any]

_FIGURE = {
    "type": ["number", "string"],
    "pattern": r"[0-9¼-¾⅐-⅞]|^\s*[Nn][Ii][Ll]\s*$",
    "patternErrorMessage": "Write a number, with its unit if you like: 2.8, or 25 ft.",
}
_TRUTHS = ("true", "false", "yes", "no", "on", "off", "y", "n", "t", "f", "1", "0")


@cache
def json_schema() -> JsonSchema:
    definitions: JsonSchema = {}
    top = _section(Config, definitions)
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "radsafe",
        **top,
        "definitions": definitions,
    }


def description(place: KeyPath) -> str:
    """Empty for an id, and for a key that is not known."""
    found = [json_schema()]
    for step in (each for each in place if isinstance(each, str)):
        options = [option for each in found for option in _options(each)]
        found = [
            below
            for each in options
            if (below := each.get("properties", {}).get(step) or each.get("additionalProperties"))
        ]
    return next((each["description"] for each in found if "description" in each), "")


def _options(schema: JsonSchema) -> list[JsonSchema]:
    """The sets of keys that it may be, or be a list of."""
    if "$ref" in schema:
        return [json_schema()["definitions"][schema["$ref"].rpartition("/")[2]]]
    below = [*schema.get("anyOf", ()), *([schema["items"]] if "items" in schema else [])]
    return [option for each in below for option in _options(each)] or [schema]


def _section(model: type[Section], definitions: JsonSchema) -> JsonSchema:
    texts = {
        key: text
        for base in reversed(model.__mro__)
        for key, text in DESCRIPTIONS.get(base.__name__, {}).items()
    }
    properties: JsonSchema = {}
    for key, field in model.model_fields.items():
        schema = _of(field.annotation, field.metadata, definitions)
        # Beside a reference, a description would be ignored.
        properties[key] = {"description": texts[key]} | ({"anyOf": [schema]} if "$ref" in schema else schema)
        if isinstance(field.default, str | int | float):
            properties[key]["default"] = field.default
    required = [key for key, field in model.model_fields.items() if field.is_required()]
    return {
        "type": "object" if required else ["object", "null"],
        "properties": properties,
        "additionalProperties": False,
    } | ({"required": required} if required else {})


def _of(kind: Any, marks: list[Any], definitions: JsonSchema) -> JsonSchema:
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _of(parts[0], [*marks, *parts[1:]], definitions)
    if origin in (Union, UnionType):
        return {"anyOf": [_of(each, marks, definitions) for each in parts]}
    if origin is Literal:
        return {"anyOf": [{"enum": list(parts)}, _in_any_case(_spellings(kind, marks))]}
    if origin is dict:
        return {"type": ["object", "null"], "additionalProperties": _of(parts[1], [], definitions)}
    if origin is tuple:
        item = _of(parts[0], [], definitions)
        items = {"type": "array", "items": item} | ({} if ... in parts else {"minItems": 2, "maxItems": 2})
        one_will_do = any(isinstance(each, BeforeValidator) and each.func is listed for each in marks)
        return {"anyOf": [items, item]} if one_will_do else items
    if isinstance(kind, type) and issubclass(kind, Section):
        if kind.__name__ not in definitions:
            definitions[kind.__name__] = _section(kind, definitions)
        return {"$ref": f"#/definitions/{kind.__name__}"}
    if kind is bool:
        return {"anyOf": [{"type": "boolean"}, {"enum": [0, 1]}, _in_any_case(list(_TRUTHS))]}
    if kind is NoneType:
        return {"type": "null"}
    # Every value is read as text at first, so a tag may be called 42 and a guest No.
    return _FIGURE if kind in (float, int) else {"type": ["string", "number", "boolean"]}


def _spellings(kind: Any, marks: list[Any]) -> list[str]:
    """Found by trying, so that the schema cannot differ from the reader."""
    readers = [each for each in marks if isinstance(each, BeforeValidator)]
    adapter: TypeAdapter[Any] = TypeAdapter(Annotated[kind, *readers] if readers else kind)
    words, accepted = (
        {word.replace("-", joint) for word in get_args(kind) for joint in ("-", " ", "_", "")},
        [],
    )
    for word in sorted(words | UNITS.keys()):
        with contextlib.suppress(ValidationError):
            adapter.validate_python(word)
            accepted.append(word)
    return accepted


def _in_any_case(words: list[str]) -> JsonSchema:
    patterns = (re.sub("[a-z]", lambda found: f"[{found[0].upper()}{found[0]}]", word) for word in words)
    return {"type": "string", "pattern": f"^({'|'.join(patterns)})$"}
