"""Serves the page, its status and its buttons."""

import asyncio
import json
import logging
import math
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from aiohttp import web

from signalk_radsafe.config.outputs import Web
from signalk_radsafe.failures import detail, in_plain_words
from signalk_radsafe.intake import payload
from signalk_radsafe.monitor.alarms.wordings import TEST_KEY
from signalk_radsafe.monitor.events import Trouble
from signalk_radsafe.runtime.buttons import Action, actions
from signalk_radsafe.runtime.hub_api import HubApi
from signalk_radsafe.web.access import Gate, is_our_host
from signalk_radsafe.web.refusal import refusal
from signalk_radsafe.web.tiles import GARMIN_FILE, garmin_description
from signalk_radsafe.web.view import view

log = logging.getLogger(__name__)

RETRY_S = 5
MOST_REQUEST_BYTES = 16 * 1024
VIEW_KEPT_S = 0.1
"""However many ask, the drawing is made no more often than this."""
COOKIE = "radsafe_device"
COOKIE_S = 10 * 365 * 86400

_SCRIPTS = (
    "page",
    "settle",
    "dialogs",
    "controls",
    "own-jobs",
    "job",
    "speaker",
    "sound",
    "awake",
    "log",
    "demo",
)
_STATIC = {
    "": ("index.html", "text/html"),
    **{f"{name}.js": (f"{name}.js", "text/javascript") for name in _SCRIPTS},
    "page.css": ("page.css", "text/css"),
    "icon.png": ("icon.png", "image/png"),
}


@dataclass
class Additions:
    """What other parts add to the page."""

    shown: dict[str, Callable[[], Any]]
    actions: dict[str, Action] = field(default_factory=dict)
    private_routes: list[web.RouteDef] = field(default_factory=list)
    """Reading these needs the PIN."""
    socket: Path | None = None
    """Where the plugin reads the status, whatever becomes of the port."""


