"""What the Signal K server and mayara already know of the boat."""

from typing import Any
from urllib.parse import quote, urlsplit

from signalk_radsafe.config.schema import MAYARA_PORT, Mayara
from signalk_radsafe.intake.payload import number, pick
from signalk_radsafe.intake.radar_format import listed_radars
from signalk_radsafe.monitor.radars.api import antenna_of
from signalk_radsafe.signalk.radar_client import RADARS, radar_api
from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.text import printable

AIS_SAILING = 36
VESSEL = "/signalk/v1/api/vessels/self"

Known = dict[str, Any]


async def known(server: Rest, mayara: Mayara | None = None) -> Known:
    """Only what is known, with lengths in metres. Without `mayara`, it is looked for on the server's computer."""
    try:
        found = await _vessel(server)
        radar = {} if mayara or "no_server" in found else await _radar(server)
        if radar:
            found["radars_on_server"] = True
        else:
            mayara = mayara or _beside(server)
            async with radar_api(mayara, server) as rest:
                radar = await _radar(rest)
            found["mayara_url"] = mayara.url if radar else None
    finally:
        await server.close()
    # mayara counts from the GPS antenna. Servers differ on the sign of `fromCenter`, so only 0 is of use.
    if radar.get("forward_of_gps") and found.get("gps_from_bow") is not None:
        radar["from_bow"] = found["gps_from_bow"] - radar["forward_of_gps"]
    if found.get("gps_from_centre") == 0:
        radar["starboard"] = radar.get("starboard_of_gps")
    return {key: value for key, value in (found | radar).items() if value}


def _beside(server: Rest) -> Mayara:
    host = urlsplit(server.url).hostname or ""
    return Mayara(url=f"[{host}]:{MAYARA_PORT}" if ":" in host else f"{host}:{MAYARA_PORT}")


async def _vessel(server: Rest) -> Known:
    status, name = await server.request("GET", f"{VESSEL}/name")
    if not status:
        return {"no_server": True}
    design = (await server.request("GET", f"{VESSEL}/design")).body
    gps = (await server.request("GET", f"{VESSEL}/sensors/gps")).body
    return {
        "name": printable(name, 80) if status == 200 and isinstance(name, str) else None,
        "length": number(pick(design, "length.value.overall")),
        "beam": number(pick(design, "beam.value")),
        "type": "sail" if pick(design, "aisShipType.value.id") == AIS_SAILING else None,
        "gps_from_bow": number(pick(gps, "fromBow.value")),
        "gps_from_centre": number(pick(gps, "fromCenter.value")),
    }


async def _radar(rest: Rest) -> Known:
    """The first on offer. In mayara, a figure that nobody has entered is 0."""
    status, listing = await rest.request("GET", RADARS)
    if not (radars := listed_radars(listing) if status == 200 else {}):
        return {}
    api_id, listed = next(iter(radars.items()))
    route = f"{RADARS}/{quote(api_id, safe='')}"
    described = (await rest.request("GET", route)).body
    controls = (await rest.request("GET", f"{route}/controls")).body
    brand = _word(pick(listed, "brand"), pick(described, "brand"))
    model = _word(pick(listed, "model"), pick(described, "model"), pick(controls, "modelName.value"))
    # mayara calls a Cyclone, which is an open array, just "Quantum" until the radar has given its model.
    model = "" if model.lower().removeprefix("raymarine").strip() == "quantum" else model
    return {
        "radars": list(dict.fromkeys(map(antenna_of, radars))),
        "api_ids": list({antenna_of(each): each for each in sorted(radars, reverse=True)}.values())[::-1],
        "model": (model if brand.lower() in model.lower() else f"{brand} {model}") if model else None,
        "up": number(pick(controls, "antennaHeight.value")),
        "forward_of_gps": number(pick(controls, "antennaForward.value")),
        "starboard_of_gps": number(pick(controls, "antennaStarboard.value")),
    }


def _word(*candidates: Any) -> str:
    """The fullest, since one may name only the family."""
    words = [printable(each, 28).strip() for each in candidates if isinstance(each, str)]
    return max((each for each in words if each.lower() != "unknown"), key=len, default="")
