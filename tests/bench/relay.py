"""The least that any client could do: answer a radar's state with a notification, computing nothing."""

import asyncio
import json
import sys

from websockets.asyncio.client import connect


def notification(state):
    value = {"state": state, "method": ["visual", "sound"], "message": "Stop radar"}
    return json.dumps(
        {"updates": [{"$source": "relay", "values": [{"path": "notifications.relay", "value": value}]}]}
    )


async def main(url):
    alarm, normal = notification("alarm"), notification("normal")
    async with connect(url, compression=None, proxy=None) as socket:
        await socket.send(json.dumps({"context": "vessels.self", "subscribe": [{"path": "relay.state"}]}))
        async for text in socket:
            await socket.send(alarm if "transmit" in text else normal)


asyncio.run(main(sys.argv[1]))
