"""Notices a flood of messages."""

import math

from signalk_radsafe.intake.messages import refusal
from signalk_radsafe.monitor.events import Event, Fix, NoFix

MOST_PER_SOURCE = 200
"""In one second, for each tag or sensor on a path or topic."""
MOST_PER_LINK = 6000


class RateLimit:
    def __init__(self, link: str) -> None:
        self._link = link
        self._second = -math.inf
        self._counts: dict[str, int] = {}
        self._total = 0
        self._reported = False

    def apply(self, t: float, source: str, events: list[Event], *, users: int) -> list[Event]:
        """What is left of one message's events. `users` counts the configured things that read its source.

        A flood must not hide an entry, so what a configured source sends in one can still raise an alarm.
        """
        if t - self._second >= 1:
            self._second, self._counts, self._total, self._reported = t, {}, 0, False
        self._total += 1
        if users or self._total <= MOST_PER_LINK:
            count = self._counts[source] = self._counts.get(source, 0) + 1
            if count <= MOST_PER_SOURCE * max(users, 1):
                return events
            for event in events:
                if isinstance(event, Fix):
                    event.stale = True
        else:
            events = [event for event in events if not isinstance(event, Fix | NoFix)]
        if self._reported:
            return events
        self._reported = True
        return [*events, refusal(self._link, "a flood of messages")]
