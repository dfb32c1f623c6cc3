"""Answers the set-up pages, on a socket that only the plugin can open. It ends when nobody is using it."""

import asyncio
import contextlib
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any, get_args

from aiohttp import web

from signalk_radsafe.config.document import read_text
from signalk_radsafe.config.load import load
from signalk_radsafe.config.problems import ConfigError
from signalk_radsafe.config.schema import Config, SignalK
from signalk_radsafe.errors import UserError
from signalk_radsafe.intake.deltas import Json
from signalk_radsafe.runtime.tasks import first_of, until
from signalk_radsafe.setup.doctor import alarm_test
from signalk_radsafe.setup.doctor.links import examine
from signalk_radsafe.setup.doctor.outputs import RINGING_PLUGINS, OnTheServer, on_the_server, what_would_ring
from signalk_radsafe.setup.editing.file import earlier_text, earlier_versions, revision, save
from signalk_radsafe.setup.editing.in_place import read
from signalk_radsafe.setup.editing.mends import apply
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.first_file.prefill import known
from signalk_radsafe.setup.first_file.radars_heard import RadarsHeard
from signalk_radsafe.setup.inputs import outcome
from signalk_radsafe.setup.inputs.candidates import Kind
from signalk_radsafe.setup.inputs.discovery import Found, discover
from signalk_radsafe.setup.server.cards import (
    add_problems,
    add_radars_heard,
    cards,
    leave_out_the_turning_question,
)
from signalk_radsafe.setup.server.changes import changed, with_input
from signalk_radsafe.setup.server.first_questions import fill_in
from signalk_radsafe.setup.server.guided import Guided
from signalk_radsafe.setup.server.preview import check, help_for_each_key
from signalk_radsafe.signalk.access import ACCESS_FILE, Credentials, as_the_service
from signalk_radsafe.signalk.bus import put
from signalk_radsafe.signalk.rest import Rest, enabled_plugins
from signalk_radsafe.storage.folder import Stored, peek
from signalk_radsafe.storage.presence import PRESENCE_FILE, Presence
from signalk_radsafe.survey.report import report
from signalk_radsafe.text import printable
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
        self._radars = RadarsHeard()
        self._api_ids: list[str] = []
        self._tested: tuple[alarm_test.Outputs, OnTheServer] | None = None
        self._commissioning = Guided[outcome.Outcome]()
        self._commissioned: Config | None = None
        self._search = Guided[list[Found]]()
        self._sought: tuple[Any, str] = None, ""
        """The place and the kind of the input that the search is for."""
        self._jobs: dict[str, Callable[[Json], Awaitable[Json]]] = {
            "open": self._open,
            "form": self._form,
            "heard": self._heard,
            "check": self._check,
            "change": self._change,
            "save": self._save,
            "restore": self._restore,
            "search": self._search_for_an_input,
            "use": self._use,
            "access": self._access,
            "sound": self._sound,
            "doctor": self._doctor,
            "test-alarm": self._test_alarm,
            "test-alarm-answers": self._test_alarm_answers,
            "report": self._report,
            "pin": self._pin,
            "commission": self._commission,
            "apply": self._apply,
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
            await self._stop_guiding()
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
        earlier = [
            {"number": number, "at": each.stat().st_mtime}
            for number, each in earlier_versions(self._file).items()
        ]
        opened = revision(self._file)  # First, so that a change in between is refused at the next save.
        text = read_text(self._file) if self._file.exists() else ""
        with contextlib.suppress(ConfigError):
            if (config := load(self._file)).uses_radar_api:
                found = await known(as_the_service(config.signalk, self._state_folder), config.mayara)
                self._api_ids = found.get("api_ids", [])
        return self._shown(text) | {"revision": opened, "earlier": earlier}

    def _shown(self, text: str) -> Json:
        """All that the forms and the editor show of a text."""
        checked = check(self._file, text)
        try:
            found = cards(read(text))
        except ConfigError:
            return checked | {"text": text, "cards": None, "help": []}
        if not (checked["preview"] and checked["preview"]["depends_on_turning"]):
            leave_out_the_turning_question(found)
        add_radars_heard(found, self._radars.so_far(), self._api_ids)
        return checked | {
            "text": text,
            "other_problems": add_problems(found, checked["problems"]),
            "cards": {key: list(map(asdict, section)) for key, section in found.items()},
            "help": help_for_each_key(text),
        }

    async def _form(self, body: Json) -> Json:
        found = body.get("known")
        if not isinstance(found, dict):
            # With the admin's own token, since the monitor has none before its first start.
            rest = as_the_service(self._server, self._state_folder)
            rest.token = body.get("token") or rest.token
            found = await known(rest)
        form, text = fill_in(dict(body.get("answers") or {}), self._server, found, self._radars.so_far())
        return (
            form | {"known": found} | (check(self._file, text) if text else {"problems": [], "preview": None})
        )

    async def _heard(self, _: Json) -> Json:
        """The page asks this often, and for the whole form only when it changes."""
        return {"heard": " ".join(each.with_its_id for each in self._radars.so_far())}

    async def _check(self, body: Json) -> Json:
        return self._shown(str(body.get("text")))

    async def _change(self, body: Json) -> Json:
        return self._shown(changed(self._file, str(body.get("text")), body))

    async def _save(self, body: Json) -> Json:
        occupied = self._peek(PRESENCE_FILE, Presence).zones
        save(self._file, str(body.get("text")), str(body.get("revision")), occupied)
        return await self._open(body)

    async def _restore(self, body: Json) -> Json:
        return await self._save(body | {"text": earlier_text(self._file, body.get("number"))})

    async def _search_for_an_input(self, body: Json) -> Json:
        if body.get("do") in ("start", "stop"):
            await self._stop_guiding()
        if body.get("do") == "start":
            config, kind = load(self._file, str(body.get("text"))), body.get("kind")
            if kind not in (*get_args(Kind), "tag"):
                raise UserError("There is no such kind of input.", "Open this page again.")
            self._sought = body.get("place"), kind
            name = printable(str(body.get("name")), 80) if len(config.radars) > 1 else "the radar"
            self._search.start(lambda guide: discover(config, self._state_folder, guide, kind, name))
        found = [{"title": each.title, "detail": each.detail} for each in self._search.outcome or ()]
        return self._search.step(body) | {"found": found}

    async def _use(self, body: Json) -> Json:
        text, place = with_input(
            str(body.get("text")), *self._sought, self._search.chosen(self._search.outcome or [], body)
        )
        return self._shown(text) | {"place": place}

    async def _access(self, _: Json) -> Json:
        """The id of the monitor's request, so that the admin approves that one and no other."""
        grant = self._peek(ACCESS_FILE, Credentials).servers.get(self._server.http_url)
        return {"client_id": grant and grant.href and grant.client_id}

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

    async def _test_alarm(self, body: Json) -> Json:
        self._tested, config = None, load(self._file)
        outputs = await asyncio.to_thread(run_the_test_alarm, config.web.local_url)
        async with self._rest(config, body) as rest:
            self._tested = outputs, await on_the_server(config, rest)
        return _results(alarm_test.deliveries(outputs)) | {
            "seen_on": alarm_test.on_offer(alarm_test.SEEN_ON, *self._tested),
            "heard_on": alarm_test.on_offer(alarm_test.HEARD_ON, *self._tested),
        }

    async def _test_alarm_answers(self, body: Json) -> Json:
        if self._tested is None:
            raise UserError("That test was too long ago.", "Send another test alarm.")
        seen, heard = (each if isinstance(each := body.get(key), list) else [] for key in ("seen", "heard"))
        return _results(alarm_test.judge(*self._tested, seen, heard))

    async def _sound(self, body: Json) -> Json:
        config = load(self._file)
        async with self._rest(config, body) as rest:
            plugins = await enabled_plugins(rest) or []
            return (await what_would_ring(config, rest))._asdict() | {
                "has_bus": bool((await put(rest, [])).kinds),
                "plugins": [each for each in RINGING_PLUGINS if each in plugins],
            }

    @contextlib.asynccontextmanager
    async def _rest(self, config: Config, body: Json) -> AsyncIterator[Rest]:
        rest = as_the_service(config.signalk, self._state_folder)
        if config.signalk.url == self._server.url:
            rest.token = body.get("token") or rest.token
        try:
            yield rest
        finally:
            await rest.close()

    async def _report(self, _: Json) -> Json:
        return {"html": report(load(self._file), date.today())}

    async def _commission(self, body: Json) -> Json:
        if body.get("do") in ("start", "stop"):
            await self._stop_guiding()
        if body.get("do") == "start":
            config = self._commissioned = load(self._file)
            self._commissioning.start(lambda guide: outcome.run(config, self._state_folder, guide))
        ended = self._commissioning.outcome
        summary = ended and {"failed": ended.failed, "summary": ended.summary}
        return self._commissioning.step(body) | {"outcome": summary}

    async def _apply(self, body: Json) -> Json:
        mend = self._commissioning.chosen(self._commissioning.guide.mends, body)
        apply(self._file, [mend], self._commissioned or load(self._file))
        return await self._open(body)

    async def _stop_guiding(self) -> None:
        """Both, since one may ask for a radar to be switched on while the other has someone near it."""
        await asyncio.gather(self._commissioning.stop(), self._search.stop())


def _results(findings: list[Finding]) -> Json:
    return {"results": [each._asdict() for each in findings]}
