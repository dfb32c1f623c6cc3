"""Answers the set-up pages, on a socket that only the plugin can open. It ends when nobody is using it."""

import asyncio
import contextlib
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from aiohttp import web
from pydantic import ValidationError

from signalk_radsafe.config.inputs import input_name, inputs
from signalk_radsafe.config.load import load
from signalk_radsafe.config.problems import ConfigError
from signalk_radsafe.config.schema import Config, SignalK
from signalk_radsafe.errors import UserError
from signalk_radsafe.intake.deltas import Json
from signalk_radsafe.runtime.commissioning_file import results_in
from signalk_radsafe.runtime.tasks import first_of, until
from signalk_radsafe.setup.doctor import alarm_test
from signalk_radsafe.setup.doctor.links import examine
from signalk_radsafe.setup.doctor.outputs import RINGING_PLUGINS, OnTheServer, on_the_server, what_would_ring
from signalk_radsafe.setup.editing.file import revision
from signalk_radsafe.setup.editing.mends import applied
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.first_file.prefill import known
from signalk_radsafe.setup.first_file.radars_heard import RadarsHeard
from signalk_radsafe.setup.inputs import runs
from signalk_radsafe.setup.server.browser_guide import shown
from signalk_radsafe.setup.server.changes import changed, with_input
from signalk_radsafe.setup.server.drafts import Drafts
from signalk_radsafe.setup.server.first_questions import fill_in
from signalk_radsafe.setup.server.guided import Guided
from signalk_radsafe.setup.server.request import MOST_REQUEST_BYTES, Request
from signalk_radsafe.signalk.access import ACCESS_FILE, Credentials, as_the_service
from signalk_radsafe.signalk.bus import put
from signalk_radsafe.signalk.rest import Rest, enabled_plugins
from signalk_radsafe.storage.folder import peek_or_default
from signalk_radsafe.survey.report import report
from signalk_radsafe.web.access import WEB_FILE, WebState
from signalk_radsafe.web.client import run_the_test_alarm
from signalk_radsafe.web.refusal import refusal

IDLE_S = 600
DOCTOR_LISTENS_S = 5
_SOUGHT = {"motion": "motion sensor"}


