"""How close one person is to one zone: raised at once, cleared with care."""

import math
from dataclasses import dataclass, field, replace
from enum import IntEnum

from signalk_radsafe.monitor.saving import Unsaved

HYSTERESIS_M = 0.25
HOLD_S = 2.5
"""How long good fixes must show someone clear."""
BRUSHING_S, BRUSHING_SHARE, BRUSHING_PAUSE_S = 30, 0.2, 8
"""Brushing the beam is warned of after 30 s, if a fifth of the fixes show it, with no pause of over 8 s."""


class Level(IntEnum):
    CLEAR = 0
    NEAR = 1
    INSIDE = 2


@dataclass(slots=True)
class _Departure:
    """The unbroken run of good fixes that show a level to have been left."""

    fixes: int = 0
    heard_s: float = 0

    def note(self, heard_s: float | None, *, left: bool) -> None:
        if not left:
            self.fixes, self.heard_s = 0, 0
        elif heard_s is not None:
            self.heard_s += heard_s if self.fixes else 0
            self.fixes += 1

    @property
    def proved(self) -> bool:
        return self.heard_s >= HOLD_S - 1e-6


@dataclass(slots=True)
class _Brushing:
    """A spell with the head just under the beam, or in and out of it too quickly to be believed."""

    since: float = -math.inf
    until: float = -math.inf

    def note(self, t: float, heard_s: float) -> None:
        if t > self.until:
            self.since = self.until = t
        self.until = min(self.until + heard_s / BRUSHING_SHARE, t + BRUSHING_PAUSE_S)

    def has_lasted(self, t: float) -> bool:
        return self.since + BRUSHING_S <= t <= self.until


@dataclass(slots=True)
class Proximity:
    level: Level = Level.CLEAR
    from_inside: Unsaved[_Departure] = field(default_factory=_Departure)
    from_near: Unsaved[_Departure] = field(default_factory=_Departure)
    brushing: Unsaved[_Brushing] = field(default_factory=_Brushing)

    def note_brushing(self, t: float, heard_s: float, *, brushes: bool) -> bool:
        """Whether brushing calls for a warning. It also keeps up a standing warning, which then sounds only once."""
        if self.level == Level.INSIDE:
            self.brushing = _Brushing()
            return False
        if brushes:
            self.brushing.note(t, heard_s)
        return self.brushing.has_lasted(t) or (brushes and self.level == Level.NEAR)

    def note(self, level: Level, lingering: Level, heard_s: float | None) -> bool:
        """Takes a fix, and returns whether the level has changed.

        `level` is what the fix shows, and `lingering` what it shows if the body is `HYSTERESIS_M` larger.
        `heard_s` is how much time the fix adds to a departure. It is None for a fix that may only raise the level.
        """
        before = self.level
        lingering = max(lingering, level) if level > before else lingering
        self.from_inside.note(heard_s, left=lingering < Level.INSIDE)
        self.from_near.note(heard_s, left=lingering < Level.NEAR)
        if level > before:
            self.level = level
        elif before == Level.INSIDE and self.from_inside.proved:
            # Someone who has walked right away gets no parting warning.
            self.level = Level.CLEAR if self.from_near.fixes > 1 else Level.NEAR
        elif before == Level.NEAR and self.from_near.proved:
            self.level = Level.CLEAR
        return self.level != before

    def inherit(self, earlier: "list[Proximity]") -> None:
        """Takes the worst of their levels, along with the fixes that have already shown it to be left."""
        worst = max(
            earlier,
            key=lambda each: (each.level, -each.from_inside.heard_s, -each.from_near.heard_s),
            default=self,
        )
        if worst.level > self.level:
            self.level, self.from_inside, self.from_near = (
                worst.level,
                replace(worst.from_inside),
                replace(worst.from_near),
            )

    def hold(self, level: Level) -> None:
        """Raises the level on other evidence than a fix."""
        if level > self.level:
            self.level, self.from_inside, self.from_near = level, _Departure(), _Departure()
