"""The least that any client of the tags could do: receive their fixes, and parse them."""

import asyncio
import json
import sys

from websockets.asyncio.client import connect


async def main(url):
    async with connect(url, compression=None, proxy=None) as socket:
        await socket.send(json.dumps({"context": "vessels.self", "subscribe": [{"path": "crew.*.position"}]}))
        async for text in socket:
            json.loads(text)


asyncio.run(main(sys.argv[1]))