class SetupServer:
    def __init__(self, file: Path, state_folder: Path, server: SignalK) -> None:
        self._file = file
        self._state_folder = state_folder
        self._server = server
        self._used_at = time.monotonic()
        self._radars = RadarsHeard()
        self._known: dict[str, Any] | None = None
        """What the server knows of the boat."""
        self._tested: tuple[alarm_test.Outputs, OnTheServer] | None = None
        self._guided = Guided(state_folder)
        self._drafts = drafts = Drafts(file, state_folder, self._radars)
        self.jobs: dict[str, Callable[[Request], Awaitable[Json]]] = {
            "form": self._form,
            "heard": self._heard,
            "open": drafts.open,
            "check": partial(drafts.change, lambda text, _: text),
            "change": partial(drafts.change, lambda text, request: changed(file, text, request.change)),
            "save": drafts.save,
            "earlier": drafts.earlier,
            "restore": drafts.restore,
            "follow": self._follow,
            "start": self._start,
            "answer": self._answer,
            "use": partial(drafts.change, self._use),
            "mend": partial(drafts.change, self._mend),
            "stop": self._stop,
            "read": self._read,
            "access": self._access,
            "sound": self._sound,
            "doctor": self._doctor,
            "test-alarm": self._test_alarm,
            "test-alarm-answers": self._test_alarm_answers,
            "report": self._report,
            "pin": self._pin,
        }

    async def serve(self, socket: Path) -> None:
        app = web.Application(client_max_size=MOST_REQUEST_BYTES)
        app.add_routes([web.post("/{job}", self._handle)])
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.2)
        await runner.setup()
        try:
            await web.UnixSite(runner, socket).start()
            print("ready", flush=True)
            await first_of(until(lambda: time.monotonic() - self._used_at > IDLE_S, 5), self._radars.listen())
        finally:
            await self._guided.close()
            await runner.cleanup()

    async def _handle(self, request: web.Request) -> web.Response:
        self._used_at = time.monotonic()
        if (job := self.jobs.get(request.match_info["job"])) is None:
            return refusal(404, "There is no such request.")
        try:
            body = Request.model_validate_json(await request.read())
        except ValidationError:
            return refusal(400, "That request could not be read. Open this page again.")
        try:
            return web.json_response(await job(body))
        except ConfigError:
            return refusal(409, "Something has a mistake in it. Mend what is marked, and try again.")
        except UserError as error:
            return refusal(409, f"{error.cause} {error.fix}".strip())

    async def _form(self, request: Request) -> Json:
        if self._known is None or request.is_first:
            # With the admin's own token, since the monitor has none before its first start.
            rest = as_the_service(self._server, self._state_folder)
            rest.token = request.token or rest.token
            self._known = await known(rest)
        form, text = fill_in(request.answers, self._server, self._known, self._radars.so_far())
        return form | {"known": self._known} | self._drafts.first_look(text)

    async def _heard(self, _: Request) -> Json:
        """The page asks this often, and for the whole form only when it changes."""
        return {"heard": " ".join(each.with_its_id for each in self._radars.so_far())}

    async def _follow(self, request: Request) -> Json:
        """Every page asks this often. By the revision it learns of a change that it did not make."""
        return self._guided.state(request.screen) | {"revision": revision(self._file)}

    async def _start(self, request: Request) -> Json:
        config, kind, place = load(self._file, request.text), request.kind, request.place
        work: Callable[..., Awaitable[None]]
        if kind == "commission":
            title, work = "Commissioning", runs.commission
        elif kind == "test" and place in inputs(config):
            title, work = f"The test of {input_name(config, place)}", partial(runs.test_an_input, place)
        elif kind == "test":
            raise UserError("That is no longer in the file.", "Open this page again.")
        else:
            is_named = kind == "breaker" and place[1:] and place[1] in config.radars
            name = config.name_of("radars", str(place[1])) if is_named else "the radar"
            title = f"Adding a {_SOUGHT.get(kind, kind)}"
            work = partial(runs.add_an_input, kind, name, self._guided.pick)
        has_started = await self._guided.start(request, title, config, work)
        return await self._follow(request) | {"must_ask": not has_started}

    async def _answer(self, request: Request) -> Json:
        self._guided.answer(request)
        return await self._follow(request)

    def _use(self, text: str, request: Request) -> str:
        guided = self._guided
        text, place = with_input(
            text, guided.started.place, guided.started.kind, guided.chosen(guided.found, request)
        )
        guided.note_the_pick(load(self._file, text), place)
        return text

    def _mend(self, text: str, request: Request) -> str:
        session = self._guided.session
        finding = self._guided.chosen(session.findings if session else [], request)
        return applied(self._file, text, finding.mend, self._guided.tested or load(self._file, text))

    async def _stop(self, request: Request) -> Json:
        has_stopped = await self._guided.stop(request)
        return await self._follow(request) | {"must_ask": not has_stopped}

    async def _read(self, request: Request) -> Json:
        self._guided.note_it_was_read(request)
        return await self._follow(request)

    async def _access(self, _: Request) -> Json:
        """The id of the monitor's request, so that the admin approves that one and no other."""
        grant = peek_or_default(self._state_folder / ACCESS_FILE, Credentials).servers.get(
            self._server.http_url
        )
        return {"client_id": grant and grant.href and grant.client_id}

    async def _pin(self, _: Request) -> Json:
        if not (pin := peek_or_default(self._state_folder / WEB_FILE, WebState).pin):
            raise UserError("There is no PIN yet.", "Describe the boat and save, so that the monitor starts.")
        return {"pin": pin}

    async def _doctor(self, _: Request) -> Json:
        return _results(await examine(load(self._file), self._state_folder, DOCTOR_LISTENS_S))

    async def _test_alarm(self, request: Request) -> Json:
        self._tested, config = None, load(self._file)
        try:
            outputs = await asyncio.to_thread(run_the_test_alarm, config.web.local_url)
        except UserError as error:
            raise UserError(
                error.cause, "See at the top of this page that it is monitoring, and try again."
            ) from None
        async with self._rest(config, request) as rest:
            self._tested = outputs, await on_the_server(config, rest)
        return _results(alarm_test.deliveries(outputs)) | {
            "seen_on": alarm_test.on_offer(alarm_test.SEEN_ON, *self._tested),
            "heard_on": alarm_test.on_offer(alarm_test.HEARD_ON, *self._tested),
        }

    async def _test_alarm_answers(self, request: Request) -> Json:
        if self._tested is None:
            raise UserError("That test was too long ago.", "Send another test alarm.")
        return _results(alarm_test.judge(*self._tested, request.seen, request.heard))

    async def _sound(self, request: Request) -> Json:
        config = load(self._file)
        async with self._rest(config, request) as rest:
            plugins = await enabled_plugins(rest) or []
            return shown(await what_would_ring(config, rest)) | {
                "has_bus": bool((await put(rest, [])).kinds),
                "plugins": [each for each in RINGING_PLUGINS if each in plugins],
            }

    @contextlib.asynccontextmanager
    async def _rest(self, config: Config, request: Request) -> AsyncIterator[Rest]:
        rest = as_the_service(config.signalk, self._state_folder)
        if config.signalk.url == self._server.url:
            rest.token = request.token or rest.token
        try:
            yield rest
        finally:
            await rest.close()

    async def _report(self, _: Request) -> Json:
        config = load(self._file)
        return {"html": report(config, date.today(), results_in(self._state_folder).standings(config))}


def _results(findings: list[Finding]) -> Json:
    return {"results": [shown(each) for each in findings]}
