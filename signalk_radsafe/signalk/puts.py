"""PUTs that the server forwards to us, because we publish their paths."""

import re
from typing import Any

from signalk_radsafe.config.signal import scalar
from signalk_radsafe.intake.deltas import Json
from signalk_radsafe.intake.paths import PRESS, SENSORS
from signalk_radsafe.intake.payload import pick
from signalk_radsafe.runtime import buttons
from signalk_radsafe.runtime.hub_api import HubApi

_BUTTON = re.compile(
    re.escape(SENSORS)
    + r"(?:zones\.(?P<zone>[^.]+)\.occupied|radars\.(?P<radar>[^.]+)\.isolated|people\.(?P<person>[^.]+)\.lost)"
)


def answer_put(request: Json, hub: HubApi) -> Json:
    put = request["put"][0] if isinstance(request["put"], list) and request["put"] else request["put"]
    status, message = _act(str(pick(put, "path")), pick(put, "value"), hub)
    return {
        "requestId": request.get("requestId"),
        "state": "COMPLETED",
        "statusCode": status,
        "message": message,
    }


def _press(request: Any, hub: HubApi) -> tuple[int, str]:
    """A button of the page as the plugin serves it. The server has checked that this user may write."""
    if (action := buttons.actions(hub).get(str(pick(request, "action")))) is None:
        return 400, "There is no such action."
    return (409, refused) if (refused := action(request)) else (200, "Done.")


def _act(path: str, value: Any, hub: HubApi) -> tuple[int, str]:
    if path == PRESS:
        return _press(value, hub)
    button = _BUTTON.fullmatch(path)
    if button is None:
        return 405, "Only zones.<id>.occupied, radars.<id>.isolated and people.<id>.lost accept a PUT."
    if scalar(value) not in (0, 1):
        return 400, "Give true or false."
    if button["zone"]:
        refused = buttons.mark(hub, button["zone"], occupied=scalar(value) == 1)
    elif button["radar"]:
        refused = buttons.isolate(hub, button["radar"], isolated=scalar(value) == 1)
    else:
        refused = (
            "Put false to dismiss a lost tag." if scalar(value) else buttons.dismiss(hub, button["person"])
        )
    return (409, refused) if refused else (200, "Done.")
