"""The part of the log that someone has asked for."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Self

from signalk_radsafe.errors import UserError
from signalk_radsafe.text import printable

_UNITS = {"m": "minutes", "min": "minutes", "h": "hours", "d": "days", "w": "weeks"}


@dataclass(frozen=True)
class Period:
    since: float = -math.inf
    until: float = math.inf
    zone: tzinfo | None = None
    """In which its times are shown. None is the computer's own."""

    @classmethod
    def of(cls, since: str | None, until: str | None, zone: tzinfo | None = None) -> Self:
        """A date with no time stands for the whole of that day."""
        start = _moment(since, zone) if since else -math.inf
        end = _moment(until, zone, days_later=int(not re.search("[T :]", until))) if until else math.inf
        if end <= start:
            raise UserError("The period ends before it starts.", "Give the earlier date first.")
        return cls(start, end, zone)

    @property
    def has_a_start(self) -> bool:
        return math.isfinite(self.since)

    def overlap_s(self, start: float, end: float) -> float:
        return max(min(end, self.until) - max(start, self.since), 0)

    def local(self, moment: float) -> datetime:
        return datetime.fromtimestamp(moment, self.zone).astimezone(self.zone)

    def words(self, moment: float) -> str:
        local = self.local(moment)
        return f"{local.day} {local:%b %Y, %H:%M}"


def _moment(text: str, zone: tzinfo | None, days_later: int = 0) -> float:
    try:
        if ago := re.fullmatch(r"(\d+(?:\.\d+)?) *(min|[mhdw])", text):
            return (datetime.now(UTC) - timedelta(**{_UNITS[ago[2]]: float(ago[1])})).timestamp()
        moment = datetime.fromisoformat(text) + timedelta(days=days_later)
        return moment.replace(tzinfo=moment.tzinfo or zone).astimezone(UTC).timestamp()
    except (ValueError, OverflowError):
        fix = "Write a date such as 2026-06-01, or an age such as 12h or 7d."
        raise UserError(f"'{printable(text, 40)}' is not a time.", fix) from None
