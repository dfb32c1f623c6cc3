"""What one source has said of one signal."""

import math
from dataclasses import dataclass

from signalk_radsafe.monitor.events import Doubt, Reading

SAME_VALUE_S = 2
"""A value replayed by its timestamp can seem this much older than it did by its arrival."""
SETTLE_S = 4.5
"""How long a current must stay on the safe side of its level."""
MARGINAL_READINGS, MARGINAL_SETTLE_S = 3, 30
"""After danger, one that is only just on that side needs this many readings too, or else this long."""
USUAL_PAUSE_S, SHORTEST_PAUSE_S, LONGEST_PAUSE_S = 60, 15, 180
MISSED_REPORTS = 3


@dataclass(slots=True)
class _Settling:
    since: float
    readings: int = 0
    marginal: bool = False


@dataclass(slots=True)
class Witness:
    value: bool | None = None
    """The last that was usable. A bad value does not take it back."""
    observed: float = -math.inf
    """When it last spoke. Minus infinity for a retained value, whose age is unknown."""
    arrived: float = -math.inf
    doubt: Doubt | None = None
    """Why `value` may no longer hold."""
    word: str = ""
    _gap_s: float | None = None
    _settling: _Settling | None = None

    def take(self, t: float, reading: Reading) -> bool:
        """Whether it is news. A cached value never overrides a newer one, and one of unknown age only fills a gap."""
        signal, value, observed = reading.signal, reading.value, t - reading.age_s
        if reading.doubt == "fieldless":
            # Beside real reports, these are only a device's other news, such as its battery.
            if self.value is None and self.doubt is None:
                self.doubt, self.arrived = "fieldless", t
            return False
        if math.isinf(observed):
            if not (self.doubt or math.isinf(self.observed) or value == signal.DANGER):
                return False
        elif observed < self.observed - (SAME_VALUE_S if self.doubt == "missed" else 0):
            return False
        repeated = value == self.value and not self.doubt and not reading.age_s
        self._gap_s = t - self.arrived if repeated else None
        was_sound = self.doubt is None
        self.observed, self.arrived, self.doubt, self.word = observed, t, reading.doubt, reading.word
        if value is False and signal.settles and (self.value or (reading.marginal and self.value is None)):
            if self._settling is None or not was_sound:
                self._settling = _Settling(observed)
            self._settling.readings += 1
            self._settling.marginal = reading.marginal and bool(self.value)
        else:
            self._settling = None
            self.value = self.value if value is None else value
        return True

    def settle(self, t: float) -> None:
        if (settling := self._settling) and not self.doubt:
            enough = not settling.marginal or settling.readings >= MARGINAL_READINGS
            if t - settling.since >= (SETTLE_S if enough else MARGINAL_SETTLE_S):
                self.value, self._settling = False, None

    def still_reporting(self, t: float) -> bool:
        """Whether its last word is too recent to be called old, going by how often it repeats itself."""
        pause_s = USUAL_PAUSE_S if self._gap_s is None else MISSED_REPORTS * self._gap_s
        return not self.doubt and t - self.observed < min(max(pause_s, SHORTEST_PAUSE_S), LONGEST_PAUSE_S)
