"""What a person can tell the monitor, from the page or by a PUT. Each returns the reason if it did not work."""

from collections.abc import Callable
from functools import partial
from typing import Any

from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.events import Answer, Dismiss, Isolate, Mark, Response
from signalk_radsafe.runtime.hub_api import HubApi

Action = Callable[[dict[str, Any]], str | None]
"""One of the page's buttons. It takes the request's JSON."""


def actions(hub: HubApi) -> dict[str, Action]:
    def answer(response: Response, request: dict[str, Any]) -> str | None:
        """Only for what the page was showing: an alarm raised since then has not been seen."""
        shown = request.get("occurrences")
        if not isinstance(shown, list):
            return "Say which occurrences are meant."
        for notification in hub.active():
            if occurrence_id(hub.run_id, notification) in shown:
                hub.submit(Answer(response, notification.key))
        return None

    return {
        "acknowledge": partial(answer, "acknowledged"),
        "silence": partial(answer, "silenced"),
        "occupy": lambda request: mark(hub, str(request.get("zone")), occupied=True),
        "clear": lambda request: mark(hub, str(request.get("zone")), occupied=False),
        "isolate": lambda request: isolate(hub, str(request.get("radar")), isolated=True),
        "withdraw": lambda request: isolate(hub, str(request.get("radar")), isolated=False),
        "aloft": lambda request: start_job(hub, str(request.get("zone")), request.get("switched_off", [])),
        "down": lambda request: end_job(hub, str(request.get("zone"))),
        "dismiss": lambda request: dismiss(hub, str(request.get("person"))),
    }


def occurrence_id(run_id: str, notification: Notification) -> str:
    """Unique across restarts, so that an answer which arrives late cannot land on another alarm."""
    return f"{run_id}-{notification.occurrence}"


def mark(hub: HubApi, zone_id: str, *, occupied: bool) -> str | None:
    if zone_id not in hub.config.zones:
        return "There is no such zone."
    hub.submit(Mark(zone_id, occupied))
    still_occupied = not occupied and hub.status().zones[zone_id].occupied_by
    return "Its sensor still shows someone there." if still_occupied else None


def isolate(hub: HubApi, radar_id: str, *, isolated: bool) -> str | None:
    if radar_id not in hub.config.radars:
        return "There is no such radar."
    hub.submit(Isolate(radar_id, isolated))
    radar = hub.status().radars[radar_id]
    return radar.remark.message if isolated and radar.remark and not radar.isolation else None


def start_job(hub: HubApi, zone_id: str, switched_off: object) -> str | None:
    """The zone is marked even if a radar proves not to be off, since someone is on their way to it."""
    if zone_id not in hub.config.zones:
        return "There is no such zone."
    if not isinstance(switched_off, list):
        return "Give a list of the radars that are switched off."
    # These go first, so that the mark raises no alarm in between.
    refusals = [isolate(hub, each, isolated=True) for each in dict.fromkeys(map(str, switched_off))]
    mark(hub, zone_id, occupied=True)
    return next(filter(None, refusals), None)


def end_job(hub: HubApi, zone_id: str) -> str | None:
    """The radar may now be switched on, so it no longer counts as off, unless someone else is still at it."""
    if zone_id not in hub.config.zones:
        return "There is no such zone."
    refused = mark(hub, zone_id, occupied=False)
    status = hub.status()
    said_off = [key for key, each in status.radars.items() if each.isolation]
    if said_off and status.someone_at_a_radar:
        return (
            "Someone is still near the radar, so it still counts as switched off. "
            "Press Withdraw before anyone switches it on."
        )
    for radar_id in said_off:
        hub.submit(Isolate(radar_id, isolated=False))
    return refused


def dismiss(hub: HubApi, person_id: str) -> str | None:
    if (person := hub.status().people.get(person_id)) is None or not (person.lost or person.dismissed):
        return "Only a tag that is lost can be dismissed."
    hub.submit(Dismiss(person_id))
    return None
