"""A stand-in for a Signal K server: it passes each delta on to whoever has subscribed to its path."""

import contextlib
import json
from collections.abc import AsyncIterator, Callable
from fnmatch import fnmatchcase
from http import HTTPStatus
from typing import Any

from websockets.asyncio.server import ServerConnection, broadcast, serve
from websockets.exceptions import ConnectionClosed
from websockets.http11 import Request, Response

from signalk_radsafe.intake.deltas import Json, delta, entries
from signalk_radsafe.intake.paths import SELF


class StandInServer:
    def __init__(self, on_value: Callable[[str, Any], None]) -> None:
        self._on_value = on_value
        self._patterns: dict[ServerConnection, list[str]] = {}

    @contextlib.asynccontextmanager
    async def serving(self) -> AsyncIterator[str]:
        """Gives its address, on a free loopback port."""
        async with serve(self._converse, "127.0.0.1", 0, process_request=_only_the_stream) as server:
            yield f"ws://127.0.0.1:{next(iter(server.sockets)).getsockname()[1]}"

    def publish(self, message: Json) -> None:
        for path, value, update in filter(None, entries(message)):
            self._on_value(path, value)
            wanting = [
                client
                for client, patterns in self._patterns.items()
                if any(fnmatchcase(path, p) for p in patterns)
            ]
            broadcast(wanting, json.dumps(delta({path: value}, update["$source"])))

    async def _converse(self, client: ServerConnection) -> None:
        patterns = self._patterns[client] = []
        try:
            await client.send(json.dumps({"name": "radsafe-demo", "self": SELF}))
            async for text in client:
                message = json.loads(text)
                patterns += [row["path"] for row in message.get("subscribe", [])]
                self.publish(message)
        except ConnectionClosed:
            pass
        finally:
            del self._patterns[client]


def _only_the_stream(client: ServerConnection, request: Request) -> Response | None:
    return None if request.path.startswith("/signalk/v1/stream") else client.respond(HTTPStatus.NOT_FOUND, "")
