"""The latest value of every signal, for as long as it can be trusted."""

import math

from signalk_radsafe.config.signal import Signal
from signalk_radsafe.monitor.events import Link, Reading

SAME_VALUE_S = 2
"""A value replayed by its timestamp can seem this much older than it did by its arrival."""


class Signals:
    def __init__(self) -> None:
        self._latest: dict[Signal, tuple[bool | None, float]] = {}

    def record(self, t: float, reading: Reading) -> None:
        """A cached value never overrides a newer one, and one of unknown age only fills a gap."""
        value, newest = self._latest.get(reading.signal, (None, -math.inf))
        observed = t - reading.age_s
        if observed >= newest - (SAME_VALUE_S if value is None else 0) or (
            value is None and math.isinf(observed)
        ):
            self._latest[reading.signal] = reading.value, observed

    def follow(self, link: Link) -> None:
        """A change may be missed while a link is down, so what it last carried is no longer known."""
        if not link.up:
            for signal, (_, observed) in self._latest.items():
                if signal.link == link.name:
                    self._latest[signal] = None, observed

    def latest(self, signal: Signal) -> tuple[bool | None, float] | None:
        """The last reading, and when it was observed."""
        return self._latest.get(signal)

    def value(self, t: float, signal: Signal, default_max_age_s: float = math.inf) -> bool | None:
        value, observed = self._latest.get(signal, (None, -math.inf))
        return value if t - observed <= (signal.max_age_s or default_max_age_s) else None
