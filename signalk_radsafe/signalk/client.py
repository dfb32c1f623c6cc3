"""The connection to the server: made, watched, and made again."""

import asyncio
import contextlib
import logging
import os
from collections import deque
from typing import Any, cast

from websockets.asyncio.client import ClientConnection

from signalk_radsafe.failures import detail, in_plain_words
from signalk_radsafe.intake import paths, payload
from signalk_radsafe.intake.deltas import Json, entries
from signalk_radsafe.intake.messages import SignalKMessage, refusal
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.events import Link, Trouble
from signalk_radsafe.runtime.hub_api import HubApi
from signalk_radsafe.runtime.tasks import first_of, until
from signalk_radsafe.signalk.access import ASK_AGAIN_S, Access
from signalk_radsafe.signalk.copies import COPIES, PLUGIN_ID, Copies
from signalk_radsafe.signalk.notifications import Notifications
from signalk_radsafe.signalk.puts import answer_put
from signalk_radsafe.signalk.rest import Rest, plugin_enabled
from signalk_radsafe.signalk.stream import (
    DEAD_AFTER_S,
    LINK_ERRORS,
    Stream,
    end_of_replay,
    is_unauthorised,
    may_be_ssl,
    open_stream,
    round_trip,
    send_now,
)
from signalk_radsafe.signalk.values import Values, heartbeat

log = logging.getLogger(__name__)

RETRY_S = 1
BEAT_S = 1
UNECHOED_BEATS = 2
"""This many rounds in which the server answers a ping, but passes on nothing of ours, mean that it drops it."""
RECHECK_TOKEN_BEATS = 10
PLUGIN_CHECK_S = 60

RIVAL = Trouble(
    "rival",
    "Check the radar monitor: two are running",
    "They can end each other's alarms. Stop one: the Signal K plugin's, the installed service, or radsafe run.",
    lasts_s=5,
    blinding=True,
)
WRITES_DROPPED = "Check Signal K: it does not accept our alarms"

_OWN_PATHS = {
    "context": paths.SELF,
    "sourcePolicy": "all",
    "subscribe": [{"path": paths.NOTIFICATIONS + "*"}, {"path": paths.HEARTBEAT}],
}


