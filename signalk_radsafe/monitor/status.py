"""A snapshot of the monitor, for the outputs that show more than notifications."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from signalk_radsafe.monitor.alarms.annunciator import Notification, by_priority
from signalk_radsafe.monitor.monitor import Monitor
from signalk_radsafe.monitor.people.person import WatchedPerson
from signalk_radsafe.monitor.people.proximity import Level
from signalk_radsafe.monitor.radars.api import RadarState
from signalk_radsafe.monitor.radars.isolation import Lapse
from signalk_radsafe.monitor.radars.network_source import Hearing
from signalk_radsafe.monitor.radars.radars import Radars
from signalk_radsafe.monitor.radars.view import RadarView
from signalk_radsafe.monitor.remarks import Remark
from signalk_radsafe.physics.antenna import Antenna
from signalk_radsafe.physics.beam import Beam
from signalk_radsafe.physics.geometry import Body
from signalk_radsafe.physics.limits import Role
from signalk_radsafe.text import at_place

Summary = Literal["alarm", "warning", "caution", "unknown", "clear"]


@dataclass(frozen=True)
class RadarStatus:
    name: str
    state: RadarState
    source: str
    why: str
    assumed: bool
    antenna: Antenna
    public: Beam
    occupational: Beam
    isolation: Lapse | None
    """Set while it is said to be switched off."""
    remark: Remark | None
    """The last time that the word that it is off was taken, refused or ended."""
    faulty: bool
    has_power: bool
    """Something shows that it has, so nobody can say that it is switched off."""
    unpowered: bool
    """Its breaker shows that it has none."""
    hearing: Hearing | None
    """Set if it is listened for on the network."""
    endangers: bool
    """Someone is in or near its zone, and it transmits or may."""
    estimate: str
    """What its safe distance assumes. Empty unless that is an estimate."""


@dataclass(frozen=True)
class PersonStatus:
    name: str
    body: Body | None
    uncertainty_m: float
    clearance_m: float | None
    """The distance to the beams that are live or, if none is, to all of them. None while the tag is lost."""
    level: Level
    lost: bool
    dismissed: bool
    worn_low_m: float
    """How much lower their tag is worn than the file says, or negative if it is worn higher."""


@dataclass(frozen=True)
class ZoneStatus:
    name: str
    occupied_by: str | None
    """`marked`, `latched` or `sensor`."""
    marked: bool
    """It was marked by hand, whatever its sensors and its jobs say."""
    unknown: bool
    """A sensor that should tell cannot, so it may be occupied all the same."""
    forgotten: bool
    """The monitor has lost its memory, and nobody has looked here since."""
    allowed: frozenset[Role]
    """Who may be there with every radar transmitting."""

    @property
    def is_hazardous(self) -> bool:
        """Whether being marked occupied can raise an alarm."""
        return "passenger" not in self.allowed


@dataclass(frozen=True)
class JobStatus:
    id: str
    zone: str
    who: str
    lasted_s: float | None
    """None if it began before the computer was restarted."""


@dataclass(frozen=True)
class Status:
    t: float
    summary: Summary
    cannot_tell: bool
    """There is a fault, or something is awaited, even if something worse makes the summary."""
    awaited: list[str]
    """What has yet to be heard, and is no fault so far."""
    notifications: list[Notification]
    radars: dict[str, RadarStatus]
    people: dict[str, PersonStatus]
    zones: dict[str, ZoneStatus]
    jobs: list[JobStatus]
    """The oldest first."""


class Glance(NamedTuple):
    """The little that the log follows, which is cheap enough to take at every tick."""

    radars: Mapping[str, RadarView]
    jobs: list[JobStatus]
    cannot_tell: bool


def glance(monitor: Monitor) -> Glance:
    return Glance(
        monitor.radars.views,
        [JobStatus(key, zone, job.who, job.lasted_s(monitor.t)) for key, zone, job in monitor.jobs],
        any(key.startswith("fault.") for key in monitor.annunciator.active) or any(_awaited(monitor)),
    )


def status(monitor: Monitor) -> Status:
    radars = monitor.radars
    notifications = by_priority(monitor.annunciator.active.values())
    isolations, awaited = radars.state.isolations, list(_awaited(monitor))
    _, jobs, cannot_tell = glance(monitor)
    unchecked = monitor.zones.unchecked()
    return Status(
        t=monitor.t,
        summary=_summary(notifications, is_reconnecting=bool(radars.awaited))
        or ("unknown" if cannot_tell else "clear"),
        cannot_tell=cannot_tell,
        awaited=awaited,
        notifications=notifications,
        radars={
            radar_id: RadarStatus(
                radars.names[radar_id],
                view.state,
                view.source,
                view.why,
                view.assumed,
                antenna=radars.beams.antennas[radar_id],
                public=radars.beams.of(radars.alone[radar_id], "passenger")[0],
                occupational=radars.beams.of(radars.alone[radar_id], "crew")[0],
                isolation=isolations.in_force[radar_id].lapse(monitor.t) if view.isolated else None,
                remark=isolations.latest.get(radar_id),
                faulty=view.fault is not None,
                has_power=radars.by_id[radar_id].sign_of_life(monitor.t) is not None,
                unpowered=view.unpowered,
                hearing=radars.network.hearing(monitor.t, radar_id),
                endangers=view.state.live and monitor.endangers(radar_id),
                estimate=radars.estimates[radar_id],
            )
            for radar_id, view in radars.views.items()
        },
        people={person.id: _person(person, radars) for person in monitor.people.shown()},
        zones={
            key: ZoneStatus(
                monitor.places.by_id[key].name,
                zone.state.occupied_by,
                zone.state.someone_else if zone.state.jobs else zone.state.marked,
                zone.may_have_missed_someone(monitor.t)
                or any(each[:2] == ("zones", key) for each in monitor.trust.doubts),
                key in unchecked,
                monitor.places.by_id[key].roles,
            )
            for key, zone in monitor.zones.by_id.items()
        },
        jobs=sorted(jobs, key=lambda job: -math.inf if job.lasted_s is None else -job.lasted_s),
    )


def _awaited(monitor: Monitor) -> Iterator[str]:
    t, views = monitor.t, monitor.radars.views.values()
    if monitor.radars.awaited or any(
        view.state == RadarState.UNKNOWN or view.fault or view.unconfirmed for view in views
    ):
        yield "the radar's state"
    # While every radar is off, only a tag or a sensor whose loss would be a fault is awaited.
    is_ready = bool(monitor.radars.ready)
    people = monitor.people.by_id.values() if is_ready else monitor.people.of_concern()
    zone_ids = monitor.zones.by_id if is_ready else monitor.zones.occupied
    for person in people:
        if person.tag.is_awaited(t, person.config):
            yield f"{person.name}'s tag"
    for key in zone_ids:
        if any(each.is_awaited(t) for each in monitor.zones.by_id[key].sensors):
            yield f"the sensor {at_place(monitor.places.by_id[key].name)}"


def _summary(notifications: list[Notification], *, is_reconnecting: bool) -> Summary | None:
    kinds = {notification.key.partition(".")[0] for notification in notifications}
    if any(notification.state == "alarm" for notification in notifications):
        return "alarm"
    if kinds & {"approach", "power"}:
        return "warning"
    return "caution" if kinds & {"standby", "interlock", "reminder"} and not is_reconnecting else None


def _person(person: WatchedPerson, radars: Radars) -> PersonStatus:
    group = radars.live or radars.all
    clearance = person.clearance_m(group)
    known = math.isfinite(clearance) and not person.lost
    return PersonStatus(
        person.name,
        person.body,
        person.uncertainty_m,
        clearance if known else None,
        person.level(group),
        person.lost,
        person.dismissed,
        person.wearer.worn_low_m,
    )
