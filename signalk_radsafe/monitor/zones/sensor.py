"""One sensor of a zone: whether it shows someone, and whether it could have missed someone."""

import math
from dataclasses import dataclass
from typing import Literal

from signalk_radsafe.config.zone import Sensor
from signalk_radsafe.errors import Explanation
from signalk_radsafe.monitor.events import Problem, Reading
from signalk_radsafe.monitor.saving import Since, Unsaved, Until, run_down
from signalk_radsafe.monitor.signals.problems import explain
from signalk_radsafe.monitor.signals.signal import Belief
from signalk_radsafe.monitor.signals.signals import Signals
from signalk_radsafe.monitor.signals.source import SAME_VALUE_S

STUCK_AFTER_S = 6 * 3600
EXCUSED_FOR_S = 600
"""How long a person's look stands in for a sensor that is faulty."""
BLIND_SPELL_S = 5
"""Nobody opens a gate, goes through and shuts it in less."""
MISSED_FAULT_S = 30 * 60
BOOT_S = 120
"""Brokers and bridges may take this long to start."""


@dataclass
class SensorState:
    address: str
    holds: bool = False
    """It has shown someone there, and has not yet shown them gone."""
    stuck_since: Since = None
    gate: Literal["shut", "open", "was open"] = "shut"
    """Of a sensor that latches. `was open` means that it was open when it was cut off, so it may have shut unheard."""
    sight: Literal["starting", "watching", "blind"] = "starting"
    """Whether a sensor that latches could report an opening. While it is `starting`, a gap is part of the boot."""
    missed_until: Until = None
    count: float | None = None
    """The number of the last event, if the device numbers them."""
    sight_since: Unsaved[float] = math.inf
    expected_since: Unsaved[float] = math.inf
    reported_at: Unsaved[float] = math.inf
    """When it last reported. A cached report that is newer than this is news, and not a replay."""
    belief: Unsaved[Belief] = Belief(None, "unheard")  # noqa: RUF009
    changed_at: Unsaved[float] = 0
    excused_until: Unsaved[float] = -math.inf
    excused_for: Unsaved[tuple[Problem | None, bool] | None] = None
    """The sensor's problem, and whether its link was up, when someone looked. Only that fault is excused."""


class WatchedSensor:
    def __init__(self, config: Sensor, state: SensorState, signals: Signals, hold_s: float) -> None:
        self.config, self.state = config, state
        self._signals, self._signal, self._link = signals, signals.of[config], config.link
        self.latches = config.latches
        self._hold_s = 0 if self.latches else hold_s
        if not self.latches:  # It may have latched before a reload.
            state.gate, state.sight = "shut", "starting"

    def record(self, t: float, reading: Reading) -> bool:
        """Whether someone may just have come in. It takes each reading, even one too brief for `update` to see."""
        state, observed = self.state, t - reading.age_s
        if reading.count is not None:
            is_repeat, state.count = reading.count == state.count, reading.count
            if is_repeat:
                return False
        if reading.value and not self.config.event:
            state.holds = True
            state.changed_at = state.changed_at if state.belief.value else t
        if not self.latches or reading.value is None:
            return False
        is_new = not reading.age_s or observed > state.reported_at + SAME_VALUE_S
        state.reported_at = observed if is_new or math.isinf(state.reported_at) else state.reported_at
        was, state.gate = state.gate, "open" if reading.value else "shut"
        return reading.value and (was == "shut" or (is_new and (was == "was open" or self.config.event)))

    def look(self, t: float) -> None:
        """Someone has looked, and found the zone empty."""
        state, link_is_up = self.state, self._signals.is_up(self._link)
        if not self.config.event:
            self._signal.overrule(t, even_if_alive=state.stuck_since is not None, link_is_up=link_is_up)
        state.holds = False
        self.update(t)
        state.missed_until = None
        state.excused_until, state.excused_for = t + EXCUSED_FOR_S, (state.belief.problem, link_is_up)
        if state.sight == "blind":
            state.sight_since = t

    def update(self, t: float) -> None:
        state, belief = self.state, self._believe()
        if belief.value != state.belief.value:
            state.changed_at = t
        if state.excused_for and state.excused_for != (belief.problem, self._signals.is_up(self._link)):
            state.excused_until, state.excused_for = -math.inf, None
        state.belief = belief
        if belief.value:
            state.holds = True
            if state.stuck_since is None and t - state.changed_at >= STUCK_AFTER_S:
                state.stuck_since = t
        elif belief.value is False or belief.problem in ("overruled", "stuck"):
            state.stuck_since = None
            state.holds &= belief.value is None or t - state.changed_at < self._hold_s
        if self.latches:
            self._follow_sight(t)

    def fault(self, t: float) -> Explanation | None:
        state, belief = self.state, self.state.belief
        if self._stands_open:
            return Explanation(
                "its gate stands open",
                "It cannot tell when someone goes through. Shut it or, if it is shut, open and shut it.",
            )
        if belief.value is not None and belief.is_fault(t):
            return explain(self.config, belief, "its sensor")
        if belief.value is None and (state.holds or (belief.is_fault(t) and t >= state.excused_until)):
            return explain(self.config, belief, "its sensor")
        if state.stuck_since is not None:
            return Explanation("its sensor may be stuck on", f"Check the sensor at {self.config.address}.")
        return None

    def is_awaited(self, t: float) -> bool:
        return any(each.belief.is_awaited(t) for each in (self._signal, *self._signal.availability))

    @property
    def _stands_open(self) -> bool:
        """It was last heard to be open, and someone has marked the zone clear since."""
        return self.state.gate != "shut" and not (self.state.holds or self.config.event)

    def _believe(self) -> Belief:
        belief = self._signal.belief
        if not self.latches:
            return belief
        # A short cut is no fault in a gate, and a long one has a fault of its own.
        if belief.problem in ("missed", "unheard", "checked") and not (
            self.config.max_age_s or self.state.holds
        ):
            is_cut = self.state.sight != "starting" and not self._signals.is_up(self._link)
            return Belief(None, "missed", -math.inf) if is_cut else Belief(None, "unheard")
        return Belief(False) if self.config.event and belief.value else belief

    def _follow_sight(self, t: float) -> None:
        state, belief = self.state, self.state.belief
        state.missed_until = run_down(state.missed_until, t, MISSED_FAULT_S)
        state.expected_since = min(state.expected_since, t)
        if (
            self._stands_open
            or (belief.value is None and belief.is_fault(t))
            or not self._signals.is_up(self._link)
        ):
            state.gate = "shut" if state.gate == "shut" else "was open"
            if state.sight == "starting" and t - state.expected_since <= BOOT_S and not self._stands_open:
                state.sight_since = math.inf
            elif state.sight != "blind":
                state.sight_since = t if state.sight == "watching" else state.expected_since
                state.sight = "blind"
        elif state.sight == "blind":
            state.sight = "watching"
            if t - state.sight_since > BLIND_SPELL_S:
                state.missed_until = t + MISSED_FAULT_S
        elif state.sight == "starting":
            state.sight_since = min(state.sight_since, t)
            state.sight = "watching" if t - state.sight_since > BLIND_SPELL_S else "starting"
