"""The least that any client of the Radar API could do: ask it every second, and compute nothing."""

import asyncio
import sys

import aiohttp


async def main(url):
    radars = f"http{url.removeprefix('ws').partition('/signalk')[0]}/signalk/v2/api/vessels/self/radars"
    async with aiohttp.ClientSession() as session:

        async def get(route):
            async with session.get(route) as response:
                return await response.json()

        while True:
            await get(radars)
            await get(f"{radars}/nav/controls")
            await asyncio.sleep(1)


asyncio.run(main(sys.argv[1]))
