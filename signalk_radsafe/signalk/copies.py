"""A server on the NMEA 2000 bus copies our alerts as notifications of its own, and never ends them."""

from collections.abc import Callable
from typing import Any

from signalk_radsafe.intake.deltas import Json, delta
from signalk_radsafe.intake.payload import number, pick
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.events import Answer, Event, Response
from signalk_radsafe.nmea2000.ids import ALERT_SYSTEM, AlertIds, is_our_name
from signalk_radsafe.text import in_ascii

COPIES = "notifications.nmea."
PLUGIN_ID = "sk-to-nmea2000"
MOST_REMEMBERED = 2048


class Copies:
    def __init__(self, submit: Callable[[Event], None], send: Callable[[Json], None]) -> None:
        self._submit = submit
        self._send = send
        self._ids = AlertIds()
        self._keys: dict[tuple[float | None, str], str] = {}
        """By the id and the text that a copy would carry."""
        self._active: dict[str, int] = {}
        """The occurrence of each active key."""
        self._copies: dict[str, dict[str, tuple[str, int, Response | None]]] = {}
        """For each active key and each path: the copy's source, and the occurrence and answer last seen."""

    def note(self, notification: Notification) -> None:
        key = notification.key
        if notification.active:
            self._active[key] = notification.occurrence
            carried = self._ids.of(key), in_ascii(notification.message)
            self._keys.pop(carried, None)
            self._keys[carried] = key
            if len(self._keys) > MOST_REMEMBERED:
                del self._keys[next(iter(self._keys))]
            return
        self._active.pop(key, None)
        self._ids.release(key)
        for path, (source, _, _) in self._copies.pop(key, {}).items():
            self._end(path, source)

    def observe(self, path: str, value: Any, source: Any) -> None:
        if (
            not path.startswith(COPIES)
            or pick(value, "alertSystem") != ALERT_SYSTEM
            or not isinstance(source, str)
        ):
            return
        key = self._keys.get((number(pick(value, "alertId")), str(pick(value, "message")).strip()))
        if pick(value, "state") == "normal" or not (
            key or is_our_name(pick(value, "dataSourceNetworkIDNAME"))
        ):
            return
        if key is None or key not in self._active or pick(value, "alertState") == "Normal":
            self._end(path, source)
            return
        # The server's marks outlast an occurrence, so only one that appears during it is an answer to it.
        occurrence, response = self._active[key], _response(value)
        copies = self._copies.setdefault(key, {})
        before, copies[path] = copies.get(path), (source, occurrence, response)
        if (
            response
            and before
            and before[1] == occurrence
            and before[2] != response
            and not _from_frame(value, response)
        ):
            self._submit(Answer(response, key))

    def _end(self, path: str, source: str) -> None:
        self._send(delta({path: {"state": "normal", "method": [], "message": "Ended"}}, source))


def _response(value: Any) -> Response | None:
    if pick(value, "status.acknowledged") is True:
        return "acknowledged"
    return "silenced" if pick(value, "status.silenced") is True else None


def _from_frame(value: Any, response: Response) -> bool:
    """Whether the server only took this mark from our own frame."""
    return bool(
        pick(value, "acknowledgeStatus" if response == "acknowledged" else "temporarySilenceStatus") == "Yes"
    )
