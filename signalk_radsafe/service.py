"""The running service: the only place where its parts are wired together."""

import asyncio
from collections.abc import Awaitable, Callable
from pathlib import Path

from signalk_radsafe import journal
from signalk_radsafe.config.schema import Config
from signalk_radsafe.hub import Hub
from signalk_radsafe.monitor.events import Trouble
from signalk_radsafe.monitor.monitor import TICK_S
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
    def __init__(self, config: Config, state_folder: Path) -> None:
        self.hub = hub = Hub(config)
        self._credentials = StateFile(state_folder / ACCESS_FILE, Credentials, hub.submit)
        self._rest = Rest(config.signalk)
        self._signalk = SignalKClient(hub, self._rest, Access(self._rest, self._credentials))
        hub.listen("signalk", self._signalk.notifications.publish)
        hub.listen("journal", journal.note)
        self.parts: dict[str, Callable[[], Awaitable[None]]] = {
            "signalk": self._signalk.run,
            "access": self._credentials.run,
        }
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
        finally:
            await self._say_farewell()
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks, timeout=FAREWELL_S)
            await self._rest.close()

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
        flushes = (self._signalk.flush(), self._credentials.flush())
        await asyncio.wait([asyncio.create_task(flush) for flush in flushes], timeout=FAREWELL_S)
