"""What the monitor has learnt of radars, people and zones. A reload keeps it, and a restart loads its saved fields.

Notifications and their answers are not here, nor faults from outside the monitor: a restart raises them afresh.
"""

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
    """The inputs that have failed their tests. This is a second copy, and `commissioning.json` outranks it."""
    proved_inputs: dict[str, float | None] = field(default_factory=dict)
    """The inputs that have passed, with what each one's counter read. This is a second copy too."""


class Restore(NamedTuple):
    """The state that an earlier run saved."""

    state: State
    saved_at: float
    """By that run's clock."""
    away_s: float | None
    """At most this long has passed since. None if the computer has been restarted."""
    is_incomplete: bool = False
    """Some of it was lost, or was never written."""
