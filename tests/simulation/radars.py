"""The radars, and the two ways in which they speak for themselves: through mayara, and on their own network."""

import math

from signalk_radsafe.monitor.events import RadarPoll
from tests.simulation.devices import NOT_YET_OVERDUE, SLACK_S
from tests.support.radars import Quantum


class Radar:
    def __init__(self, world, name, place):
        self.world, self.name, self.place = world, name, place
        self.state, self.since = "off", 0
        self.source = self.breaker = self.listing = None
        self.said_off = self.is_guessed = False
        self.failed_commissioning, self.commissioned_at = False, -math.inf
        self.was_reported_safe = False
        """For a good while, before it last began to transmit."""

    def switch(self, state):
        world, source = self.world, self.source
        world.note(self.name, state)
        world.sense()
        was_heard = (
            source and source.mode == "sound" and source.told is False and world.t - source.told_at < 11
        )
        # Under its old name, a source that was renamed may still say that it transmits.
        was_heard = was_heard and getattr(source, "source", "a") == "a"
        self.was_reported_safe = was_heard and world.t - max(self.since, world.upset_at) > 40
        self.state, self.since = state, world.t
        world.sense()

    def work(self):
        world, rng = self.world, self.world.rng
        nexts = {
            "off": ["standby"],
            "standby": ["transmit"] * 3 + ["off"],
            "transmit": ["standby"] * 4 + ["off"],
        }
        while world.is_busy:
            if self.state == "off" and self.said_off and world.service.running and rng.random() < 0.8:
                world.owner.say_off(self, False)
            self.switch(rng.choice(nexts[self.state]))
            yield rng.uniform(15, rng.choice([300, 500]) if self.state == "transmit" else 80)


class Listing:
    """What mayara says of one radar."""

    def __init__(self, world, radar):
        self.world, self.radar, self.id = world, radar, f"{radar.name}1"
        self.is_dropped = len(world.radars) > 1 and world.rng.random() < 0.2
        """From the start, mayara may not have found it."""
        self.sent = None
        self.told, self.told_at = None, -math.inf
        self._last_power, self._last_heard = 0, -math.inf

    @property
    def mode(self):
        return "dropped" if self.is_dropped else self.world.mayara.mode

    def sense(self):
        """It goes on with the last that it heard, for 30 s after the radar loses power."""
        t, state = self.world.t, self.radar.state
        if state != "off":
            self._last_power, self._last_heard = 1 + (state == "transmit"), t
        if (power := self._last_power if t - self._last_heard <= 30 else 0) != self.sent:
            self.sent = power
            self.announce()

    def announce(self):
        if self.mode == "sound":
            self.world.server.publish(f"radars.{self.id}.controls.power", {"value": self.sent})

    @property
    def shows_danger(self):
        return bool(self.told) and self.world.t - self.told_at <= SLACK_S

    def excuse(self):
        is_due = self.world.t - self.told_at > 4.5 + SLACK_S
        return NOT_YET_OVERDUE if self.world.mayara.mode == "dead" and not (self.told or is_due) else None


class Mayara:
    """Behind the server: a delta for each change, and an answer to each poll."""

    def __init__(self, world):
        self.world, self.mode = world, "sound"
        self.listings = [each.listing for each in world.radars if each.listing]

    def run(self):
        world = self.world
        while True:
            self.sense()
            if self.mode != "dead" and world.server.delivers:
                offered = [each for each in self.listings if each.mode == "sound"]
                world.service.feed(
                    RadarPoll(0, {each.id: {"power": each.sent, "timedIdle": 0} for each in offered})
                )
                for each in self.listings:
                    each.told, each.told_at = each.sent == 2 if each in offered else None, world.t
            yield 4 if world.at_the_dock else 1

    def sense(self):
        for each in self.listings:
            each.sense()

    def forget(self):
        pass


class Cable:
    """A radar's own reports. It is silent while it has no power."""

    def __init__(self, world, radar):
        number = world.radars.index(radar) + 1
        self.world, self.radar, self.mode = world, radar, "sound"
        self.id = f"d680000{number}"
        self._sender = Quantum("standby", self.id, f"198.18.4.{number}", f"232.1.215.{number}:2574")
        self.told, self.told_at = None, -math.inf

    def run(self):
        world, sender = self.world, self._sender
        for second in range(10**9):
            if self.mode == "sound" and self.radar.state != "off" and world.service.running:
                sender.state = self.radar.state
                for datagram in [sender.beacon()] * (second % 2 == 0) + sender.statuses():
                    world.service.feed(datagram)
                self.told, self.told_at = self.radar.state == "transmit", world.t
            yield 60 if world.at_the_dock else 1

    @property
    def shows_danger(self):
        return bool(self.told) and self.world.t - self.told_at <= SLACK_S

    def excuse(self):
        is_due = self.world.t - self.told_at > 8 + SLACK_S
        return NOT_YET_OVERDUE if self.mode == "dead" and not (self.told or is_due) else None

    def sense(self):
        pass

    def forget(self):
        pass
