"""Tags, which fail outright, by degrees, or by being given one topic between two."""

import math
from collections import deque
from functools import partial

from tests.simulation.devices import NOT_YET_OVERDUE, SLACK_S

HUNG_TAG_S, LOST_TAG_S, FORGOTTEN_S = 60, 10, 600
SIDE_BY_SIDE_M = 2
"""Two tags that are closer look like one that wanders."""
UNKNOWN_TAG = "a silent tag is not listed, or has been dismissed"
NEVER_JITTERED = "a tag hung on a wrong place before it had been seen to jitter"
HIDDEN = "a tag is silent, and another still speaks on its topic"


class Tag:
    def __init__(self, world, person, carrier, period_s, listed):
        rng = world.rng
        self.world, self.person, self.carrier, self.listed = world, person, carrier, listed
        self.period_s, self.noise_m = period_s, rng.choice([0.03, 0.08])
        self.mode = "sound"
        self.name = person.name
        """Whose tag it claims to be."""
        self.shared_at = self.woke_at = self.apart_since = -math.inf
        self.gaps_s = deque([0, 0], maxlen=4)
        self.source = "a"
        self.at = None
        self.heard_at = self.moved_at = -math.inf
        self.told_inside_at = self.told_outside_since = math.inf
        self.told_place = None
        self.since_dismissed = 0
        self.dismissed = self.told_wild = False

    @property
    def settings(self):
        return (
            {"position": {"topic": f"tags/{self.person.name}"}} if self.carrier is self.world.broker else {}
        )

    def run(self):
        while not self.world.at_the_dock:
            self.report(self.mode)
            yield self.period_s

    def report(self, mode):
        if mode in ("sound", "wild"):
            forward, up = self.person.place() if mode == "sound" else (11, 2.2)
            self.at = [self.world.rng.gauss(each, self.noise_m) for each in (forward, 0, up)]
        if mode != "dead" and self.at:
            self._send([math.nan] * 3 if mode == "garbled" else self.at, mode)

    def _send(self, at, mode):
        note = partial(self._delivered, mode, self.person.inside and self.person.goal)
        if self.carrier is self.world.server:
            value = dict(zip(("forward", "starboard", "up"), at, strict=True))
            self.carrier.publish(f"crew.{self.name}.position", value, self.source, True, note)
        else:
            self.carrier.publish(f"tags/{self.name}", dict(zip("xyz", at, strict=True)), "", False, note)

    def _delivered(self, mode, inside, sent_at, replayed):
        t = self.world.t
        if replayed or mode == "garbled":
            return
        if 2 <= t - self.heard_at < math.inf:
            self.gaps_s.append(t - self.heard_at)
            self.woke_at = t
        elif t - self.woke_at > 90:  # It has shown that it has no such habit.
            self.gaps_s.extend([0] * 4)
        self.heard_at = t
        for other in self.world.tags:
            if other is not self and other.name == self.name:
                other.shared_at = t
                if other.at and math.dist(self.at, other.at) < SIDE_BY_SIDE_M:
                    self.apart_since = other.apart_since = t
                other.told_inside_at = other.told_inside_at if t - other.moved_at < SLACK_S else math.inf
        if mode == "hung":
            return
        self.moved_at, self.dismissed, self.told_wild = t, False, mode == "wild"
        self.since_dismissed += 1
        self.world.owner.dismissed.discard(self.name)
        if mode == "sound" and inside:
            self.told_inside_at = min(self.told_inside_at, t) if inside == self.told_place else t
            self.told_place, self.told_outside_since = inside, math.inf
        elif mode == "sound":
            self.told_inside_at, self.told_outside_since = math.inf, min(self.told_outside_since, t)

    def dismiss(self):
        """The owner has seen them down, so what the tag last told is of an earlier climb."""
        self.dismissed, self.since_dismissed, self.told_inside_at = True, 0, math.inf

    @property
    def shows_danger(self):
        is_shared = self.world.t - self.shared_at < 4  # It then takes six reports to tell it from a wild one.
        counted_from = max(self.apart_since, self.world.service.started_at) if is_shared else -math.inf
        since = max(self.told_inside_at, counted_from)
        return (
            self.told_place == self.person.goal and self.moved_at - since >= 2 + 6 * self.period_s * is_shared
        )

    def excuse(self):
        t = self.world.t
        if self.mode == "hung" and self.told_wild and self.since_dismissed < 30:
            return NEVER_JITTERED
        if self.shows_danger:
            return None
        if self.dismissed or (not self.listed and t - self.moved_at > FORGOTTEN_S - SLACK_S):
            return UNKNOWN_TAG
        if self.mode == "hung" and (t - self.moved_at <= HUNG_TAG_S + SLACK_S or self.since_dismissed < 30):
            return NOT_YET_OVERDUE
        # A gap that has come twice may be the habit of a tag that saves its battery.
        if t - self.heard_at <= max(LOST_TAG_S, 2.2 * sorted(self.gaps_s)[-2]) + SLACK_S:
            return NOT_YET_OVERDUE
        return HIDDEN if self.is_shared or t - self.shared_at <= LOST_TAG_S + SLACK_S else None

    @property
    def is_shared(self):
        return any(each is not self and each.name == self.name for each in self.world.tags)

    def claim_to_be(self, name):
        self.name, self.shared_at, self.since_dismissed = name, self.world.t, 0
        self.dismissed |= name in self.world.owner.dismissed
        self.heard_at, self.told_inside_at, self.told_outside_since = self.world.t, math.inf, math.inf

    def sense(self):
        pass

    def forget(self):
        pass
