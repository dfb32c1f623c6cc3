"""The running service: the only place where its parts are wired together."""

import asyncio
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any, Protocol

from signalk_radsafe import journal
from signalk_radsafe.config.schema import Config
from signalk_radsafe.gpio import GpioOutput
from signalk_radsafe.history.keeper import History
from signalk_radsafe.history.store import LOG_FILE
from signalk_radsafe.hub import Hub
from signalk_radsafe.inputs import Input
from signalk_radsafe.monitor.annunciator import Notification
from signalk_radsafe.monitor.events import Dismiss, Mark, Trouble
from signalk_radsafe.monitor.memory import MEMORY_FILE, Memory
from signalk_radsafe.monitor.monitor import TICK_S
from signalk_radsafe.nmea2000.output import Nmea2000Output
from signalk_radsafe.recording.recorder import Recorder
from signalk_radsafe.signalk.access import ACCESS_FILE, Access, Credentials
from signalk_radsafe.signalk.client import SignalKClient
from signalk_radsafe.signalk.radar_client import RadarClient
from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.state import StateFile
from signalk_radsafe.web.access import WEB_FILE, WebState
from signalk_radsafe.web.server import WebServer
from signalk_radsafe.web.tiles import TileAnnouncer

RESTART_AFTER_S = 1
FAREWELL_S = 2

STOPPED = Trouble(
    "stopped",
    "Keep clear of the radar: monitoring has stopped",
    "Nobody is being watched. Start radsafe again.",
    blinding=True,
)

Part = Callable[[], Awaitable[None]]
"""Runs until it is cancelled."""


class Output(Protocol):
    name: str

    def publish(self, notification: Notification) -> None:
        """Returns at once, whatever state the output is in."""

    async def run(self) -> None: ...

    async def flush(self) -> None:
        """Returns once all that was published has left."""


class Service:
    def __init__(self, config: Config, state_folder: Path, recording: Path | None = None) -> None:
        self.hub = hub = Hub(config)
        self.parts: dict[str, Part] = {}
        self._recorder = Recorder(recording, hub) if recording else None
        if self._recorder:
            self.parts["recorder"] = self._recorder.run
        self._memory = StateFile(state_folder / MEMORY_FILE, Memory, hub.submit)
        self._credentials = StateFile(state_folder / ACCESS_FILE, Credentials, hub.submit)
        self._web_state = StateFile(state_folder / WEB_FILE, WebState, hub.submit)
        self._files: list[StateFile[Any]] = [self._memory, self._credentials, self._web_state]
        self.parts |= {f"store-{file.name}": file.run for file in self._files}
        hub.submit(self._memory.value)
        hub.taps.append(self._remember_buttons)

        self._rest = Rest(config.signalk)
        self._outputs = self._make_outputs(config)
        self.web = WebServer(hub, config, self._web_state, [output.name for output in self._outputs])
        for output in self._outputs:
            hub.listen(output.name, output.publish)
            self.parts[output.name] = output.run
        self._history = History(hub, state_folder / LOG_FILE)
        self.web.extras["episodes"] = self._history.recent
        self.parts["log"] = self._history.run
        hub.listen("log", self._history.note)
        hub.listen("journal", journal.note)
        self.parts |= {"web": self.web.run} | self._input_parts(config) | self._tile_parts(config)

    def _make_outputs(self, config: Config) -> list[Output]:
        outputs: list[Output] = [SignalKClient(self.hub, self._rest, Access(self._rest, self._credentials))]
        if config.nmea2000:
            outputs.append(Nmea2000Output(self.hub, config.nmea2000))
        if config.gpio:
            outputs.append(GpioOutput(self.hub, config.gpio))
        if config.mqtt.publishes:
            from signalk_radsafe.mqtt.output import MqttOutput

            outputs.append(MqttOutput(self.hub, config))
        return outputs

    def _input_parts(self, config: Config) -> dict[str, Part]:
        parts: dict[str, Part] = {}
        if config.uses_radar_api:
            radars = RadarClient(self.hub, self._rest, self._history.note_command)
            parts |= {"radar-api": radars.poll_forever, "interlock": radars.command_forever}
        for name, broker in config.mqtt.all_brokers().items():
            if topics := config.topics(name):
                from signalk_radsafe.mqtt.client import MqttClient

                parts[f"mqtt-{name}"] = MqttClient(self.hub, name, broker, topics).run
        return parts

    def _tile_parts(self, config: Config) -> dict[str, Part]:
        if (tiles := config.web.tiles) is None:
            return {}
        announcer = TileAnnouncer(self.hub, tiles.address, config.web.address[1])
        wanted = (
            ("navico", tiles.navico, announcer.to_navico),
            ("garmin", tiles.garmin, announcer.to_garmin),
        )
        return {name: part for name, chosen, part in wanted if chosen}

    async def run(self, stop: asyncio.Event) -> None:
        """Until `stop` is set. A failure of the monitor itself is raised, to end the process."""
        tasks = [
            asyncio.create_task(self._supervise(name, part), name=name) for name, part in self.parts.items()
        ]
        try:
            while not stop.is_set():
                await asyncio.sleep(TICK_S - self.hub.now() % TICK_S)
                self.hub.tick()
                self._history.tick()
                self._remember()
        finally:
            await self._say_farewell()
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks, timeout=FAREWELL_S)
            await self._rest.close()
            if self._recorder:
                await self._recorder.close()

    def _remember(self) -> None:
        self._memory.set(self.hub.monitor.memory())

    def _remember_buttons(self, t: float, item: Input) -> None:
        if isinstance(item, Mark | Dismiss):
            asyncio.get_running_loop().call_soon(self._remember)

    async def _supervise(self, name: str, part: Part) -> None:
        while True:
            try:
                await part()
                raise RuntimeError("it returned")
            except Exception:
                self.hub.crashed(name)
            await asyncio.sleep(RESTART_AFTER_S)

    async def _say_farewell(self) -> None:
        self.hub.submit(STOPPED)
        self._remember()
        flushes = [output.flush() for output in self._outputs] + [file.flush() for file in self._files]
        flushes.append(self._history.close())
        await asyncio.wait([asyncio.ensure_future(flush) for flush in flushes], timeout=FAREWELL_S)
