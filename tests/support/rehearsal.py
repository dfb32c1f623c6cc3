"""The real search and the real tests, on a simulated clock, with an owner who does as asked."""

import asyncio
import json
import random
import selectors
from functools import partial
from pathlib import Path

from signalk_radsafe.config.load import load
from signalk_radsafe.intake.messages import MqttMessage, SignalKMessage
from signalk_radsafe.runtime.commissioning_file import results_in
from signalk_radsafe.setup.editing.mends import applied
from signalk_radsafe.setup.inputs import runs
from signalk_radsafe.setup.inputs.listener import Listener
from signalk_radsafe.setup.inputs.session import Session
from signalk_radsafe.setup.server.changes import with_input
from tests.support.timeline import TOP, Timeline, boat, message

FILE = Path("boat.yaml")
BOAT = json.dumps(boat({"state": "always"}, zones={"top": TOP}))
CARDS = {"breaker": ("radars", "main"), "tag": ()}
USE, REST = ("ON.", "Open the gate", "Set the sensor off", "Press the"), ("OFF", "Shut the gate", "Move away")


class _Skipping(selectors.SelectSelector):
    t = 0.0

    def select(self, timeout=None):
        assert timeout is not None, "everything is waiting for ever"
        self.t += timeout
        return []


def on_a_simulated_clock(coroutine):
    loop = asyncio.SelectorEventLoop(selector := _Skipping())
    loop.time = lambda: selector.t
    with asyncio.Runner(loop_factory=lambda: loop) as runner:
        return runner.run(coroutine)


def as_an_input(address, value, stored=False):
    """An address with a / is a topic."""
    if "/" in address:
        return MqttMessage(address, value if isinstance(value, str) else json.dumps(value), stored, "default")
    return SignalKMessage(message({address: value}, **{"$source": "can0"}), stored)


class _Unplugged(Listener):
    def _start(self):
        self.connected, self._brokers_tried = True, {"default"}
        self.brokers_heard.add("default")
        self.read = {source.address for _, source in self.hub.config.sources()}
        for address, value in self.stored.items():
            if address in self.read:
                self.hub.submit(as_an_input(address, value, stored=True))

    async def may_read(self):
        return True


class Rehearsal:
    """`device(in_use)` is called when the owner uses it, or leaves it. `traffic` is a coroutine function."""

    def __init__(self, folder, seed=0, text=BOAT, wait_s=60):
        self.folder, self.rng, self.text, self.wait_s = folder, random.Random(seed), text, wait_s
        self.device, self.traffic, self.stored = lambda in_use: None, [], {}
        self.reacts_s, self.answers_s = (1, 4), (0.5, 3)
        self.answers, self.asked, self.found, self.warnings = {}, [], [], []
        self.pick_number, self.at = 0, None

    def now(self):
        return asyncio.get_running_loop().time()

    def send(self, address, value, *, retain=False):
        item = as_an_input(address, value)
        self.listener._overhear(item)
        if address in self.listener.read:
            self.listener.hub.submit(item)
        if retain or "/" not in address:
            self.stored[address] = value

    def later(self, seconds, *report, **more):
        return asyncio.get_running_loop().call_later(seconds, partial(self.send, *report, **more))

    def add(self, kind):
        async def pick(found):
            self.found = found
            self.text, place = with_input(
                self.text, CARDS.get(kind, ("zones", "top")), kind, found[self.pick_number]
            )
            self.picked_at, self.tested = self.now(), load(FILE, self.text)
            return self.tested, place

        return self.run(partial(runs.add_an_input, kind, "the radar", pick))

    def test(self, *place):
        return self.run(partial(runs.test_an_input, place))

    def run(self, work):
        async def rehearse():
            self.tested = load(FILE, self.text)
            listener = self.listener = _Unplugged(self.tested, self.folder)
            listener.hub.now, listener.stored, listener.read = self.now, self.stored, ()
            for address, value in self.stored.items():
                listener._overhear(as_an_input(address, value, stored=True))
            self.tasks = [asyncio.create_task(each()) for each in self.traffic]
            session = Session(listener, self, self.folder, self.wait_s, self.rng)
            async with listener.listening():
                await work(session)
            self.ended_at = self.now()
            return session.findings

        return on_a_simulated_clock(rehearse())

    def apply(self, finding):
        self.text = applied(FILE, self.text, finding.mend, self.tested)

    def standings(self):
        return results_in(self.folder).standings(load(FILE, self.text))

    def monitor(self):
        """As it starts once the file is saved."""
        line = Timeline()
        line.config = load(FILE, self.text)
        line.feed(results_in(self.folder).for_the_monitor())
        line.pipeline.reconfigure(line.config)
        for address, value in self.stored.items():
            line.feed(as_an_input(address, value, stored=True))
        return line

    def tell(self, text, urgent=False):
        pass

    def warn(self, text):
        self.warnings.append(text)

    def show(self, finding):
        pass

    async def choose(self, question, choices):
        self.asked.append(question)
        if answer := next((each for words, each in self.answers.items() if words in question), None):
            return answer
        if "done" in choices:
            await asyncio.sleep(self.rng.uniform(*self.reacts_s))
            if any(each in question for each in USE + REST):
                self.device(any(each in question for each in USE))
            await asyncio.sleep(self.rng.uniform(*self.answers_s))
        return choices[0]

    async def place(self, request, suggested, units):
        self.at = suggested
        await asyncio.sleep(5)
        return suggested
