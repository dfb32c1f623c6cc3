"""One person, followed against every group of radars."""

import math
from dataclasses import dataclass, field
from typing import Annotated

from pydantic import PlainSerializer, PlainValidator

from signalk_radsafe.config.person import Person
from signalk_radsafe.monitor.events import Fix, NoFix
from signalk_radsafe.monitor.exposure import Exposure
from signalk_radsafe.monitor.people.proximity import HYSTERESIS_M, Level, Proximity
from signalk_radsafe.monitor.people.whereabouts import Describer, Whereabouts
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.radars.radars import Radars
from signalk_radsafe.monitor.radars.view import Group
from signalk_radsafe.monitor.saving import Unsaved, Until, run_down
from signalk_radsafe.monitor.tags.allowance import Allowance, Space, farthest
from signalk_radsafe.monitor.tags.tag import FAULTY, Health, Tag
from signalk_radsafe.monitor.tags.wearer import Wearer
from signalk_radsafe.monitor.tags.wearing import Wearing
from signalk_radsafe.physics.exposure import body_clearance, may_touch, touches
from signalk_radsafe.physics.geometry import Body

LOST_NEAR_M = 2.0
"""A tag lost this close to a zone may hide an entry."""
WELL_INSIDE_M = 0.1
NEARBY_FOR_S, NEARBY_CHECK_S = 60, 2
CLOSE_UNDER_M = 0.3
"""Someone who is off the floor, with their head this close under the beam, brushes it."""

_SavedGroup = Annotated[
    Group,
    PlainSerializer(lambda group: " ".join(sorted(group))),
    PlainValidator(lambda ids: Group(str(ids).split())),
]


@dataclass
class PersonState:
    tag: Tag = field(default_factory=Tag)
    proximities: dict[_SavedGroup, Proximity] = field(default_factory=dict)
    nearby_until: Until = None
    """They have lately been within `LOST_NEAR_M` of a zone. Their position changes too often to be saved."""
    is_listed: bool = False
    wearing: Wearing = field(default_factory=Wearing)
    fix: Unsaved[Fix | None] = None
    """The track's latest fix or, if it has none, a stale one."""
    where: Unsaved[Whereabouts | None] = None
    described_for: Unsaved[tuple[Group, Level] | None] = None
    """The radars and the level for which `where` was found."""
    entries: Unsaved[int] = 0
    """Counts each move into a beam, from a keep-out zone or from another beam."""

    @property
    def may_be_exposed(self) -> bool:
        is_lost_nearby = self.tag.health in FAULTY and self.nearby_until is not None
        return is_lost_nearby or any(each.level for each in self.proximities.values())

    def dismissed(self) -> "PersonState":
        """Where they were is forgotten."""
        tag = self.tag
        sent = self.fix if self.fix and self.fix.stale else tag.last_sent or self.fix
        return PersonState(Tag(Health.DISMISSED, tag.flaw, tag.jitters, sent), wearing=self.wearing)


