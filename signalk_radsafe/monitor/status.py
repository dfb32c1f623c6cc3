"""A snapshot of the monitor, for the outputs that show more than notifications."""

import math
from dataclasses import dataclass
from typing import Literal

from signalk_radsafe.monitor.annunciator import Notification, by_priority
from signalk_radsafe.monitor.isolation import Lapse, Remark
from signalk_radsafe.monitor.monitor import Monitor
from signalk_radsafe.monitor.person import Watched
from signalk_radsafe.monitor.proximity import Level
from signalk_radsafe.monitor.radar_api import RadarState
from signalk_radsafe.monitor.radars import Radars
from signalk_radsafe.physics.beam import Beam
from signalk_radsafe.physics.geometry import Body
from signalk_radsafe.physics.limits import Role

Summary = Literal["alarm", "warning", "caution", "unknown", "clear"]


@dataclass(frozen=True)
class RadarStatus:
    name: str
    state: RadarState
    source: str
    why: str
    assumed: bool
    public: Beam
    occupational: Beam
    isolation: Lapse | None
    """Set while the owner's word that it is switched off holds."""
    remark: Remark | None
    """The last that happened to such a word."""
    endangers: bool
    """Someone is in or near its zone, and it transmits or may."""
    estimate: str
    """What its zone assumes. Empty unless that is an estimate."""


@dataclass(frozen=True)
class PersonStatus:
    name: str
    body: Body | None
    uncertainty_m: float
    clearance_m: float | None
    """To the zone of the radars that transmit or, if none does, of them all. None while lost."""
    level: Level
    lost: bool
    dismissed: bool


@dataclass(frozen=True)
class ZoneStatus:
    name: str
    occupied_by: str | None
    """`marked`, `latched` or `sensor`."""
    unknown: bool
    """A sensor that should tell cannot, so it may be occupied all the same."""
    allowed: frozenset[Role]
    """Who may be there with every radar transmitting."""


@dataclass(frozen=True)
class Status:
    t: float
    summary: Summary
    cannot_tell: bool
    """There is a fault, or a radar's state is unknown, even if something worse makes the summary."""
    notifications: list[Notification]
    radars: dict[str, RadarStatus]
    people: dict[str, PersonStatus]
    zones: dict[str, ZoneStatus]


def status(monitor: Monitor) -> Status:
    radars = monitor.radars
    notifications = by_priority(monitor.annunciator.active.values())
    cannot_tell = any(each.key.startswith("fault.") for each in notifications) or any(
        view.state == RadarState.UNKNOWN for view in radars.views.values()
    )
    return Status(
        t=monitor.t,
        summary=_summary(notifications) or ("unknown" if cannot_tell else "clear"),
        cannot_tell=cannot_tell,
        notifications=notifications,
        radars={
            radar_id: RadarStatus(
                radars.names[radar_id],
                view.state,
                view.source,
                view.why,
                view.assumed,
                public=radars.beams.of(radars.alone[radar_id], "passenger")[0],
                occupational=radars.beams.of(radars.alone[radar_id], "crew")[0],
                isolation=monitor.isolations.lapse(monitor.t, radar_id),
                remark=monitor.isolations.latest.get(radar_id),
                endangers=view.state.live and monitor.endangers(radar_id),
                estimate=radars.estimates[radar_id],
            )
            for radar_id, view in radars.views.items()
        },
        people={person.id: _person(person, radars) for person in monitor.people.by_id.values()},
        zones={
            key: ZoneStatus(
                monitor.places.by_id[key].name,
                zone.reason,
                zone.trouble(monitor.t) is not None,
                monitor.places.by_id[key].roles,
            )
            for key, zone in monitor.zones.by_id.items()
        },
    )


def _summary(notifications: list[Notification]) -> Summary | None:
    kinds = {notification.key.partition(".")[0] for notification in notifications}
    if any(notification.state == "alarm" for notification in notifications):
        return "alarm"
    if "approach" in kinds:
        return "warning"
    return "caution" if kinds & {"standby", "interlock"} else None


def _person(person: Watched, radars: Radars) -> PersonStatus:
    group = radars.live or radars.all
    clearance = person.clearance_m(group)
    known = math.isfinite(clearance) and not person.lost
    return PersonStatus(
        person.name,
        person.body,
        person.uncertainty_m,
        clearance if known else None,
        person.level(group),
        person.lost and not person.dismissed,
        person.dismissed,
    )
