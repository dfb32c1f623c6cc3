"""What is believed of one signal. Danger is believed from any source. Safety must be fresh and undisputed."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from signalk_radsafe.config.signal import Signal
from signalk_radsafe.monitor.events import Problem, Reading
from signalk_radsafe.monitor.saving import Since, Unsaved
from signalk_radsafe.monitor.signals.source import BAD_VALUES, CUT_OFF, SourceState

MOST_SOURCES = 16
DISPUTE_FAULT_S = 15
"""Two sound sources of one value differ for a moment at each change."""
STRAY_FAULT_S: dict[Problem, float] = {"fieldless": 10, "other source": 60}
"""Messages that lack the field, or come from another source, are a fault once nothing else has come for this long."""
RECENT_POWER_S = 60
BAD_VALUE_STANDS_S = 60
"""How long one source's bad value outweighs a good one that another has sent since."""


class Belief(NamedTuple):
    value: bool | None
    problem: Problem | None = None
    """Why it is unknown or, for `disputed`, why it may be wrong."""
    fault_at: float = math.inf
    """When the problem has lasted long enough to be a fault."""
    about: tuple[str, ...] = ()
    """The two sources of a dispute, the dangerous one first; or the text that could not be used."""

    def is_fault(self, t: float) -> bool:
        return t >= self.fault_at

    def is_awaited(self, t: float) -> bool:
        """It is unknown, and will be a fault unless it is heard."""
        return self.value is None and t < self.fault_at < math.inf


_TRUE, _FALSE = Belief(True), Belief(False)


@dataclass
class SignalState:
    address: str = ""
    sources: dict[str, SourceState] = field(default_factory=dict)
    disputed_since: Since = None
    offline_since: Since = None
    stray: Problem | None = None
    """What is wrong with the only messages that have come."""
    stray_since: Since = None
    identity: str = ""
    stray_text: Unsaved[str] = ""
    expected_since: Unsaved[float] = math.inf
    true_at: Unsaved[float] = -math.inf
    """When it was last observed to be true."""

    def cut_off(self, problem: Problem) -> None:
        for source in self.sources.values():
            # A server that restarts may rename its sources, so only a standing dispute keeps an old one alive.
            if self.disputed_since is None:
                source.value = None
            source.miss(problem)


