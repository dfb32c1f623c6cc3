"""The buttons that answer what is sounding now, and those that say that a radar is switched off."""

import math
from typing import Any

from signalk_radsafe.monitor.radars.api import RadarState
from signalk_radsafe.monitor.radars.isolation import IDLE_S, Lapse
from signalk_radsafe.monitor.radars.network_source import Hearing
from signalk_radsafe.monitor.status import RadarStatus, Status

MOST_REMEDIES = 4
"""As many as fit in a row on a plotter."""
ENDING_SHOWN_S = 3600

_CANNOT_CHECK = (
    "The monitor cannot check, and will not sound for this radar while anyone is at it. "
    "Tell everyone aboard to leave it off."
)
_MAY_NOT_NOTICE = "may not notice if someone switches it on, so tell everyone aboard to leave it off."

Button = dict[str, Any]


def remedies(status: Status) -> list[Button]:
    keys = {each.key for each in status.notifications}
    found = [isolate_button(status, key) for key, radar in status.radars.items() if radar.endangers]
    for key, zone in status.zones.items():
        # A zone that is marked has "I'm down".
        if keys & {f"exposure.{key}", f"standby.{key}", f"fault.sensor.{key}"} and not (
            zone.marked and zone.is_hazardous
        ):
            found.append({"label": f"Mark {zone.name} clear", "action": "clear", "body": {"zone": key}})
    for key, person in status.people.items():
        if person.lost and person.level:
            found.append(
                {"label": f"Dismiss {person.name}'s tag", "action": "dismiss", "body": {"person": key}}
            )
    return [each for each in found if each][:MOST_REMEDIES]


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
    if not can_be_said_off(radar := status.radars[radar_id]):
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
            "detail": _lapses(radar.isolation),
            "button": {"label": "Withdraw", "action": "withdraw", "body": {"radar": key}},
        }
        for key, radar in status.radars.items()
        if radar.isolation
    ]


def ending(status: Status, radar: RadarStatus) -> str:
    """Why the radar no longer counts as switched off, for a while after."""
    remark = radar.remark
    if remark and remark.kind == "isolation ended" and status.t - remark.t < ENDING_SHOWN_S:
        return f"It no longer counts as switched off. {remark.message}"
    return ""


def _lapses(lapse: Lapse) -> str:
    hours, minutes = divmod(math.ceil(lapse.in_s / 60), 60)
    left = " ".join(f"{count} {unit}" for count, unit in ((hours, "h"), (minutes, "min")) if count)
    if not lapse.at_the_limit:
        return f"Lapses in {left}, unless someone goes near it."
    if lapse.in_s <= IDLE_S:
        return f"Lapses in {left}."
    return f"Lapses {IDLE_S // 60} min after everyone is clear, and in {left} at the latest."
