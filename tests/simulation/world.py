"""One seed's day aboard: people who climb, an owner who switches the radar and presses buttons, and faults."""

import heapq
import itertools
import math
import random

from signalk_radsafe.monitor.events import Job, Mark
from tests.simulation.boat import fit_out
from tests.simulation.faults import FAULTS
from tests.simulation.links import Broker, Server
from tests.simulation.owner import Owner
from tests.simulation.service import Service

DECK_UP, LADDER_UP, TOP_UP = 2.2, 3.7, 6.0
"""Of a tag."""
WAYS_UP = {"top": 1.5, "arch": -7.5}


class Person:
    def __init__(self, world, name):
        self.world, self.name, self.tag = world, name, None
        self.leg = 0, 1, (9, DECK_UP), (9, DECK_UP)
        self.climbing_since = None
        self.inside_since = None
        self.goal, self.job = "top", None
        self.announced_at = self.last_stage_since = None
        self.has_marked = self.was_overlooked = self.is_done = False
        self.was_seen_down = False
        self.left_at = -math.inf
        """When they last came out of a beam."""

    @property
    def inside(self):
        return self.inside_since is not None

    def place(self):
        start, seconds, origin, goal = self.leg
        share = min((self.world.t - start) / seconds, 1)
        return [a + (b - a) * share for a, b in zip(origin, goal, strict=True)]

    def go(self, forward, up, speed):
        origin = self.place()
        seconds = max(math.dist(origin, (forward, up)) / speed, 0.1)
        self.leg = self.world.t, seconds, origin, (forward, up)
        yield seconds

    def live(self):
        world, rng = self.world, self.world.rng
        while world.is_busy:
            yield from self.go(rng.uniform(4, 11), DECK_UP, 1)
            yield rng.uniform(10, 90)
            if world.is_busy and rng.random() < 0.5:
                yield from self.go_aloft()
        yield from self.go(10, DECK_UP, 1)
        self.is_done = True

    def go_aloft(self):
        world, rng = self.world, self.world.rng
        self.goal = rng.choice(world.radars).place
        self.job, self.has_marked, forward = None, False, WAYS_UP[self.goal]
        yield from self.go(forward, DECK_UP, 1)
        self.climbing_since, self.was_overlooked = world.t, False
        if world.service.running and rng.random() < (0.3 if self.sensors or self.tag else 1):
            self._announce()
        world.spawn(world.pass_the_gate(self, going_up=True))
        if self.goal == "top" and rng.random() < 0.3:
            yield from self.go(forward, LADDER_UP, 0.4)
            yield 45
        self.last_stage_since = world.t
        self.was_seen_down = (
            bool(self.tag)
            and self.tag.mode == "sound"
            and self.tag.moved_at - max(self.tag.told_outside_since, self.tag.woke_at, self.left_at) > 10
            and self.tag.moved_at - self.tag.shared_at > 15  # Until then, another tag may hold up its alarm.
        )
        yield from self.go(forward, TOP_UP, rng.uniform(0.3, 0.6))
        self.inside_since = world.t
        world.sense()
        yield rng.choice([5, 20, 20, 60, 60, 150, 420])
        self.inside_since, self.left_at = None, world.t
        world.sense()
        yield from self.go(forward, DECK_UP, 0.5)
        yield from world.pass_the_gate(self, going_up=False)
        self.climbing_since = None
        if (job := self.job) and world.service.running:
            world.owner.end_job(self)
            yield rng.uniform(0.1, 1.5)
            world.service.feed(Job(job, ended=True))

    @property
    def sensors(self):
        return [each for each in (self.world.gate, self.world.presence) if each and self.goal == "top"]

    def _announce(self):
        world = self.world
        self.announced_at = world.t
        if world.rng.random() < 0.7:
            self.job = f"{self.name} {world.t:.0f}"
            world.service.feed(Job(self.job, self.goal, self.name))
        else:
            self.has_marked = True
            world.service.feed(Mark(self.goal, True))


class World:
    def __init__(self, seed):
        self.seed, self.rng, self.t = seed, random.Random(seed), 0.0
        self._queue, self._order = [], itertools.count()
        self.story = []
        self.is_busy, self.at_the_dock = True, False
        self.gate_is_open = False
        self.booted_at = self.upset_at = 0
        self.owner = Owner(self)
        self.faults_at_work = 0
        self.server, self.broker = self.carriers = Server(self), Broker(self)
        self.people = [Person(self, name) for name in ("ann", "bob", "cy")[: self.rng.choice([1, 2, 2, 3])]]
        self.radars, self.reporters, self.tags, self.cables = [], [], [], []
        self.mayara = self.gate = self.presence = None
        self.service = Service(self, fit_out(self))
        self.devices = [*self.reporters, *self.tags, *self.cables, *filter(None, [self.mayara])]

    def note(self, *what):
        self.story.append((self.t, *what))

    def spawn(self, process):
        heapq.heappush(self._queue, (self.t, next(self._order), process))

    def pass_time(self, seconds):
        end, queue = self.t + seconds, self._queue
        while queue and queue[0][0] <= end:
            self.t, _, process = heapq.heappop(queue)
            if (pause := next(process, None)) is not None:
                heapq.heappush(queue, (self.t + pause, next(self._order), process))
        self.t = end
        self.service.tick()

    def begin(self):
        self.service.start(booted=True)
        for process in (
            *(each.run() for each in self.devices),
            *(each.live() for each in self.people),
            *(each.work() for each in self.radars),
            self.owner.press_buttons(),
        ):
            self.spawn(process)
        self.spawn(self._break_things(self.rng.choice([40, 90, 200])))

    def boot(self):
        self.booted_at = self.t
        for radar in self.radars:
            radar.said_off = False
        for device in self.devices:
            device.forget()

    def sense(self):
        for device in self.devices:
            device.sense()

    def pass_the_gate(self, person, *, going_up):
        gate = self.gate
        if gate not in person.sensors or (gate.is_button and not going_up):
            return
        stood_open, gate.shut_after_a_look_s = self.gate_is_open, math.inf
        if not stood_open:
            self.gate_is_open = True
            gate.open()
            self.sense()
        yield 0.05 if gate.is_button else 3
        if gate.is_button or self.rng.random() < 0.85:
            self.gate_is_open, gate.shut_at = False, self.t
            gate.shut_after_a_look_s = self.t - self.owner.looked_at if stood_open else math.inf
            self.sense()

    def _break_things(self, every_s):
        while True:
            yield self.rng.expovariate(1 / every_s)
            if not self.is_busy:
                return
            (fault,) = self.rng.choices(list(FAULTS), list(FAULTS.values()))
            self.spawn(self._suffer(fault))

    def _suffer(self, fault):
        self.note("begins:", fault.__name__)
        self.faults_at_work += 1
        self.upset_at = math.inf
        yield from fault(self)
        self.faults_at_work -= 1
        self.upset_at = math.inf if self.faults_at_work else self.t
        self.note("ends:", fault.__name__)
