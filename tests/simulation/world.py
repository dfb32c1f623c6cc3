"""One seed's day aboard: people who climb, an owner who switches the radar and presses buttons, and faults."""

import heapq
import itertools
import math
import random

from signalk_radsafe.monitor.events import Answer, Dismiss, Isolate, Mark
from tests.simulation.boat import fit_out
from tests.simulation.faults import FAULTS
from tests.simulation.links import Broker, Server
from tests.simulation.service import Service

DECK_UP, TOP_UP = 2.2, 6.0
"""Of a tag."""
LADDER = 1.5


class Person:
    def __init__(self, world, name):
        self.world, self.name, self.tag = world, name, None
        self.leg = 0, 1, (9, DECK_UP), (9, DECK_UP)
        self.climbing_since = None
        self.inside_since = None
        self.has_marked = self.is_done = False
        self.was_seen_down = False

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
                yield from self.visit_the_top()
        yield from self.go(10, DECK_UP, 1)
        self.is_done = True

    def visit_the_top(self):
        world, rng = self.world, self.world.rng
        yield from self.go(LADDER, DECK_UP, 1)
        self.climbing_since, self.has_marked = world.t, False
        self.was_seen_down = bool(self.tag) and self.tag.moved_at - self.tag.told_outside_since > 10
        if world.service.running and rng.random() < (0.2 if self.tag or world.gate or world.presence else 1):
            self.has_marked = True
            world.service.feed(Mark("top", True))
        world.spawn(world.pass_the_gate(going_up=True))
        yield from self.go(LADDER, TOP_UP, rng.uniform(0.3, 0.6))
        self.inside_since = world.t
        world.sense()
        yield rng.choice([5, 20, 60, 150])
        self.inside_since = None
        world.sense()
        yield from self.go(LADDER, DECK_UP, 0.5)
        yield from world.pass_the_gate(going_up=False)
        self.climbing_since = None


class World:
    def __init__(self, seed):
        self.seed, self.rng, self.t = seed, random.Random(seed), 0.0
        self._queue, self._order = [], itertools.count()
        self.story = []
        self.is_busy, self.at_the_dock = True, False
        self.radar, self.radar_since = "off", 0
        self.gate_is_open = False
        self.said_off = False
        self.booted_at, self.looked_at = 0, -math.inf
        self.faults_at_work = 0
        self.server, self.broker = self.carriers = Server(self), Broker(self)
        self.people = [Person(self, name) for name in ("ann", "bob")[: self.rng.choice([1, 2, 2])]]
        self.reporters, self.tags = [], []
        self.api = self.state_source = self.breaker = self.gate = self.presence = None
        self.service = Service(self, fit_out(self))
        self.devices = [*self.reporters, *self.tags, *filter(None, [self.api])]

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
        for process in (*(each.run() for each in self.devices), *(each.live() for each in self.people)):
            self.spawn(process)
        self.spawn(self._work_the_radar())
        self.spawn(self._press_buttons())
        self.spawn(self._break_things(self.rng.choice([40, 90, 200])))

    def boot(self):
        self.booted_at, self.said_off = self.t, False
        for device in self.devices:
            device.forget()

    def sense(self):
        for device in self.devices:
            device.sense()

    def switch(self, state):
        self.note("radar", state)
        self.sense()
        self.radar, self.radar_since = state, self.t
        self.sense()

    def pass_the_gate(self, *, going_up):
        gate = self.gate
        if gate is None or (gate.is_button and not going_up):
            return
        stood_open, gate.shut_after_a_look_s = self.gate_is_open, math.inf
        if not stood_open:
            self.gate_is_open = True
            gate.open()
            self.sense()
        yield 0.05 if gate.is_button else 3
        if gate.is_button or self.rng.random() < 0.85:
            self.gate_is_open = False
            gate.shut_after_a_look_s = self.t - self.looked_at if stood_open else math.inf
            self.sense()

    def look(self):
        """The owner tells only the truth."""
        self.note("look")
        self.service.twin = None  # The two runs may differ in what they accept, and it would be true in both.
        if not any(person.climbing_since is not None for person in self.people):
            self.looked_at = self.t
            self.service.feed(Mark("top", False))
        for name, shown in self.service.run.status().people.items():
            person = next(each for each in self.people if each.name == name)
            if shown.lost and person.climbing_since is None:
                person.tag.dismiss()
                self.service.feed(Dismiss(name))

    def say_off(self, isolated):
        self.note("said off", isolated)
        self.said_off, self.service.twin = isolated, None
        self.service.feed(Isolate("main", isolated))

    def _work_the_radar(self):
        rng = self.rng
        nexts = {
            "off": ["standby"],
            "standby": ["transmit"] * 3 + ["off"],
            "transmit": ["standby"] * 4 + ["off"],
        }
        while self.is_busy:
            if self.radar == "off" and self.said_off and self.service.running and rng.random() < 0.8:
                self.say_off(False)
            self.switch(rng.choice(nexts[self.radar]))
            yield rng.uniform(15, 300 if self.radar == "transmit" else 80)

    def _press_buttons(self):
        rng = self.rng
        while True:
            yield rng.uniform(3, 40)
            if not self.is_busy:
                return
            if not self.service.running:
                continue
            self.service.feed(Answer(rng.choice(["acknowledged", "acknowledged", "silenced"])))
            if rng.random() < 0.3:
                self.look()
            if self.radar == "off" and rng.random() < 0.3:
                self.say_off(True)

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
        yield from fault(self)
        self.faults_at_work -= 1
        self.note("ends:", fault.__name__)
