"""Whether a person's tag still tells us where they are and, if not, why."""

import math
from dataclasses import dataclass, field
from enum import StrEnum

from signalk_radsafe.config.person import Person
from signalk_radsafe.monitor.events import Fix, NoFix
from signalk_radsafe.monitor.saving import Unsaved, Until, run_down
from signalk_radsafe.monitor.tags.rivals import LONGEST_GAP_S, SHORTEST_PATIENCE_S, Rivals
from signalk_radsafe.monitor.tags.track import Track

SETUP_FLAWS = ("unit", "unplaced")
"""The next fix will not mend these, so they do not wait for a long `lost_after_s`."""
SETUP_FLAW_S = 10
SHARED_AFTER_RESTART_S = LONGEST_GAP_S + SHORTEST_PATIENCE_S
"""Two tags that are side by side look like one, so it can take this long to tell them apart again."""


class Health(StrEnum):
    UNHEARD = "unheard"
    HEALTHY = "healthy"
    MISSING = "missing"
    """It is overdue, and has never given a good fix."""
    LOST = "lost"
    FROZEN = "frozen"
    MISCONFIGURED = "misconfigured"
    DISMISSED = "dismissed"


FAULTY = frozenset([Health.MISSING, Health.LOST, Health.FROZEN, Health.MISCONFIGURED])


@dataclass
class Tag:
    health: Health = Health.UNHEARD
    lasting_flaw: NoFix | None = None
    """A copy of `flaw` that is saved, and is set only while the tag is faulty or dismissed."""
    jitters: bool = False
    """It never gives the very same coordinates twice, unless it has hung."""
    last_sent: Fix | None = None
    """The last fix of a tag that is faulty or dismissed. A server or a broker may go on repeating it."""
    shared_until: Until = None
    """Set while a second tag uses this name. After a restart it lasts until that tag could be found again."""
    flaw: Unsaved[NoFix | None] = None
    """What was wrong with the last fix, if anything."""
    track: Unsaved[Track] = field(default_factory=Track)
    rivals: Unsaved[Rivals] = field(default_factory=Rivals)
    heard_at: Unsaved[float] = math.inf
    """The time of the last good fix or, before the first, when the tag was first expected."""
    flaw_since: Unsaved[float] = -math.inf
    flawed_at: Unsaved[float] = -math.inf

    def __post_init__(self) -> None:
        self.flaw = self.lasting_flaw

    def is_awaited(self, t: float, config: Person) -> bool:
        """It is no fault so far, but it has not shown where they are now."""
        if self.health != Health.HEALTHY:
            return self.health == Health.UNHEARD
        return self.track.fix is None or (
            self.track.repeating and t - self.track.moved_at >= config.lost_after_s
        )

    def end_dismissal(self) -> None:
        if self.health is Health.DISMISSED:
            self.health, self.last_sent = Health.UNHEARD, None

    def is_old_news(self, fix: Fix) -> bool:
        if self.last_sent is None:
            return False
        repeats = fix.at == self.last_sent.at
        if self.health == Health.DISMISSED:
            # A flawed fix does not wake a dismissed tag. But one near zero may be true, unless the tag
            # was already reporting zero when it was dismissed.
            is_old = fix.flaw and (fix.flaw != "zero" or self.last_sent.flaw == "zero")
            return bool(is_old) or (repeats and (fix.stale or self.jitters))
        return repeats and self.jitters and not fix.stale

    def add(self, t: float, fix: Fix, config: Person) -> Fix | None:
        """Takes a good fix. Returns it as it is believed, if it is."""
        track, is_first = self.track, self.track.fix is None
        self.rivals.note(t, fix)
        believed = track.add(t, fix, jitters=self.jitters and self.health != Health.DISMISSED)
        if believed is None or track.frozen:
            return None
        if self.health is Health.LOST and (is_first or not track.cadence.has_recovered(config.lost_after_s)):
            self.heard_at, self.last_sent, self.flaw = t, fix, None
            return believed
        self.health, self.heard_at, self.jitters = Health.HEALTHY, t, track.jitters
        self.flaw = self.last_sent = None
        return believed

    def note_flaw(self, t: float, flaw: NoFix | None) -> bool:
        """Whether the fault has changed. `flaw` is None for a fix whose only flaw is its age."""
        if (flaw and flaw.flaw) == (self.flaw and self.flaw.flaw):
            self.flawed_at = t if flaw else self.flawed_at
            return False
        if self.health == Health.DISMISSED:
            # A new flaw wakes a dismissed tag. A zero does not, since it only says that the tag is still lost.
            if flaw is None or flaw.flaw == "zero":
                return False
            self.health = Health.UNHEARD
        # Flaws that take turns keep the first one's fault. But "unplaced" gives way to any other flaw, which
        # shows that the boat's own position is known again.
        elif flaw and self.flaw and self.flaw.flaw != "unplaced" and t - self.flawed_at < SETUP_FLAW_S:
            return False
        self.flaw, self.flaw_since, self.flawed_at, was_faulty = flaw, t, t, self.health in FAULTY
        if self.health == Health.MISCONFIGURED:
            self.health = Health.HEALTHY if self.track.fix else Health.UNHEARD
        return was_faulty

    def tick(self, t: float, config: Person) -> bool:
        """Whether its fault may have changed."""
        before, track, patience_s = self.health, self.track, config.lost_after_s
        if track.frozen:
            self.health = Health.FROZEN
        elif before in (Health.UNHEARD, Health.HEALTHY):
            if t - self.heard_at >= patience_s and not self.flaw:
                patience_s = track.cadence.patience_s(patience_s)
            if t - self.heard_at >= patience_s:
                self.health = Health.LOST if before == Health.HEALTHY else Health.MISSING
            elif self.flaw and self.flaw.flaw in SETUP_FLAWS and t - self.flaw_since >= SETUP_FLAW_S:
                self.health = Health.MISCONFIGURED
        was_shared = self.shared_until is not None
        if self.rivals.believed:
            self.shared_until = t + SHORTEST_PATIENCE_S
        elif was_shared:
            self.shared_until = run_down(self.shared_until, t, SHARED_AFTER_RESTART_S)
        self.lasting_flaw = None if self.health in (Health.UNHEARD, Health.HEALTHY) else self.flaw
        if self.health == before:
            return was_shared != (self.shared_until is not None)
        self.last_sent = track.fix or self.last_sent
        return True
