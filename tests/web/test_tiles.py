import asyncio
import json
import socket
import struct

import aiohttp
from zeroconf.asyncio import AsyncZeroconf

from signalk_radsafe.web.tiles import GARMIN_SERVICE, NAVICO_GROUP
from tests.support.inprocess import Running

LOOPBACK = "127.0.0.1"


async def fetch(url):
    async with aiohttp.ClientSession(raise_for_status=True) as session, session.get(url) as response:
        return await response.read()


async def test_navico_hears_of_the_page(tmp_path):
    with socket.socket(type=socket.SOCK_DGRAM) as plotter:
        plotter.bind(NAVICO_GROUP)
        membership = socket.inet_aton(NAVICO_GROUP[0]) + socket.inet_aton(LOOPBACK)
        plotter.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        plotter.setblocking(False)
        async with Running(tmp_path, web={"tiles": {"address": LOOPBACK, "navico": True}}):
            tile = json.loads(await asyncio.get_running_loop().sock_recv(plotter, 4096))
            assert tile["IP"] == LOOPBACK
            assert b"Radar safety" in await fetch(tile["URL"])
            assert struct.unpack(">II", (await fetch(tile["Icon"]))[16:24]) == (256, 256)


async def test_garmin_finds_the_page_and_its_id_is_stable(tmp_path):
    ids = []
    for _ in range(2):
        web = {"tiles": {"address": LOOPBACK, "garmin": True}}
        async with Running(tmp_path, web=web), AsyncZeroconf(interfaces=[LOOPBACK]) as plotter:
            found = await plotter.async_get_service_info(GARMIN_SERVICE, f"radsafe.{GARMIN_SERVICE}", 20_000)
            assert found.decoded_properties["protovers"] == "1"
            base = f"http://{found.parsed_addresses()[0]}:{found.port}"
            tile = json.loads(await fetch(base + found.decoded_properties["path"]))
            assert await fetch(base + tile["icon"])
            ids.append(tile["id"])
    assert ids[0] == ids[1] != ""
