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
SLOWEST_REGULAR_S = 15
"""A shunt that reports at least this often is given time for a second reading."""
USUAL_PAUSE_S, SHORTEST_PAUSE_S, LONGEST_PAUSE_S = 60, 15, 180
MISSED_REPORTS = 3
GAP_FADES = 0.8


@dataclass(slots=True)
class _Settling:
    since: float
    gap_s: float
    """How often it was reporting before."""
    readings: int = 0
    marginal: bool = False

    def needs_s(self, *, wobbling: bool) -> float:
        if self.marginal and (wobbling or self.readings < MARGINAL_READINGS):
            return MARGINAL_SETTLE_S
        alone = self.readings == 1 and self.gap_s <= SLOWEST_REGULAR_S
        return max(SETTLE_S, 1.5 * self.gap_s) if alone else SETTLE_S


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
    stirred_at: float = -math.inf
    """When it last showed that its radar has power, unless a usable reading has since shown otherwise."""
    _gap_s: float = 0
    """The longest of its recent gaps, or 0 if it has not repeated itself."""
    _seen_on: bool = False
    """A radar's signal gave danger as it happened, which a value of unknown age cannot take back."""
    _settling: _Settling | None = None
    _marginal_at: float = -math.inf
    _wobbling: bool = False
    """It has come back from a dip that was long enough to pass for safety."""

    def take(self, t: float, reading: Reading) -> bool:
        """Whether it is news."""
        signal, value, observed = reading.signal, reading.value, t - reading.age_s
        if reading.doubt == "fieldless":
            # Beside real reports, these are only a device's other news, such as its battery.
            if self.value is None and self.doubt is None:
                self.doubt, self.arrived = "fieldless", t
            return False
        if self._knows_better(observed, danger=value == signal.DANGER):
            return False
        regular = (
            (value == self.value or signal.settles) and not reading.age_s and math.isfinite(self.observed)
        )
        gap_s = max(t - self.arrived, self._gap_s * GAP_FADES) if regular else 0
        if value is False and signal.settles and self._must_settle(reading):
            self._settling = self._settling or _Settling(observed, self._gap_s)
            self._settling.readings += 1
            self._settling.marginal = reading.marginal and bool(self.value)
        else:
            self._settling, self.doubt, self.word = None, reading.doubt, reading.word
            self.value = self.value if value is None else value
        if value:
            self._wobbling = t - self._marginal_at < MARGINAL_SETTLE_S
        elif reading.marginal and (self._wobbling or self.value is False or self._is_third_reading()):
            self._marginal_at = t
        if value is not None and math.isfinite(observed):
            self._seen_on = value == signal.DANGER and math.isfinite(signal.DEFAULT_MAX_AGE_S)
        if reading.stirring:
            self.stirred_at = t if value or math.isinf(observed) else observed
        elif value is not None:
            self.stirred_at = -math.inf
        self.observed, self.arrived, self._gap_s = observed, t, gap_s
        return True

    def miss(self) -> None:
        """A change may have gone unheard."""
        self._settling = None
        if self.doubt != "overruled":
            self.doubt = "missed"

    def settle(self, t: float) -> None:
        if (settling := self._settling) and t - settling.since >= settling.needs_s(wobbling=self._wobbling):
            self.value, self.doubt, self._settling = False, None, None

    def still_reporting(self, t: float, max_age_s: float | None) -> bool:
        """Whether its last word is too recent to be called old, going by how often it repeats itself."""
        pause_s = MISSED_REPORTS * self._gap_s or max_age_s or USUAL_PAUSE_S
        longest_s = max_age_s or LONGEST_PAUSE_S
        return not self.doubt and t - self.observed < min(max(pause_s, SHORTEST_PAUSE_S), longest_s)

    def _knows_better(self, observed: float, *, danger: bool) -> bool:
        """A cached value never overrides a newer one, and one of unknown age only fills a gap."""
        if math.isinf(observed):
            return not danger and (self._seen_on or not (self.doubt or math.isinf(self.observed)))
        if self.doubt == "missed":  # Its clock may lag, so danger that comes after a cut is not judged by it.
            return not danger and observed < self.observed - SAME_VALUE_S
        return observed < self.observed

    def _is_third_reading(self) -> bool:
        return self._settling is not None and self._settling.readings >= MARGINAL_READINGS

    def _must_settle(self, reading: Reading) -> bool:
        if self.value or self._settling or self.doubt not in (None, "fieldless"):
            return True
        return reading.marginal and self.value is None
