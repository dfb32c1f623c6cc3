"""The pipeline on a real clock. Every connection submits its inputs here, and every output listens here."""

import asyncio
import logging
import time
import uuid
from collections import deque
from collections.abc import Callable

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.deltas import Json
from signalk_radsafe.intake.messages import Input
from signalk_radsafe.monitor.alarms.annunciator import Notification, by_priority
from signalk_radsafe.monitor.alarms.interlock import Standby
from signalk_radsafe.monitor.alarms.wordings import TEST_KEY
from signalk_radsafe.monitor.events import Trouble
from signalk_radsafe.monitor.monitor import Monitor
from signalk_radsafe.monitor.remarks import Remark
from signalk_radsafe.monitor.sample import Sample, sample
from signalk_radsafe.monitor.status import Glance, Status, glance, status
from signalk_radsafe.pipeline import Pipeline

log = logging.getLogger(__name__)

NotificationListener = Callable[[Notification], None]
"""Must return at once: an output that can stall does its work in a task of its own."""

CRASH_FAULT_S = 60


class Hub:
    def __init__(self, config: Config) -> None:
        self._epoch = time.monotonic()
        self.run_id = uuid.uuid4().hex[:16]
        self.pipeline = Pipeline(config)
        self._commanded = asyncio.Event()
        self.taps: list[Callable[[float, Input], None]] = []
        """Each sees every input before the pipeline does, and must return at once."""
        self.confirmations: dict[str, str] = {}
        """How each output knows that it has passed on the test alarm."""
        self._listeners: dict[str, NotificationListener] = {}
        self._late: list[str] = []
        self._outbox: deque[Notification] = deque()
        self._announcing = False
        self._resting: set[asyncio.Future[None]] = set()

    @property
    def monitor(self) -> Monitor:
        return self.pipeline.monitor

    @property
    def config(self) -> Config:
        return self.monitor.config

    @property
    def malformed(self) -> int:
        return self.pipeline.malformed

    @property
    def at_rest(self) -> bool:
        return self.monitor.at_rest

    def now(self) -> float:
        return round(time.monotonic() - self._epoch, 4)

    async def pause(self, period_s: float, at_rest_s: float | None = None) -> None:
        """Until the next multiple of the period, so that tasks wake together and the processor sleeps between.

        At rest the period is `at_rest_s`, and the pause ends when the rest does.
        """
        if at_rest_s is None or not self.at_rest:
            await asyncio.sleep(self._until_next(period_s))
            return
        loop = asyncio.get_running_loop()
        woken: asyncio.Future[None] = loop.create_future()
        timer = loop.call_later(self._until_next(at_rest_s), _wake, woken)
        self._resting.add(woken)
        try:
            await woken
        finally:
            timer.cancel()
            self._resting.discard(woken)

    def status(self) -> Status:
        return status(self.monitor)

    def glance(self) -> Glance:
        return glance(self.monitor)

    def active(self) -> list[Notification]:
        return by_priority(self.monitor.annunciator.active.values())

    def is_active(self, key: str) -> bool:
        return key in self.monitor.annunciator.active

    def sample(self, subject: str) -> Sample | None:
        return sample(self.monitor, subject)

    def subscriptions(self) -> list[Json]:
        return self.pipeline.signalk.subscriptions()

    def radar_groups(self) -> set[str]:
        return self.monitor.state.radars.network.groups()

    def take_remarks(self) -> list[Remark]:
        waiting = self.monitor.state.radars.isolations.remarks
        return [waiting.popleft() for _ in range(len(waiting))]

    async def commands(self) -> list[Standby]:
        """Waits until the interlock has some."""
        await self._commanded.wait()
        self._commanded.clear()
        waiting = self.monitor.interlock.commands
        return [waiting.popleft() for _ in range(len(waiting))]

    def listen(self, name: str, listener: NotificationListener, *, late: bool = False) -> None:
        """The listener first hears all that is already active. A late one hears each change after the outputs."""
        self._listeners = {**self._listeners, name: listener}
        if late:
            self._late.append(name)
        for each in self._late:
            self._listeners[each] = self._listeners.pop(each)
        for notification in self.active():
            listener(notification)

    def unlisten(self, name: str) -> None:
        self._listeners = {key: listener for key, listener in self._listeners.items() if key != name}

    def reconfigure(self, config: Config) -> None:
        self.tick()
        self._announce(self.pipeline.reconfigure(config))

    def submit(self, item: Input) -> None:
        t = self.now()
        for tap in self.taps:
            tap(t, item)
        self._announce(self.pipeline.feed(t, item))

    def tick(self) -> None:
        self._announce(self.monitor.advance(self.now()))

    def confirm(self, output: str, key: str, how: str) -> None:
        if key == TEST_KEY and self.is_active(key):
            self.confirmations[output] = how

    def crashed(self, part: str) -> None:
        """Call while handling the exception."""
        log.exception("The %s part failed", part)
        fix = "It has been restarted. If this keeps happening, report it with the service's log."
        self.submit(
            Trouble(f"internal.{part}", f"Check the radar monitor: {part} failed", fix, CRASH_FAULT_S, True)
        )

    def _announce(self, changes: list[Notification]) -> None:
        if self.monitor.interlock.commands:
            self._commanded.set()
        # A listener may submit something itself; what follows from that must keep its place in the order.
        self._outbox += changes
        if self._announcing:
            return
        self._announcing = True
        try:
            while self._outbox:
                notification = self._outbox.popleft()
                for name, listener in self._listeners.items():
                    try:
                        listener(notification)
                    except Exception:
                        self.crashed(name)
        finally:
            self._announcing = False
        if self._resting and not self.at_rest:
            while self._resting:
                _wake(self._resting.pop())

    def _until_next(self, period_s: float) -> float:
        return period_s - self.now() % period_s


def _wake(sleeper: asyncio.Future[None]) -> None:
    if not sleeper.done():
        sleeper.set_result(None)
