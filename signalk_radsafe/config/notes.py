"""What an owner should know about a configuration that is valid."""

from collections.abc import Iterator
from importlib.util import find_spec

from signalk_radsafe.config import catalogue
from signalk_radsafe.config.outputs import UNTESTED_GATEWAYS
from signalk_radsafe.config.position import GNSS_ACCURACY_M
from signalk_radsafe.config.radar import Radar, RadarApi
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import Availability
from signalk_radsafe.physics.limits import Limits


def notes(config: Config) -> Iterator[str]:
    yield from config.remarks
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
    for signal in config.signals():
        if isinstance(signal, Availability) and signal.above is not None and not signal.max_age_s:
            yield f"{signal.address}: If this is a heartbeat, give it a max_age_s. Or its last beat holds for ever."
    yield from _people_notes(config)
    if config.nmea2000 and (kind := config.nmea2000.kind) in UNTESTED_GATEWAYS:
        yield f"nmea2000: {kind}:// is untested. Prove that the plotter sounds, with radsafe test-alarm."
    for section, module in (("nmea2000", "nmea2000"), ("gpio", "gpiozero")):
        settings = getattr(config, section)
        if settings and not getattr(settings, "through_the_server", False) and find_spec(module) is None:
            yield f"{section}: Its extra is missing. Run pip install '.[{section}]' in the clone."


def _people_notes(config: Config) -> Iterator[str]:
    for person_id, person in config.people.items():
        geographic = person.source(person_id).geographic
        accuracy_m = person.accuracy_m or (GNSS_ACCURACY_M if geographic else 0)
        zone_m = min(
            radar.antenna().enforced(config.limit_set, person.role).metres for radar in config.radars.values()
        )
        if accuracy_m >= zone_m:
            yield (
                f"{person_id}: A position good to {accuracy_m:g} m is too coarse for a zone of {zone_m:.2f} m. "
                f"It cannot show them clear within {accuracy_m + zone_m:.1f} m of the radar, so expect alarms there."
            )
        if geographic and config.gnss_antenna is None:
            yield f"{person_id}: Without gnss_antenna, a latitude and longitude is coarser still."
    if not config.people and not any(zone.occupied_when for zone in config.zones.values()):
        how = "mark a zone occupied by hand" if config.zones else "add a zone, and mark it occupied by hand"
        yield f"No sensor or tag is listed. Unless tags appear at crew.<id>.position, {how} when in use."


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
