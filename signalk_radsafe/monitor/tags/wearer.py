"""Where a person's body is and what they stand on, given where their tag is."""

import math

from signalk_radsafe.config.person import Person
from signalk_radsafe.monitor.events import Fix
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.tags.allowance import Allowance, allowance, find_footing
from signalk_radsafe.monitor.tags.track import Track
from signalk_radsafe.monitor.tags.wearing import Wearing
from signalk_radsafe.physics.geometry import Body

OFF_THE_FLOOR_M = 0.4


class Wearer:
    def __init__(self, config: Person, track: Track, wearing: Wearing, places: Places) -> None:
        self.wearing = wearing
        self._track, self._places, self._role = track, places, config.role
        self._below_m, self._above_m = config.below_tag_m, config.above_tag_m

    @property
    def worn_low_m(self) -> float:
        """How much lower their tag is worn than the file says. It is negative for one that is worn higher."""
        height_m = self.wearing.height_m
        return 0 if height_m is None else self._below_m - height_m

    def body(self, fix: Fix) -> Body:
        """A tag that is worn low raises the head. The feet stay, so that what is learnt can hide nothing."""
        forward, starboard, up = fix.at
        if not fix.height_known:
            return Body(forward, starboard, -math.inf, math.inf)
        return Body(forward, starboard, up - self._below_m, up + self._above_m + max(self.worn_low_m, 0))

    def allowance(self, fix: Fix, *, moving: bool) -> Allowance:
        footing = find_footing(self._standing(fix), fix.accuracy_m, self._track, self._places, self._role)
        return allowance(self.body(fix), fix.accuracy_m, self._track, footing, moving=moving)

    def is_off_the_floor(self, fix: Fix) -> bool:
        return self._places.above_floor_m(self._standing(fix)) >= OFF_THE_FLOOR_M

    def learn_from(self, t: float, fix: Fix) -> None:
        if fix.height_known and (up := self.wearing.follow(t, fix.at)) is not None:
            # The floor is found without what has been learnt, or one mistake would go on confirming itself.
            body = Body(*fix.at[:2], up - self._below_m, up + self._above_m)
            footing = find_footing(body, fix.accuracy_m, self._track, self._places, self._role)
            if footing and footing.beside_m <= 0:
                self.wearing.learn(self._below_m + footing.raised_m)

    def _standing(self, fix: Fix) -> Body:
        """With the feet raised as well, to find what they stand on."""
        body = self.body(fix)
        return body._replace(feet=body.feet + max(self.worn_low_m, 0))
