"""All that is known, as one value with no configuration in it. A reload keeps it, and a restart loads it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from signalk_radsafe.monitor.alarms.interlock import InterlockState
from signalk_radsafe.monitor.alarms.power_warning import PowerWarningState
from signalk_radsafe.monitor.alarms.reminder import ReminderState
from signalk_radsafe.monitor.people.person import PersonState
from signalk_radsafe.monitor.radars.radars import RadarsState
from signalk_radsafe.monitor.saving import SavedSet, Unsaved, Until
from signalk_radsafe.monitor.signals.signals import SignalsState
from signalk_radsafe.monitor.zones.occupancy import ZoneState


@dataclass
class State:
    signals: SignalsState = field(default_factory=SignalsState)
    radars: RadarsState = field(default_factory=RadarsState)
    people: dict[str, PersonState] = field(default_factory=dict)
    zones: dict[str, ZoneState] = field(default_factory=dict)
    interlock: InterlockState = field(default_factory=InterlockState)
    power_warning: PowerWarningState = field(default_factory=PowerWarningState)
    reminder: Unsaved[ReminderState] = field(default_factory=ReminderState)
    forgotten_until: Until = None
    """The memory was lost, on a boat with no zone that someone could look at."""
    failed_inputs: SavedSet = frozenset()
    """Those that commissioning has proved wrong. Its own file outranks this copy."""
    proved_inputs: dict[str, float | None] = field(default_factory=dict)
    """Those that have passed, as `Distrust` gives them. That file outranks this too."""


class Restore(NamedTuple):
    """The state that an earlier run saved."""

    state: State
    saved_at: float
    """By that run's clock."""
    away_s: float | None
    """At most this long has passed since. None if the computer has been restarted."""
    is_incomplete: bool = False
    """Some of it was lost, or was never written."""
