"""What an owner should know about a configuration that is valid."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec

from signalk_radsafe.config import catalogue
from signalk_radsafe.config.estimate import Figures
from signalk_radsafe.config.outputs import UNTESTED_GATEWAYS
from signalk_radsafe.config.person import Person
from signalk_radsafe.config.position import GNSS_ACCURACY_M
from signalk_radsafe.config.radar import Radar, RadarApi
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import Availability
from signalk_radsafe.errors import Explanation
from signalk_radsafe.physics.distances import WIDEST_VERTICAL_DEG
from signalk_radsafe.physics.exposure import reaches
from signalk_radsafe.physics.limits import Limits
from signalk_radsafe.text import Units, at_place, in_a_row, length, metres

VENUS_CAUSE = "Venus OS publishes only while something sends it a keep-alive, and radsafe sends none."
VENUS_FIX = "Read the same value as a path instead, from Signal K's Victron plugin (signalk-venus-plugin)."


def venus_topics(config: Config) -> list[str]:
    """They are N/, the portal id, and then a service and its instance."""
    topics = {source.topic for _, source in config.sources() if source.topic}
    return sorted(topic for topic in topics if re.match(r"N/[^/]+/.", topic))


def cannot_alarm(config: Config) -> Iterator[Explanation]:
    """What looks like protection, and is none."""
    beams = [each.antenna().beam(config.limit_set, "passenger") for each in config.radars.values()]
    harmless = {
        key: zone for key, zone in config.zones.items() if not (zone.keep_out or reaches(beams, zone.shape()))
    }
    for key, zone in harmless.items():
        floor, top = zone.shape().up
        where = at_place(config.name_of("zones", key))
        if reaches(beams, replace(zone.shape(), up=(floor, max(top, floor + Person().height_m)))):
            yield Explanation(
                f"Someone standing {where} would be in the beam with no alarm, "
                f"since that zone is only {length(top - floor, config.units)} tall.",
                "Raise its top to above their head, unless nobody can stand there.",
            )
        elif zone.occupied_when:
            yield Explanation(
                f"The sensor {where} can never raise the alarm, since no beam reaches that zone.",
                "Give it to the zone that it leads to, correct the zone's figures, or make the zone keep-out.",
            )
    if len(harmless) == len(config.zones) and not config.people:
        yield Explanation(
            "Nothing can raise the alarm, since no zone is in any beam and no tag is listed.",
            "Add a zone for the place from which someone could reach the radar, such as the mast or the hardtop.",
        )


def notes(config: Config) -> Iterator[str]:
    yield from config.remarks
    for each in cannot_alarm(config):
        yield f"{each.cause} {each.fix}"
    if guessed := [config.name_of("zones", key) for key, zone in config.zones.items() if zone.guessed]:
        yield f"The figures for {in_a_row(guessed)} are guessed from the boat's size. Measure them, and confirm them."
    for radar_id, radar in config.radars.items():
        for note in radar_notes(radar, config.limit_set, config.units):
            yield f"{radar_id}: {note}"
    automatic = [
        key
        for key, radar in config.radars.items()
        if isinstance(radar.state, RadarApi) and not radar.state.ids
    ]
    if automatic and len(config.radars) > 1:
        yield f"{' and '.join(automatic)}: With several radars, auto may alarm needlessly. Give each its radar_api id."
    if config.mayara and not config.uses_radar_api:
        yield "mayara: No radar takes its state from there. For one that should, write state: {radar_api: auto}."
    for signal in config.signals():
        if isinstance(signal, Availability) and signal.above is not None and not signal.max_age_s:
            yield f"{signal.address}: If this is a heartbeat, give it a max_age_s. Or its last beat holds for ever."
    for topic in venus_topics(config):
        yield f"{topic}: {VENUS_CAUSE} {VENUS_FIX}"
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
                f"{person_id}: A position good to {length(accuracy_m, config.units)} is too coarse for "
                f"a safe distance of {metres(zone_m, config.units)}. It cannot show them clear within "
                f"{length(accuracy_m + zone_m, config.units)} of the radar, so expect alarms there."
            )
        if geographic and config.gnss_antenna is None:
            yield f"{person_id}: Without gnss_antenna, a latitude and longitude is coarser still."
    if not config.people and not any(zone.occupied_when for zone in config.zones.values()):
        how = "mark a zone occupied by hand" if config.zones else "add a zone, and mark it occupied by hand"
        yield f"No sensor or tag is listed. Unless tags appear at crew.<id>.position, {how} when in use."


def radar_notes(radar: Radar, limits: Limits, units: Units = "metres") -> Iterator[str]:
    """The assumptions behind one radar's safe distances."""
    antenna, figures = radar.antenna(), radar.figures()
    if model := radar.catalogue_model:
        yield catalogue.CONFIRM_NOTE
        if model.assumes_rotation:
            yield catalogue.ROTATING_NOTE
    elif radar.model and not radar.family:
        yield f"The model '{radar.model}' is not in the catalogue, so only your own figures count."
    if figures and antenna.is_estimated(limits):
        yield estimate_note(radar, limits, units)
        yield _how_to_tighten(figures, replaceable=antenna.mean_is_estimated)
    elif figures and not antenna.calculated:
        yield "The maker's distances replace the estimate from its power and size."
    elif figures and "frequency_ghz" in figures.assumed:
        yield f"With no frequency_ghz, it is taken to be X-band, at {figures.assumed['frequency_ghz']:g} GHz."
    if not (antenna.published or antenna.is_estimated(limits)):
        yield "These distances are calculated. Only measurement settles one, so prefer the handbook's safe_distance."
    if antenna.beamwidth_deg is None:
        yield (
            "With no vertical beamwidth, the beam is taken as a ball, which overstates it above and below. "
            "To be rid of that, give the handbook's figure in the set-up, or as vertical_beamwidth_deg. "
            f"If you cannot find it, give {WIDEST_VERTICAL_DEG}, the widest in the catalogue."
        )
    elif radar.stated_beamwidth_deg is None:
        yield (
            f"For its shape, the beam is assumed to be {antenna.beamwidth_deg:g}° high"
            f"{', the widest in the catalogue' * (antenna.beamwidth_deg == WIDEST_VERTICAL_DEG)}."
        )
    if radar.assume_turning and not antenna.has_turning_figure(limits):
        yield "assume_turning changes nothing here, since neither a maker's figure nor the pulse rule is ever reduced."
    if antenna.skips_pulse_rule(limits):
        yield (
            f"The pulse rule of {limits.name} is not applied, so this distance may be far too small. For a 25 kW open "
            f"array the rule gives over {length(10, units, 0, math.floor)} for passengers, against "
            f"{length(0.9, units)} without it, and several {'metres' if units == 'metres' else 'yards'} for crew. "
            "A spec applies it: add spec: {transmitter: ..., peak_power_w: ...} "
            f"{'' if antenna.length_m else 'and antenna_length_m '}from the brochure."
        )


