from aiohttp import web
from aiohttp.test_utils import RawTestServer

from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.signalk.rest import Rest
from tests.support import namespace


async def test_localhost_is_found_when_the_only_link_has_no_ipv4_address():
    async def greet(_):
        return web.json_response("hello")

    with namespace.of_its_own():
        namespace.ip("link add eth9 type veth peer name far", "link set eth9 up", "link set far up")
        namespace.ip("address add fe80::1/64 dev eth9 nodad")
        async with RawTestServer(greet, host="127.0.0.1") as server:
            rest = Rest(SignalK(url=f"localhost:{server.port}"))
            assert await rest.request("GET", "/") == (200, "hello")
            await rest.close()
