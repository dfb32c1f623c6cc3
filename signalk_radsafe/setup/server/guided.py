"""The one search or test that is running. Every page follows it, by asking again and again.

There is only one, since one may ask for a radar to be switched on while another has someone near it.
"""

import asyncio
import contextlib
import logging
import secrets
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import TypeVar

from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.schema import Config
from signalk_radsafe.errors import UserError
from signalk_radsafe.intake.deltas import Json
from signalk_radsafe.setup.inputs import runs
from signalk_radsafe.setup.inputs.listener import Listener
from signalk_radsafe.setup.inputs.search import Found
from signalk_radsafe.setup.inputs.session import Session
from signalk_radsafe.setup.server.browser_guide import BrowserGuide, shown
from signalk_radsafe.setup.server.request import Request
from signalk_radsafe.storage.folder import peek, write_atomically
from signalk_radsafe.storage.unread_warning import WARNING_FILE, UnreadWarning

CUT_SHORT = "STOP. A test was cut short, so nothing is watching the radar for you. Get everyone clear of it."
Choice = TypeVar("Choice")


class Guided:
    def __init__(self, state_folder: Path) -> None:
        self._folder, self._file = state_folder, state_folder / WARNING_FILE
        self._guide = BrowserGuide(self._warn)
        self._task: asyncio.Task[runs.Outcome] | None = None
        self._changing = asyncio.Lock()
        self._run = self._title = ""
        self._is_closing = False
        self._place: KeyPath = ()
        """Where the input under test is in the file or, until one is picked, where its card is."""
        self.started = Request()
        """What started it."""
        self.session: Session | None = None
        self.tested: Config | None = None
        """The file as it was when its inputs were tested."""
        self.found: list[Found] = []
        """While the owner has yet to pick one."""
        self._picked = asyncio.Queue[tuple[Config, KeyPath]]()
        self._unread_by: dict[str, str] = {}
        """The screen that started a test keeps its warning, whoever else has read it."""
        try:
            self._warning = peek(self._file, UnreadWarning).text
        except (OSError, ValueError):
            self._warning = CUT_SHORT

    @property
    def is_running(self) -> bool:
        return self._task is not None and not self._task.done()

    async def start(
        self, request: Request, title: str, config: Config, work: Callable[[Session], Awaitable[None]]
    ) -> bool:
        """False if another screen's is running, and the owner has yet to say that it may be stopped."""
        async with self._changing:
            if not await self._make_way(request):
                return False
            self.started, self._title, self._run = request, title, secrets.token_hex(8)
            self._guide, self.tested, self._place = BrowserGuide(self._warn), config, request.place
            self.session = Session(
                Listener(config, self._folder, to_every_broker=True), self._guide, self._folder
            )
            self._task = asyncio.create_task(runs.run(self.session, title, work))
            self._task.add_done_callback(self._ended)
            self._store()
            return True

    async def stop(self, request: Request) -> bool:
        async with self._changing:
            return request.run != self._run or await self._make_way(request)

    async def close(self) -> None:
        """The server is stopping. The warning that a test was cut short stays for the next start."""
        self._is_closing = True
        await self._cancel()

    async def pick(self, found: list[Found]) -> tuple[Config, KeyPath]:
        self.found, self._picked = found, asyncio.Queue()
        self._guide.told = []
        try:
            return await self._picked.get()
        finally:
            self.found = []

    def note_the_pick(self, config: Config, place: KeyPath) -> None:
        self.found, self.tested, self._place = [], config, place
        self._picked.put_nowait((config, place))

    def chosen(self, offered: list[Choice], request: Request) -> Choice:
        """Only from the run that the page was showing, since another page may have started the next."""
        if request.run != self._run or not 0 <= request.number < len(offered):
            raise UserError("That was too long ago.", "Do the test again.")
        return offered[request.number]

    def answer(self, request: Request) -> None:
        if request.run == self._run:
            self._guide.answer(request.number, request.choice, request.where)

    def note_it_was_read(self, request: Request) -> None:
        if request.text == self._unread_by.get(request.screen):
            del self._unread_by[request.screen]
        if request.text == self._warning:
            self._warning = ""
            self._store()

    def state(self, screen: str) -> Json:
        task = self._task
        outcome = (
            task.result() if task and task.done() and not (task.cancelled() or task.exception()) else None
        )
        return {
            "run": self._run,
            "title": self._title,
            "kind": self.started.kind,
            "place": self._place,
            "running": self.is_running,
            "is_ours": screen == self.started.screen,
            "warning": self._warning or self._unread_by.get(screen, ""),
            "findings": [shown(each) for each in (self.session.findings if self.session else ())],
            "told": self._guide.told if self.is_running else [],
            "question": self._guide.question,
            "found": [{"title": each.title, "detail": each.detail} for each in self.found],
            "outcome": outcome and outcome._asdict(),
        }

    async def _make_way(self, request: Request) -> bool:
        if self.is_running and request.screen != self.started.screen:
            if not request.interrupt:
                return False
            self._warn(CUT_SHORT)  # Whoever was doing it may be at the radar.
        await self._cancel()
        return True

    async def _cancel(self) -> None:
        if task := self._task:
            task.cancel()
            await asyncio.wait([task])

    def _ended(self, task: asyncio.Task[runs.Outcome]) -> None:
        if error := None if task.cancelled() else task.exception():
            logging.getLogger(__name__).error("A test ended in an error.", exc_info=error)
            self._warn(CUT_SHORT)
        if not self._is_closing:
            self._store()

    def _warn(self, text: str) -> None:
        self._warning = self._unread_by[self.started.screen] = text
        self._store()

    def _store(self) -> None:
        """While a test runs, the file says what would be true if this process ended."""
        with contextlib.suppress(OSError):  # A page that stays open keeps the warning too.
            text = self._warning or CUT_SHORT * self.is_running
            write_atomically(self._file, UnreadWarning(text=text).model_dump_json())
