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
