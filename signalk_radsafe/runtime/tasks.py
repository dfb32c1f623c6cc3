"""Small helpers for asyncio."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any


async def first_of(*jobs: Coroutine[Any, Any, Any]) -> None:
    """Runs until one job returns or raises, and ends the others."""
    tasks = [asyncio.create_task(job) for job in jobs]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
    for task in done:
        task.result()


async def until(holds: Callable[[], object], every_s: float = 0.25) -> None:
    while not holds():  # noqa: ASYNC110
        await asyncio.sleep(every_s)


class Wakeup:
    """Tells a task that there is work for it, and lets others wait until it has come back for more."""

    def __init__(self) -> None:
        self._work = asyncio.Event()
        self._idle = asyncio.Event()

    def set(self) -> None:
        self._work.set()
        self._idle.clear()

    async def wait(self, at_most_s: float) -> None:
        if not self._work.is_set():
            self._idle.set()
            timer = asyncio.get_running_loop().call_later(at_most_s, self._work.set)
            try:
                await self._work.wait()
            finally:
                timer.cancel()
        self._work.clear()

    async def handled(self) -> None:
        await self._idle.wait()
