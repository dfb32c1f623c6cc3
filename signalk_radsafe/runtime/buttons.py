"""What a person can tell the monitor, from the page or by a PUT. Each returns the reason if it did not work."""

from signalk_radsafe.monitor.events import Dismiss, Mark
from signalk_radsafe.runtime.hub import Hub


def mark(hub: Hub, zone_id: str, *, occupied: bool) -> str | None:
    if (zone := hub.monitor.zones.by_id.get(zone_id)) is None:
        return "There is no such zone."
    hub.submit(Mark(zone_id, occupied))
    return "Its sensor still shows someone there." if zone.reason and not occupied else None


def dismiss(hub: Hub, person_id: str) -> str | None:
    if (person := hub.monitor.people.by_id.get(person_id)) is None or not person.lost:
        return "Only a tag that is lost can be dismissed."
    hub.submit(Dismiss(person_id))
    return None
