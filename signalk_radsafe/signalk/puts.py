"""PUTs that the server forwards to us, because we publish their paths."""

import re
from typing import Any

from signalk_radsafe.config.signal import scalar
from signalk_radsafe.hub import Hub
from signalk_radsafe.monitor.events import Dismiss, Mark
from signalk_radsafe.payload import pick
from signalk_radsafe.signalk.deltas import Json
from signalk_radsafe.signalk.paths import SENSORS

_BUTTON = re.compile(
    rf"{re.escape(SENSORS)}(?:zones\.(?P<zone>[^.]+)\.occupied|people\.(?P<person>[^.]+)\.lost)"
)


def answer_put(request: Json, hub: Hub) -> Json:
    put = request["put"][0] if isinstance(request["put"], list) and request["put"] else request["put"]
    status, message = _act(str(pick(put, "path")), pick(put, "value"), hub)
    return {
        "requestId": request.get("requestId"),
        "state": "COMPLETED",
        "statusCode": status,
        "message": message,
    }


def _act(path: str, value: Any, hub: Hub) -> tuple[int, str]:
    button, monitor = _BUTTON.fullmatch(path), hub.monitor
    if button is None:
        return 405, "Only zones.<id>.occupied and people.<id>.lost accept a PUT."
    if scalar(value) not in (0, 1):
        return 400, "Give true or false."
    if zone := monitor.zones.by_id.get(button["zone"]):
        occupied = scalar(value) == 1
        hub.submit(Mark(button["zone"], occupied))
        return (
            (409, "Its sensor still shows someone there.") if zone.reason and not occupied else (200, "Done.")
        )
    if person := monitor.people.by_id.get(button["person"]):
        if scalar(value) == 1 or not person.lost:
            return 409, "Only a tag that is lost can be dismissed, by putting false."
        hub.submit(Dismiss(person.id))
        return 200, "Done."
    return 404, "There is no such zone or person."
