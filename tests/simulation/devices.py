"""Devices that report on the world, and fail as real ones do.

Each knows what of its own has reached the service. From that alone, `excuse` says why no monitor could have known.
"""

import math
from functools import partial

SLACK_S = 1.5
SHORT_SPELL_S, MISSED_OPENING_S, LOOK_S, BOOT_S = 5, 1800, 600, 120

NOT_YET_OVERDUE = "a device has failed, and its next report is not yet overdue"
DEAD = "a device that reports only changes has died, and nothing vouches for it"
LYING = "a device lies, and no other has contradicted it"
MISTAKEN = "a radar on auto is not heard, and the breaker of the one that is heard lies"
NEVER_HEARD = "a device that need not speak has not been heard since the boot"
SHORT_SPELL = "a gate opened during a blind spell of 5 s or less"
SHUT_AT_ONCE = "someone went through an open gate, and shut it, within 5 s of a look"
BOOT = "a gate opened or shut while the computer was off"
FORGOT_OPEN = "a gate stood open when the memory was lost, and has not said so since"
LONG_AGO = "the fault for a missed opening has run its 30 minutes"
LOOKED = "someone's look stands in for a faulty sensor"
STARTING = "a gate's device was offline in the first 2 minutes after a boot"
OVERLOOKED = "the zone was marked clear, or its last job was ended, with someone in it"
SAID_OFF = "the radar was switched on while it was said to be off"


class Reporter:
    """Reports whether something is so: on each change, and every `period_s` if that is set."""

    def __init__(self, world, carrier, address, truth, words, period_s=None, max_age_s=None, **more):
        self.world, self.carrier, self.address, self.truth, self.words = world, carrier, address, truth, words
        self.period_s, self.max_age_s = period_s, max_age_s
        self.keeps, self.has_will = more.get("keeps", True), more.get("has_will", False)
        self.source = "a"
        self.mode = "sound"
        self.has_liar = False
        """A second source on its path says that all is safe."""
        self.liar_left_at = -math.inf
        self.sent, self.sent_at = None, -math.inf
        self.told, self.told_at = None, -math.inf
        self.will_told, self.will_told_at = False, -math.inf

    @property
    def signal(self):
        where = {"path" if self.carrier is self.world.server else "topic": self.address}
        return where | ({"available": {"topic": f"{self.address}/will"}} if self.has_will else {})

    def run(self):
        self.revive()
        while self.period_s:
            yield 20 if self.world.at_the_dock else self.period_s
            self.report()

    def sense(self):
        if self.truth() != self.sent:
            self.report()

    def report(self):
        if self.has_liar:
            self.carrier.publish(self.address, self.words(False), "liar")
        self.sent, self.sent_at = self.truth(), self.world.t
        if self.mode != "dead":
            said = {"sound": self.sent, "lying": False, "garbled": None}[self.mode]
            value = self.world.rng.choice([None, "jammed"]) if said is None else self.words(said)
            self.carrier.publish(self.address, value, self.source, self.keeps, partial(self.delivered, said))

    def delivered(self, said, sent_at, replayed):
        self.told, self.told_at = said, sent_at

    def fail(self, mode):
        self.mode = mode
        self.report()

    def send_will(self, word):
        def note(*_):
            self.will_told, self.will_told_at = word == "offline", self.world.t

        if self.has_will:
            self.carrier.publish(f"{self.address}/will", word, on_delivery=note)

    def revive(self):
        self.mode = "sound"
        self.send_will("online")
        self.report()

    @property
    def shows_danger(self):
        return bool(self.told) and self.told_at >= self.carrier.outage.start and self.carrier.delivers

    @property
    def is_remembered(self):
        """Something of it has been heard since the boot, and since the memory was last lost."""
        world = self.world
        return max(self.told_at, self.will_told_at) >= max(world.booted_at, world.service.forgot_at)

    def excuse(self):
        t = self.world.t
        if self.shows_danger or self.will_told:
            return None
        if self.has_liar or t - self.liar_left_at <= (self.max_age_s or 0) + SLACK_S:
            return LYING
        if self.mode == "lying":
            return LYING
        if self.carrier.backlog is not None:
            return NOT_YET_OVERDUE
        if self.mode == "dead" and self.carrier.delivers:
            if self.has_will or (self.max_age_s and t - self.told_at <= self.max_age_s + SLACK_S):
                return NOT_YET_OVERDUE
            return None if self.max_age_s else DEAD
        return None

    def looked_at_while_faulty(self):
        world = self.world
        is_faulty = self.mode != "sound" or not self.carrier.delivers
        return (
            LOOKED
            if is_faulty and not self.shows_danger and world.t - world.owner.looked_at <= LOOK_S
            else None
        )

    def forget(self):
        """The computer has been off."""
        self.told = None


