"""Tells the owner, if they have asked for that, when a radar has been left transmitting in harbour."""

import math
from dataclasses import dataclass, field

from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.alarms.interlock import STATIONARY_M_S
from signalk_radsafe.monitor.alarms.wordings import Condition, condition
from signalk_radsafe.monitor.events import Anchor, NavigationState, Speed
from signalk_radsafe.monitor.radars.api import RadarState
from signalk_radsafe.monitor.radars.radars import Radars

REMIND_AFTER_S = 600
SPEED_HOLDS_S = 60
"""Long enough to outlast a slow GPS, and the odd fast reading that one gives at a berth."""
UNDER_WAY_M_S = 3 * STATIONARY_M_S
"""This outranks `navigation.state`, which on an AIS transponder is set by hand and is often left at moored."""


@dataclass
class ReminderState:
    navigation_state: str | None = None
    anchor_is_down: bool = False
    stationary_until: float = -math.inf
    under_way_until: float = -math.inf
    transmits_since: dict[str, float] = field(default_factory=dict)
    """By radar, while the boat is moored."""


class Reminder:
    def __init__(self, config: Config, state: ReminderState) -> None:
        self._state = state
        self._radar_ids = [key for key, radar in config.radars.items() if radar.remind_when_moored]

    def record(self, t: float, event: Anchor | NavigationState | Speed) -> None:
        state = self._state
        match event:
            case Anchor():
                state.anchor_is_down = event.is_down
            case NavigationState():
                state.navigation_state = event.state
            case Speed(float() | int() as speed) if 0 <= speed < STATIONARY_M_S:
                state.stationary_until, state.under_way_until = t + SPEED_HOLDS_S, -math.inf
            case Speed(float() | int() as speed) if speed > UNDER_WAY_M_S:
                state.under_way_until = t + SPEED_HOLDS_S

    def update(self, t: float, radars: Radars) -> list[Condition]:
        state = self._state
        if not (self._radar_ids or state.transmits_since):
            return []
        views = {key: radars.views[key] for key in self._radar_ids} if self._is_moored(t) else {}
        state.transmits_since = {
            key: state.transmits_since.get(key, t)
            for key, view in views.items()
            if view.state == RadarState.TRANSMIT and not view.assumed
        }
        return [
            condition("reminder", key, where=radars.spoken_names[key])
            for key, since in state.transmits_since.items()
            if t - since >= REMIND_AFTER_S
        ]

    def _is_moored(self, t: float) -> bool:
        state = self._state
        if state.anchor_is_down or t < state.under_way_until:
            return False
        return state.navigation_state == "moored" if state.navigation_state else t < state.stationary_until
