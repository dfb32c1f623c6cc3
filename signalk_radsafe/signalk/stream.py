"""One WebSocket to the server."""

import asyncio
import json
import ssl
from collections.abc import Callable
from typing import Any

from websockets.asyncio.client import ClientConnection, connect
from websockets.asyncio.server import broadcast
from websockets.exceptions import InvalidStatus, InvalidURI, WebSocketException
from websockets.frames import DATA_OPCODES, Frame
from websockets.protocol import Event

from signalk_radsafe.intake.deltas import Json
from signalk_radsafe.runtime.tasks import first_of
from signalk_radsafe.signalk.rest import Rest

DEAD_AFTER_S = 6
REPLAY_DRAIN_S = 0.05
LARGEST_FRAME = 16 * 1024 * 1024
"""Above what the server lets through. A frame past this ends the connection; a lesser one is only dropped."""

LINK_ERRORS = (OSError, EOFError, WebSocketException)
"""All that is worth another try. It includes a time-out."""

_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Stream(ClientConnection):
    """Can hand over each message as it is read. Waking a task for it costs as much as judging it."""

    _take: Callable[[bytes], object] | None = None
    _fragments = b""

    async def take_all(self, take: Callable[[bytes], object]) -> None:
        """Until the link ends, or `take` raises."""
        self._failure = self.loop.create_future()

        async def drain() -> None:
            self._take = take  # Only here, so that nothing overtakes what is already queued.
            while True:
                take(await self.recv(decode=False))

        async def fail() -> None:
            raise await self._failure

        try:
            await first_of(drain(), fail())
        finally:
            self._take = None

    def process_event(self, event: Event) -> None:
        if not (self._take and isinstance(event, Frame) and event.opcode in DATA_OPCODES):
            super().process_event(event)
            return
        self._fragments += event.data
        if event.fin:
            message, self._fragments = self._fragments, b""
            try:
                self._take(message)
            except Exception as error:
                if not self._failure.done():
                    self._failure.set_result(error)


def open_stream(rest: Rest, *, with_meta: bool = False) -> connect:
    options: dict[str, Any] = {"ssl": rest.tls} if rest.tls else {}
    return connect(
        f"ws{rest.url.removeprefix('http')}/signalk/v1/stream?subscribe=none{'&sendMeta=all' * with_meta}",
        create_connection=Stream,
        additional_headers=rest.headers,
        compression=None,
        proxy=None,
        open_timeout=DEAD_AFTER_S,
        ping_interval=None,
        close_timeout=0.5,
        max_size=LARGEST_FRAME,
        max_queue=4,
        **options,
    )


def is_unauthorised(error: BaseException) -> bool:
    return isinstance(error, InvalidStatus) and error.response.status_code == 401


def may_be_ssl(error: BaseException) -> bool:
    """A refused certificate, or a redirect to https."""
    return isinstance(error, ssl.SSLCertVerificationError | InvalidURI | InvalidStatus)


def send_now(socket: ClientConnection, message: Json) -> None:
    """Writes without waiting, so that an alarm leaves before anything else runs."""
    broadcast([socket], _encode(message))


async def round_trip(socket: ClientConnection) -> None:
    """Returns once the server has dealt with all that was sent before. Raises TimeoutError on a dead link."""
    async with asyncio.timeout(DEAD_AFTER_S):
        await (await socket.ping())


async def end_of_replay(socket: ClientConnection) -> None:
    """The server replays its cache as it subscribes, so all that comes before the next pong is cached."""
    await round_trip(socket)
    await asyncio.sleep(REPLAY_DRAIN_S)
