"""Listens to the boat as the service would, and to all else that may be the input meant. It writes nothing."""

import asyncio
import contextlib
import math
from collections import deque
from collections.abc import AsyncIterator, Callable, Coroutine, Iterator
from http import HTTPStatus
from itertools import islice
from pathlib import Path
from typing import Any

from signalk_radsafe.config.mqtt import Broker
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import Signal
from signalk_radsafe.failures import in_plain_words
from signalk_radsafe.intake import paths, payload
from signalk_radsafe.intake.deltas import Json, entries
from signalk_radsafe.intake.messages import LONGEST_WORD, Input, MqttMessage, SignalKMessage
from signalk_radsafe.intake.mqtt import content
from signalk_radsafe.monitor.events import Link
from signalk_radsafe.mqtt import client as mqtt
from signalk_radsafe.radar_network.listener import RadarListener
from signalk_radsafe.runtime.hub import Hub
from signalk_radsafe.runtime.presence_file import recall_radars
from signalk_radsafe.runtime.tasks import until
from signalk_radsafe.setup.editing.in_place import as_list
from signalk_radsafe.setup.inputs.meanings import EVENTS
from signalk_radsafe.setup.inputs.moments import Channel, Moment, TimedValue
from signalk_radsafe.signalk import probe
from signalk_radsafe.signalk.access import as_the_service
from signalk_radsafe.signalk.radar_client import RadarClient
from signalk_radsafe.signalk.stream import LINK_ERRORS, is_unauthorised

NO_TOKEN = "it wants a token. Approve the service first"
RETRY_S = 1
CHECK_EVERY_S = 0.1
MOST_CHANNELS = 5000
MOST_REPORTS = 2000
MOST_OVERHEARD_BYTES = 2048
MOST_OVERHEARD_REPORTS, MOST_FIELDS, DEEPEST_FIELD = 24, 128, 4
EVERYTHING: list[Json] = [{"context": paths.SELF, "sourcePolicy": "all", "subscribe": [{"path": "*"}]}]

Connection = Coroutine[Any, Any, None]


