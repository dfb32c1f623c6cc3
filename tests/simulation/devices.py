"""Devices that report on the world, and fail as real ones do.

Each knows what of its own has reached the service. From that alone, `excuse` says why no monitor could have known.
"""

import math
from functools import partial

from signalk_radsafe.monitor.events import RadarPoll

SLACK_S = 1.5
HUNG_TAG_S, LOST_TAG_S, FORGOTTEN_S = 60, 10, 600
SHORT_SPELL_S, MISSED_OPENING_S, LOOK_S = 5, 1800, 600

NOT_YET_OVERDUE = "a device has failed, and its next report is not yet overdue"
DEAD = "a device that reports only changes has died, and nothing vouches for it"
LYING = "a device lies, and no other has contradicted it"
NEVER_HEARD = "a device that need not speak has not been heard since the boot"
SHORT_SPELL = "a gate opened during a blind spell of 5 s or less"
SHUT_AT_ONCE = "someone went through an open gate, and shut it, within 5 s of a look"
BOOT = "a gate opened while the computer was off"
LONG_AGO = "the fault for a missed opening has run its 30 minutes"
LOOKED = "someone's look stands in for a faulty sensor"
UNKNOWN_TAG = "a silent tag is not listed, or has been dismissed"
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
        self.sent = None
        self.told, self.told_at = None, -math.inf
        self.will_told = False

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
        self.sent = self.truth()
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
            self.will_told = word == "offline"

        if self.has_will:
            self.carrier.publish(f"{self.address}/will", word, on_delivery=note)

    def revive(self):
        self.mode = "sound"
        self.send_will("online")
        self.report()

    @property
    def shows_danger(self):
        return bool(self.told) and self.told_at >= self.carrier.outage.start and self.carrier.delivers

    def excuse(self):
        t = self.world.t
        if self.shows_danger or self.will_told:
            return None
        if self.has_liar or t - self.liar_left_at <= (self.max_age_s or 0) + SLACK_S:
            return LYING
        if self.max_age_s is None and self.told is None:
            return NEVER_HEARD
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
        return LOOKED if is_faulty and not self.shows_danger and world.t - world.looked_at <= LOOK_S else None

    def forget(self):
        """The computer has been off."""
        self.told = None


class Presence(Reporter):
    """A sensor that shows someone for as long as they are there."""

    @property
    def shows_danger(self):
        """What it told before the owner saw the zone empty was of an earlier climb."""
        return super().shows_danger and self.told_at >= self.world.looked_at

    def excuse(self):
        return super().excuse() or self.looked_at_while_faulty()


class Gate(Reporter):
    """A latching gate or, with `is_button`, a push button. Either tells of a climber once."""

    is_button = False
    opened_at = opening_told_at = -math.inf
    shut_after_a_look_s = math.inf
    """For the last climber, if the gate stood open for them."""
    opening_told_live = False
    missed = None
    """Why its last opening was not delivered: an outage, or an excuse."""

    def open(self):
        if self.mode == "dead" and not self.will_told:
            self.missed = NOT_YET_OVERDUE if self.has_will else DEAD
        elif self.mode == "dead":
            self.missed = None
        else:
            self.missed = self.carrier.outage
        self.opened_at, self.opening_told_live = self.world.t, False

    @property
    def shows_danger(self):
        return self.opening_told_at >= self.opened_at

    def delivered(self, said, sent_at, replayed):
        super().delivered(said, sent_at, replayed)
        if said:
            self.opening_told_at, self.opening_told_live = sent_at, self.opening_told_live or not replayed

    def excuse(self):
        t, missed = self.world.t, self.missed
        if self.shut_after_a_look_s <= SHORT_SPELL_S:
            return SHUT_AT_ONCE
        if self.shows_danger or (self.will_told and t - self.world.looked_at > LOOK_S):
            return None
        if self.carrier.misdirected and self.told is None:
            return NEVER_HEARD
        if t - self.opened_at > MISSED_OPENING_S - SLACK_S:
            return LONG_AGO
        if (self.mode != "sound" or self.carrier.misdirected) and self.looked_at_while_faulty():
            return LOOKED
        if isinstance(missed, str):
            return missed
        if missed is None or not missed.start <= self.opened_at <= missed.end:
            return NOT_YET_OVERDUE if self.carrier.backlog is not None else None
        if missed.has_boot:
            return BOOT
        blind_from = max(missed.start, self.world.looked_at)
        return SHORT_SPELL if min(missed.end, t) - blind_from <= SHORT_SPELL_S + SLACK_S else None


