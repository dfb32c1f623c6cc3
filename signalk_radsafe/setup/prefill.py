"""What the Signal K server already knows of the boat."""

from typing import Any
from urllib.parse import quote

from signalk_radsafe.config import catalogue
from signalk_radsafe.intake.payload import number, pick
from signalk_radsafe.intake.radar_format import radar_ids
from signalk_radsafe.signalk.radar_client import RADARS
from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.text import printable

AIS_SAILING = 36


async def known(rest: Rest) -> dict[str, Any] | None:
    """By the name of each question, with lengths in metres. None if there is no server."""
    vessel = "/signalk/v1/api/vessels/self"
    try:
        status, name = await rest.request("GET", f"{vessel}/name")
        if not status:
            return None
        design = (await rest.request("GET", f"{vessel}/design")).body
        ids = radar_ids((await rest.request("GET", RADARS)).body)
        radar = (await rest.request("GET", f"{RADARS}/{quote(ids[0], safe='')}")).body if ids else None
    finally:
        await rest.close()
    model = catalogue.find(f"{pick(radar, 'brand')} {pick(radar, 'model')}")
    found = {
        "name": printable(name, 80) if status == 200 and isinstance(name, str) else None,
        "length": number(pick(design, "length.value.overall")),
        "beam": number(pick(design, "beam.value")),
        "type": "sail" if pick(design, "aisShipType.value.id") == AIS_SAILING else None,
        "state": "mayara" if ids else None,
        "model": model.name if model else None,
    }
    return {key: value for key, value in found.items() if value}
