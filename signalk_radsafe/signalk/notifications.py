"""Keeps the server's notifications equal to the monitor's, and hears what people answer.

The server remembers an acknowledgement by path and `$source`, and mutes what follows. From 2.38.0 a rise in
severity resets that. Older servers forget it only after a minute or two of `normal`, so there a notification
that must sound again moves to the next of a fixed set of sources.
"""

import itertools
import random
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

from signalk_radsafe.intake.deltas import Json, delta
from signalk_radsafe.intake.paths import NOTIFICATIONS, SOURCE
from signalk_radsafe.intake.payload import pick
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.alarms.wordings import NotificationState
from signalk_radsafe.monitor.events import Answer, EarlierAlarm, Event, Response
from signalk_radsafe.nmea2000.ids import AlertIds
from signalk_radsafe.text import in_ascii

SOURCES = (SOURCE, *(f"{SOURCE}.{n}" for n in range(2, 13)))
RESETS_FROM_VERSION = (2, 38)
MOST_ENDED = 256
"""Ended paths whose muted source is remembered. For any other, a muted echo makes us send the alarm again."""
MOST_ECHOES = 16

LINK_FAULT = "fault.signalk"
"""The server cannot be told while this fault lasts, so it only ever gets `normal`, as a test of delivery."""

_LESS_SEVERE: dict[NotificationState, NotificationState] = {"alarm": "warn", "warn": "alert"}


@dataclass
class _Path:
    """What the server holds for one of our paths."""

    source: str = SOURCE
    active: bool = False
    muted: bool = False
    """The server has marked this source's notification as silenced or acknowledged."""
    refusals: int = 0
    notification: Notification | None = None
    serial: int | None = None
    restated: int | None = None
    """The occurrence that was sent again over someone else's value. Once is all, since a bridge may echo that too."""
    echoes: dict[str, tuple[Any, ...]] = field(default_factory=dict)
    """How what we last sent came back, from the server and from each bridge. Only a later change is an answer."""


