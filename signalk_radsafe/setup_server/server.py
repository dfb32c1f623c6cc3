"""Answers the set-up pages, on a socket that only the plugin can open. It ends when nobody is using it."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from datetime import date
from pathlib import Path

from aiohttp import web

from signalk_radsafe.commission import outcome
from signalk_radsafe.config.load import load
from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.errors import UserError
from signalk_radsafe.intake.deltas import Json
from signalk_radsafe.intake.presence import PRESENCE_FILE, Presence
from signalk_radsafe.runtime.state import Stored, peek
from signalk_radsafe.runtime.tasks import until
from signalk_radsafe.setup import alarm_test
from signalk_radsafe.setup.doctor import examine
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.outputs import what_would_ring
from signalk_radsafe.setup.prefill import known
from signalk_radsafe.setup_server import editor
from signalk_radsafe.setup_server.browser_guide import BrowserGuide
from signalk_radsafe.setup_server.form import fill_in
from signalk_radsafe.signalk.access import as_the_service
from signalk_radsafe.survey.report import report
from signalk_radsafe.web.access import WEB_FILE, WebState
from signalk_radsafe.web.client import run_the_test_alarm

IDLE_S = 600
DOCTOR_LISTENS_S = 5
MOST_REQUEST_BYTES = 1024 * 1024


class SetupServer:
    def __init__(self, file: Path, state_folder: Path, server: SignalK) -> None:
        self._file = file
        self._state_folder = state_folder
        self._server = server
        self._used_at = time.monotonic()
        self._tested: alarm_test.Outputs | None = None
        self._guide = BrowserGuide()
        self._commissioning: asyncio.Task[outcome.Outcome] | None = None
        self._jobs: dict[str, Callable[[Json], Awaitable[Json]]] = {
            "open": self._open,
            "form": self._form,
            "check": self._check,
            "save": self._save,
            "doctor": self._doctor,
            "test-alarm": self._test_alarm,
            "test-alarm-answers": self._test_alarm_answers,
            "sound": self._sound,
            "report": self._report,
            "pin": self._pin,
            "commission": self._commission,
        }

    async def serve(self, socket: Path) -> None:
        app = web.Application(client_max_size=MOST_REQUEST_BYTES)
        app.add_routes([web.post("/{job}", self._handle)])
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.2)
        await runner.setup()
        try:
            await web.UnixSite(runner, socket).start()
            print("ready", flush=True)
            await until(lambda: time.monotonic() - self._used_at > IDLE_S, 5)
        finally:
            await self._stop_commissioning()
            await runner.cleanup()

    async def _handle(self, request: web.Request) -> web.Response:
        self._used_at = time.monotonic()
        job, body = self._jobs.get(request.match_info["job"]), await request.json()
        if job is None or not isinstance(body, dict):
            return web.json_response({"error": "There is no such request."}, status=404)
        try:
            return web.json_response(await job(body))
        except UserError as error:
            return web.json_response({"error": str(error)}, status=409)

    async def _open(self, _: Json) -> Json:
        return editor.read(self._file)

    async def _form(self, body: Json) -> Json:
        found = body.get("known")
        if not isinstance(found, dict):
            # With the admin's own token, since the monitor has none before its first start.
            rest = as_the_service(self._server, self._state_folder)
            rest.token = body.get("token") or rest.token
            found = await known(rest)
        form, text = fill_in(dict(body.get("answers") or {}), self._server, found)
        return (
            form
            | {"known": found}
            | (editor.check(self._file, text) if text else {"problems": [], "preview": None})
        )

    async def _check(self, body: Json) -> Json:
        return editor.check(self._file, str(body.get("text")))

    async def _save(self, body: Json) -> Json:
        occupied = self._peek(PRESENCE_FILE, Presence).zones
        return editor.save(self._file, str(body.get("text")), str(body.get("revision")), occupied)

    async def _pin(self, _: Json) -> Json:
        if not (pin := self._peek(WEB_FILE, WebState).pin):
            raise UserError("There is no PIN yet.", "Describe the boat and save, so that the monitor starts.")
        return {"pin": pin}

    def _peek(self, name: str, kind: type[Stored]) -> Stored:
        try:
            return peek(self._state_folder / name, kind)
        except (OSError, ValueError):  # The monitor reports that.
            return kind()

    async def _doctor(self, _: Json) -> Json:
        return _results(await examine(load(self._file), self._state_folder, DOCTOR_LISTENS_S))

    async def _test_alarm(self, _: Json) -> Json:
        self._tested = None
        self._tested = await asyncio.to_thread(run_the_test_alarm, load(self._file).web.local_url)
        return _results(alarm_test.deliveries(self._tested)) | {
            "seen_on": alarm_test.SEEN_ON,
            "heard_on": alarm_test.HEARD_ON,
        }

    async def _test_alarm_answers(self, body: Json) -> Json:
        if self._tested is None:
            raise UserError("That test was too long ago.", "Send another test alarm.")
        seen, heard = (each if isinstance(each := body.get(key), list) else [] for key in ("seen", "heard"))
        return _results(alarm_test.judge(self._tested, seen, heard))

    async def _sound(self, body: Json) -> Json:
        config = load(self._file)
        rest = as_the_service(config.signalk, self._state_folder)
        if config.signalk.url == self._server.url:
            rest.token = body.get("token") or rest.token
        try:
            return (await what_would_ring(config, rest))._asdict()
        finally:
            await rest.close()

    async def _report(self, _: Json) -> Json:
        return {"html": report(load(self._file), date.today())}

    async def _commission(self, body: Json) -> Json:
        if body.get("do") in ("start", "stop"):
            await self._stop_commissioning()
        if body.get("do") == "start":
            self._guide = BrowserGuide()
            self._commissioning = asyncio.create_task(
                outcome.run(load(self._file), self._state_folder, self._guide)
            )
        self._guide.answer(body.get("number"), body.get("choice"), str(body.get("typed") or ""))
        task = self._commissioning
        return {
            "running": task is not None and not task.done(),
            "said": self._guide.said,
            "question": self._guide.question,
            "outcome": task.result()._asdict() if task and task.done() and not task.cancelled() else None,
        }

    async def _stop_commissioning(self) -> None:
        if task := self._commissioning:
            task.cancel()
            await asyncio.wait([task])


def _results(findings: list[Finding]) -> Json:
    return {"results": [each._asdict() for each in findings]}
