"""The server's wall clock, which is used only to judge the timestamps that the server passes on."""

import math
from datetime import UTC, datetime
from typing import Any

SLACK_S = 2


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
