"""Notifications as the payloads of PGNs 126983 and 126985, each when it is due; and the answers of 126984."""

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass

from signalk_radsafe.monitor.annunciator import PRIORITY, Notification, urgency
from signalk_radsafe.monitor.events import Answer, Response
from signalk_radsafe.nmea2000.ids import ALERT_SYSTEM, NAME, AlertIds
from signalk_radsafe.text import in_ascii

STATE_PGN, RESPONSE_PGN, TEXT_PGN = 126983, 126984, 126985

STATE_EVERY_S, TEXT_EVERY_S = 1, 10
NORMAL_FRAMES = 3
MOST_ON_THE_BUS = 16
"""The most urgent only: a crowd of alerts must not swamp the boat's other instruments."""
MOST_TEXT_BYTES = 202
OCCURRENCES = 250

_ALARM, _WARNING, _CAUTION = 2, 5, 8
_NORMAL, _ACTIVE, _SILENCED, _ACKNOWLEDGED = 1, 2, 3, 4
_TECHNICAL = 1
_SUPPORTS_SILENCE_AND_ACKNOWLEDGE = 0b11011000
_AUTOMATIC_AND_EXCEEDED = 0x11
_NOBODY = 2**64 - 1
_COMMANDS: dict[int, Response] = {0: "acknowledged", 1: "silenced"}


@dataclass
class _Alert:
    notification: Notification
    header: bytes
    """The 16 bytes that name it."""
    answered_by: int = _NOBODY
    state_due: float = -math.inf
    text_due: float = -math.inf
    normals_left: int = NORMAL_FRAMES


class Alerts:
    def __init__(self, first_occurrence: int) -> None:
        self._ids = AlertIds()
        self._occurrence = first_occurrence
        self._active: dict[str, _Alert] = {}
        self._ended: dict[bytes, _Alert] = {}

    def update(self, notification: Notification) -> None:
        key, alert = notification.key, self._active.get(notification.key)
        kind = _ALARM if notification.state == "alarm" else _WARNING if notification.audible else _CAUTION
        same = alert and alert.header[0] & 15 == kind
        if alert and not (same and notification.active):
            self._end(alert)
        if not notification.active:
            self._ids.release(key)
        elif alert and same and alert.notification.occurrence == notification.occurrence:
            if notification.message != alert.notification.message:
                alert.text_due = -math.inf
            alert.notification, alert.state_due = notification, -math.inf
        else:
            self._occurrence = self._occurrence % OCCURRENCES + 1
            header = struct.pack(
                "<BBBHQBBB",
                kind | _TECHNICAL << 4,
                ALERT_SYSTEM,
                0,
                self._ids.of(key),
                NAME,
                0,
                0,
                self._occurrence,
            )
            self._active[key] = _Alert(notification, header)
            self._ended.pop(header[:-1], None)

    def send_all_again(self) -> None:
        for alert in self._active.values():
            alert.state_due = alert.text_due = -math.inf

    def due(self, t: float) -> Iterator[tuple[str, int, bytes]]:
        """The key, PGN and payload of each message to send now."""
        urgent = sorted(self._active.values(), key=lambda alert: urgency(alert.notification))
        for alert in urgent[:MOST_ON_THE_BUS]:
            if t >= alert.text_due:
                alert.text_due = t + TEXT_EVERY_S
                yield alert.notification.key, TEXT_PGN, _text(alert)
            if t >= alert.state_due:
                alert.state_due = _next(alert.state_due, t)
                yield alert.notification.key, STATE_PGN, _state(alert, ended=False)
        for name, alert in list(self._ended.items()):
            if t >= alert.state_due:
                alert.state_due, alert.normals_left = _next(alert.state_due, t), alert.normals_left - 1
                if not alert.normals_left:
                    del self._ended[name]
                yield "", STATE_PGN, _state(alert, ended=True)

    def answer(self, payload: bytes) -> Answer | None:
        """An answer counts only for the very occurrence that it names."""
        for key, alert in self._active.items():
            if (
                len(payload) > 24
                and payload[:16] == alert.header
                and (response := _COMMANDS.get(payload[24] & 3))
            ):
                alert.answered_by = int.from_bytes(payload[16:24], "little")
                return Answer(response, key)
        return None

    def answer_by_number(
        self, alert_id: float | None, occurrence: float | None, response: Response
    ) -> Answer | None:
        for key, alert in self._active.items():
            if (int.from_bytes(alert.header[3:5], "little"), alert.header[-1]) == (alert_id, occurrence):
                return Answer(response, key)
        return None

    def _end(self, alert: _Alert) -> None:
        del self._active[alert.notification.key]
        alert.state_due = -math.inf
        self._ended[alert.header[:-1]] = alert
        if len(self._ended) > 2 * MOST_ON_THE_BUS:
            del self._ended[next(iter(self._ended))]


def _next(due: float, t: float) -> float:
    """Keeps to the rate however late this one is."""
    return (due if t - due < STATE_EVERY_S else t) + STATE_EVERY_S


def _text(alert: _Alert) -> bytes:
    text = in_ascii(alert.notification.message).encode()[:MOST_TEXT_BYTES]
    english, ascii_, no_location = 0, 1, b"\x02\x01"
    return alert.header + bytes([english, len(text) + 2, ascii_]) + text + no_location


def _state(alert: _Alert, *, ended: bool) -> bytes:
    notification = alert.notification
    acknowledged = notification.response == "acknowledged"
    # A server that copies an alert sounds it unless a flag says not to, whatever its type or state.
    silenced = not acknowledged and (ended or not notification.sounding)
    state = (
        _NORMAL
        if ended
        else _ACKNOWLEDGED
        if acknowledged
        else _SILENCED
        if notification.response
        else _ACTIVE
    )
    flags = _SUPPORTS_SILENCE_AND_ACKNOWLEDGE | silenced | acknowledged << 1
    trigger = _AUTOMATIC_AND_EXCEEDED & (0x0F if ended else 0xFF)
    priority = 10 * (PRIORITY[notification.state] + 1)
    return alert.header + struct.pack("<BQBBB", flags, alert.answered_by, trigger, priority, state)
