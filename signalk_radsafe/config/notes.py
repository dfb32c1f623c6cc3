"""What an owner should know about a configuration that is valid."""

from collections.abc import Iterator

from signalk_radsafe.config import catalogue
from signalk_radsafe.config.radar import Radar, RadarApi
from signalk_radsafe.config.schema import Config
from signalk_radsafe.physics.limits import Limits


def notes(config: Config) -> Iterator[str]:
    for radar_id, radar in config.radars.items():
        for note in radar_notes(radar, config.limit_set):
            yield f"{radar_id}: {note}"
    automatic = [
        key
        for key, radar in config.radars.items()
        if isinstance(radar.state, RadarApi) and not radar.state.ids
    ]
    if len(automatic) > 1:
        yield f"{' and '.join(automatic)} each count as transmitting when any radar does. Give each its radar_api id."


def radar_notes(radar: Radar, limits: Limits) -> Iterator[str]:
    """The assumptions behind one radar's zone."""
    antenna = radar.antenna()
    if model := radar.catalogue_model:
        yield catalogue.CONFIRM_NOTE
        if model.assumes_rotation:
            yield catalogue.ROTATING_NOTE
    if not antenna.published:
        yield "These distances are calculated. Only measurement settles one, so prefer the handbook's safe_distance."
    if antenna.beamwidth_deg is None:
        yield "With no vertical_beamwidth_deg the zone is a sphere, which overstates it above and below the beam."
    if limits.pulse_factor and not (antenna.spec and antenna.spec.peak_power_w):
        yield f"The pulse rule of {limits.name} is not applied: it needs a spec with peak_power_w."
