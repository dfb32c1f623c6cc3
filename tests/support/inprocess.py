"""The real service in the test's own process, so that the test can hand it inputs directly."""

import asyncio
import contextlib

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.service import Service
from tests.support.processes import eventually, free_port, listening
from tests.support.timeline import boat, message, position


class Running:
    def __init__(self, folder, radar=None, **sections):
        self.port = free_port()
        defaults = {"signalk": {"url": f"127.0.0.1:{free_port()}"}, "web": {}}
        sections = defaults | sections
        sections["web"] = {"listen": f"127.0.0.1:{self.port}"} | sections["web"]
        self.settings = boat(radar or {"state": "always"}, **sections)
        self.service = Service(Config.model_validate(self.settings), folder)
        self.hub = self.service.hub
        self.url = f"http://127.0.0.1:{self.port}"
        self._stop = asyncio.Event()

    async def __aenter__(self):
        self._task = asyncio.create_task(self.service.run(self._stop))
        await eventually(lambda: listening(self.port))
        return self

    async def __aexit__(self, *_):
        await self.stop()

    async def stop(self):
        self._stop.set()
        with contextlib.suppress(asyncio.CancelledError):
            await self._task

    @property
    def active(self):
        return self.hub.monitor.annunciator.active

    def send(self, values):
        self.hub.submit(SignalKMessage(message(values)))

    def fix(self, forward, who="guest"):
        self.send({f"crew.{who}.position": position(forward)})
