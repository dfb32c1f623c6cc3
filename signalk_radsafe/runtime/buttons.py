"""What a person can tell the monitor, from the page or by a PUT. Each returns the reason if it did not work."""

from signalk_radsafe.monitor.events import Dismiss, Isolate, Mark
from signalk_radsafe.runtime.desk import Desk


def mark(hub: Desk, zone_id: str, *, occupied: bool) -> str | None:
    if zone_id not in hub.config.zones:
        return "There is no such zone."
    hub.submit(Mark(zone_id, occupied))
    still_occupied = not occupied and hub.status().zones[zone_id].occupied_by
    return "Its sensor still shows someone there." if still_occupied else None


def isolate(hub: Desk, radar_id: str, *, isolated: bool) -> str | None:
    if radar_id not in hub.config.radars:
        return "There is no such radar."
    hub.submit(Isolate(radar_id, isolated))
    radar = hub.status().radars[radar_id]
    return radar.remark.message if isolated and radar.remark and not radar.isolation else None


def dismiss(hub: Desk, person_id: str) -> str | None:
    if (person := hub.status().people.get(person_id)) is None or not (person.lost or person.dismissed):
        return "Only a tag that is lost can be dismissed."
    hub.submit(Dismiss(person_id))
    return None