class WatchedSignal:
    def __init__(self, config: Signal, state: SignalState, availability: list["WatchedSignal"]) -> None:
        self.config, self.state = config, state
        self.availability = availability
        self.belief = Belief(None, "unheard")
        self.alive: bool | None = None
        """Whether its `available` signals show its device to be online. None where they do not say."""
        self._max_age_s = math.inf

    @property
    def heard_at(self) -> float | None:
        """When the latest report was made. Minus infinity if that is unknown, and None if there was none."""
        return max((source.observed for source in self.state.sources.values()), default=None)

    @property
    def dangerous_sources(self) -> list[SourceState]:
        return [source for source in self.state.sources.values() if source.value == self.config.DANGER]

    def shows_power(self, t: float) -> bool:
        """Whether a radar's signal shows that it has power: by a value that stands, or by a recent one."""
        recent_s = min(self.config.max_age_s or math.inf, RECENT_POWER_S)
        stands = self.belief.value is not None
        return any(
            t - source.powered_at <= recent_s
            or (stands and math.isfinite(source.powered_at) and self._is_fresh(t, source))
            for source in self.state.sources.values()
        )

    def record(self, t: float, reading: Reading) -> bool:
        """Whether it is news."""
        state, sources = self.state, self.state.sources
        if reading.problem in STRAY_FAULT_S:
            # After a cut, a message that lacks the field proves nothing, since it may be about something else.
            # But one from another source may show that ours has been renamed.
            gone = CUT_OFF if reading.problem == "other source" else ()
            if state.stray is None and all(each.problem in gone for each in sources.values()):
                state.stray, state.stray_since, state.stray_text = reading.problem, t, reading.text
            return False
        state.stray = state.stray_since = None
        if reading.value:
            state.true_at = max(state.true_at, t - reading.age_s)
        if reading.source not in sources and len(sources) >= MOST_SOURCES:
            danger = self.config.DANGER
            del sources[min(sources, key=lambda key: (sources[key].value == danger, sources[key].arrived))]
        return sources.setdefault(reading.source, SourceState()).take(t, reading)

    def overrule(self, t: float, *, even_if_alive: bool, link_is_up: bool) -> None:
        """A person has looked. That outranks old reports of danger, but not a device that still gives them."""
        for source in self.dangerous_sources:
            vouched_for = self.alive and not even_if_alive and not source.problem
            if not (vouched_for or source.still_reporting(t, self.config.max_age_s)):
                source.overrule(t)
        # A device that reports only changes has nothing to say after a cut, and is not at fault for that.
        if link_is_up and not self.config.max_age_s:
            for source in self.state.sources.values():
                if source.problem == "missed":
                    source.problem = "checked"
        self.update(t)

    def update(self, t: float) -> None:
        """Its `available` signals must have been updated first."""
        state, config = self.state, self.config
        if self.availability:
            self.alive = self._is_alive(t)
        self._max_age_s = config.max_age_s or (math.inf if self.alive else config.DEFAULT_MAX_AGE_S)
        if self.alive is False or (self.alive is None and self._is_still_offline()):
            self._note_offline(t)
            return
        state.offline_since = None
        danger = safe = None
        danger_is_fresh = False
        for name, source in state.sources.items():
            source.settle(t)
            source.disputed_value = None if state.disputed_since is None else source.value
            if source.value == config.DANGER:
                danger, danger_is_fresh = name, danger_is_fresh or self._is_fresh(t, source)
            elif source.value is not None and self._is_fresh(t, source):
                safe = name
        if danger is not None and safe is not None:
            state.disputed_since = t if state.disputed_since is None else state.disputed_since
            fault_at = state.disputed_since + DISPUTE_FAULT_S
            self.belief = Belief(config.DANGER, "disputed", fault_at, (danger, safe))
            return
        if danger is None or danger_is_fresh:
            state.disputed_since = None
        if danger_is_fresh:
            self.belief = _TRUE if config.DANGER else _FALSE
            return
        if safe is not None:
            self._forget_old_bad_values(t, state.sources[safe])
        self.belief = self._bad_value() or self._safe_or_why_not(t, safe)

    def _is_fresh(self, t: float, source: SourceState) -> bool:
        """A dangerous value, and a retained one from a device that is online, are aged from when they arrived."""
        by_arrival = source.value == self.config.DANGER or (self.alive and math.isinf(source.observed))
        since = source.arrived if by_arrival else source.observed
        return not source.problem and t - since <= self._max_age_s

    def _is_alive(self, t: float) -> bool | None:
        for each in self.availability:
            due_at = max(each.state.true_at, each.state.expected_since) + (each.config.max_age_s or math.inf)
            if each.belief.value is False or (each.belief.value is None and t >= due_at):
                return False
        return all(each.belief.value for each in self.availability) or None

    def _is_still_offline(self) -> bool:
        """Losing its `available` signals does not bring a device back. A new report does."""
        since = self.state.offline_since
        return since is not None and all(each.observed <= since for each in self.state.sources.values())

    def _note_offline(self, t: float) -> None:
        state = self.state
        since = state.offline_since = t if state.offline_since is None else state.offline_since
        self.belief = Belief(None, "offline", -math.inf)
        # A radar may be switched on while its device is away, so that must report "off" again.
        is_a_radar_signal = math.isfinite(self.config.DEFAULT_MAX_AGE_S)
        if is_a_radar_signal:
            for source in state.sources.values():
                if source.value != self.config.DANGER and not source.problem and source.observed <= since:
                    source.miss()

    def _forget_old_bad_values(self, t: float, safe: SourceState) -> None:
        """Drops each source whose unreadable value is older than a good one. A restart begins that wait again."""
        state = self.state
        for name, each in list(state.sources.items()):
            observed = each.observed if math.isfinite(each.arrived) else state.expected_since
            if each.problem in BAD_VALUES and observed < min(safe.observed, t - BAD_VALUE_STANDS_S):
                del state.sources[name]

    def _bad_value(self) -> Belief | None:
        for each in self.state.sources.values():
            if each.problem in BAD_VALUES:
                return Belief(None, each.problem, -math.inf, (each.text,))
        return None

    def _safe_or_why_not(self, t: float, safe: str | None) -> Belief:
        state, max_age_s = self.state, self._max_age_s
        if safe is not None:
            return _FALSE if self.config.DANGER else _TRUE
        latest = max(state.sources.values(), key=lambda each: each.arrived, default=None)
        if state.stray and state.stray_since is not None:
            fault_at = state.stray_since + STRAY_FAULT_S[state.stray]
            if latest is None or t >= fault_at:
                return Belief(None, state.stray, fault_at, (state.stray_text,))
        if latest and latest.problem in ("overruled", "checked", "stuck") and t - latest.arrived > max_age_s:
            return Belief(None, "expired", -math.inf)
        if latest and latest.problem:
            is_fault = latest.problem not in ("overruled", "checked")
            return Belief(None, latest.problem, -math.inf if is_fault else math.inf)
        if latest and (latest.value == self.config.DANGER or math.isfinite(latest.observed)):
            return Belief(None, "expired", -math.inf)
        if any(each.belief.problem == "replaced" for each in self.availability):
            return Belief(None, "replaced", -math.inf)  # The old broker had its device, and this one has not.
        # A device that reports only changes has no time by which it should have spoken.
        return Belief(None, "unheard", state.expected_since + min(max_age_s, self.config.DEFAULT_MAX_AGE_S))
