"""Notifications as the payloads of PGNs 126983 and 126985, each when it is due; and the answers of 126984."""

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum, auto

from signalk_radsafe.monitor.alarms.annunciator import PRIORITY, Notification, rank
from signalk_radsafe.monitor.alarms.wordings import STOPPED
from signalk_radsafe.monitor.events import Answer, Response
from signalk_radsafe.nmea2000.budget import FOR_ALERTS, Budget, frames
from signalk_radsafe.nmea2000.ids import ALERT_SYSTEM, NAME, AlertIds
from signalk_radsafe.text import in_ascii

STATE_PGN, RESPONSE_PGN, TEXT_PGN = 126983, 126984, 126985

STATE_EVERY_S, TEXT_EVERY_S = 1, 10
OVERDUE_S = 1.7
"""A plotter may drop an alert whose states cease, so after this long one that sounds stops giving way to news.
Any sooner, and the states of a full bus would leave no room for a text."""
NORMAL_FRAMES = 3
MOST_ON_THE_BUS = 16
"""The most urgent only, and of equals the newest: a crowd of alerts must not swamp the boat's other instruments."""
FRAMES_OF_AN_ALERT = 20
MOST_ENDED, ENDED_KEPT_S = 256, 15
"""A link can be dead for a while before that shows, so Normal frames may have to be sent again."""
TEXT_YIELDS_S = 6
"""On a crowded bus a text that is only repeated gives way to states for this long."""
MOST_TEXT_BYTES = 202
OCCURRENCES = 250

_ALARM, _WARNING, _CAUTION = 2, 5, 8
_NORMAL, _ACTIVE, _SILENCED, _ACKNOWLEDGED = 1, 2, 3, 4
_TECHNICAL = 1
_SUPPORTS_SILENCE_AND_ACKNOWLEDGE = 0b11011000
_AUTOMATIC_AND_EXCEEDED = 0x11
_NOBODY = 2**64 - 1
_COMMANDS: dict[int, Response] = {0: "acknowledged", 1: "silenced"}


class _Turn(IntEnum):
    """The order in which messages take from the budget."""

    NEW_ALARM = 0
    OVERDUE = auto()
    NEW_WARNING = auto()
    END_OF_AN_ALARM = auto()
    END = auto()
    REWORDING = auto()
    OTHER = auto()

    @property
    def spared_frames(self) -> int:
        """Each leaves room for a new alarm and for a new warning, if they go before it."""
        return FRAMES_OF_AN_ALERT * sum(self > each for each in (_Turn.NEW_ALARM, _Turn.NEW_WARNING))


@dataclass
class _Alert:
    notification: Notification
    header: bytes
    """The 16 bytes that name it."""
    was_sent: bool = False
    ended: bool = False
    answered_by: int = _NOBODY
    state_due: float = -math.inf
    text_due: float = -math.inf
    state_sent_at: float = -math.inf
    text_sent_at: float = -math.inf
    is_news: bool = True
    """The bus has not heard its text, which then goes just ahead of its state."""
    normals_left: int = NORMAL_FRAMES

    @property
    def turn(self) -> _Turn:
        if self.ended:
            if self.normals_left < NORMAL_FRAMES:
                return _Turn.OTHER
            return _Turn.END_OF_AN_ALARM if self.notification.state == "alarm" else _Turn.END
        if not (self.is_news and (self.notification.sounding or self.is_last_word)):
            return _Turn.OTHER
        if self.text_sent_at > -math.inf:
            return _Turn.REWORDING
        return _Turn.NEW_ALARM if self.notification.state == "alarm" else _Turn.NEW_WARNING

    def is_overdue(self, t: float) -> bool:
        is_known = self.text_sent_at > -math.inf
        return (
            is_known and not self.ended and self.notification.sounding and t - self.state_sent_at >= OVERDUE_S
        )

    @property
    def is_last_word(self) -> bool:
        return self.notification.key == f"fault.{STOPPED.what}"


