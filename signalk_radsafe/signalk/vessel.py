"""What the server knows of the boat's identity."""

import asyncio

from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.text import printable

_PATHS = {"name": "name", "call_sign": "communication/callsignVhf", "mmsi": "mmsi"}


async def identity(rest: Rest) -> dict[str, str]:
    """It lacks whatever the server lacks, and everything if the server does not answer."""
    replies = await asyncio.gather(
        *(rest.request("GET", f"/signalk/v1/api/vessels/self/{path}") for path in _PATHS.values())
    )
    values = (each.body.get("value") if isinstance(each.body, dict) else each.body for each in replies)
    return {
        key: printable(str(value), 60)
        for key, reply, value in zip(_PATHS, replies, values, strict=True)
        if reply.status == 200 and isinstance(value, str | int)
    }
