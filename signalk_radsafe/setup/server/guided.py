"""A commissioning or a search for an input, which a page follows by asking again and again."""

import asyncio
import secrets
from collections.abc import Callable, Coroutine
from typing import Any, Generic, TypeVar

from signalk_radsafe.errors import UserError
from signalk_radsafe.intake.deltas import Json
from signalk_radsafe.setup.server.browser_guide import BrowserGuide

Outcome = TypeVar("Outcome")
Choice = TypeVar("Choice")


class Guided(Generic[Outcome]):
    def __init__(self) -> None:
        self.guide = BrowserGuide()
        self._task: asyncio.Task[Outcome] | None = None
        self._run = ""

    @property
    def outcome(self) -> Outcome | None:
        task = self._task
        return task.result() if task and task.done() and not task.cancelled() else None

    def start(self, run: Callable[[BrowserGuide], Coroutine[Any, Any, Outcome]]) -> None:
        self.guide = BrowserGuide()
        self._run = secrets.token_hex(8)
        self._task = asyncio.create_task(run(self.guide))

    async def stop(self) -> None:
        if task := self._task:
            task.cancel()
            await asyncio.wait([task])
        self.guide.told = []

    def chosen(self, offered: list[Choice], request: Json) -> Choice:
        """Only from the run that the page was showing, since another page may have started the next."""
        index = request.get("index")
        if request.get("run") != self._run or not (isinstance(index, int) and 0 <= index < len(offered)):
            raise UserError("That was too long ago.", "Do the test again.")
        return offered[index]

    def step(self, request: Json) -> Json:
        """Takes any answer, and gives how things stand."""
        self.guide.answer(request.get("number"), request.get("choice"), str(request.get("typed") or ""))
        running = self._task is not None and not self._task.done()
        return {
            "run": self._run,
            "running": running,
            "results": self.guide.results,
            "told": [each for each in self.guide.told if running or each.get("urgent")],
            "question": self.guide.question,
        }