class RadarApi:
    """mayara behind the server: a delta for each change, and an answer to each poll."""

    def __init__(self, world):
        self.world = world
        self.ids = ["nav1"]
        self.mode = "sound"
        self.sent = None
        self.told, self.told_at = None, -math.inf
        self._last_power, self._last_heard = 0, -math.inf

    def power(self):
        """It goes on with the last that it heard, for 30 s after the radar loses power."""
        if self.world.radar != "off":
            self._last_power, self._last_heard = 1 + (self.world.radar == "transmit"), self.world.t
        return self._last_power if self.world.t - self._last_heard <= 30 else 0

    def run(self):
        while True:
            self.sense()
            if self.mode != "dead" and self.world.server.delivers:
                offered = self.ids if self.mode == "sound" else []
                self.world.service.feed(
                    RadarPoll(0, {each: {"power": self.sent, "timedIdle": 0} for each in offered})
                )
                self.told, self.told_at = bool(offered) and self.sent == 2, self.world.t
            yield 4 if self.world.at_the_dock else 1

    def sense(self):
        if (power := self.power()) != self.sent:
            self.sent = power
            self.announce()

    def announce(self):
        for api_id in self.ids if self.mode == "sound" else ():
            self.world.server.publish(f"radars.{api_id}.controls.power", {"value": self.sent})

    @property
    def shows_danger(self):
        return bool(self.told) and self.world.t - self.told_at <= SLACK_S

    def excuse(self):
        silent_s = self.world.t - self.told_at
        return (
            NOT_YET_OVERDUE if self.mode == "dead" and not self.told and silent_s <= 4.5 + SLACK_S else None
        )

    def forget(self):
        pass


class Tag:
    def __init__(self, world, person, carrier, listed):
        rng = world.rng
        self.world, self.person, self.carrier, self.listed = world, person, carrier, listed
        self.period_s, self.noise_m = rng.choice([0.1, 0.25, 0.5, 1, 1, 1, 1]), rng.choice([0.03, 0.08])
        self.mode = "sound"
        self.source = "a"
        self.at = None
        self.heard_at = self.moved_at = -math.inf
        self.told_inside_at = self.told_outside_since = math.inf
        self.in_a_row = self.since_dismissed = 0
        self.dismissed = False

    @property
    def settings(self):
        return (
            {"position": {"topic": f"tags/{self.person.name}"}} if self.carrier is self.world.broker else {}
        )

    def run(self):
        rng = self.world.rng
        while not self.world.at_the_dock:
            if self.mode in ("sound", "wild"):
                forward, up = self.person.place() if self.mode == "sound" else (11, 2.2)
                self.at = [rng.gauss(each, self.noise_m) for each in (forward, 0, up)]
            if self.mode != "dead" and self.at:
                self._send([math.nan] * 3 if self.mode == "garbled" else self.at)
            yield self.period_s

    def _send(self, at):
        note = partial(self._delivered, self.mode, self.person.inside)
        if self.carrier is self.world.server:
            value = dict(zip(("forward", "starboard", "up"), at, strict=True))
            self.carrier.publish(f"crew.{self.person.name}.position", value, self.source, True, note)
        else:
            self.carrier.publish(
                f"tags/{self.person.name}", dict(zip("xyz", at, strict=True)), "", False, note
            )

    def _delivered(self, mode, inside, sent_at, replayed):
        t = self.world.t
        if replayed or mode == "garbled":
            return
        self.in_a_row = self.in_a_row + 1 if t - self.heard_at < 2 else 1
        self.heard_at = t
        if mode == "hung":
            return
        self.moved_at, self.dismissed = t, False
        self.since_dismissed += 1
        if mode == "sound" and inside:
            self.told_inside_at, self.told_outside_since = min(self.told_inside_at, t), math.inf
        elif mode == "sound":
            self.told_inside_at, self.told_outside_since = math.inf, min(self.told_outside_since, t)

    def dismiss(self):
        """The owner has seen them down, so what the tag last told is of an earlier climb."""
        self.dismissed, self.since_dismissed, self.told_inside_at = True, 0, math.inf

    @property
    def shows_danger(self):
        return self.moved_at - self.told_inside_at >= 2

    def excuse(self):
        t = self.world.t
        if self.shows_danger:
            return None
        if self.dismissed or (not self.listed and t - self.moved_at > FORGOTTEN_S - SLACK_S):
            return UNKNOWN_TAG
        if self.mode == "hung" and (t - self.moved_at <= HUNG_TAG_S + SLACK_S or self.since_dismissed < 30):
            return NOT_YET_OVERDUE
        # One that has only just come back may be the kind that reports slowly.
        if t - self.heard_at <= LOST_TAG_S + SLACK_S or self.in_a_row < 5:
            return NOT_YET_OVERDUE
        return None

    def sense(self):
        pass

    def forget(self):
        pass