class Notifications:
    def __init__(self, submit: Callable[[Event], None], *, after_restart: bool) -> None:
        self._submit = submit
        self._send: Callable[[Json], None] | None = None
        self._paths: dict[str, _Path] = {}
        self._ended: dict[str, None] = {}
        self._cached: dict[tuple[str, str], Any] = {}
        self._serials = itertools.count(
            random.randrange(2**30)
        )  # So that an earlier run's is not taken for an echo.
        self._alert_ids = AlertIds()
        self._mutes_stick = False
        self._adopts_leftovers = after_restart
        self.ascii_only = False

    def connect(self, send: Callable[[Json], None], server_version: Any) -> None:
        version = tuple(map(int, re.findall(r"\d{1,6}", str(server_version))[:2]))
        self._mutes_stick = version < RESETS_FROM_VERSION
        self._send = send
        self._cached.clear()
        for path in self._paths.values():
            path.notification = path.serial = None

    def disconnect(self) -> None:
        self._send = None

    def reconcile(self, active: Callable[[], Iterable[Notification]]) -> None:
        """Call once the server has replayed its cache: republishes ours, and ends those that are not."""
        left = [(key, source) for (key, source), value in self._cached.items() if _is_active(value)]
        for key, source in left:
            path = self._paths.setdefault(key, _Path())
            if path.notification is None and source in SOURCES:
                path.source, path.active, path.muted = source, True, _muted(self._cached[key, source])
        for key, _ in left if self._adopts_leftovers else ():
            kind, _, subject = key.partition(".")
            if kind in ("exposure", "standby", "approach"):
                self._submit(EarlierAlarm(subject, inside=kind != "approach"))
        self._adopts_leftovers = False
        for key, source in left:
            if key not in self._paths or source != self._paths[key].source:
                self._write(source, _normal(key, "Ended"))
                if key in self._paths:  # Clients go by the path alone, so ours must come last.
                    self._paths[key].notification = None
        current = {
            notification.key: notification for notification in active() if notification.key != LINK_FAULT
        }
        for key, notification in current.items():
            if key not in self._paths or self._paths[key].notification != notification:
                self.publish(notification)
        for key in self._paths.keys() - current.keys():
            self._end(key, "Ended")
        self._cached.clear()
        self._write(SOURCE, _normal(LINK_FAULT, "Radar monitor connected"))

    def publish(self, notification: Notification) -> None:
        key = notification.key
        if self._send is None or key == LINK_FAULT:
            return
        if not notification.active:
            self._end(key, notification.message)
            return
        path = self._paths.setdefault(key, _Path())
        self._ended.pop(key, None)
        if path.muted and notification.response is None:
            self._unmute(path, notification)
        path.notification, path.active, path.echoes = notification, True, {}
        # With every source muted, go round the server's notification manager: it skips an update with an id.
        more = {"notificationId": SOURCE} if path.refusals >= len(SOURCES) else {}
        path.serial = self._write(path.source, notification, **more)

    def observe(self, key: str, value: Any, source: Any, *, cached: bool) -> None:
        """Takes a value that the server has sent on one of our paths."""
        path, serial = self._paths.get(key), pick(value, "serial")
        source = source if isinstance(source, str) else SOURCE
        if cached and (path is None or path.serial != serial):
            self._cached[key, source] = value
            return
        if not (path and (sent := path.notification)) or (serial != path.serial and isinstance(serial, int)):
            return
        seen = pick(value, "state"), pick(value, "method"), pick(value, "status")
        is_altered = bool(path.echoes) and pick(value, "state") != sent.state
        if source in path.echoes:
            if seen != path.echoes[source]:
                path.echoes[source] = seen
                path.muted |= source == next(iter(path.echoes)) and _muted(value)
                self._hear_answer(path, sent, value)
        elif path.echoes and not is_altered and _is_a_client_s_answer(sent, value):
            self._hear_answer(path, sent, value)
        elif serial == path.serial and not is_altered and len(path.echoes) < MOST_ECHOES:
            is_first, path.echoes[source] = not path.echoes, seen
            if is_first:
                self._check_echo(path, sent, value)
        elif is_altered and path.restated != sent.occurrence:
            path.restated = sent.occurrence
            self.publish(sent)

    def _check_echo(self, path: _Path, sent: Notification, value: Any) -> None:
        path.muted = _muted(value)
        if path.muted and sent.response is None and path.refusals < len(SOURCES):
            self._mutes_stick = True
            path.refusals += 1
            self.publish(sent)
        else:
            path.refusals = 0

    def _hear_answer(self, path: _Path, sent: Notification, value: Any) -> None:
        if response := _response(value):
            self._submit(Answer(response, sent.key))
        # A client can answer an alarm, but not end it.
        if path.notification is sent and pick(value, "state") != sent.state:
            self.publish(sent)

    def _unmute(self, path: _Path, notification: Notification) -> None:
        key, message = notification.key, notification.message
        if self._mutes_stick:
            if path.active:
                self._write(path.source, _normal(key, message))
            path.source = SOURCES[(SOURCES.index(path.source) + 1) % len(SOURCES)]
        elif path.active:
            lowered = _LESS_SEVERE.get(notification.state, "normal")
            self._write(path.source, replace(notification, state=lowered, response="acknowledged"))
        path.muted = False

    def _end(self, key: str, message: str) -> None:
        if (path := self._paths.get(key)) and path.active:
            self._write(path.source, _normal(key, message))
            path.active, path.notification, path.refusals = False, None, 0
            self._ended[key] = None
            is_needed = self._mutes_stick and (path.muted or path.source != SOURCE)
            if not is_needed or len(self._ended) > MOST_ENDED:
                forgotten = next(iter(self._ended)) if is_needed else key
                del self._ended[forgotten], self._paths[forgotten]

    def _write(self, source: str, notification: Notification, **more: Any) -> int:
        key, serial = notification.key, next(self._serials)
        value = wire_value(notification, self._alert_ids.of(key), serial)
        if self.ascii_only:
            value["message"] = in_ascii(notification.message)
        if self._send:
            self._send(delta({NOTIFICATIONS + key: value}, source, **more))
        if not notification.active:
            self._alert_ids.release(key)
        return serial


def wire_value(notification: Notification, alert_id: int, serial: int) -> Json:
    value = {
        "state": notification.state,
        "method": notification.method,
        "message": notification.message,
        "alertId": alert_id,
        "serial": serial,
        # OpenPlotter's Notifications app drops a value that has none.
        "timestamp": datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z"),
    }
    return value | {"fix": notification.fix} if notification.fix else value


def _normal(key: str, message: str) -> Notification:
    return Notification(0, key, "normal", message)


def _is_active(value: Any) -> bool:
    return isinstance(value, dict) and value.get("state") != "normal"


def _muted(value: Any) -> bool:
    return pick(value, "status.acknowledged") is True or pick(value, "status.silenced") is True


def _is_a_client_s_answer(sent: Notification, value: Any) -> bool:
    """Whether a value from a new source is an answer. A bridge's copy is unchanged, or says that it was muted."""
    method = pick(value, "method")
    is_quieter = isinstance(method, list) and any(each not in method for each in sent.method)
    return (
        is_quieter
        and not _muted(value)
        and pick(value, "message") in (None, sent.message, in_ascii(sent.message))
    )


def _response(value: Any) -> Response | None:
    """From the server's own routes, or from a PUT to the notification's method or state."""
    method = pick(value, "method")
    if (
        pick(value, "status.acknowledged") is True
        or pick(value, "state") in ("normal", "nominal")
        or value is None
    ):
        return "acknowledged"
    if pick(value, "status.silenced") is True or (isinstance(method, list) and "sound" not in method):
        return "silenced" if method else "acknowledged"
    return None
