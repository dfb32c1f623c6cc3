"""The delta format, in and out."""

from collections.abc import Iterator
from typing import Any

from signalk_radsafe.intake.paths import SELF, SOURCE

Json = dict[str, Any]


def delta(values: Json, source: str = SOURCE, **more: Any) -> Json:
    entries = [{"path": path, "value": value} for path, value in values.items()]
    return {"context": SELF, "updates": [{"$source": source, "values": entries, **more}]}


def entries(message: Json) -> Iterator[tuple[str, Any, Json] | None]:
    """Each path and value, with the update that holds it. None stands for a part that is malformed."""
    updates = message.get("updates", [])
    for update in updates if isinstance(updates, list) else [None]:
        if not isinstance(update, dict) or not isinstance(values := update.get("values", []), list):
            yield None
            continue
        for entry in values:
            if isinstance(entry, dict) and isinstance(path := entry.get("path"), str) and "value" in entry:
                yield path, entry["value"], update
            else:
                yield None


def timed_out(update: Json, path: str) -> Any:
    """If the server, and not the device, has set this path to null: its record of the last value. Otherwise None."""
    for entry in update["values"]:
        state = entry.get("state") if isinstance(entry, dict) and entry.get("path") == path else None
        if isinstance(state, dict) and state.get("timedOut") is True:
            return state.get("lastValue") or {}
    return None
