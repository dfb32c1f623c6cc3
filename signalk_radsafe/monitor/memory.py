"""What a restart does to the saved state, and the fault for a memory that was lost."""

import math

from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.alarms.wordings import Condition, condition
from signalk_radsafe.monitor.radars.radars import Radars
from signalk_radsafe.monitor.saving import run_down
from signalk_radsafe.monitor.signals.signals import Signals
from signalk_radsafe.monitor.state import Restore, State
from signalk_radsafe.monitor.tags.tag import Health
from signalk_radsafe.monitor.zones.zones import Zones
from signalk_radsafe.text import in_a_row

MEMORY = "presence"
"""What faults call the file that holds the saved state."""
UNCHECKABLE_S = 600
"""How long the fault lasts on a boat that has no zone in a beam for anyone to look at."""


def after_a_restart(t: float, saved: Restore, config: Config) -> State:
    """The saved state, with doubt about whatever may have changed while the monitor was away.

    After a restart of this program alone, what may have been missed meanwhile is a fault. After a boot of the
    computer it is not, since every day aboard begins with one.
    """
    state = saved.state
    if saved.is_incomplete:
        _note_a_lost_memory(t, state)
    for signal in state.signals.by_key.values():
        signal.cut_off("missed")
    for zone in state.zones.values():
        zone.note_restart(t, saved.saved_at, saved.away_s)
    state.radars.note_restart(t, saved.saved_at, saved.away_s)
    was_a_boot = saved.away_s is None
    if was_a_boot:
        _note_a_boot(t, state, config)
    else:
        state.signals.links_down = {each.link for each in config.signals()}
    return state


def _note_a_lost_memory(t: float, state: State) -> None:
    state.forgotten_until = math.inf  # `update_lost_memory` passes this on to the zones.
    # What the owner said may have ceased to hold since this was stored.
    state.radars.isolations.end_all(t, "The monitor lost some of its memory.")
    for person in state.people.values():
        person.tag.end_dismissal()


def _note_a_boot(t: float, state: State, config: Config) -> None:
    state.interlock.guards.clear()  # The helm need no longer be told of earlier stops, nor are they counted.
    Signals(t, config.signals(), state.signals).note_boot()  # It changes `state.signals`.
    for person in state.people.values():
        if person.tag.health is Health.HEALTHY:  # Its wearer may have gone ashore since.
            person.nearby_until = None


def update_lost_memory(
    t: float, state: State, config: Config, zones: Zones, radars: Radars
) -> Condition | None:
    """Marks every zone as forgotten after a loss, and gives the fault until each one in a beam has been looked at."""
    if state.forgotten_until is not None:
        for zone in zones.by_id.values():
            zone.state.forgotten = True
        if any(zones.is_reached(key, radars.all) for key in config.zones):
            state.forgotten_until = None
        else:
            state.forgotten_until = run_down(state.forgotten_until, t, UNCHECKABLE_S)
    unchecked = zones.unchecked()
    if not unchecked and state.forgotten_until is None:
        return None
    where = in_a_row([config.name_of("zones", key) for key in unchecked]) or "near the radar"
    fault = condition("forgotten", MEMORY, where=where, sound=bool(radars.live))
    return fault.with_hazards(radars.hazards(radars.live))
