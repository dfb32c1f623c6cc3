"""The running service: the only place where its parts are wired together."""

import asyncio
from collections.abc import Awaitable, Callable
from pathlib import Path

from signalk_radsafe import journal
from signalk_radsafe.config.schema import Config
from signalk_radsafe.hub import Hub
from signalk_radsafe.inputs import Input
from signalk_radsafe.monitor.events import Dismiss, Mark, Trouble
from signalk_radsafe.monitor.memory import MEMORY_FILE, Memory
from signalk_radsafe.monitor.monitor import TICK_S
from signalk_radsafe.recording.recorder import Recorder
from signalk_radsafe.signalk.access import ACCESS_FILE, Access, Credentials
from signalk_radsafe.signalk.client import SignalKClient
from signalk_radsafe.signalk.radar_client import RadarClient
from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.state import StateFile

RESTART_AFTER_S = 1
FAREWELL_S = 2

STOPPED = Trouble(
    "stopped",
    "Keep clear of the radar: monitoring has stopped",
    "Nobody is being watched. Start radsafe again.",
    blinding=True,
)


class Service:
    def __init__(self, config: Config, state_folder: Path, recording: Path | None = None) -> None:
        self.hub = hub = Hub(config)
        self.parts: dict[str, Callable[[], Awaitable[None]]] = {}
        self._recorder = Recorder(recording, hub) if recording else None
        if self._recorder:
            self.parts["recorder"] = self._recorder.run
        self._memory = StateFile(state_folder / MEMORY_FILE, Memory, hub.submit)
        hub.submit(self._memory.value)
        hub.taps.append(self._remember_buttons)
        self._credentials = StateFile(state_folder / ACCESS_FILE, Credentials, hub.submit)
        self._rest = Rest(config.signalk)
        self._signalk = SignalKClient(hub, self._rest, Access(self._rest, self._credentials))
        hub.listen("signalk", self._signalk.notifications.publish)
        hub.listen("journal", journal.note)
        self.parts |= {
            "signalk": self._signalk.run,
            "access": self._credentials.run,
            "memory": self._memory.run,
        }
        for name, broker in config.mqtt.all_brokers().items():
            if topics := config.topics(name):
                from signalk_radsafe.mqtt.client import MqttClient

                self.parts[f"mqtt-{name}"] = MqttClient(hub, name, broker, topics).run
        if config.uses_radar_api:
            radars = RadarClient(hub, self._rest)
            self.parts |= {"radar-api": radars.poll_forever, "interlock": radars.command_forever}

    async def run(self, stop: asyncio.Event) -> None:
        """Until `stop` is set. A failure of the monitor itself is raised, to end the process."""
        for notification in self.hub.active():
            journal.note(notification)
        tasks = [
            asyncio.create_task(self._supervise(name, part), name=name) for name, part in self.parts.items()
        ]
        try:
            while not stop.is_set():
                await asyncio.sleep(TICK_S - self.hub.now() % TICK_S)
                self.hub.tick()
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

    async def _supervise(self, name: str, part: Callable[[], Awaitable[None]]) -> None:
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
        flushes = (self._signalk.flush(), self._credentials.flush(), self._memory.flush())
        await asyncio.wait([asyncio.create_task(flush) for flush in flushes], timeout=FAREWELL_S)
