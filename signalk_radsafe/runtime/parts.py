"""The service's tasks: kept running, and replaced when their settings change."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Protocol, Self

from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.events import Link, Trouble
from signalk_radsafe.runtime.hub import Hub

RESTART_AFTER_S = 1
STOP_WITHIN_S = 2


class Output(Protocol):
    name: str

    def publish(self, notification: Notification) -> None:
        """Returns at once, whatever state the output is in."""

    async def run(self) -> None: ...

    async def flush(self) -> None:
        """Returns once all that was published has left."""


@dataclass
class Part:
    run: Callable[[], Awaitable[None]]
    """Runs until it is cancelled."""
    settings: object = None
    """A reload leaves the part running, and its connection unbroken, unless these differ."""
    fault: str | None = None
    """The fault that it raises, which must end when it does."""
    output: Output | None = None
    link: tuple[str, object] | None = None
    """The name of the link that it makes, and what is at the other end."""

    @classmethod
    def of(cls, output: Output, settings: object, fault: str | None = None) -> Self:
        return cls(output.run, settings, fault or output.name, output)


class Parts:
    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._running: dict[str, tuple[Part, asyncio.Task[None]]] = {}

    @property
    def outputs(self) -> list[Output]:
        return [part.output for part, _ in self._running.values() if part.output]

    async def become(self, wanted: dict[str, Part]) -> None:
        """Each part is replaced by itself, so that one which is slow to stop holds up no other."""
        await asyncio.gather(*(self._replace(name, wanted.get(name)) for name in wanted | self._running))

    async def stop(self) -> None:
        await asyncio.gather(*map(self._stop, list(self._running)))

    async def _replace(self, name: str, part: Part | None) -> None:
        old, _ = self._running.get(name, (None, None))
        if old:
            if part and part.settings == old.settings:
                return
            await self._stop(name)
            if old.fault:
                self._hub.submit(Trouble(old.fault))
        if part and part.link and part.link != (old and old.link):
            self._hub.submit(Link(part.link[0], up=False, replaced=old is not None))
        if part:
            self._running[name] = part, asyncio.create_task(self._supervise(name, part), name=name)
            if part.output:
                self._hub.listen(name, part.output.publish)

    async def _stop(self, name: str) -> None:
        _, task = self._running.pop(name)
        self._hub.unlisten(name)
        task.cancel()
        await asyncio.wait([task], timeout=STOP_WITHIN_S)

    async def _supervise(self, name: str, part: Part) -> None:
        while True:
            try:
                await part.run()
                raise RuntimeError("it returned")
            except Exception:
                self._hub.crashed(name)
            await asyncio.sleep(RESTART_AFTER_S)
