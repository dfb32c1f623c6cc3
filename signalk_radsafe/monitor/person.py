"""One person, followed against every group of radars."""

import math

from signalk_radsafe.config.person import Person
from signalk_radsafe.monitor.alerts import Condition, condition
from signalk_radsafe.monitor.events import Fix
from signalk_radsafe.monitor.exposure import Exposure, exposure_wording, responsible
from signalk_radsafe.monitor.memory import PersonMemory
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.proximity import HYSTERESIS_M, Level, Margins, Proximity
from signalk_radsafe.monitor.radars import Group, Radars
from signalk_radsafe.monitor.track import FASTEST_M_S, STILL, Track
from signalk_radsafe.physics.exposure import body_clearance
from signalk_radsafe.physics.geometry import Body, Point

NEAR_M = 0.6
WARN_AHEAD_S = 1.2
SENSOR_LAG_S = 0.25
"""A tag's filter reports where it was a moment ago."""
COARSE_M = 1.0
"""A source less accurate than this gives no usable speed."""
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
        self.heard_at = t
        self.lost = False
        self.dismissed = False
        self.exposure: Exposure | None = None
        self._radars = radars
        self._places = places
        self._proximities: dict[Group, Proximity] = {}
        self._before_still: PersonMemory | None = None
        self._where: tuple[str, bool] | None = None
        self._below_m, self._above_m = config.below_tag_m, config.above_tag_m
        self.regroup(t)

    @property
    def body(self) -> Body | None:
        return self._body(self.fix, STILL, 0) if self.fix else None

    @property
    def uncertainty_m(self) -> float:
        return max(self.fix.accuracy_m if self.fix else 0, self.track.error_m)

    def level(self, group: Group) -> Level:
        return self._proximities[group].level if group else Level.CLEAR

    def clearance_m(self, group: Group) -> float:
        return self._proximities[group].clearance_m if group else math.inf

    def may_be_near(self, group: Group) -> bool:
        return self.level(group) > Level.CLEAR or self.clearance_m(group) - self.uncertainty_m < LOST_NEAR_M

    def record(self, t: float, fix: Fix) -> bool:
        """Whether `conditions` may have changed. So do the other methods that return a bool."""
        if fix.stale:
            return self._consider(t, fix)
        if not self.track.add(t, fix) or self.track.frozen:
            return False
        if self.fix is None or fix.at != self.fix.at:
            self._before_still = None
        elif self._before_still is None:
            self._before_still = self.memory()
        self.dismissed = False
        was_lost, self.lost, self.fix, self.heard_at = self.lost, False, fix, t
        return self._assess(t, fix, self.track.velocity, fresh=True) or was_lost

    def tick(self, t: float) -> bool:
        changed = False
        if wild := self.track.uncontradicted(t):
            changed = self._consider(t, wild)
        if not self.lost and (t - self.heard_at >= self.config.lost_after_s or self.track.frozen):
            self.lost = changed = True
            if self.track.frozen and self._before_still:
                # What it has repeated since it hung proved nothing.
                self.recall(self._before_still)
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
        self.track, self.fix, self.heard_at = old.track, old.fix, old.heard_at
        self.lost, self.dismissed = old.lost, old.dismissed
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
            self._assess(t, self.fix, STILL, fresh=False)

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
        raised = self._assess(t, fix, STILL, fresh=False)
        if raised or self.fix is None:
            self.fix, self.dismissed = fix, False
            self._assess(t, fix, STILL, fresh=False)
            return True
        return False

    def _assess(self, t: float, fix: Fix, velocity: Point, *, fresh: bool) -> bool:
        uncertainty = max(fix.accuracy_m, self.track.error_m)
        speed = math.hypot(*velocity) if fix.accuracy_m <= COARSE_M else 0
        # The next fix may be a whole interval away, so a slow source looks farther ahead.
        ahead_s = min(WARN_AHEAD_S + self.track.interval_s, 2 * WARN_AHEAD_S) * min(
            1, FASTEST_M_S / (speed or 1)
        )
        body = self._body(fix, STILL, 0)
        changed = False
        for group, proximity in self._proximities.items():
            now = soon = later = self._clearance(group, body)
            if fix is self.fix:
                proximity.clearance_m = now
            if speed and now - speed * ahead_s < 2 * uncertainty + NEAR_M + HYSTERESIS_M:
                if self.track.streaming:
                    soon = min(now, self._clearance(group, self._body(fix, velocity, SENSOR_LAG_S)))
                # Looking no farther than the zone's edge keeps a quick walker from stepping over it.
                reach_s = min(ahead_s, max(now, 0) / speed + SENSOR_LAG_S)
                later = min(soon, self._clearance(group, self._body(fix, velocity, reach_s)))
            margins = Margins(soon - uncertainty, later - uncertainty - NEAR_M - self.track.error_m)
            if proximity.note(t, margins, fresh=fresh):
                changed, self._where = True, None
        return changed

    def _body(self, fix: Fix, velocity: Point, seconds: float) -> Body:
        forward, starboard, up = fix.at
        forward, starboard = forward + velocity[0] * seconds, starboard + velocity[1] * seconds
        if not fix.height_known:
            return Body(forward, starboard, -math.inf, math.inf)
        up += velocity[2] * seconds
        return Body(forward, starboard, up - self._below_m, up + self._above_m)

    def _clearance(self, group: Group, body: Body) -> float:
        to_beams = body_clearance(self._radars.beams.of(group, self.config.role), body)
        return min(to_beams, self._places.keep_out_clearance(body))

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

    def _tag_fault(self, where: str) -> list[Condition]:
        radars = self._radars
        if not self.lost or self.dismissed or (not radars.ready and self.level(radars.all) == Level.CLEAR):
            return []
        hides_hazard = self.may_be_near(radars.live)
        if self.track.frozen:
            wording = "tag_frozen"
        else:
            wording = "tag_lost_near" if where else "tag_lost" if self.fix else "tag_unseen"
        return [condition(wording, self.id, who=self.name, where=where, sound=hides_hazard)]
