"""The survey as one self-contained HTML file."""

from datetime import date
from functools import partial
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined

from signalk_radsafe.config.schema import Config
from signalk_radsafe.drawing.scene import DrawnRadar, DrawnZone, Scene
from signalk_radsafe.drawing.svg import Drawing
from signalk_radsafe.physics.limits import SENSITIVE_FACTOR
from signalk_radsafe.survey.assess import UNPROVEN_NOTE, Survey, posted, survey
from signalk_radsafe.survey.working import working
from signalk_radsafe.text import duration, in_a_row, length, metres


def scene(config: Config, result: Survey) -> Scene:
    """With every radar transmitting."""
    antennas, limits = [radar.antenna for radar in result.radars.values()], result.limits
    return Scene(
        config.hull,
        [
            DrawnRadar(each.beam(limits, "passenger"), each.beam(limits, "crew"), "transmit")
            for each in antennas
        ],
        [
            DrawnZone(zone.name, zone.shape, "passenger" not in zone.allowed, zone.allowed)
            for zone in result.zones.values()
        ],
        units=config.units,
    )


def report(config: Config, today: date) -> str:
    result = survey(config)
    limits, drawn = result.limits, scene(config, result)
    antennas = [radar.antenna for radar in result.radars.values()]
    templates = Environment(
        loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined
    )
    templates.filters |= {
        "in_a_row": in_a_row,
        "duration": duration,
        "in_units": partial(length, units=config.units, decimals=2),
        "metres": partial(metres, units=config.units),
        "posted": partial(posted, units=config.units),
    }
    return templates.get_template("report.html").render(
        config=config,
        survey=result,
        working={radar_id: list(working(radar, limits)) for radar_id, radar in config.radars.items()},
        side=Drawing(drawn, "side").svg(),
        plan=Drawing(drawn, "plan").svg(),
        forbidden=[zone for zone in result.zones.values() if "passenger" not in zone.allowed],
        unproven=[zone for zone in result.zones.values() if zone.is_unproven_for("passenger")],
        unproven_note=UNPROVEN_NOTE,
        has_fan_beams=all(each.beamwidth_deg for each in antennas),
        not_for_sensitive=[zone for zone in result.zones.values() if zone.allowed == ["crew", "passenger"]],
        open_to_all=[zone for zone in result.zones.values() if "passenger" in zone.allowed],
        for_anyone=[zone for zone in result.zones.values() if "sensitive" in zone.allowed],
        sensitive_m=result.keep_m * SENSITIVE_FACTOR,
        relies_on_rotation=any(
            published.assumes_rotation for each in antennas for published in each.published
        ),
        today=today,
        version=version("signalk-radsafe"),
    )
