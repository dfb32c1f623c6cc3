"""How close one person is to one zone: raised at once, cleared with care."""

import math
from dataclasses import dataclass, field
from enum import IntEnum

HYSTERESIS_M = 0.25
HOLD_S = 2.5
"""How long good fixes must show someone clear."""
ENOUGH_FIXES, ENOUGH_SPAN_S = 4, 1.0
"""Either is more than a wild fix can fake."""


class Level(IntEnum):
    CLEAR = 0
    NEAR = 1
    INSIDE = 2


@dataclass(slots=True)
class _Departure:
    """The unbroken run of good fixes that show a level to have been left."""

    first: float = math.inf
    last: float = -math.inf
    fixes: int = 0

    def note(self, t: float, *, left: bool, fresh: bool) -> None:
        if not left:
            self.first, self.fixes = math.inf, 0
        elif fresh:
            self.first, self.last, self.fixes = min(self.first, t), t, self.fixes + 1

    def proved(self, t: float) -> bool:
        return t - self.first >= HOLD_S and (
            self.fixes >= ENOUGH_FIXES or self.last - self.first >= ENOUGH_SPAN_S
        )


@dataclass(slots=True)
class Proximity:
    level: Level = Level.CLEAR
    _from_inside: _Departure = field(default_factory=_Departure)
    _from_near: _Departure = field(default_factory=_Departure)

    def note(self, t: float, level: Level, lingering: Level, *, fresh: bool) -> bool:
        """Whether the level has changed. Only a fresh fix counts towards lowering it.

        The fix reaches `level`, and is not `HYSTERESIS_M` clear of `lingering`.
        """
        if level > self.level:
            lingering = max(lingering, level)
        self._from_inside.note(t, left=lingering < Level.INSIDE, fresh=fresh)
        self._from_near.note(t, left=lingering < Level.NEAR, fresh=fresh)
        if level > self.level:
            self.level = level
            return True
        return self.tick(t)

    def hold(self, level: Level) -> None:
        """Raises the level on other evidence than a fix."""
        if level > self.level:
            self.level, self._from_inside, self._from_near = level, _Departure(), _Departure()

    def tick(self, t: float) -> bool:
        if self.level == Level.INSIDE and self._from_inside.proved(t):
            # Someone who has walked right away gets no parting warning.
            self.level = Level.CLEAR if self._from_near.fixes > 1 else Level.NEAR
            return True
        if self.level == Level.NEAR and self._from_near.proved(t):
            self.level = Level.CLEAR
            return True
        return False
