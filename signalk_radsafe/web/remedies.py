"""The buttons that answer what is sounding now, and those that say that a zone is clear or a radar is off."""

import math
from collections import Counter
from typing import Any

from signalk_radsafe.monitor.radars.api import RadarState
from signalk_radsafe.monitor.radars.isolation import EVERYONE_IS_DOWN, IDLE_S, Lapse
from signalk_radsafe.monitor.radars.network_source import Hearing
from signalk_radsafe.monitor.status import JobStatus, RadarStatus, Status
from signalk_radsafe.text import at_place, hours_and_minutes, in_a_row

MOST_REMEDIES = 4
"""As many as fit on a plotter."""
ENDING_SHOWN_S = 3600

_CANNOT_CHECK = (
    "The monitor cannot check, and will not sound for this radar while anyone is at it. "
    "Tell everyone aboard to leave it off."
)
_MAY_NOT_NOTICE = "may not notice if someone switches it on, so tell everyone aboard to leave it off."

Button = dict[str, Any]


def remedies(status: Status) -> list[Button]:
    keys = {each.key for each in status.notifications}
    found = [isolate_button(status, key) for key in status.radars if is_a_worry(status, key)]
    for key, zone in status.zones.items():
        is_named = keys & {f"exposure.{key}", f"standby.{key}", f"fault.sensor.{key}"}
        # A job has a button of its own.
        if (is_named or zone.forgotten or (zone.marked and zone.is_hazardous)) and not _jobs_in(status, key):
            found.append(clear_button(status, key) | {"label": f"Mark {zone.name} clear"})
    for key, person in status.people.items():
        if person.lost and person.level:
            found.append(
                {"label": f"Dismiss {person.name}'s tag", "action": "dismiss", "body": {"person": key}}
            )
    return [each for each in found if each][:MOST_REMEDIES]


def is_a_worry(status: Status, radar_id: str) -> bool:
    return status.radars[radar_id].endangers or _is_warned_of(status, radar_id)


def _is_warned_of(status: Status, radar_id: str) -> bool:
    return any(each.key == f"power.{radar_id}" for each in status.notifications)


def clear_button(status: Status, zone_id: str) -> Button:
    jobs = _jobs_in(status, zone_id)
    return {
        "label": "Mark clear",
        "action": "clear",
        "body": {"zone": zone_id, "jobs": [job.id for job in jobs]},
        "confirm": are_they_down(status, jobs, "Yes, mark it clear") if jobs else None,
    }


def are_they_down(status: Status, jobs: list[JobStatus], yes: str) -> dict[str, str]:
    who = "everyone there" if len(jobs) > 1 else jobs[0].who or "this person"
    return {
        "question": f"Can you see that {who} is down?",
        "detail": f"{_who_is_up(status, jobs)} The monitor will stop watching over them, and their page will sound.",
        "yes": yes,
    }


def whereabouts(status: Status, job: JobStatus) -> str:
    return f"{job.who or 'someone'} is {at_place(status.zones[job.zone].name)}"


def _who_is_up(status: Status, jobs: list[JobStatus]) -> str:
    alike = Counter(whereabouts(status, job) for job in jobs)
    listed = [
        each if count == 1 else each.replace("someone is", f"{count} people are", 1)
        for each, count in alike.items()
    ]
    return f"As far as the monitor knows, {in_a_row(listed)}."


def _jobs_in(status: Status, zone_id: str) -> list[JobStatus]:
    return [job for job in status.jobs if job.zone == zone_id]


def can_be_said_off(radar: RadarStatus) -> bool:
    return not radar.has_power and (radar.assumed or radar.faulty or radar.state == RadarState.UNKNOWN)


def radar_name(status: Status, radar_id: str) -> str:
    return "the radar" if len(status.radars) == 1 else status.radars[radar_id].name


def would_notice(radars: list[RadarStatus]) -> str:
    """Whether the monitor would hear them being switched on, by the one that it is least sure to hear."""
    hearings = [each.hearing for each in radars if each.hearing]
    if not hearings or len(hearings) < len(radars):
        return f"The monitor {_MAY_NOT_NOTICE}"
    worst = min(hearings, key=lambda each: (each.has_link and each.is_known, -each.silent_s))
    cable = f"The network cable has {'a' if worst.has_link else 'no'} link"
    told = f"{cable}, and the radar {_last_heard(worst)}."
    if worst.has_link and worst.is_known:
        return (
            f"{told} The monitor should sound if it is switched on, but tell everyone aboard to leave it off."
        )
    return f"{told} The monitor {_MAY_NOT_NOTICE}"


def _last_heard(hearing: Hearing) -> str:
    """In coarse steps, since the question is redrawn whenever its words change."""
    if math.isinf(hearing.silent_s):
        return "was last heard before the monitor started" if hearing.is_known else "has never been heard"
    for unit, unit_s in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if hearing.silent_s >= 2 * unit_s:
            return f"was last heard {hearing.silent_s // unit_s:.0f} {unit} ago"
    return "was last heard under 2 minutes ago"


def isolate_button(status: Status, radar_id: str) -> Button | None:
    radar = status.radars[radar_id]
    if not (can_be_said_off(radar) or (_is_warned_of(status, radar_id) and not radar.has_power)):
        return None
    name = radar_name(status, radar_id)
    return {
        "label": f"I have switched {name} off",
        "action": "isolate",
        "body": {"radar": radar_id},
        "confirm": {
            "question": f"Is {name} switched off at its breaker?",
            "detail": "Standby is not enough. " + (would_notice([radar]) if radar.hearing else _CANNOT_CHECK),
            "yes": "Yes, it is off",
        },
    }


def isolations_in_force(status: Status) -> list[dict[str, Any]]:
    return [
        {
            "title": f"{radar.name if len(status.radars) > 1 else 'The radar'} is said to be switched off",
            "detail": _lapses(radar.isolation, during_a_job=bool(status.jobs)),
            "button": _withdraw_button(status, key),
        }
        for key, radar in status.radars.items()
        if radar.isolation
    ]


def _withdraw_button(status: Status, radar_id: str) -> Button:
    question = {
        "question": f"Stop counting {radar_name(status, radar_id)} as switched off?",
        "detail": f"{_who_is_up(status, status.jobs)} Their page will sound, unless the breaker is known to be off.",
        "yes": "Yes, withdraw it",
    }
    return {
        "label": "Withdraw",
        "action": "withdraw",
        "body": {"radar": radar_id, "jobs": [job.id for job in status.jobs]},
        "confirm": question if status.jobs else None,
    }


def ending(status: Status, radar: RadarStatus) -> str:
    """Why the radar no longer counts as switched off, for a while after, unless that is no surprise."""
    remark = radar.remark
    if not remark or remark.kind != "isolation ended" or status.t - remark.t >= ENDING_SHOWN_S:
        return ""
    is_news = radar.state != RadarState.OFF and remark.message != EVERYONE_IS_DOWN
    return f"It no longer counts as switched off. {remark.message}" * is_news


def _lapses(lapse: Lapse, *, during_a_job: bool) -> str:
    left = hours_and_minutes(math.ceil(lapse.in_s / 60))
    if during_a_job:
        return f"Lapses when everyone is down, or in {left}."
    if not lapse.at_the_limit:
        return f"Lapses in {left}, unless someone goes near it."
    if lapse.in_s <= IDLE_S:
        return f"Lapses in {left}."
    return f"Lapses {IDLE_S // 60} min after everyone is clear, and in {left} at the latest."
