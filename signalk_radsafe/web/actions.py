"""What the page's buttons do. Each takes a request's JSON, and returns the reason if it refuses."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from signalk_radsafe.monitor.events import Answer, Response
from signalk_radsafe.runtime import buttons
from signalk_radsafe.runtime.desk import Desk
from signalk_radsafe.web.view import occurrence_id

Action = Callable[[dict[str, Any]], str | None]


@dataclass
class Additions:
    """What other parts add to the page."""

    shown: dict[str, Callable[[], Any]]
    actions: dict[str, Action] = field(default_factory=dict)


def actions(hub: Desk) -> dict[str, Action]:
    def answer(response: Response, request: dict[str, Any]) -> str | None:
        """Only for what the page was showing: an alarm raised since then has not been seen."""
        shown = request.get("occurrences")
        if not isinstance(shown, list):
            return "Say which occurrences are meant."
        for notification in hub.active():
            if occurrence_id(hub.run_id, notification) in shown:
                hub.submit(Answer(response, notification.key))
        return None

    return {
        "acknowledge": partial(answer, "acknowledged"),
        "silence": partial(answer, "silenced"),
        "occupy": lambda request: buttons.mark(hub, str(request.get("zone")), occupied=True),
        "clear": lambda request: buttons.mark(hub, str(request.get("zone")), occupied=False),
        "isolate": lambda request: buttons.isolate(hub, str(request.get("radar")), isolated=True),
        "withdraw": lambda request: buttons.isolate(hub, str(request.get("radar")), isolated=False),
        "dismiss": lambda request: buttons.dismiss(hub, str(request.get("person"))),
    }
