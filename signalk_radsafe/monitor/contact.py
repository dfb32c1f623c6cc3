"""Whether a person's tag is still telling us where they are and, if not, why."""

import math

from signalk_radsafe.config.person import Person
from signalk_radsafe.monitor.events import NoFix
from signalk_radsafe.monitor.track import Track

SETUP_FLAWS = ("unit", "unplaced")
"""The next fix will not mend these, so they do not wait for a long `lost_after_s`."""
SETUP_FLAW_S = 10


class Contact:
    def __init__(self, t: float) -> None:
        self.heard_at = t
        """Of the last good fix."""
        self.spoke_at = t
        """Of the last fix, good or flawed."""
        self.flaw: NoFix | None = None
        """What was wrong with the last fix, if anything."""
        self._flawed_since = self._flawed_at = math.inf
        self._overdue = self._misconfigured = False

    @property
    def lost(self) -> bool:
        return self._overdue or self._misconfigured

    def note_fix(self, t: float) -> bool:
        """Whether the fault has changed. So for the other methods."""
        was_lost = self.lost
        self._overdue = self._misconfigured = False
        self.flaw, self.heard_at, self.spoke_at = None, t, t
        return was_lost

    def note_flaw(self, t: float, flaw: NoFix | None) -> bool:
        """None for a fix whose only flaw is its age."""
        if flaw:
            self.spoke_at = t
        if (flaw and flaw.flaw) == (self.flaw and self.flaw.flaw):
            self._flawed_at = t
            return False
        # Flaws that take turns make one steady fault. But a fix that could be placed shows that the boat is back.
        if flaw and self.flaw and self.flaw.flaw != "unplaced" and t - self._flawed_at < SETUP_FLAW_S:
            return False
        self._flawed_at = t
        was_lost, self.flaw, self._flawed_since, self._misconfigured = self.lost, flaw, t, False
        return was_lost

    def tick(self, t: float, config: Person, track: Track) -> bool:
        was_lost, silent_s, patience_s = self.lost, t - self.heard_at, config.lost_after_s
        if silent_s >= patience_s and not (self.flaw or was_lost):
            patience_s = track.cadence.patience_s(
                patience_s, chosen="lost_after_s" in config.model_fields_set
            )
        self._overdue |= silent_s >= patience_s or track.frozen
        if self.flaw and self.flaw.flaw in SETUP_FLAWS:
            self._misconfigured = t - self._flawed_since >= SETUP_FLAW_S
        return self.lost != was_lost
