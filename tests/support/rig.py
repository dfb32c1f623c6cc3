"""The service and the real programs around it, for one test."""

import asyncio

from tests.support.mosquitto import Mosquitto
from tests.support.processes import Radsafe, free_port
from tests.support.signalk import CURRENT, Boat, Server
from tests.support.timeline import boat


class Rig:
    def __init__(self, folder, version=CURRENT):
        self.folder = folder
        self.server = Server(folder, version)
        self.service = Radsafe(folder)
        self.boat = Boat(self.server)
        self.web_port = free_port()
        self.children = [self.service, self.server]

    def broker(self, name="mosquitto"):
        self.children.append(Mosquitto(self.folder, name))
        return self.children[-1]

    def configure(self, radar=None, **sections):
        self.service.configure(
            boat(
                radar,
                **{"signalk": {"url": self.server.url}, "web": {"listen": f"127.0.0.1:{self.web_port}"}}
                | sections,
            )
        )

    async def start(self, radar=None, flags=(), **sections):
        """Returns once the service is heard through the server."""
        self.configure(radar, **sections)
        await self.server.start()
        self.service.start(*flags)
        await self.boat.beats(1)

    async def close(self):
        await self.boat.close()
        for child in self.children:
            child.kill()
        await asyncio.sleep(0.05)  # Lets the connections that those held end.
