"""The monitor's status, as the page shows it."""

import math
from typing import Any

from signalk_radsafe.config.radar import Radar
from signalk_radsafe.config.schema import Config
from signalk_radsafe.drawing.scene import DrawnPerson, DrawnRadar, DrawnZone, Scene
from signalk_radsafe.drawing.svg import Drawing
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.alarms.wordings import condition
from signalk_radsafe.monitor.radars.api import RadarState
from signalk_radsafe.monitor.status import PersonStatus, RadarStatus, Status
from signalk_radsafe.monitor.tags.wearing import WORTH_TELLING_M
from signalk_radsafe.monitor.zones.zones import SOMEONE
from signalk_radsafe.runtime.buttons import occurrence_id
from signalk_radsafe.text import Units, length
from signalk_radsafe.web.job import before_a_job, jobs
from signalk_radsafe.web.remedies import (
    clear_button,
    ending,
    is_a_worry,
    isolate_button,
    isolations_in_force,
    remedies,
)


def view(config: Config, status: Status, run_id: str) -> dict[str, Any]:
    scene = _scene(config, status)
    marked = [zone.name for zone in status.zones.values() if zone.marked and zone.is_hazardous]
    summary, headline = status.summary, _headline(status)
    if marked and summary == "clear":
        summary, headline = "caution", condition("leave_off", "", who=SOMEONE, where=marked[0]).message
    return {
        "name": config.name or "",
        "summary": summary,
        "headline": headline,
        "notifications": [
            {
                "key": each.key,
                "state": each.state,
                "message": each.message,
                "fix": each.fix,
                "sounding": each.sounding,
                "response": each.response,
                "occurrence": occurrence_id(run_id, each),
            }
            for each in status.notifications
        ],
        "remedies": remedies(status),
        "before_a_job": before_a_job(status),
        "jobs": jobs(status),
        "someone_at_risk": bool(marked) or any(map(_concerns_someone, status.notifications)),
        "isolations": isolations_in_force(status),
        "radars": [
            {
                "name": each.name if len(status.radars) > 1 else _only_radar_name(config.radars[key]),
                "state": "assumed" if each.assumed else "isolated" if each.isolation else each.state,
                "why": ending(status, each) or each.why or _known_from(config.radars[key], each),
                "button": None if is_a_worry(status, key) else isolate_button(status, key),
                "zone": length(each.public.lobe.reach_m, config.units, rounding=math.ceil),
                "basis": _basis(config, each),
                "estimate": each.estimate,
            }
            for key, each in status.radars.items()
        ],
        "zones": [
            {
                "id": key,
                "name": each.name,
                "occupied": "job"
                if any(job.zone == key for job in status.jobs)
                else each.occupied_by or ("forgotten" if each.forgotten else None),
                "clear": clear_button(status, key),
            }
            for key, each in sorted(status.zones.items(), key=lambda each: not each[1].is_hazardous)
        ],
        "people": [
            {
                "name": each.name,
                "state": _state(each),
                "where": _where(each, config.units) + _worn(each, config.units),
            }
            for each in status.people.values()
        ],
        "side": Drawing(scene, "side").svg(),
        "plan": Drawing(scene, "plan").svg(),
    }


def _concerns_someone(notification: Notification) -> bool:
    """Answered or not. The page then keeps its screen on, and sounds if it loses the monitor."""
    return notification.audible or notification.key.startswith("standby.")


def _only_radar_name(radar: Radar) -> str:
    return radar.name or radar.model or "The radar"


def _basis(config: Config, status: RadarStatus) -> str:
    """What follows its safe distance."""
    antenna, limits = status.antenna, config.limit_set
    turning = antenna.is_turning and antenna.has_turning_figure(limits)
    return (
        " while the antenna turns" * turning
        + ", estimated" * bool(status.estimate)
        + ", without the pulse rule" * antenna.skips_pulse_rule(limits)
    )


def _known_from(radar: Radar, status: RadarStatus) -> str:
    if status.isolation:
        return "Someone has said that it is switched off."
    if status.unpowered:
        return "Its power is off."
    return "A sensor reports its state." if "state" in radar.signals else "It reports its own state."


def _scene(config: Config, status: Status) -> Scene:
    return Scene(
        config.hull,
        [DrawnRadar(each.public, each.occupational, each.state) for each in status.radars.values()],
        [
            DrawnZone(
                each.name,
                config.zones[key].shape(),
                config.zones[key].keep_out,
                each.allowed,
                each.occupied_by is not None,
            )
            for key, each in status.zones.items()
        ],
        [
            DrawnPerson(key, each.name, each.body, each.uncertainty_m, _state(each))
            for key, each in status.people.items()
            if each.body
        ],
        config.units,
    )


def _headline(status: Status) -> str:
    # What decides the summary comes first, even if a fault outranks it as a notification.
    for notification in sorted(status.notifications, key=lambda each: each.key.startswith("fault.")):
        return notification.message
    states = {radar.state for radar in status.radars.values()}
    if status.awaited:
        return f"Waiting for {status.awaited[0]}"
    if RadarState.TRANSMIT in states:
        seen = any(
            radar.state == RadarState.TRANSMIT and not radar.assumed for radar in status.radars.values()
        )
        return f"Radar {'on' if seen else 'assumed on'}. Nobody is known to be in the beam"
    if any(radar.state == RadarState.STANDBY and not radar.isolation for radar in status.radars.values()):
        return "Radar in standby"
    return "Radar said to be switched off" if RadarState.STANDBY in states else "Radar off"


def _state(person: PersonStatus) -> str:
    return "lost" if person.lost else person.level.name.lower()


def _where(person: PersonStatus, units: Units) -> str:
    if person.clearance_m is None:
        return "Tag lost" if person.lost else "Dismissed" if person.dismissed else "No position yet"
    if person.clearance_m < 0:
        return "In the beam"
    error = f", give or take {length(person.uncertainty_m, units)}" if person.uncertainty_m >= 0.05 else ""
    return f"{length(person.clearance_m, units)} from the beam{error}"


def _worn(person: PersonStatus, units: Units) -> str:
    if abs(person.worn_low_m) < WORTH_TELLING_M:
        return ""
    by = length(abs(person.worn_low_m), units)
    if person.worn_low_m > 0:
        return f". The tag reads {by} lower than the set-up says, which is allowed for"
    return f". The tag reads {by} higher than the set-up says, so it may sound needlessly"