class Presence(Reporter):
    """A sensor that shows someone for as long as they are there."""

    @property
    def shows_danger(self):
        """What it told before the owner saw the zone empty was of an earlier climb."""
        return super().shows_danger and self.told_at >= self.world.owner.cleared_at

    def excuse(self, person):
        is_unheard = self.told is None or not self.is_remembered
        if self.max_age_s is None and is_unheard and not self.will_told:
            return NEVER_HEARD
        if self.sent and self.sent_at < self.world.owner.cleared_at:
            return OVERLOOKED
        return super().excuse() or self.looked_at_while_faulty()


class Gate(Reporter):
    """A latching gate or, with `is_button`, a push button. Either tells of a climber once."""

    is_button = False
    opened_at = shut_at = opening_told_at = -math.inf
    shut_after_a_look_s = math.inf
    """For the last climber, if the gate stood open for them."""
    opening_told_live = opened_while_offline = False
    missed = None
    """Why its last opening was not delivered: an outage, or an excuse."""

    def open(self):
        if self.mode == "dead" and not self.will_told:
            self.missed = NOT_YET_OVERDUE if self.has_will else DEAD
        elif self.mode == "dead":
            self.missed = None
        elif self.carrier.misdirected and not self.is_remembered:
            self.missed = NEVER_HEARD
        else:
            self.missed = self.carrier.outage
        self.opened_at, self.opening_told_live = self.world.t, False
        self.opened_while_offline = self.will_told or self.missed is None

    @property
    def shows_danger(self):
        return self.opening_told_at >= self.opened_at

    def delivered(self, said, sent_at, replayed):
        super().delivered(said, sent_at, replayed)
        if said:
            self.opening_told_at = sent_at
            self.opening_told_live |= not replayed and sent_at == self.opened_at

    def excuse(self, person):
        if person.was_overlooked:
            return OVERLOOKED
        t, missed = self.world.t, self.missed
        if self.shut_after_a_look_s <= SHORT_SPELL_S:
            return SHUT_AT_ONCE
        if max(self.opened_at, self.opening_told_at) < self.world.service.forgot_at < person.climbing_since:
            return FORGOT_OPEN
        if (
            (outage := self.carrier.outage).has_boot
            and outage.start <= self.shut_at <= outage.end
            and not self.shows_danger
        ):
            return BOOT
        if self.shows_danger or (self.will_told and t - self.world.owner.looked_at > LOOK_S):
            return None
        if self.carrier.misdirected and not self.is_remembered:
            return NEVER_HEARD
        if t - self.opened_at > MISSED_OPENING_S - SLACK_S:
            return LONG_AGO
        if (self.mode != "sound" or self.carrier.misdirected) and self.looked_at_while_faulty():
            return LOOKED
        if self.opened_at - self.world.booted_at <= BOOT_S and self.opened_while_offline:
            return STARTING
        if isinstance(missed, str):
            return missed
        if missed is None or not missed.start <= self.opened_at <= missed.end:
            return NOT_YET_OVERDUE if self.carrier.backlog is not None else None
        if missed.has_boot:
            return BOOT
        blind_from = max(missed.start, self.world.owner.looked_at)
        return SHORT_SPELL if min(missed.end, t) - blind_from <= SHORT_SPELL_S + SLACK_S else None
