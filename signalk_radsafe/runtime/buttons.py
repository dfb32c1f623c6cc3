"""What a person can tell the monitor, from the page or by a PUT. Each returns the reason if it did not work."""

from collections.abc import Callable
from functools import partial
from typing import Any

from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.events import Answer, Dismiss, Isolate, Job, Mark, Response
from signalk_radsafe.monitor.zones.jobs import MOST_JOBS
from signalk_radsafe.runtime.hub_api import HubApi

LONGEST_JOB_ID = 128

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

    def clear(request: dict[str, Any]) -> str | None:
        zone_id = str(request.get("zone"))
        return _unasked_jobs(hub, request, zone_id) or mark(hub, zone_id, occupied=False)

    def withdraw(request: dict[str, Any]) -> str | None:
        return _unasked_jobs(hub, request) or isolate(hub, str(request.get("radar")), isolated=False)

    return {
        "acknowledge": partial(answer, "acknowledged"),
        "silence": partial(answer, "silenced"),
        "occupy": lambda request: mark(hub, str(request.get("zone")), occupied=True),
        "clear": clear,
        "isolate": lambda request: isolate(hub, str(request.get("radar")), isolated=True),
        "withdraw": withdraw,
        "aloft": partial(start_job, hub),
        "down": partial(end_job, hub, by_another=False),
        "end": partial(end_job, hub, by_another=True),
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


def start_job(hub: HubApi, request: dict[str, Any]) -> str | None:
    """It starts even if a radar proves not to be off, since someone is on their way up."""
    job_id, zone_id, who = _job_id(request), str(request.get("zone")), request.get("who") or ""
    if zone_id not in hub.config.zones:
        return "There is no such zone."
    if not isinstance(switched_off := request.get("switched_off", []), list):
        return "Give a list of the radars that are switched off."
    if len(job_id) > LONGEST_JOB_ID or not isinstance(who, str):
        return f"Give the job an id of up to {LONGEST_JOB_ID} characters, and a name that is text."
    # These go first, so that the job raises no alarm in between.
    refusals = [isolate(hub, each, isolated=True) for each in dict.fromkeys(map(str, switched_off))]
    hub.submit(Job(job_id, zone_id, who))
    if not any(each.id == job_id for each in hub.status().jobs):
        return f"There are {MOST_JOBS} jobs already, so the zone has only been marked occupied."
    return next(filter(None, refusals), None)


def end_job(hub: HubApi, request: dict[str, Any], *, by_another: bool) -> str | None:
    job_id = _job_id(request)
    zones = {each.zone for each in hub.status().jobs if each.id == job_id}
    hub.submit(Job(job_id, ended=True, by_another=by_another))
    status = hub.status()
    for zone in (status.zones[each] for each in zones - {job.zone for job in status.jobs}):
        if zone.occupied_by == "sensor":
            return "The job is over, but a sensor still shows someone there."
        if zone.occupied_by:
            return (
                "The job is over, but someone else may be there. If you can see nobody, mark the zone clear."
            )
    return None


def _job_id(request: dict[str, Any]) -> str:
    """A page that was opened before an upgrade names only the zone."""
    return str(request.get("job") or f"at {request.get('zone')}")


def _unasked_jobs(hub: HubApi, request: dict[str, Any], zone_id: str | None = None) -> str | None:
    """A question names the jobs that its answer puts at risk. One that has started since was not asked about."""
    named = request.get("jobs")
    if isinstance(named, list) and any(
        job.id not in named and zone_id in (None, job.zone) for job in hub.status().jobs
    ):
        return "Nothing was changed, because someone has just started a job."
    return None


def dismiss(hub: HubApi, person_id: str) -> str | None:
    if (person := hub.status().people.get(person_id)) is None or not (person.lost or person.dismissed):
        return "Only a tag that is lost can be dismissed."
    hub.submit(Dismiss(person_id))
    return None