class SignalKClient:
    name = "signalk"

    def __init__(self, hub: HubApi, rest: Rest, access: Access, *, after_restart: bool) -> None:
        self.notifications = Notifications(hub.submit, after_restart=after_restart)
        self.copies = Copies(hub.submit, self._send)
        self.delivering = False
        """Whether the server is known to pass on what we write."""
        self._hub = hub
        self._rest = rest
        self._access = access
        self._socket: ClientConnection | None = None
        self._replaying = False
        self._unechoed = 0
        self._dropped = asyncio.Event()
        self._beats: deque[float] = deque(maxlen=4 * DEAD_AFTER_S)
        self._fault: str | None = None

    def publish(self, notification: Notification) -> None:
        self.notifications.publish(notification)
        if notification.state == "alarm":
            os.sched_yield()  # A server on this machine is often woken on our core, and would wait for us.
        self.copies.note(notification)

    async def run(self) -> None:
        while True:
            try:
                async with open_stream(self._rest) as socket:
                    await self._converse(cast(Stream, socket))
            except LINK_ERRORS as error:
                if self._fault is None:  # A connection that a reload replaced has not said so itself.
                    self._hub.submit(Link("signalk", up=False))
                if is_unauthorised(error):
                    self._access.drop_token()
                    # Not for ever: the owner may turn security off rather than approve us.
                    await first_of(self._access.obtain(self._tell_owner), asyncio.sleep(ASK_AGAIN_S))
                    continue
                await self._report_down(error)
                await asyncio.sleep(RETRY_S)

    async def flush(self) -> None:
        with contextlib.suppress(*LINK_ERRORS):
            if self._socket:
                await round_trip(self._socket)

    def _send(self, message: Json) -> None:
        if self._socket:
            send_now(self._socket, message)

    async def _converse(self, socket: Stream) -> None:
        """Returns when it is worth connecting again at once."""
        async with asyncio.timeout(DEAD_AFTER_S):
            hello = self._receive(await socket.recv())
        log.info("Connected to Signal K at %s", self._rest.url)
        self._socket, self._replaying, self._unechoed = socket, True, 0
        self.notifications.connect(self._send, payload.pick(hello, "version"))
        self._hub.submit(Link("signalk", up=True))
        try:
            for subscription in [_OWN_PATHS, *self._hub.subscriptions()]:
                send_now(socket, subscription)
            await first_of(socket.take_all(self._receive), self._keep_up(socket))
        finally:
            self._socket, self.delivering = None, False
            self.notifications.disconnect()
            if not ((task := asyncio.current_task()) and task.cancelling()):
                self._hub.submit(Link("signalk", up=False))

    def _receive(self, frame: str | bytes) -> Any:
        text = frame if isinstance(frame, str) else frame.decode(errors="replace")
        try:
            body = payload.parse(text)
        except payload.Refused as reason:
            self._hub.submit(refusal("signalk", str(reason)))
            return None
        except ValueError:
            body = None
        self._hub.submit(SignalKMessage(body, self._replaying))
        if "radsafe." in text and isinstance(body, dict):
            self._hear_ourselves(body)
            if "put" in body and self._socket:
                send_now(self._socket, answer_put(body, self._hub))
        if COPIES in text and isinstance(body, dict):
            for path, value, update in filter(None, entries(body)):
                self.copies.observe(path, value, update.get("$source"))
        return body

    def _hear_ourselves(self, body: dict[str, Any]) -> None:
        for path, value, update in filter(None, entries(body)):
            ours = path.startswith(paths.NOTIFICATIONS)
            if ours:
                key = path.removeprefix(paths.NOTIFICATIONS)
                self.notifications.observe(key, value, update.get("$source"), cached=self._replaying)
                self._hub.confirm(self.name, key, "the server passed it on")
                # A rival may leave before we have noticed it, and then only we can end the fault that it raised.
                is_rivalry = key == f"fault.{RIVAL.what}" and payload.pick(value, "state") == "warn"
                if is_rivalry and not (self._replaying or self._hub.is_active(key)):
                    self._hub.submit(RIVAL)
            if (
                path == paths.HEARTBEAT
                and not self._replaying
                and payload.number(value)
                and value not in self._beats
            ):
                self._hub.submit(RIVAL)
            elif (ours or path == paths.HEARTBEAT) and not self._replaying:
                self._unechoed = 0
                if not self.delivering:
                    self.delivering, self._fault = True, None
                    self._hub.submit(Trouble("signalk"))

    async def _keep_up(self, socket: ClientConnection) -> None:
        await end_of_replay(socket)
        self._replaying = False
        self.notifications.reconcile(self._hub.active)
        await first_of(self._beat(socket), self._watch_delivery(), self._watch_nmea2000())

    async def _watch_nmea2000(self) -> None:
        """Our alerts may be on the server's NMEA 2000 bus, by our own gateway or by its plugin."""
        subscribed = False
        while True:
            if not subscribed and (self._hub.config.nmea2000 or self.notifications.ascii_only):
                self._send(
                    {"context": paths.SELF, "sourcePolicy": "all", "subscribe": [{"path": COPIES + "*"}]}
                )
                subscribed = True
            plugin_is_on = await plugin_enabled(self._rest, PLUGIN_ID)
            if plugin_is_on in (None, self.notifications.ascii_only):
                await asyncio.sleep(PLUGIN_CHECK_S)
                continue
            self.notifications.ascii_only = bool(plugin_is_on)
            for notification in self._hub.active():
                if not notification.message.isascii():
                    self.notifications.publish(notification)

    async def _beat(self, socket: ClientConnection) -> None:
        values = Values()
        while True:
            self._unechoed += 1
            status = self._hub.status()
            self._beats.append(heartbeat(status))
            send_now(socket, values.changes(status, self._hub.malformed))
            # At rest, the echo of the last beat is proof enough that the link is alive.
            if self._unechoed > 1 or not (self.delivering and self._hub.at_rest):
                await round_trip(socket)
            if self._unechoed > UNECHOED_BEATS:
                self._dropped.set()
            await self._hub.pause(BEAT_S)

    async def _watch_delivery(self) -> None:
        """A secured server drops an unauthorised write with no error, so only the echo proves delivery."""
        was_refused = self._fault == WRITES_DROPPED
        self._dropped.clear()
        await self._dropped.wait()
        self.delivering = False
        if self._rest.token is None:
            await first_of(self._access.obtain(self._tell_owner), until(lambda: self.delivering))
            return
        self._tell_owner(
            WRITES_DROPPED, f"Under Security, Devices at {self._rest.url}/admin, give radsafe Read/Write."
        )
        # Only a new handshake shows whether the token has been revoked, or its rights have changed.
        if was_refused:
            await until(lambda: self._unechoed > RECHECK_TOKEN_BEATS)

    async def _report_down(self, error: Exception) -> None:
        if may_be_ssl(error) and (obstacle := await self._rest.ssl_obstacle()):
            self._tell_owner(f"Check Signal K: {obstacle.cause}", obstacle.fix, detail(error))
        else:
            fix = f"Start the server, or correct signalk.url ({self._rest.url}): {in_plain_words(error)}."
            self._tell_owner("Check Signal K: no connection to the server", fix, detail(error))

    def _tell_owner(self, message: str, fix: str, cause: str = "") -> None:
        if message != self._fault:
            self._fault = message
            self._hub.submit(Trouble("signalk", message, fix, blinding=True, detail=cause))
