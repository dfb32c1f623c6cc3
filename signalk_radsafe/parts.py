"""The service's tasks: kept running, and replaced when their settings change."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Protocol, Self

from signalk_radsafe.hub import Hub
from signalk_radsafe.monitor.annunciator import Notification
from signalk_radsafe.monitor.events import Trouble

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
        outdated = {
            name: part
            for name, (part, _) in self._running.items()
            if name not in wanted or wanted[name].settings != part.settings
        }
        await self._stop(list(outdated))
        for part in outdated.values():
            if part.fault:
                self._hub.submit(Trouble(part.fault))
        for name, part in wanted.items():
            if name not in self._running:
                self._running[name] = part, asyncio.create_task(self._supervise(name, part), name=name)
                if part.output:
                    self._hub.listen(name, part.output.publish)

    async def stop(self) -> None:
        await self._stop(list(self._running))

    async def _stop(self, names: list[str]) -> None:
        tasks = [self._running.pop(name)[1] for name in names]
        for name, task in zip(names, tasks, strict=True):
            self._hub.unlisten(name)
            task.cancel()
        if tasks:
            await asyncio.wait(tasks, timeout=STOP_WITHIN_S)

    async def _supervise(self, name: str, part: Part) -> None:
        while True:
            try:
                await part.run()
                raise RuntimeError("it returned")
            except Exception:
                self._hub.crashed(name)
            await asyncio.sleep(RESTART_AFTER_S)
