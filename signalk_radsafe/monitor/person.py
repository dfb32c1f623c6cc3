"""One person, followed against every group of radars."""

import math

from signalk_radsafe.config.person import Person
from signalk_radsafe.monitor.alerts import Condition, condition, flawed_tag
from signalk_radsafe.monitor.allowance import Allowance, Space, allowance, farthest
from signalk_radsafe.monitor.contact import Contact
from signalk_radsafe.monitor.events import Fix, Flaw, NoFix
from signalk_radsafe.monitor.exposure import Exposure, exposure_wording, responsible
from signalk_radsafe.monitor.memory import PersonMemory
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.proximity import HYSTERESIS_M, Level, Proximity
from signalk_radsafe.monitor.radars import Group, Radars
from signalk_radsafe.monitor.track import Track
from signalk_radsafe.physics.exposure import body_clearance, may_touch, touches
from signalk_radsafe.physics.geometry import Body

LOST_NEAR_M = 2.0
"""A tag lost this close to a zone may hide an entry."""


class Watched:
    def __init__(self, t: float, person_id: str, config: Person, radars: Radars, places: Places) -> None:
        self.id = person_id
        self.name = config.name or person_id
        self.config = config
        self.track = Track()
        self.fix: Fix | None = None
        """The best there is: the track's or, failing that, a stale one."""
        self.contact = Contact(t)
        self.dismissed = False
        self.dismissed_for: Flaw | None = None
        self.exposure: Exposure | None = None
        self._radars = radars
        self._places = places
        self._proximities: dict[Group, Proximity] = {}
        self._moving = False
        """The track's speed belongs to `fix`."""
        self._where: tuple[str, bool] | None = None
        self._below_m, self._above_m = config.below_tag_m, config.above_tag_m
        self.regroup(t)

    @property
    def body(self) -> Body | None:
        return self._body(self.fix) if self.fix else None

    @property
    def lost(self) -> bool:
        return self.contact.lost

    @property
    def uncertainty_m(self) -> float:
        jitters = self.track.level_jitter, self.track.height_jitter
        return max(self.fix.accuracy_m if self.fix else 0, *(jitter.error_m for jitter in jitters))

    def level(self, group: Group) -> Level:
        return self._proximities[group].level if group else Level.CLEAR

    def clearance_m(self, group: Group) -> float:
        if not (group and (body := self.body)):
            return math.inf
        to_beams = body_clearance(self._radars.beams.of(group, self.config.role), body)
        return min(to_beams, self._places.keep_out_clearance(body))

    def may_be_near(self, group: Group) -> bool:
        return self.level(group) > Level.CLEAR or self.clearance_m(group) - self.uncertainty_m < LOST_NEAR_M

    def record(self, t: float, fix: Fix) -> bool:
        """Whether `conditions` may have changed. So do the other methods that return a bool."""
        if fix.stale:
            return self.contact.note_flaw(t, NoFix(self.id, fix.flaw) if fix.flaw else None) | self._consider(
                t, fix
            )
        believed = self.track.add(t, fix)
        if believed is None or self.track.frozen:
            return False
        self.fix, self.dismissed = believed, False
        return self.contact.note_fix(t) | self._assess(t, believed, fresh=not self.track.repeating, raw=fix)

    def tick(self, t: float) -> bool:
        changed = self.contact.tick(t, self.config, self.track)
        if wild := self.track.uncontradicted(t):
            changed |= self._consider(t, wild)
        for proximity in self._proximities.values():
            changed |= proximity.tick(t)
        return changed

    def hold(self, radars: Group, level: Level) -> None:
        """Raises the level against every group that has these radars: more never make less of a hazard."""
        for group, proximity in self._proximities.items():
            if group >= radars:
                proximity.hold(level)

    def memory(self) -> PersonMemory:
        def at(level: Level) -> list[list[str]]:
            return [
                sorted(group) for group, proximity in self._proximities.items() if proximity.level == level
            ]

        return PersonMemory(inside=at(Level.INSIDE), near=at(Level.NEAR))

    def recall(self, memory: PersonMemory) -> None:
        for level, groups in ((Level.INSIDE, memory.inside), (Level.NEAR, memory.near)):
            for radars in groups:
                self.hold(self._radars.all.intersection(radars), level)

    def take_over(self, t: float, old: "Watched") -> None:
        self.track, self.fix, self.contact, self.dismissed = old.track, old.fix, old.contact, old.dismissed
        self.dismissed_for = old.dismissed_for
        self._proximities = {
            group: old._proximities.get(group, new) for group, new in self._proximities.items()
        }
        self.regroup(t, reshaped=True)

    def regroup(self, t: float, *, reshaped: bool = False) -> None:
        """Follows a change in the radars."""
        before = self._proximities
        if list(before) != self._radars.groups:
            self._proximities = {group: before.get(group) or Proximity() for group in self._radars.groups}
            for group in self._proximities.keys() - before.keys():
                reshaped = True
                for part in filter(group.issuperset, before):
                    self._proximities[group].hold(before[part].level)
        if reshaped and self.fix:
            self._assess(t, self.fix, fresh=False)

    def conditions(self) -> list[Condition]:
        radars = self._radars
        level, in_standby = self.level(radars.live), self.level(radars.ready) == Level.INSIDE
        self.exposure = None
        if level == Level.CLEAR and not in_standby:
            self._where = None
            return self._tag_fault("")
        group = radars.live if level == Level.INSIDE or not in_standby else radars.ready
        culprits = self._responsible(group)
        # The wording stays as it was raised, so that it does not change with every step.
        where, keep_out = self._where = self._where or self._describe(culprits)
        found = self._tag_fault(where)
        if level == Level.INSIDE:
            self.exposure = Exposure(self.id, self.name, where, culprits)
            wording = exposure_wording(unknown=radars.all_unknown(culprits), keep_out=keep_out)
            return [condition(wording, self.id, who=self.name, where=where), *found]
        if level == Level.NEAR:
            unknown = radars.all_unknown(self._responsible(radars.live))
            found.append(
                condition("approach_unknown" if unknown else "approach", self.id, who=self.name, where=where)
            )
        if in_standby:
            found.append(condition("standby", self.id, who=self.name, where=where))
        return found

    def _consider(self, t: float, fix: Fix) -> bool:
        """Takes a fix that may be untrue: it can only raise a level."""
        raised = self._assess(t, fix, fresh=False)
        if raised or self.fix is None:
            self.fix, self.dismissed = fix, False
            self._moving = False
            return True
        return False

    def _assess(self, t: float, fix: Fix, *, fresh: bool, raw: Fix | None = None) -> bool:
        """`raw` is the fix as it came, where `fix` is the track's latest."""
        if fix is self.fix:
            self._moving = raw is not None
        if self._is_plainly_clear(fix):
            return False
        allowed, changed = self._allowance(fix, moving=raw is not None), False
        for group, proximity in self._proximities.items():
            level = self._level(group, allowed, 0)
            if level == proximity.level == Level.CLEAR:
                continue
            lingering = self._level(group, allowed, HYSTERESIS_M)
            # A departure is made to last anyway, so it need not wait for the believed height as well.
            if lingering and raw and raw is not fix:
                lingering = min(
                    lingering, self._level(group, self._allowance(raw, moving=True), HYSTERESIS_M)
                )
            if proximity.note(t, level, lingering, fresh=fresh):
                changed, self._where = True, None
        return changed

    def _is_plainly_clear(self, fix: Fix) -> bool:
        """As nearly every fix is, which spares it the full test."""
        for proximity in self._proximities.values():
            if proximity.level:
                return False
        radars, body = self._radars, self._body(fix)
        spread_m, stretch_m = farthest(fix.accuracy_m, self.track)
        return not (
            may_touch(radars.beams.of(radars.all, self.config.role), body, spread_m, stretch_m)
            or self._places.keep_out_touches(body, spread_m, stretch_m)
        )

    def _allowance(self, fix: Fix, *, moving: bool) -> Allowance:
        return allowance(
            self._body(fix), fix.accuracy_m, self.track, self._places, self.config.role, moving=moving
        )

    def _level(self, group: Group, allowed: Allowance, margin_m: float) -> Level:
        beams, places = self._radars.beams.of(group, self.config.role), self._places

        def reached(space: Space) -> bool:
            body, spread_m = space.grown(margin_m) if margin_m and not allowed.within else space
            return touches(beams, body, spread_m) or places.keep_out_touches(body, spread_m)

        if any(map(reached, allowed.alarm)):
            return Level.INSIDE
        return Level.NEAR if any(map(reached, allowed.warning)) else Level.CLEAR

    def _body(self, fix: Fix) -> Body:
        forward, starboard, up = fix.at
        if not fix.height_known:
            return Body(forward, starboard, -math.inf, math.inf)
        return Body(forward, starboard, up - self._below_m, up + self._above_m)

    def _responsible(self, group: Group) -> Group:
        """The radars of a group that put this person at its level."""
        body, level = self.body, self.level(group)
        if len(group) == 1 or body is None:
            return group
        alone = self._radars.alone
        by_themselves = Group(radar for radar in group if self.level(alone[radar]) >= level)
        shares = {
            radar: self._radars.beams.of(alone[radar], self.config.role)[0].exposure(body) for radar in group
        }
        return by_themselves or responsible(shares)

    def _describe(self, culprits: Group) -> tuple[str, bool]:
        """Where the person is, and whether it is a keep-out zone that puts them at risk."""
        body, places = self.body, self._places
        if body and places.keep_out:
            to_beams = body_clearance(self._radars.beams.of(culprits, self.config.role), body)
            if places.keep_out_clearance(body) < to_beams and to_beams > 0:
                return places.nearest_keep_out(body).name, True
        radar = min(culprits)
        place = places.around(body, self._radars.beams.antennas[radar].position.up) if body else None
        return place.name if place else self._radars.names[radar], False

    def _may_hide_an_entry(self, group: Group) -> bool:
        # Whoever goes below from a deck under the beam takes their tag out of range, and that must not sound.
        fix = self.fix
        if fix and group and not self.level(group) and self._allowance(fix, moving=self._moving).sheltered:
            return bool(self._level(group, Allowance([Space(self._body(fix), LOST_NEAR_M)], []), 0))
        return self.may_be_near(group)

    def _tag_fault(self, where: str) -> list[Condition]:
        radars = self._radars
        if not self.lost or self.dismissed or (not radars.ready and self.level(radars.all) == Level.CLEAR):
            return []
        hides_hazard = self._may_hide_an_entry(radars.live)
        if flaw := self.contact.flaw:
            return [flawed_tag(flaw, self.name, sound=hides_hazard)]
        if self.track.frozen:
            wording = "tag_frozen"
        else:
            wording = "tag_lost_near" if where else "tag_lost" if self.fix else "tag_unseen"
        return [condition(wording, self.id, who=self.name, where=where, sound=hides_hazard)]