class Alerts:
    def __init__(self, first_occurrence: int) -> None:
        self._ids = AlertIds()
        self._occurrence = first_occurrence
        self._active: dict[str, _Alert] = {}
        self._ended: dict[bytes, _Alert] = {}
        self._budget = Budget(FOR_ALERTS)
        self._asked_at = -math.inf

    def update(self, notification: Notification) -> None:
        key, alert = notification.key, self._active.get(notification.key)
        kind = _ALARM if notification.state == "alarm" else _WARNING if notification.audible else _CAUTION
        same = alert and alert.header[0] & 15 == kind
        if alert and not (same and notification.active):
            self._end(alert)
        if not notification.active:
            self._ids.release(key)
        elif alert and same and alert.notification.occurrence == notification.occurrence:
            alert.is_news |= notification.message != alert.notification.message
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
            replaced = self._active.pop(key, None)
            self._active[key] = _Alert(notification, header, was_sent=bool(replaced and replaced.was_sent))
            if self._ended.pop(header[:-1], None):
                self._active[key].was_sent = True

    def send_all_again(self) -> None:
        """For a bus that may have heard none of them."""
        for alert in self._active.values():
            alert.state_due, alert.text_sent_at, alert.is_news = -math.inf, -math.inf, True
        for alert in self._ended.values():
            alert.state_due, alert.normals_left = -math.inf, NORMAL_FRAMES

    def has_news(self) -> bool:
        return any(alert.is_news for alert in self._on_the_bus()) or any(
            alert.normals_left == NORMAL_FRAMES for alert in self._ended.values()
        )

    def note_request(self) -> None:
        """A device has asked for them. States go every second anyway, and texts will go no oftener."""
        for alert in self._active.values():
            alert.text_due = min(alert.text_due, alert.text_sent_at + STATE_EVERY_S)

    def due(self, t: float) -> Iterator[tuple[str, int, bytes]]:
        """The key, PGN and payload of each message to send now. The rest wait for the budget, in their order."""
        self._asked_at = t
        self._ended = {
            name: alert
            for name, alert in self._ended.items()
            if alert.normals_left or t - alert.state_due < ENDED_KEPT_S
        }
        for turn, _, alert, pgns in sorted(self._waiting(t), key=lambda each: each[:2]):
            payloads = {pgn: _text(alert) if pgn == TEXT_PGN else _state(alert) for pgn in pgns}
            if not self._budget.spend(t, sum(map(frames, payloads.values())), sparing=turn.spared_frames):
                return
            alert.was_sent = True
            if TEXT_PGN in pgns:
                alert.text_sent_at, alert.text_due, alert.is_news = t, t + TEXT_EVERY_S, False
            if STATE_PGN in pgns:
                alert.state_sent_at, alert.state_due = t, _next(alert.state_due, t)
                alert.normals_left -= alert.ended
            for pgn, payload in payloads.items():
                yield "" if alert.ended else alert.notification.key, pgn, payload

    def note_sent(self, t: float) -> None:
        """All that was last due has left, which may have taken a while."""
        self._budget.delay(self._asked_at, t)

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

    def _on_the_bus(self) -> list[_Alert]:
        newest_first = reversed(self._active.values())
        return sorted(newest_first, key=lambda each: (not each.is_last_word, rank(each.notification)))[
            :MOST_ON_THE_BUS
        ]

    def _waiting(self, t: float) -> Iterator[tuple[_Turn, float, _Alert, tuple[int, ...]]]:
        """Each with its turn, and the time since which it counts as waiting."""
        for alert in [*self._on_the_bus(), *(each for each in self._ended.values() if each.normals_left)]:
            if alert.state_due == -math.inf:
                alert.state_due = t
            turn = alert.turn
            if is_overdue := alert.is_overdue(t):
                yield _Turn.OVERDUE, alert.state_sent_at, alert, (STATE_PGN,)
            if alert.is_news:
                since = -math.inf if turn is _Turn.NEW_ALARM else alert.state_due
                yield turn, since, alert, (TEXT_PGN, STATE_PGN)
                continue
            if t >= alert.text_due:
                yield turn, alert.text_due + TEXT_YIELDS_S, alert, (TEXT_PGN,)
            if t >= alert.state_due and not is_overdue:
                yield turn, alert.state_due, alert, (STATE_PGN,)

    def _end(self, alert: _Alert) -> None:
        del self._active[alert.notification.key]
        alert.ended, alert.is_news = True, False
        alert.state_due, alert.text_due = -math.inf, math.inf
        if alert.was_sent:
            self._ended[alert.header[:-1]] = alert
        if len(self._ended) > MOST_ENDED:
            del self._ended[next(iter(self._ended))]


def _next(due: float, t: float) -> float:
    """Keeps to the rate however late this one is."""
    return (due if t - due < STATE_EVERY_S else t) + STATE_EVERY_S


def _text(alert: _Alert) -> bytes:
    text = in_ascii(alert.notification.message).encode()[:MOST_TEXT_BYTES]
    english, ascii_, no_location = 0, 1, b"\x02\x01"
    return alert.header + bytes([english, len(text) + 2, ascii_]) + text + no_location


def _state(alert: _Alert) -> bytes:
    notification, ended = alert.notification, alert.ended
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