class WebServer:
    def __init__(
        self,
        hub: HubApi,
        config: Web,
        gate: Gate,
        additions: Additions,
        drill: Callable[[], Awaitable[object]],
    ) -> None:
        self._hub = hub
        self._config = config
        self._gate = gate
        self._actions = actions(hub) | additions.actions
        self._shown = additions.shown
        self._private_routes = additions.private_routes
        self._socket = additions.socket
        self._drill = drill
        self._view: tuple[float, bytes] = -math.inf, b""
        self._drilling = asyncio.Lock()

    async def run(self) -> None:
        app = web.Application(middlewares=[self._guard], client_max_size=MOST_REQUEST_BYTES)
        app.add_routes(
            [
                web.get("/api/status", self._status),
                web.post("/api/pin", self._pin),
                web.post("/api/test-alarm", self._test_alarm),
                web.post("/api/{action}", self._act),
                *self._private_routes,
                web.get(GARMIN_FILE, self._garmin),
                web.get("/{name:[^/]*}", self._static),
            ]
        )
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.2)
        await runner.setup()
        try:
            if self._socket:
                await web.UnixSite(runner, self._socket).start()
            while not await self._listen(runner):  # noqa: ASYNC110
                await asyncio.sleep(RETRY_S)
            await asyncio.Event().wait()
        finally:
            await runner.cleanup()

    async def _listen(self, runner: web.AppRunner) -> bool:
        site = web.TCPSite(runner, *self._config.address)
        try:
            await site.start()
        except OSError as error:
            await site.stop()
            fix = f"Change web.listen, or stop what is using {self._config.listen}: {in_plain_words(error)}."
            self._hub.submit(
                Trouble("web", "Check the helm page: it cannot be served", fix, detail=detail(error))
            )
            return False
        log.info("The helm page is at %s", self._config.local_url)
        self._hub.submit(Trouble("web"))
        return True

    @web.middleware
    async def _guard(
        self, request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        host = _host(request.host)
        ours = is_our_host(host, self._config.hosts)
        is_private = any(request.path == each.path for each in self._private_routes)
        if request.method != "POST" and (not is_private or _is_from_the_plugin(request)):
            response = await handler(request)
        elif not ours:
            response = refusal(403, "Open this page by its IP address, or add its name to web.hosts.")
        elif request.method == "POST" and not _is_from_our_page(request):
            response = refusal(403, "Only the helm page itself can do this.")
        elif request.path != "/api/pin" and not (
            _is_local(request) or self._gate.knows(request.cookies.get(COOKIE, ""))
        ):
            response = refusal(401, "Enter the PIN.")
        else:
            response = await handler(request)
        # Another app on this machine, such as KIP, may frame the page; another site may not.
        framers = f" {host}:*" if ours and ":" not in host else ""
        sources = response.headers.get("Content-Security-Policy", "default-src 'self'")
        response.headers["Content-Security-Policy"] = f"{sources}; frame-ancestors 'self'{framers}"
        response.headers.update({"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"})
        return response

    async def _static(self, request: web.Request) -> web.Response:
        if (found := _STATIC.get(request.match_info["name"])) is None:
            return refusal(404, "There is no such page.")
        name, kind = found
        content = await asyncio.to_thread((files(__package__) / "static" / name).read_bytes)
        return web.Response(
            body=content, content_type=kind, charset="utf-8" if kind.startswith("text") else None
        )

    async def _status(self, request: web.Request) -> web.Response:
        if self._hub.now() - self._view[0] >= VIEW_KEPT_S:
            shown = view(self._hub.config, self._hub.status(), self._hub.run_id) | {
                key: extra() for key, extra in self._shown.items()
            }
            self._view = self._hub.now(), json.dumps(shown).encode()
        if "unseen" not in request.query and f'"{TEST_KEY}"'.encode() in self._view[1]:
            self._hub.confirm("page", TEST_KEY, "an open page fetched it")
        return web.Response(body=self._view[1], content_type="application/json")

    async def _garmin(self, request: web.Request) -> web.Response:
        return web.json_response(garmin_description(self._gate.tile_id))

    async def _pin(self, request: web.Request) -> web.Response:
        pin = str((await _body(request)).get("pin"))
        if wait_s := self._gate.wait_s(self._hub.now()):
            return refusal(429, f"Too many wrong guesses. Try again in {wait_s} s.")
        if (token := self._gate.guess(self._hub.now(), pin)) is None:
            return refusal(401, "Wrong PIN.")
        response = web.json_response({})
        response.set_cookie(COOKIE, token, max_age=COOKIE_S, path="/api", httponly=True, samesite="Strict")
        return response

    async def _act(self, request: web.Request) -> web.Response:
        if (action := self._actions.get(request.match_info["action"])) is None:
            return refusal(404, "There is no such action.")
        refused = action(await _body(request))
        self._view = -math.inf, b""
        return refusal(409, refused) if refused else web.json_response({})

    async def _test_alarm(self, request: web.Request) -> web.Response:
        if self._drilling.locked():
            return refusal(409, "A test is already running.")
        async with self._drilling:
            return web.json_response(await self._drill())


def _host(header: str) -> str:
    try:
        return urlsplit(f"//{header}").hostname or ""
    except ValueError:
        return ""


def _is_from_our_page(request: web.Request) -> bool:
    """A browser lets another site's page send JSON only if we agree, which we never do."""
    origin = request.headers.get("Origin")
    return request.content_type == "application/json" and (
        origin is None or origin.partition("://")[2] == request.host
    )


def _is_local(request: web.Request) -> bool:
    """From this very machine, and not on behalf of another through a proxy."""
    proxied = any(
        header in request.headers for header in ("Forwarded", "X-Forwarded-For", "X-Real-IP", "Via")
    )
    own = request.transport.get_extra_info("sockname") if request.transport else None
    return not proxied and isinstance(own, tuple) and request.remote == own[0]


def _is_from_the_plugin(request: web.Request) -> bool:
    """On the socket that only the plugin can open. It has checked the server's login."""
    return request.transport is not None and isinstance(request.transport.get_extra_info("sockname"), str)


async def _body(request: web.Request) -> dict[str, Any]:
    try:
        body = payload.parse((await request.read()).decode())
    except ValueError:
        body = None
    if not isinstance(body, dict):
        raise web.HTTPBadRequest(text="Send a JSON object.")
    return body