class Listener:
    def __init__(self, config: Config, state_folder: Path, *, to_every_broker: bool = False) -> None:
        """`to_every_broker`: also to those that the file reads nothing from, where a new input may be."""
        self._to_every_broker = to_every_broker
        self.brokers_heard: set[str] = set()
        self._brokers_tried: set[str] = set()
        self.hub = Hub(config)
        self.hub.taps.append(self._keep)
        recall_radars(state_folder, self.hub)
        self.connected = False
        self.failure = ""
        """Why the server cannot be heard."""
        self._rest = as_the_service(config.signalk, state_folder)
        self._kept: dict[Channel, deque[TimedValue]] = {}
        self._overheard: dict[Channel, list[TimedValue]] = {}
        self._units: dict[str, str] = {}
        self.is_full = False
        """Something was left out, since it had no room for another path or topic."""
        self._tasks: list[asyncio.Task[None]] = []

    @contextlib.asynccontextmanager
    async def listening(self) -> AsyncIterator[None]:
        self._start()
        try:
            yield
        finally:
            await self._stop()
            await self._rest.close()

    @property
    def has_tried_each_broker(self) -> bool:
        return len(self._brokers_tried) >= len(list(self.hub.config.brokers_read()))

    async def may_read(self) -> bool:
        """A secured server greets a client that has no token, and then sends it nothing."""
        if (await self._rest.request("GET", "/signalk/v1/api/self")).status != HTTPStatus.UNAUTHORIZED:
            return True
        self.failure = NO_TOKEN
        return False

    async def adopt(self, config: Config) -> None:
        await self._stop()
        self.hub.reconfigure(config)
        self._start()

    async def until(
        self, holds: Callable[[], object], at_most_s: float, every_s: float = CHECK_EVERY_S
    ) -> bool:
        def check() -> object:
            for task in filter(asyncio.Task.done, self._tasks):
                task.result()
            self.hub.tick()
            return holds()

        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(until(check, every_s), None if math.isinf(at_most_s) else at_most_s)
        return bool(check())

    def reports(self, signal: Signal) -> list[list[TimedValue]]:
        """What a signal in the file has reported, as one list for each of its sources."""
        return Moment("", self._kept).reports(signal)

    def moment(self, name: str, since: float = math.inf, *, brief: bool = False) -> Moment:
        monitor = self.hub.monitor
        return Moment(
            name,
            self._overheard | {channel: list(reports) for channel, reports in self._kept.items()},
            since,
            brief,
            {signal: watched.belief for signal, watched in monitor.signals.of.items()},
            {
                api_id: radar.fresh(monitor.t, "power")
                for api_id, radar in monitor.state.radars.api.by_id.items()
            },
            {
                key: heard.power
                for key, radar in monitor.state.radars.network.by_id.items()
                if (heard := radar.heard(monitor.t))
            },
            self._units,
        )

    def _start(self) -> None:
        hub, config = self.hub, self.hub.config
        jobs = [self._follow_the_server(), _again_and_again(self._overhear_the_server)]
        for name, broker, topics in config.brokers_read():
            jobs.append(mqtt.MqttClient(hub, name, broker, topics).run())
        read = {name for name, _, _ in config.brokers_read()}
        for name, broker in config.mqtt.all_brokers().items():
            if self._to_every_broker or name in read:
                jobs.append(_again_and_again(self._overhear_a_broker, name, broker))
        if config.uses_radar_api:  # It is only polled: the interlock's commands are never sent.
            jobs.append(RadarClient(hub, self._rest, lambda radar, command: None).poll_forever())
        if config.uses_radar_network:
            jobs.append(RadarListener(hub.submit, hub.radar_groups).run())
        self._tasks = [asyncio.create_task(job) for job in jobs]

    async def _stop(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        self.connected, self._tasks, self._brokers_tried = False, [], set()

    async def _follow_the_server(self) -> None:
        while True:
            try:
                await probe.listen(self._rest, self.hub.subscriptions(), self.hub.submit)
            except LINK_ERRORS as error:
                self.failure = NO_TOKEN if is_unauthorised(error) else in_plain_words(error)
            self.connected = False
            self.hub.submit(Link("signalk", up=False))
            await asyncio.sleep(RETRY_S)

    async def _overhear_the_server(self) -> None:
        await probe.listen(self._rest, EVERYTHING, self._overhear, with_meta=True)

    async def _overhear_a_broker(self, name: str, broker: Broker) -> None:
        async with mqtt.connected(broker) as client:
            await client.subscribe("#")
            self.brokers_heard.add(name)
            async for message in client.messages:
                if len(message.payload) <= MOST_OVERHEARD_BYTES:
                    text = message.payload.decode(errors="replace")
                    self._overhear(MqttMessage(message.topic.value, text, message.retain, name))

    def _keep(self, t: float, item: Input) -> None:
        if isinstance(item, Link) and item.name != "signalk":
            self._brokers_tried.add(item.name)
        self.connected |= isinstance(item, SignalKMessage)
        for channel, heard in _reports(t, item):
            if channel in self._kept or len(self._kept) < MOST_CHANNELS:
                self._kept.setdefault(channel, deque(maxlen=MOST_REPORTS)).append(heard)

    def _overhear(self, item: Input) -> None:
        if isinstance(item, SignalKMessage):
            self._units |= islice(_units_in(item.body), max(MOST_CHANNELS - len(self._units), 0))
        for channel, heard in _reports(self.hub.now(), item):
            if self._is_ours(channel.address):
                continue
            if channel not in self._overheard and len(self._overheard) >= MOST_CHANNELS:
                self.is_full = True
            else:
                earlier, value = self._overheard.get(channel, []), _short_values(heard.value)
                # Of a run of one value, only the first and the last are kept, so that a brief change is not lost.
                in_a_run = [each.value for each in earlier[-2:]] == [value, value]
                kept = earlier[:-1] if in_a_run else earlier[1 - MOST_OVERHEARD_REPORTS :]
                self._overheard[channel] = [*kept, TimedValue(heard.t, value)]

    def _is_ours(self, address: str) -> bool:
        """What the service says follows the radar and the zones too, and so do Home Assistant's copies of it."""
        ours = paths.SENSORS, "notifications.", f"{self.hub.config.mqtt.prefix}/"
        return address.startswith(ours) or address.endswith("/config") or "radar_monitor" in address


def _units_in(delta: Any) -> Iterator[tuple[str, str]]:
    for update in as_list(payload.pick(delta, "updates")):
        for entry in as_list(payload.pick(update, "meta")):
            path, units = payload.pick(entry, "path"), payload.pick(entry, "value.units")
            if isinstance(path, str) and isinstance(units, str):
                yield path, units


def _short_values(value: Any, depth: int = DEEPEST_FIELD, name: str = "") -> Any:
    """Only numbers and short words. A device may send a secret beside them, so no payload is kept."""
    if isinstance(value, dict):
        fields = list(value.items())[: MOST_FIELDS * bool(depth)]
        return {
            key: _short_values(each, depth - 1, key) for key, each in fields if len(key) <= 2 * LONGEST_WORD
        }
    if isinstance(value, list):
        return [_short_values(each, depth - 1) for each in value[: MOST_FIELDS * bool(depth)]]
    longest = LONGEST_WORD * (2 if name in EVENTS else 1)  # Such as "button_1_press_release".
    return None if isinstance(value, str) and len(value) > longest else value


async def _again_and_again(listen: Callable[..., Connection], *arguments: Any) -> None:
    while True:
        with contextlib.suppress(*LINK_ERRORS, *mqtt.LINK_ERRORS):
            await listen(*arguments)
        await asyncio.sleep(RETRY_S)


def _reports(t: float, item: Input) -> Iterator[tuple[Channel, TimedValue]]:
    if isinstance(item, MqttMessage):
        with contextlib.suppress(payload.Refused):
            yield (
                Channel(item.broker, item.topic),
                TimedValue(-math.inf if item.retain else t, content(item.payload)),
            )
    elif isinstance(item, SignalKMessage) and isinstance(item.body, dict):
        for path, value, update in filter(None, entries(item.body)):
            yield (
                Channel(None, path, str(update.get("$source", ""))),
                TimedValue(-math.inf if item.cached else t, value),
            )
