"""What the Radar API sends, in each shape that servers and providers have used."""

from typing import Any

from signalk_radsafe.intake.paths import RADAR_CONTROLS
from signalk_radsafe.intake.payload import number
from signalk_radsafe.monitor.radars.api import MOST_IDS, Power
from signalk_radsafe.text import printable


def listed_radars(listing: Any) -> dict[str, Any]:
    """What the answer to `GET radars` says of each id."""
    if isinstance(listing, dict) and isinstance(listing.get("radars"), dict | list):
        listing = listing["radars"]
    if isinstance(listing, dict):
        found: list[tuple[Any, Any]] = [
            (key, radar) for key, radar in listing.items() if isinstance(radar, dict)
        ]
    elif isinstance(listing, list):
        found = [(radar.get("id") if isinstance(radar, dict) else radar, radar) for radar in listing]
    else:
        found = []
    named = [(str(key), radar) for key, radar in found if isinstance(key, str | int)]
    return dict([(key, radar) for key, radar in named if key and printable(key, 64) == key][:MOST_IDS])


def radar_ids(listing: Any) -> list[str]:
    return list(listed_radars(listing))


def control_value(control: str, value: Any) -> float | None:
    """None where the value is missing, which says nothing."""
    if isinstance(value, dict):
        value = value.get("value")
    if value is None:
        return None
    if (figure := number(value)) is not None:
        return figure
    word = str(value).strip().upper()
    if control == "power":
        return Power.__members__.get(word, Power.FAULT)
    # Anything but a plain "off" may wake the radar; a range of 0 is an unknown one.
    return float(control == "timedIdle" and word not in ("FALSE", "OFF"))


def controls(answer: Any) -> dict[str, float]:
    """The controls that matter in the answer to `GET radars/ID/controls`."""
    if not isinstance(answer, dict):
        return {}
    values = {control: control_value(control, answer.get(control)) for control in RADAR_CONTROLS}
    if values["power"] is not None and "timedIdle" not in answer:
        values["timedIdle"] = 0
    return {control: float(value) for control, value in values.items() if value is not None}
