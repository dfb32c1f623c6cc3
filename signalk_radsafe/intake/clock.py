"""The server's wall clock, which is used only to judge the timestamps that the server passes on."""

import math
from datetime import UTC, datetime
from typing import Any

from signalk_radsafe.monitor.events import Event, Trouble

SLACK_S = 2
WRONG_CLOCK_S = 600
"""A timestamp farther than this from now shows a wrong clock, not a late value."""
EARLIEST_REAL_TIME = datetime(2020, 1, 1, tzinfo=UTC).timestamp()
CLOCK_FAULT_S = 60


def seconds(timestamp: Any) -> float | None:
    try:
        moment = datetime.fromisoformat(timestamp)
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    except (TypeError, ValueError, OverflowError):
        return None


class ServerClock:
    def __init__(self) -> None:
        self._offset: float | None = None

    def set(self, t: float, timestamp: Any) -> None:
        """From a timestamp that the server has only just made."""
        if (now := seconds(timestamp)) is not None:
            self._offset = now - t

    def age_s(self, t: float, timestamp: Any) -> float:
        """How old a cached value is. Infinite if that cannot be told."""
        stamped = seconds(timestamp)
        if stamped is None or self._offset is None:
            return math.inf
        age = t + self._offset - stamped
        return max(age, 0) if age > -SLACK_S else math.inf


class ClockCheck:
    """Reports a source whose timestamps are far from the server's. Its values count as of their arrival."""

    def __init__(self) -> None:
        self._offset: float | None = None
        self._confirmable = False
        self._suspect: tuple[float, str] | None = None
        self._reported_at = -math.inf

    def server_time(self, t: float, timestamp: Any, *, regular: bool) -> list[Event]:
        if (now := seconds(timestamp)) is None:
            return []
        self._offset, self._confirmable = now - t, regular
        return self._verdict(t)

    def source_time(self, t: float, timestamp: Any, path: str) -> list[Event]:
        if (stamped := seconds(timestamp)) is None:
            return []
        if self._offset is None and stamped >= EARLIEST_REAL_TIME:
            self._offset = stamped - t
        if self._offset is not None and abs(stamped - t - self._offset) <= WRONG_CLOCK_S:
            return []
        self._suspect = stamped - t, path
        # It may be the server's clock that has jumped, so wait to hear from that again where we can.
        return [] if self._confirmable else self._verdict(t)

    def _verdict(self, t: float) -> list[Event]:
        suspect, self._suspect = self._suspect, None
        if suspect is None or t - self._reported_at < CLOCK_FAULT_S / 2:
            return []
        offset, path = suspect
        if self._offset is not None and abs(offset - self._offset) <= WRONG_CLOCK_S:
            return []
        self._reported_at = t
        fix = f"The timestamps of {path} disagree with the server's. Its values are judged by arrival. Set both clocks."
        return [Trouble("clock", "Check the clock of a position source", fix, CLOCK_FAULT_S)]
