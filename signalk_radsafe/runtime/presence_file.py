"""Keeps `presence.json` equal to the monitor's state, and writes it only when that has changed."""

import contextlib
import os
import time
from pathlib import Path
from typing import Any

from signalk_radsafe.config.signal import RadarSignal
from signalk_radsafe.runtime.hub import Hub
from signalk_radsafe.storage.folder import StateFile, peek
from signalk_radsafe.storage.presence import PRESENCE_FILE, Presence, Uptime, saved
from signalk_radsafe.storage.quota import Quota

BOOT_ID = Path("/proc/sys/kernel/random/boot_id")
REFRESH_S = 30
"""While a radar is said to be switched off, so that after a crash it is known how long we were away."""
WRITES_OF_A_STOPPED_RADAR = 60, 300
"""How many may come in a row, and the seconds between any more."""


def uptime() -> Uptime | None:
    """None on a computer that does not tell one boot from another. There, every start counts as a boot."""
    try:
        return Uptime(boot=BOOT_ID.read_text().strip(), seconds=time.clock_gettime(time.CLOCK_BOOTTIME))
    except (OSError, AttributeError):
        return None


def recall_radars(folder: Path, hub: Hub) -> None:
    """Gives a command the groups that the service has learnt, so that it need not wait for a beacon."""
    with contextlib.suppress(OSError, ValueError):  # The service reports that.
        learnt = peek(folder / PRESENCE_FILE, Presence).restore().state.radars.network.by_id
        hub.monitor.state.radars.network.by_id |= {key: each for key, each in learnt.items() if each.groups}


class PresenceFile(StateFile[Presence]):
    def __init__(self, folder: Path, hub: Hub, *, has_run_before: bool) -> None:
        super().__init__(file := folder / PRESENCE_FILE, Presence, hub.submit, Presence.salvaged)
        self._hub = hub
        self._quota = Quota(*WRITES_OF_A_STOPPED_RADAR)
        # If we cannot write there, the last run could not either.
        is_lost = not os.access(folder, os.W_OK) if os.path.exists(file) else has_run_before
        hub.submit(
            self.value.model_copy(update={"loaded": uptime(), "incomplete": self.is_damaged or is_lost})
        )
        self.follow(at_once=True)

    def follow(self, *, at_once: bool = False) -> None:
        state, t = self._hub.monitor.state, self._hub.now()
        is_due = bool(state.radars.isolations.in_force) and not 0 <= t - self.value.saved_at < REFRESH_S
        now = saved(state)
        if at_once or is_due or (now != self.value.state and not self._waits(t, now)):
            self.set(Presence.of(state, t, uptime()))

    def _waits(self, t: float, now: dict[str, Any]) -> bool:
        """A flapping input would wear the card. The file then goes on saying that the radar may transmit."""
        stored = self.value.state
        return stored is not None and _can_wait(stored, now) and not self._quota.take(t)


def _can_wait(stored: dict[str, Any], now: dict[str, Any]) -> bool:
    """Only what the radars' inputs say has changed, and none has become live."""

    def the_rest(state: dict[str, Any]) -> dict[str, Any]:
        signals = state["signals"]
        others = {
            key: each for key, each in signals["by_key"].items() if not key.startswith(RadarSignal.KIND)
        }
        radars = state["radars"] | dict.fromkeys(("not_live", "api", "network"))
        return state | {"radars": radars, "signals": signals | {"by_key": others}}

    has_become_live = set(stored["radars"]["not_live"]) - set(now["radars"]["not_live"])
    return not has_become_live and the_rest(stored) == the_rest(now)
