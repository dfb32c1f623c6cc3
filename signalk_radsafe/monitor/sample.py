"""What one exposed person or zone is receiving now, for the log."""

from typing import NamedTuple

from signalk_radsafe.monitor.exposure import Exposure
from signalk_radsafe.monitor.monitor import Monitor
from signalk_radsafe.monitor.radars.api import RadarState
from signalk_radsafe.physics.dose import Received, received, together


class Sample(NamedTuple):
    exposure: Exposure
    limit_w_m2: float
    averaging_s: float
    uncertain: bool
    """The radar's state, or the position, is unknown or assumed."""
    rate: Received | None
    """From every live radar together. None for someone whose position was never seen."""
    local_rate: Received | None
    """The same, against the limit for one part of the body, where there is one."""
    assumed: str
    """What is assumed of the radars that expose them, where that counts towards `rate`."""


def sample(monitor: Monitor, subject: str) -> Sample | None:
    if (exposure := next((each for each in monitor.exposures() if each.subject == subject), None)) is None:
        return None
    person, radars, limits = monitor.people.by_id.get(subject), monitor.radars, monitor.config.limit_set
    role = person.config.role if person else "passenger"
    views = [radars.views[radar] for radar in exposure.radars]
    uncertain = any(view.state == RadarState.UNKNOWN or view.assumed for view in views)
    target, beams = person.body if person else monitor.places.by_id[subject].shape, radars.beams
    level, rates, local_rates = limits.level(role), [], []
    for radar in radars.live:
        antenna = beams.antennas[radar]
        if target:
            rates.append(received(antenna, level, target, beams.ranges_m.get(radar, ()), beams.attitude))
            if local_level := limits.local_level(role, antenna.frequency_ghz):
                local_rates.append(rates[-1].scaled(level / local_level))
    return Sample(
        exposure,
        level,
        limits.average_s(role),
        uncertain or bool(person and person.lost),
        together(rates) if rates else None,
        together(local_rates) if local_rates else None,
        " ".join(
            f"{radar}: {note}"
            for radar, note in radars.estimates.items()
            if radar in exposure.radars and beams.antennas[radar].mean_is_estimated
        ),
    )