def estimate_note(radar: Radar, limits: Limits, units: Units = "metres") -> str:
    """What was assumed, and what would replace it. Empty unless the distance is an estimate."""
    antenna, figures, family = radar.antenna(), radar.figures(), radar.family
    if not (figures and antenna.is_estimated(limits)):
        return ""
    transmitter = figures.stated.transmitter
    if family and not (family.transmitter or radar.spec):
        kind = "the strongest kind of dome, with "
    elif family or transmitter:
        kind = " ".join(filter(None, [transmitter, family.antenna if family else "radar"]))
        kind = f"{'an' if kind.startswith('open') else 'a'} {kind}, with "
    else:
        kind = ""
    if antenna.mean_is_estimated:
        remedy = "The handbook's distance to 10 W/m² would replace it."
    else:
        figures = figures.of_a_pulse()
        remedy = "It comes from the pulse rule, so only the handbook's peak power and antenna gain would replace it."
    return (
        "This distance is a cautious estimate, and the real one is probably smaller. "
        f"It assumes {kind}{in_a_row(figures.assumptions(units))}. {remedy}"
    )


def _how_to_tighten(figures: Figures, *, replaceable: bool) -> str:
    assumed = (figures if replaceable else figures.of_a_pulse()).assumed
    keys = [key if key in Radar.model_fields else f"spec.{key}" for key in assumed if key != "frequency_ghz"]
    replace = "To replace the estimate, add the handbook's distance as safe_distance: {at_10: ...}. "
    return f"{replace * replaceable}Each of these that you add tightens the estimate: {in_a_row(keys)}."
