"""Brief visits to the server, by commands that run beside the service."""

import asyncio
import contextlib
import secrets
from collections.abc import Callable

from signalk_radsafe.failures import in_plain_words
from signalk_radsafe.intake import paths, payload
from signalk_radsafe.intake.deltas import Json, delta
from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.nmea2000.ids import AlertIds
from signalk_radsafe.signalk.notifications import wire_value
from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.signalk.stream import LINK_ERRORS, end_of_replay, is_unauthorised, open_stream, send_now

ECHO_WITHIN_S = 3
DROPPED = "it does not accept our writes"


async def deliver(rest: Rest, notification: Notification) -> str | None:
    """Why the notification did not get through, if it did not."""
    path, serial = paths.NOTIFICATIONS + notification.key, secrets.randbelow(2**31)
    value = wire_value(notification, AlertIds().of(notification.key), serial)
    try:
        async with open_stream(rest) as socket:
            send_now(socket, {"context": paths.SELF, "subscribe": [{"path": path}]})
            send_now(socket, delta({path: value}))
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(ECHO_WITHIN_S):
                    while True:
                        if (
                            payload.pick(_body(await socket.recv()), "updates.0.values.0.value.serial")
                            == serial
                        ):
                            return None
    except LINK_ERRORS as error:
        if not is_unauthorised(error):
            return in_plain_words(error)
    return DROPPED


async def listen(
    rest: Rest, subscriptions: list[Json], take: Callable[[SignalKMessage], None], *, with_meta: bool = False
) -> None:
    """Writes nothing. Raises one of LINK_ERRORS."""
    async with open_stream(rest, with_meta=with_meta) as socket:
        for subscription in subscriptions:
            send_now(socket, subscription)
        replay = asyncio.create_task(end_of_replay(socket))
        try:
            while True:
                body = _body(await socket.recv())
                take(SignalKMessage(body, cached=not replay.done()))
        finally:
            replay.cancel()
            await asyncio.gather(replay, return_exceptions=True)


def _body(frame: str | bytes) -> object:
    try:
        return payload.parse(frame if isinstance(frame, str) else frame.decode())
    except ValueError:
        return None