class WatchedPerson:
    def __init__(
        self, t: float, person_id: str, config: Person, state: PersonState, radars: Radars, places: Places
    ) -> None:
        self.id, self.name, self.config = person_id, config.name or person_id, config
        self.state, self.tag, self.track = state, state.tag, state.tag.track
        self.exposure: Exposure | None = None
        self._radars, self._places = radars, places
        self.wearer = Wearer(config, self.track, state.wearing, places)
        self.describer = Describer(config.role, radars, places)
        self.tag.heard_at = min(self.tag.heard_at, t)
        state.where = None
        state.fix = state.fix or (self.tag.last_sent if self.lost else None)
        self.regroup()

    @property
    def body(self) -> Body | None:
        return self.wearer.body(self.state.fix) if self.state.fix else None

    @property
    def lost(self) -> bool:
        return self.tag.health in FAULTY

    @property
    def dismissed(self) -> bool:
        return self.tag.health is Health.DISMISSED

    @property
    def uncertainty_m(self) -> float:
        jitters, fix = (self.track.level_jitter, self.track.height_jitter), self.state.fix
        return max(fix.accuracy_m if fix else 0, *(jitter.error_m for jitter in jitters))

    def level(self, group: Group) -> Level:
        return self.state.proximities[group].level if group else Level.CLEAR

    def clearance_m(self, group: Group) -> float:
        return self._clearance_at(self.state.fix, group) if group and self.state.fix else math.inf

    def _clearance_at(self, fix: Fix, group: Group | None = None) -> float:
        body, beams = (
            self.wearer.body(fix),
            self._radars.beams.of(group or self._radars.all, self.config.role),
        )
        return min(body_clearance(beams, body), self._places.keep_out_clearance(body))

    def may_be_near(self, group: Group) -> bool:
        if self.state.fix is None and group and self.state.nearby_until is not None:
            return True
        if self.level(group) > Level.CLEAR:
            return True
        body, within_m = self.body, LOST_NEAR_M + self.uncertainty_m
        # `_may_touch` is quick, and spares most people the slow `clearance_m`.
        return (
            bool(group and body and self._may_touch(body, within_m, within_m))
            and self.clearance_m(group) < within_m
        )

    def record(self, t: float, fix: Fix) -> bool:
        """Returns whether their alarms may have changed, as `tick`, `_consider` and `_assess` do."""
        tag, health = self.tag, self.tag.health
        if tag.is_old_news(fix):
            tag.health = Health.FROZEN if health is Health.LOST else health
            return tag.health is not health
        if fix.stale:
            if self.dismissed and fix.flaw and not self._assess(fix):
                return False
            tag.end_dismissal()
            flaw = NoFix(self.id, fix.flaw) if fix.flaw else None
            return tag.note_flaw(t, flaw) | self._consider(fix) | (tag.health is not health)
        believed, changed = tag.add(t, fix, self.config), False
        if believed:
            self.state.fix = believed
            self.wearer.learn_from(t, fix)
            changed = self._assess(believed, raw=fix) | (health is not Health.HEALTHY)
        for rival in tag.rivals.believed:  # Of tags that share a name, the one nearest a beam is shown.
            changed |= self._assess(rival)
            self.state.fix = min(rival, self.state.fix or rival, key=self._clearance_at)
        return changed

    def tick(self, t: float) -> bool:
        changed, state = self.tag.tick(t, self.config), self.state
        if wild := self.track.take_uncontradicted(t):
            changed |= self._consider(wild)
        if state.fix and t % NEARBY_CHECK_S == 0:
            is_nearby = self.may_be_near(self._radars.all) and self.could_get_in_unseen(self._radars.all)
            state.nearby_until = (
                t + NEARBY_FOR_S if is_nearby else run_down(state.nearby_until, t, NEARBY_FOR_S)
            )
        return changed

    def review(self, t: float) -> None:
        """Tests them again, unless a fix has just done so, and follows a move from one place or beam to another."""
        state = self.state
        if state.fix and t - self.track.t >= 1:
            self._assess(state.fix)
        if (was := state.where) and state.described_for and (body := self.body):
            group, _ = state.described_for
            state.where = self.describer.later(was, body, group, self.uncertainty_m + WELL_INSIDE_M)
            # Of two tags that share a name, either may be shown, and a change between them is no move.
            if self.tag.shared_until is None:
                state.entries += state.where.is_an_entry_from(was)

    def regroup(self) -> None:
        """Follows a change in the radars, or in their beams."""
        state, radars = self.state, self._radars
        before = state.proximities
        state.proximities = {group: before.get(group) or Proximity() for group in radars.groups}
        has_lost_a_group = not before.keys() <= set(radars.groups)
        for group, proximity in state.proximities.items():
            if group in before and not has_lost_a_group:
                continue
            # A group takes the level of each earlier group that it holds, since more radars are never safer.
            # A radar that has left the file may only have been renamed, so every group counts as holding it.
            proximity.inherit([was for earlier, was in before.items() if earlier & radars.all <= group])
        if state.fix:
            self._assess(state.fix)

    def _consider(self, fix: Fix) -> bool:
        """Takes a fix that may be untrue: it can only raise a level."""
        if self._assess(fix) or self.state.fix is None:
            self.state.fix = fix
            return True
        return False

    def _assess(self, fix: Fix, raw: Fix | None = None) -> bool:
        """Tests a fix against each group. It may lower a level only if `raw`, the fix before filtering, is given."""
        if self._is_plainly_clear(fix, raw or fix):
            return False
        allowed, changed = self.wearer.allowance(fix, moving=raw is not None), False
        t, heard_s = self.track.t, self.track.cadence.heard_s if raw and not self.track.repeating else None
        for group, proximity in self.state.proximities.items():
            is_brushing = raw and proximity.note_brushing(t, heard_s or 0, brushes=self._brushes(group, raw))
            least = Level.NEAR if is_brushing else Level.CLEAR
            level = max(self._level(group, allowed, 0), least)
            if level == proximity.level == Level.CLEAR:
                continue
            lingering = self._level(group, allowed, HYSTERESIS_M)
            # Leaving already takes HOLD_S of fixes, so it need not wait for the slower filtered height too.
            if lingering and raw and raw is not fix:
                lingering = min(
                    lingering, self._level(group, self.wearer.allowance(raw, moving=True), HYSTERESIS_M)
                )
            if proximity.note(level, max(lingering, least), heard_s):
                changed = True
        return changed

    def _is_plainly_clear(self, fix: Fix, raw: Fix) -> bool:
        """A quick test, which nearly every fix passes, and which spares it the slow one."""
        for proximity in self.state.proximities.values():
            if proximity.level:
                return False
        spread_m, stretch_m = farthest(fix.accuracy_m, self.track)
        return not self._may_touch(self.wearer.body(fix), spread_m, stretch_m + abs(raw.at.up - fix.at.up))

    def _may_touch(self, body: Body, spread_m: float, stretch_m: float) -> bool:
        beams = self._radars.beams.of(self._radars.all, self.config.role)
        return may_touch(beams, body, spread_m, stretch_m) or self._places.keep_out_touches(
            body, spread_m, stretch_m
        )

    def _brushes(self, group: Group, fix: Fix) -> bool:
        body = self.wearer.body(fix)
        if self.wearer.is_off_the_floor(fix):
            body = body._replace(head=body.head + CLOSE_UNDER_M)
        return touches(self._radars.beams.of(group, self.config.role), body, 0)

    def _level(self, group: Group, allowed: Allowance, margin_m: float) -> Level:
        beams, places = self._radars.beams.of(group, self.config.role), self._places

        def reached(space: Space) -> bool:
            body, spread_m = space.grown(margin_m) if margin_m and not allowed.within else space
            if touches(beams, body, spread_m):
                return True
            lowered = (
                body._replace(head=body.head - slack_m) if (slack_m := allowed.overhead_slack_m) else body
            )
            return places.keep_out_touches(lowered, spread_m)

        if any(map(reached, allowed.alarm)):
            return Level.INSIDE
        return Level.NEAR if any(map(reached, allowed.warning)) else Level.CLEAR

    def forget_whereabouts(self) -> None:
        self.state.where = None

    def settle_whereabouts(self, group: Group, culprits: Group) -> Whereabouts:
        """Where they are said to be. It is kept from one fix to the next, so that noise does not reword an alarm."""
        state, level = self.state, self.level(group)
        if state.where is None or state.described_for != (group, level):
            state.where, state.described_for = self.describer.first(self.body, culprits), (group, level)
        return state.where

    def could_get_in_unseen(self, group: Group) -> bool:
        """Whether they could get into a beam unseen, if their tag is lost where it now is."""
        # Whoever goes below from a deck under the beam takes their tag out of range, and that must not sound.
        fix = self.state.fix
        if fix and group and not self.level(group) and self._is_sheltered(fix):
            return bool(self._level(group, Allowance([Space(self.wearer.body(fix), LOST_NEAR_M)], []), 0))
        return self.may_be_near(group)

    def _is_sheltered(self, fix: Fix) -> bool:
        """Whether they stand on a safe floor. An unconfirmed rise counts against that, since no fix may follow."""
        is_rising = self.wearer.is_off_the_floor(self.track.fix or fix)
        return not is_rising and self.wearer.allowance(fix, moving=not fix.stale).sheltered
