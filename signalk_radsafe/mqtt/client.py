"""The connection to one broker: made, and made again."""

import asyncio
import contextlib
import logging
import socket
import ssl
import uuid
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Any

import aiomqtt

from signalk_radsafe.config.mqtt import Broker
from signalk_radsafe.config.source import DEFAULT_BROKER, broker_link
from signalk_radsafe.failures import Explained, detail, in_plain_words
from signalk_radsafe.intake import payload
from signalk_radsafe.intake.messages import MqttMessage, refusal
from signalk_radsafe.monitor.events import Link, Trouble
from signalk_radsafe.runtime.hub_api import HubApi

log = logging.getLogger(__name__)

RETRY_S = 1
KEEPALIVE_S = 4
TIMEOUT_S = 5
MOST_WAITING = 1000

LINK_ERRORS = (aiomqtt.MqttError, OSError)

_unheard = logging.getLogger("aiomqtt")
_unheard.setLevel(logging.CRITICAL)  # It reports every failed attempt; our fault says it once.


def _take_note(outcome: asyncio.Future[Any]) -> None:
    """Without this, asyncio logs a traceback for a failure that nobody was waiting for."""
    if not outcome.cancelled():
        outcome.exception()


class _Client(aiomqtt.Client):
    def __init__(self, *address: Any, **options: Any) -> None:
        super().__init__(*address, **options)
        self._disconnected.add_done_callback(_take_note)

    def _on_socket_register_write(self, client: Any, userdata: Any, sock: Any) -> None:
        """aiomqtt starts watching the socket a moment later, by when a keep-alive may have closed it."""

        def write() -> None:
            try:
                client.loop_write()
            except Exception as error:
                if not self._disconnected.done():
                    self._disconnected.set_exception(error)

        def watch() -> None:
            if sock.fileno() != -1:
                self._loop.add_writer(sock.fileno(), write)

        self._loop.call_soon_threadsafe(watch)

    def _on_disconnect(
        self, client: Any, userdata: Any, flags: Any, reason_code: Any, properties: Any = None
    ) -> None:
        """aiomqtt would wait out its time-out for answers that can no longer come, and we would be blind."""
        if self._connected.cancelled():  # By a reload. aiomqtt would raise that here.
            return
        super()._on_disconnect(client, userdata, flags, reason_code, properties)
        awaited: list[asyncio.Future[Any]] = [self._connected, *self._pending_subscribes.values()]
        for answer in awaited:
            if not answer.done():
                answer.set_exception(aiomqtt.MqttError(f"Disconnected: {reason_code}"))
                _take_note(answer)


@contextlib.asynccontextmanager
async def connected(
    broker: Broker,
    will: aiomqtt.Will | None = None,
    inbox: type[asyncio.Queue[aiomqtt.Message]] | None = None,
    session: str | None = None,
) -> AsyncIterator[aiomqtt.Client]:
    """With a `session`, the broker is asked to keep our messages while we are away."""
    (username, password), tls = await asyncio.to_thread(lambda: (broker.login(), _tls(broker)))
    async with _Client(
        *broker.address,
        username=username,
        password=password,
        tls_context=tls,
        identifier=f"radsafe-{session or uuid.uuid4().hex[:12]}",
        clean_session=session is None,
        will=will,
        keepalive=KEEPALIVE_S,
        timeout=TIMEOUT_S,
        max_queued_incoming_messages=MOST_WAITING,
        socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        queue_type=inbox,
        logger=_unheard,
    ) as client:
        yield client


def _tls(broker: Broker) -> ssl.SSLContext | None:
    if not broker.tls:
        return None
    context = ssl.create_default_context(cafile=broker.ca_file)
    if broker.cert_file:
        context.load_cert_chain(broker.cert_file, broker.key_file, password="")
    return context


def _session_id(broker_name: str, state_folder: Path) -> str:
    """The same at every start, and different for each monitor."""
    machine = socket.gethostname()
    with contextlib.suppress(OSError):
        machine = Path("/etc/machine-id").read_text().strip() or machine
    return uuid.uuid5(uuid.NAMESPACE_OID, f"{machine} {state_folder.absolute()} {broker_name}").hex[:12]


class MqttClient:
    def __init__(
        self, hub: HubApi, name: str, broker: Broker, topics: list[str], state_folder: Path | None = None
    ) -> None:
        """Only the service gives its `state_folder`. A second client with its id would throw it off the broker."""
        self._hub = hub
        self._name = name
        self._link = broker_link(name)
        self._broker = broker
        self._topics = topics
        self._reported_down = False
        self._subscribed = False
        self._kept = hub.config.latching_topics(name) if state_folder else set()
        self._session = _session_id(name, state_folder) if state_folder and self._kept else None

    async def run(self) -> None:
        receive = self._receive

        class Inbox(asyncio.Queue[aiomqtt.Message]):
            """Takes each message as it is read. A real queue would overflow in a flood, and lose others' fixes."""

            def put_nowait(self, item: aiomqtt.Message) -> None:
                receive(item)

        while True:
            self._subscribed = False
            try:
                async with connected(self._broker, inbox=Inbox, session=self._session) as client:
                    await self._listen(client)
            except LINK_ERRORS as error:
                self._report_down(error)
            await asyncio.sleep(RETRY_S)

    async def _listen(self, client: aiomqtt.Client) -> None:
        answers = await client.subscribe([(topic, int(topic in self._kept)) for topic in self._topics])
        self._subscribed = True
        for topic, answer in zip(self._topics, answers, strict=True):
            if getattr(answer, "is_failure", False):
                raise Explained(f"it does not let us read {topic}")
        log.info("Connected to the MQTT broker at %s:%d", *self._broker.address)
        self._reported_down = False
        self._hub.submit(Link(self._link, up=True))
        self._hub.submit(Trouble(self._link))
        async for _ in client.messages:  # Nothing arrives here; it raises when the connection is lost.
            pass

    def _receive(self, message: aiomqtt.Message) -> None:
        try:
            payload.check_size(message.payload)
        except payload.Refused as reason:
            self._hub.submit(refusal("mqtt", str(reason)))
        else:
            text = message.payload.decode(errors="replace")
            # What the broker has kept comes first. A gate's opening still counts, but anything else may be old.
            is_kept = (
                self._session is not None and not self._subscribed and message.topic.value not in self._kept
            )
            self._hub.submit(MqttMessage(message.topic.value, text, message.retain or is_kept, self._name))

    def _report_down(self, error: Exception) -> None:
        if self._reported_down:
            return
        self._reported_down = True
        host, port = self._broker.address
        which = "" if self._name == DEFAULT_BROKER else f" {self._name}"
        fix = f"Start the broker at {host}:{port}, or correct its address and password: {in_plain_words(error)}."
        self._hub.submit(Link(self._link, up=False))
        message = f"Check MQTT broker{which}: no connection"
        self._hub.submit(Trouble(self._link, message, fix, blinding=True, detail=detail(error)))
