"""What the page shows before and during a job near the radar."""

from enum import IntEnum
from typing import Any

from signalk_radsafe.monitor.status import RadarStatus, Status
from signalk_radsafe.text import at_place, capitalised, hours_and_minutes, in_a_row
from signalk_radsafe.web.remedies import are_they_down, can_be_said_off, radar_name, whereabouts, would_notice


class Readiness(IntEnum):
    """How far a radar is from being safe to work at. The worst comes first."""

    ON = 0
    IN_STANDBY = 1
    FALLING_SILENT = 2
    UNREPORTED = 3
    NOT_TRANSMITTING = 4
    SAID_OFF = 5
    OFF = 6


_WILL_SOUND = "The alarm will sound if it is started."
_TAKEN_ON_TRUST = (Readiness.UNREPORTED, Readiness.NOT_TRANSMITTING)
"""A radar's reports may stop with its power, and that must not raise the alarm in the middle of a job."""
_WORDINGS = {
    Readiness.ON: (
        "Switch {radar} off first",
        "This screen will say when it is off. That can take a minute.",
        "Someone is there already",
    ),
    Readiness.UNREPORTED: (
        "Have you switched {radar} off at the breaker?",
        "Standby is not enough. {would_notice}",
        "Yes, start the job",
    ),
    Readiness.IN_STANDBY: (
        "Switch {radar} off first",
        f"It still has power, so a plotter can start it. {_WILL_SOUND}",
        "Start the job in standby",
    ),
    Readiness.FALLING_SILENT: (
        "Wait for {radar} to stop",
        "Its power is off, but it has not yet gone quiet. That can take a minute.",
        "Someone is there already",
    ),
    Readiness.NOT_TRANSMITTING: (
        "{radar} {be} not transmitting",
        "Have you switched it off at the breaker too? {would_notice}",
        "Yes, start the job",
    ),
    Readiness.SAID_OFF: (
        "{radar} {be} said to be switched off",
        "Is its breaker still off? {would_notice}",
        "Yes, start the job",
    ),
    Readiness.OFF: ("{radar} {be} off", _WILL_SOUND, "Start the job"),
}
"""A heading, what follows it, and the button that confirms."""


def jobs(status: Status) -> list[dict[str, Any]]:
    """The page knows which of them it started. Only those end with no question."""
    return [
        {
            "id": job.id,
            "title": capitalised(whereabouts(status, job)),
            "detail": _lasted(job.lasted_s),
            "own": {"label": "I'm down", "action": "down", "body": {"job": job.id}},
            "other": {
                "label": "End this job",
                "action": "end",
                "body": {"job": job.id},
                "confirm": are_they_down(status, [job], "Yes, end the job"),
            },
        }
        for job in status.jobs
    ]


def before_a_job(status: Status) -> dict[str, Any]:
    """What "Going aloft" asks. The radar must be off even where the figures say that no beam reaches."""
    places = {key: zone for key, zone in status.zones.items() if zone.is_hazardous} or status.zones
    readiness, radars = _least_ready(status)
    _, detail, label = _WORDINGS[readiness]
    # The owner speaks only for the radars that the question names.
    said_off = radars if readiness in (*_TAKEN_ON_TRUST, Readiness.SAID_OFF) else []
    names = [zone.name for zone in places.values()]
    return {
        "heading": _heading(status, readiness, radars),
        "detail": detail.format(would_notice=would_notice([status.radars[key] for key in radars])),
        "ready": readiness >= Readiness.SAID_OFF,
        "where": _where(names),
        "buttons": [
            {
                "label": label if len(names) == 1 else f"{label}: {zone.name}",
                "action": "aloft",
                "body": {"zone": key, "switched_off": said_off},
            }
            for key, zone in places.items()
        ],
    }


def _where(names: list[str]) -> str:
    if not names:
        return "The monitor cannot watch over this job, because the boat has no zones. Add one in the set-up."
    return f"The job is {at_place(names[0])}." if len(names) == 1 else "Choose where the job is."


def _lasted(seconds: float | None) -> str:
    if seconds is None:
        return "Since before the computer restarted."
    return "For under a minute." if seconds < 60 else f"For {hours_and_minutes(int(seconds // 60))}."


def _heading(status: Status, readiness: Readiness, radars: list[str]) -> str:
    names = in_a_row([radar_name(status, key) for key in radars])
    return capitalised(_WORDINGS[readiness][0].format(radar=names, be="is" if len(radars) == 1 else "are"))


def _least_ready(status: Status) -> tuple[Readiness, list[str]]:
    """Every radar counts, wherever the job is, since their beams add up."""
    of = {key: _readiness(radar) for key, radar in status.radars.items()}
    worst = min(of.values())
    alike = _TAKEN_ON_TRUST if worst in _TAKEN_ON_TRUST else (worst,)
    radars = [key for key, each in of.items() if each in alike]
    # A job in standby is not offered while another radar counts as on, since the alarm would sound at once.
    is_another_on = worst == Readiness.IN_STANDBY and Readiness.UNREPORTED in of.values()
    return Readiness.ON if is_another_on else worst, radars


def _readiness(radar: RadarStatus) -> Readiness:
    if radar.isolation:
        return Readiness.SAID_OFF
    if radar.state.live:
        return Readiness.UNREPORTED if can_be_said_off(radar) else Readiness.ON
    if radar.unpowered:
        return Readiness.FALLING_SILENT if radar.has_power else Readiness.OFF
    return Readiness.IN_STANDBY if radar.has_power else Readiness.NOT_TRANSMITTING
