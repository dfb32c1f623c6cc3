"""What one exposed person or zone is receiving now, for the log."""

from typing import NamedTuple

from signalk_radsafe.monitor.exposure import Exposure
from signalk_radsafe.monitor.monitor import Monitor
from signalk_radsafe.monitor.radar_api import RadarState
from signalk_radsafe.physics.dose import Received, received


class Sample(NamedTuple):
    exposure: Exposure
    limit_w_m2: float
    averaging_s: float
    uncertain: bool
    """The radar's state, or the position, is unknown or assumed."""
    rate: Received | None
    """From every live radar together. None for someone whose position was never seen."""


def sample(monitor: Monitor, subject: str) -> Sample | None:
    if (exposure := monitor.exposure_of(subject)) is None:
        return None
    person, radars, limits = monitor.people.by_id.get(subject), monitor.radars, monitor.config.limit_set
    role = person.config.role if person else "passenger"
    views = [radars.views[radar] for radar in exposure.radars]
    uncertain = any(view.state == RadarState.UNKNOWN or view.assumed for view in views)
    target, beams, rate = person.body if person else monitor.places.by_id[subject].shape, radars.beams, None
    if target and radars.live:
        each = [
            received(
                beams.antennas[radar],
                limits.level(role),
                target,
                beams.ranges_m.get(radar, ()),
                beams.attitude,
            )
            for radar in radars.live
        ]
        turning = [one.turning for one in each if one.turning is not None]
        rate = Received(
            sum(one.stopped for one in each),
            sum(turning) if len(turning) == len(each) else None,
            min(one.distance_m for one in each),
        )
    return Sample(
        exposure, limits.level(role), limits.average_s(role), uncertain or bool(person and person.lost), rate
    )
