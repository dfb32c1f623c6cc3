"""Our device on the bus, by way of the `nmea2000` library. Importing this needs the extra."""

import asyncio
import logging
import os
import socket
from importlib.metadata import version
from typing import Any
from urllib.parse import urlsplit

import nmea2000
from nmea2000 import backend
from nmea2000.device import MANAGEMENT_PGNS

from signalk_radsafe.config.outputs import TCP_GATEWAYS
from signalk_radsafe.nmea2000 import addressed_gateways, gateways, ids
from signalk_radsafe.nmea2000.alerts import RESPONSE_PGN, STATE_PGN, TEXT_PGN

PRIORITY, EVERYONE = 2, 255
DEAD_AFTER_S = 8
CLIENTS: dict[str, Any] = {
    "ydraw": gateways.YachtDevicesRaw,
    "n2kascii": gateways.N2kAscii,
    "actisense": gateways.Actisense,
    "ebyte": gateways.Ebyte,
    "waveshare": gateways.Waveshare,
    "ikonvert": addressed_gateways.Ikonvert,
    "ngt1": addressed_gateways.Ngt1,
    "maretron": addressed_gateways.Maretron,
}

for _library in ("nmea2000", "can"):
    logging.getLogger(_library).setLevel(logging.CRITICAL)  # They report every retry; our fault says it once.


class _Device(nmea2000.N2KDevice):  # type: ignore[misc]
    @staticmethod
    async def _cancel_task(task: asyncio.Task[None] | None) -> None:
        """When a claim cannot be sent, the library has the claiming task wait for itself, and then cannot close."""
        if task and task.cancel() and task is not asyncio.current_task():
            await asyncio.wait([task])


def new_device(gateway: str) -> Any:
    client = _client(gateway)
    if isinstance(client, addressed_gateways.AddressedGateway):
        return addressed_gateways.BorrowedAddress(client)
    return _Device(
        client,
        unique_number=ids.UNIQUE_NUMBER,
        manufacturer_code=ids.MANUFACTURER_CODE,
        device_function=ids.DEVICE_FUNCTION,
        device_class=ids.DEVICE_CLASS,
        model_id="radsafe radar monitor",
        model_version="radsafe",
        software_version_code=version("signalk-radsafe"),
        transmit_pgns=[STATE_PGN, TEXT_PGN],
        receive_pgns=[RESPONSE_PGN],
        persistence_path=os.devnull,  # It would write to disk from the event loop.
    )


def is_connected(device: Any) -> bool:
    """Raises the reason for a loss, where one is known."""
    if failure := getattr(device.client, "failure", None):
        raise failure
    return bool(device.state == nmea2000.State.CONNECTED)


async def reach(gateway: str) -> None:
    """Connects and leaves, claiming no address. Any failure is a TimeoutError."""
    client = _client(gateway)
    try:
        await client.connect()
    except (OSError, ValueError) as error:
        raise TimeoutError from error
    finally:
        await client.close()


def notice_dead_peers(device: Any) -> None:
    """A gateway that loses power sends no goodbye, and the library's own probes take over a minute."""
    writer = device.client.writer
    if writer and (link := writer.get_extra_info("socket")) and hasattr(socket, "TCP_USER_TIMEOUT"):
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, DEAD_AFTER_S * 1000)
        for option in (socket.TCP_KEEPIDLE, socket.TCP_KEEPINTVL):
            link.setsockopt(socket.IPPROTO_TCP, option, DEAD_AFTER_S // 2)


async def send(device: Any, pgn: int, payload: bytes) -> None:
    message = backend.decode(pgn, payload)
    message.source, message.destination, message.priority = device.address, EVERYONE, PRIORITY
    await device.send(message)


def payload_of(message: Any) -> bytes:
    return bytes(backend.encode(message))


def _client(gateway: str) -> Any:
    kind, _, where = gateway.partition("://")
    # With a network map, the library drops answers from a plotter whose address claim it has not seen.
    options: dict[str, Any] = {"build_network_map": False, "include_pgns": [*MANAGEMENT_PGNS, RESPONSE_PGN]}
    if kind in TCP_GATEWAYS:
        parts = urlsplit(gateway)
        return CLIENTS[kind](parts.hostname, parts.port, **options)
    if kind in CLIENTS:
        return CLIENTS[kind](where, **options)
    # Any wait for a full CAN queue would hold up the whole event loop.
    return nmea2000.PythonCanAsyncIOClient(
        kind, where, send_timeout=0, send_retry_count=20, send_retry_delay=0.01, **options
    )
