"""What one source has said of one signal."""

import math
from dataclasses import dataclass

from signalk_radsafe.monitor.events import Problem, Reading
from signalk_radsafe.monitor.saving import Unsaved

SAME_VALUE_S = 2
"""A value replayed by its timestamp can seem this much older than it did by its arrival."""
SETTLE_S = 4.5
"""How long a current must stay on the safe side of its level."""
MARGINAL_READINGS, MARGINAL_SETTLE_S = 3, 30
"""After danger, a current that is only just safe is believed after this many readings, or else after this long."""
SLOWEST_REGULAR_S = 15
"""A shunt that reports at least this often is given time for a second reading."""
USUAL_PAUSE_S, SHORTEST_PAUSE_S, LONGEST_PAUSE_S = 60, 15, 180
MISSED_REPORTS = 3
GAP_FADES = 0.8

CUT_OFF: tuple[Problem, ...] = ("missed", "replaced", "checked")
BAD_VALUES: tuple[Problem, ...] = ("null", "unreadable", "sign")


@dataclass(slots=True)
class _Settling:
    """A current that has crossed to the safe side, and is not yet believed."""

    since: float
    earlier_gap_s: float
    readings: int = 0
    marginal: bool = False


@dataclass(slots=True)
class SourceState:
    problem: Problem | None = None
    """Why `value` may no longer hold."""
    went_on: bool = False
    """A radar's signal gave danger at a known time, so a retained "off" may be from before then."""
    disputed_value: bool | None = None
    """A saved copy of `value`, set only while sources disagree. Any other value is forgotten at a restart."""
    value: Unsaved[bool | None] = None
    """The last usable value. An unreadable one does not replace it."""
    text: Unsaved[str] = ""
    """What could not be read."""
    observed: Unsaved[float] = -math.inf
    """When its last report was made. Minus infinity if that is unknown, as for a retained value."""
    arrived: Unsaved[float] = -math.inf
    powered_at: Unsaved[float] = -math.inf
    """When it last showed that its radar has power, unless a usable reading has since shown otherwise."""
    gap_s: Unsaved[float] = 0
    """The longest of its recent gaps, or 0 if it has not repeated itself."""
    settling: Unsaved[_Settling | None] = None
    dipped_at: Unsaved[float] = -math.inf
    """When a current last lay just on the safe side, for long enough to pass for safety."""
    wobbles: Unsaved[bool] = False
    """It rose again soon after such a dip."""

    def __post_init__(self) -> None:
        self.value = self.disputed_value

    def take(self, t: float, reading: Reading) -> bool:
        """Whether it is newer than what is known."""
        signal, value, observed = reading.signal, reading.value, t - reading.age_s
        if self._knows_better(observed, danger=value == signal.DANGER):
            return False
        if value is False and signal.settles and self._must_settle(reading):
            # After a restart, it is not known how often it reports.
            gap_s = self.gap_s if math.isfinite(self.arrived) or not self.problem else SLOWEST_REGULAR_S
            self.settling = self.settling or _Settling(observed, gap_s)
            self.settling.readings += 1
            self.settling.marginal = reading.marginal and bool(self.value)
            repeats = True
        else:
            repeats = value == self.value or signal.settles
            self.settling, self.problem, self.text = None, reading.problem, reading.text
            self.value = self.value if value is None else value
        if value:
            self.wobbles = t - self.dipped_at < MARGINAL_SETTLE_S
        elif reading.marginal and (self.wobbles or self.value is False or self._has_enough_readings):
            self.dipped_at = t
        if value is not None and math.isfinite(observed):
            self.went_on = value == signal.DANGER and math.isfinite(signal.DEFAULT_MAX_AGE_S)
        if reading.shows_power:
            self.powered_at = t if value or math.isinf(observed) else observed
        elif value is not None:
            self.powered_at = -math.inf
        is_regular = repeats and not reading.age_s and math.isfinite(self.observed)
        self.gap_s = max(t - self.arrived, self.gap_s * GAP_FADES) if is_regular else 0
        self.observed, self.arrived = observed, t
        return True

    def miss(self, problem: Problem = "missed") -> None:
        """A change may have gone unheard."""
        self.settling = None
        if self.problem not in ("overruled", "stuck", "replaced", *BAD_VALUES):
            self.problem = problem

    def overrule(self, t: float) -> None:
        """A source that repeats its reports will show anyone who is still there. One that does not counts as stuck."""
        self.value, self.observed = None, t
        self.problem = self.problem or ("overruled" if self.gap_s else "stuck")

    def settle(self, t: float) -> None:
        if (settling := self.settling) is None:
            return
        if settling.marginal and (self.wobbles or not self._has_enough_readings):
            needed_s: float = MARGINAL_SETTLE_S
        elif settling.readings == 1 and settling.earlier_gap_s <= SLOWEST_REGULAR_S:
            needed_s = max(SETTLE_S, 1.5 * settling.earlier_gap_s)
        else:
            needed_s = SETTLE_S
        if t - settling.since >= needed_s:
            self.value, self.problem, self.settling = False, None, None

    def still_reporting(self, t: float, max_age_s: float | None) -> bool:
        """Whether its last report is too recent to be called old, going by how often it repeats itself."""
        pause_s = MISSED_REPORTS * self.gap_s or max_age_s or USUAL_PAUSE_S
        longest_s = max_age_s or LONGEST_PAUSE_S
        return not self.problem and t - self.observed < min(max(pause_s, SHORTEST_PAUSE_S), longest_s)

    @property
    def _has_enough_readings(self) -> bool:
        return self.settling is not None and self.settling.readings >= MARGINAL_READINGS

    def _knows_better(self, observed: float, *, danger: bool) -> bool:
        """A cached value never overrides a newer one. A safe value of unknown age counts only if there is no other."""
        if math.isinf(observed):
            return not danger and (self.went_on or not (self.problem or math.isinf(self.observed)))
        if self.problem in (*CUT_OFF, *BAD_VALUES):
            # Its clock may lag, so danger that comes after a cut is not judged by it.
            return not danger and observed < self.observed - SAME_VALUE_S
        return observed < self.observed

    def _must_settle(self, reading: Reading) -> bool:
        return bool(self.value or self.settling or self.problem) or (reading.marginal and self.value is None)
