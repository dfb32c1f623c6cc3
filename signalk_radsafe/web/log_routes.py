"""The log in the browser: a page of it, all of it as CSV, and the statement. The reading is done in a thread."""

import asyncio
import contextlib
import io
import itertools
import sqlite3
import zoneinfo
from collections.abc import Awaitable, Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from datetime import tzinfo
from pathlib import Path
from typing import Any, TypeVar

from aiohttp import web

from signalk_radsafe.errors import UserError
from signalk_radsafe.history.entries import Entry, write_csv
from signalk_radsafe.history.period import Period
from signalk_radsafe.history.reader import reading
from signalk_radsafe.history.store import LOG_FILE
from signalk_radsafe.history.totals import omissions
from signalk_radsafe.runtime.commissioning_file import results_in
from signalk_radsafe.runtime.hub_api import HubApi
from signalk_radsafe.text import Units, capitalised
from signalk_radsafe.web.refusal import refusal

PAGE = 50
MOST_KINDS, MOST_PAGES = 32, 100_000
MOST_AT_ONCE = 4
ROWS_AT_ONCE = 200
LONGEST_WRITE_S, LONGEST_ANSWER_S = 1, 300
_TITLES = {"configuration": "Change to the boat's file", "commission": "Test of inputs"}

Result = TypeVar("Result")
_Handler = Callable[[web.Request, Period, "_Thread"], Awaitable[web.StreamResponse]]


class _Thread(ThreadPoolExecutor):
    """One for each request, since an SQLite connection stays in the thread that opened it."""

    async def run(self, work: Callable[[], Result]) -> Result:
        return await asyncio.wrap_future(self.submit(work))


class LogRoutes:
    def __init__(
        self,
        hub: HubApi,
        state_folder: Path,
        write: Callable[[], Awaitable[None]],
        identity: Callable[[], Awaitable[Mapping[str, str]]],
    ) -> None:
        self._hub, self._folder, self._write, self._identity = hub, state_folder, write, identity
        self._file = state_folder / LOG_FILE
        self._places = asyncio.Semaphore(MOST_AT_ONCE)

    def routes(self) -> list[web.RouteDef]:
        answers = {"": self._page, "/entries.csv": self._csv, "/statement": self._statement}
        return [web.get(f"/api/log{name}", self._guarded(each)) for name, each in answers.items()]

    def _guarded(self, answer: _Handler) -> Callable[[web.Request], Awaitable[web.StreamResponse]]:
        async def handle(request: web.Request) -> web.StreamResponse:
            if self._places.locked():
                return refusal(429, "Too many screens are reading the log. Try again in a moment.")
            thread, query = _Thread(1), request.query
            try:
                async with self._places, asyncio.timeout(LONGEST_ANSWER_S):
                    period = Period.of(query.get("since"), query.get("until"), _zone(query.get("zone", "")))
                    # What has just happened may not be on the disk yet.
                    await asyncio.wait([asyncio.ensure_future(self._write())], timeout=LONGEST_WRITE_S)
                    return await answer(request, period, thread)
            except UserError as error:
                return refusal(400, f"{error.cause} {error.fix}")
            except sqlite3.Error as error:
                return refusal(503, f"The log cannot be read: {error}. Check the computer's storage.")
            finally:
                thread.shutdown(wait=False)

        return handle

    async def _page(self, request: web.Request, period: Period, thread: _Thread) -> web.Response:
        kinds, units, page = _kinds(request), self._hub.config.units, _page_number(request)

        def read() -> dict[str, Any]:
            with reading(self._file) as log:
                found = list(
                    log.entries(
                        period, kinds, units=units, newest_first=True, skip=page * PAGE, most=PAGE + 1
                    )
                )
                return {
                    "entries": [_shown(each, period, units) for each in found[:PAGE]],
                    "has_older": len(found) > PAGE,
                    "omissions": omissions(log, period),
                    "zone": str(period.zone or f"{period.local(log.now):%Z}"),
                }

        return web.json_response(await thread.run(read))

    async def _csv(self, request: web.Request, period: Period, thread: _Thread) -> web.StreamResponse:
        kinds = _kinds(request)

        def parts() -> Iterator[bytes]:
            with reading(self._file) as log:
                entries = log.entries(period, kinds)
                for index in itertools.count():
                    text = io.StringIO()
                    write_csv(itertools.islice(entries, ROWS_AT_ONCE), text, header=index == 0)
                    # Without the mark at its start, Excel garbles names that are not English.
                    yield text.getvalue().encode("utf-8" if index else "utf-8-sig")

        response = web.StreamResponse(
            headers={
                "Content-Disposition": 'attachment; filename="radar-log.csv"',
                "Cache-Control": "no-store",
            }
        )
        response.content_type, response.charset = "text/csv", "utf-8"
        remaining: Any = parts()
        try:
            while part := await thread.run(remaining.__next__):
                await response.prepare(request)
                await response.write(part)
        except ConnectionError:
            pass
        finally:
            thread.submit(remaining.close)
        return response

    async def _statement(self, _: web.Request, period: Period, thread: _Thread) -> web.Response:
        config, identity = self._hub.config, await self._identity()

        def make() -> str:
            # These take memory that a monitor which is never asked for a statement need not spend.
            from signalk_radsafe.survey.report import report
            from signalk_radsafe.survey.statement import statement

            with reading(self._file) as log:
                today, stated = period.local(log.now).date(), statement(log, period, config, identity)
            return report(config, today, results_in(self._folder).standings(config), statement=stated)

        policy = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
        return web.Response(text=await thread.run(make), content_type="text/html", headers=policy)


def _shown(entry: Entry, period: Period, units: Units) -> dict[str, str]:
    when = period.words(entry.start.timestamp()) + (entry.lasted and f", for {entry.lasted}")
    return {
        "kind": entry.kind,
        "heading": f"{_TITLES.get(entry.kind) or capitalised(entry.kind)}: {when}",
        "summary": entry.summary,
        "details": entry.details(units),
    }


def _zone(name: str) -> tzinfo | None:
    """The browser's. An old one has no name for it, and gets this computer's."""
    with contextlib.suppress(zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        return zoneinfo.ZoneInfo(name)
    return None


def _kinds(request: web.Request) -> list[str]:
    kinds = [each for each in request.query.get("kinds", "").split(",") if each]
    if len(kinds) > MOST_KINDS:
        raise UserError("That is too many kinds.", f"Name up to {MOST_KINDS}.")
    return kinds


def _page_number(request: web.Request) -> int:
    with contextlib.suppress(ValueError):
        if 0 <= (page := int(request.query.get("page", "0"))) <= MOST_PAGES:
            return page
    raise UserError("There is no such page of the log.", f"Give a number from 0 to {MOST_PAGES}.")
