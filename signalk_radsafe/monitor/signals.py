"""The latest value of every signal, for as long as it can be trusted."""

import math

from signalk_radsafe.config.signal import Signal
from signalk_radsafe.monitor.events import Link, Reading


class Signals:
    def __init__(self) -> None:
        self._latest: dict[Signal, tuple[bool | None, float]] = {}

    def record(self, t: float, reading: Reading) -> None:
        self._latest[reading.signal] = reading.value, t - reading.age_s

    def follow(self, link: Link) -> None:
        """A change may be missed while a link is down, so what it last carried is no longer known."""
        if not link.up:
            for signal in self._latest:
                if signal.link == link.name:
                    self._latest[signal] = None, -math.inf

    def value(self, t: float, signal: Signal, default_max_age_s: float = math.inf) -> bool | None:
        value, observed = self._latest.get(signal, (None, -math.inf))
        return value if t - observed <= (signal.max_age_s or default_max_age_s) else None
