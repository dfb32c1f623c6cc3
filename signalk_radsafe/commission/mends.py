"""Changes to the configuration that are proposed: tried in memory, and shown as YAML."""

import io
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel
from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq

from signalk_radsafe.config.schema import Config

Mend = dict[tuple[str, ...], Any]
"""The new value of each key, by the keys that lead to it. None removes it."""


def setting(*place: str, to: Any) -> Mend:
    return {place: to}


def as_written(model: BaseModel) -> dict[str, Any]:
    """Its keys that the file gives."""
    return {key: value for key, value in model if key in model.model_fields_set}


def mended(config: Config, mend: Mend) -> Config:
    data: Any = config
    for place, value in mend.items():
        data = _with(data, place, value)
    return Config.model_validate(data)


def as_yaml(mends: Iterable[Mend]) -> str:
    """Each key that changes is on one line, under those that lead to it."""
    data: Any = {}
    for place, value in (each for mend in mends for each in mend.items()):
        data = _with(data, place, _on_one_line(value))
    yaml, text = YAML(pure=True), io.StringIO()
    yaml.width = 10_000
    yaml.representer.add_representer(type(None), _null)
    yaml.dump(data, text)
    return text.getvalue()


def _null(representer: Any, _: None) -> Any:
    return representer.represent_scalar("tag:yaml.org,2002:null", "null")


def _with(data: Any, place: tuple[str, ...], value: Any) -> Any:
    if not place:
        return value
    keys = as_written(data) if isinstance(data, BaseModel) else dict(data or {})
    return keys | {place[0]: _with(keys.get(place[0]), place[1:], value)}


def _on_one_line(value: Any) -> Any:
    flow: CommentedMap | CommentedSeq
    if isinstance(value, BaseModel):
        return _on_one_line(as_written(value))
    if isinstance(value, dict):
        # `equals: false` is held as a number, which an owner would not know for their own.
        words = {"equals": bool(value["equals"])} if value.get("equals") in (0, 1) else {}
        flow = CommentedMap({key: _on_one_line(each) for key, each in (value | words).items()})
    elif isinstance(value, list | tuple):
        flow = CommentedSeq([_on_one_line(each) for each in value])
    else:
        return int(value) if isinstance(value, float) and value.is_integer() else value
    flow.fa.set_flow_style()
    return flow
