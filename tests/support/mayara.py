"""A stand-in for mayara's own Radar API, with the routes and shapes that mayara-server's source has."""

from aiohttp import web

from signalk_radsafe.signalk.radar_client import RADARS
from tests.support.processes import free_port


class Mayara:
    def __init__(self, port=None, **described):
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.described = described
        self.radars = {}
        """The controls of each id."""
        self.commands = []
        self.headers = set()
        self._runner = None

    async def start(self):
        app = web.Application(middlewares=[self._note_the_headers])
        app.add_routes(
            [
                web.get(RADARS, self._list),
                web.get(RADARS + "/{id}/controls", self._controls),
                web.put(RADARS + "/{id}/controls/{control}", self._set),
            ]
        )
        self._runner = web.AppRunner(app, shutdown_timeout=0.1)
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", self.port).start()

    async def stop(self):
        await self._runner.cleanup()

    @web.middleware
    async def _note_the_headers(self, request, handler):
        self.headers |= set(request.headers)
        return await handler(request)

    async def _list(self, _):
        radars = {key: {"name": key} | self.described for key in self.radars}
        return web.json_response({"version": "3.4.0", "radars": radars})

    async def _controls(self, request):
        if (controls := self.radars.get(request.match_info["id"])) is None:
            raise web.HTTPNotFound
        return web.json_response({key: {"value": value} for key, value in controls.items()})

    async def _set(self, request):
        api_id, control, value = *request.match_info.values(), (await request.json())["value"]
        self.commands.append((api_id, control, value))
        self.radars[api_id][control] = value
        return web.json_response({})
