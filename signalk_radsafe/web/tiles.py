"""Announces the page to plotters that can show it as a tile. Neither maker documents how."""

import asyncio
import json
import socket
from collections.abc import Awaitable, Callable
from typing import Any

from signalk_radsafe.failures import detail, in_plain_words
from signalk_radsafe.monitor.events import Trouble
from signalk_radsafe.runtime.hub_api import HubApi

TITLE = "Radar safety"
NAVICO_GROUP = ("239.2.1.1", 2053)
GARMIN_SERVICE = "_garmin-mrn-html._tcp.local."
GARMIN_FILE = "/garmin.json"
EVERY_S = 10


def navico_datagram(address: str, port: int) -> bytes:
    url = f"http://{address}:{port}/"
    announcement = {
        "Version": "1",
        "Source": "radsafe",
        "IP": address,
        "FeatureName": TITLE,
        "Text": [{"Language": "en", "Name": TITLE, "Description": "Who is in the radar's beam"}],
        "Icon": f"{url}icon.png",
        "URL": url,
        "OnlyShowOnClientIP": "true",
        "BrowserPanel": {
            "Enable": True,
            "ProgressBarEnable": True,
            "MenuText": [{"Language": "en", "Name": "Home"}],
        },
    }
    return json.dumps(announcement).encode()


def garmin_description(tile_id: str) -> dict[str, Any]:
    return {"id": tile_id, "title": TITLE, "icon": "/icon.png", "path": "/"}


class TileAnnouncer:
    def __init__(self, hub: HubApi, address: str, port: int) -> None:
        self._hub = hub
        self._address = address
        self._port = port

    async def to_navico(self) -> None:
        async def announce(link: socket.socket) -> None:
            link.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(self._address))
            link.sendto(navico_datagram(self._address, self._port), NAVICO_GROUP)

        await self._keep_trying("navico", announce)

    async def to_garmin(self) -> None:
        from zeroconf import IPVersion, ServiceInfo
        from zeroconf.asyncio import AsyncZeroconf

        async def announce(link: socket.socket) -> None:
            service = ServiceInfo(
                GARMIN_SERVICE,
                f"radsafe.{GARMIN_SERVICE}",
                port=self._port,
                parsed_addresses=[self._address],
                properties={"protovers": "1", "path": GARMIN_FILE},
                server="radsafe-tile.local.",
            )
            async with AsyncZeroconf(interfaces=[self._address], ip_version=IPVersion.V4Only) as responder:
                await responder.async_register_service(service, allow_name_change=True)
                self._hub.submit(Trouble("tile.garmin"))
                await asyncio.Event().wait()

        await self._keep_trying("garmin", announce)

    async def _keep_trying(self, maker: str, announce: Callable[[socket.socket], Awaitable[None]]) -> None:
        while True:
            try:
                # Binding fails until the Pi has the address, which can be long after it boots.
                with socket.socket(type=socket.SOCK_DGRAM) as link:
                    link.setblocking(False)
                    link.bind((self._address, 0))
                    await announce(link)
                if self._hub.is_active(f"fault.tile.{maker}"):
                    self._hub.submit(Trouble(f"tile.{maker}"))
            except OSError as error:
                why = in_plain_words(error)
                fix = f"Give the Pi the address {self._address}, or correct web.tiles.address: {why}."
                self._hub.submit(
                    Trouble(
                        f"tile.{maker}",
                        f"Check the {maker.title()} tile: not announced",
                        fix,
                        detail=detail(error),
                    )
                )
            await asyncio.sleep(EVERY_S)
