import asyncio

import pytest
from websockets.asyncio.server import serve
from websockets.exceptions import ConnectionClosed

from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.signalk.stream import open_stream


@pytest.fixture
async def stream():
    async def talk(socket):
        await socket.send("early")
        await socket.recv()
        for each in ("one", ["t", "w", "ø"], b"three"):
            await socket.send(each)

    async with (
        serve(talk, "127.0.0.1", 0) as server,
        open_stream(Rest(SignalK(url=f"127.0.0.1:{server.sockets[0].getsockname()[1]}"))) as socket,
    ):
        await (await socket.ping())
        yield socket


async def test_every_message_is_taken_whole_and_in_order_until_the_link_ends(stream):
    taken = []
    taking = asyncio.create_task(stream.take_all(taken.append))
    await stream.send("go")
    with pytest.raises(ConnectionClosed):
        await taking
    assert [each.decode() for each in taken] == ["early", "one", "twø", "three"]


async def test_a_failure_in_taking_one_is_raised(stream):
    taking = asyncio.create_task(stream.take_all(lambda message: message == b"early" or 1 / 0))
    await stream.send("go")
    with pytest.raises(ZeroDivisionError):
        await taking
