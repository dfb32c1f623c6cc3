"""The survey as one self-contained HTML file."""

from collections.abc import Mapping
from datetime import date
from functools import partial
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined

from signalk_radsafe.config.inputs import input_name, inputs
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.schema import Config
from signalk_radsafe.drawing.scene import DrawnRadar, DrawnZone, Scene
from signalk_radsafe.drawing.svg import Drawing
from signalk_radsafe.storage.commissioning import Standing
from signalk_radsafe.survey.assess import RadarSurvey, Survey, posted, survey
from signalk_radsafe.survey.statement import Statement
from signalk_radsafe.survey.working import working
from signalk_radsafe.text import duration, in_a_row, length, metres


def scene(config: Config, result: Survey, *, both_cases: bool = True) -> Scene:
    """With every radar transmitting."""
    return Scene(
        config.hull,
        [_drawn(each, both_cases=both_cases) for each in result.radars.values()],
        [
            DrawnZone(zone.name, zone.shape, "passenger" not in zone.allowed, zone.allowed)
            for zone in result.zones.values()
        ],
        units=config.units,
    )


def _drawn(radar: RadarSurvey, *, both_cases: bool) -> DrawnRadar:
    antenna, limits = radar.antenna, radar.limits
    drawn = DrawnRadar(antenna.beam(limits, "passenger"), antenna.beam(limits, "crew"), "transmit")
    if not (both_cases and radar.has_turning_figure):
        return drawn
    if antenna.is_turning:
        return drawn._replace(stalled=antenna.stalled().beam(limits, "passenger"))
    return drawn._replace(turning=antenna.turning().beam(limits, "passenger"))


def report(
    config: Config,
    today: date,
    standings: Mapping[KeyPath, Standing] | None = None,
    *,
    is_a_trial: bool = False,
    statement: Statement | None = None,
) -> str:
    """`is_a_trial`: it is for a radar or a place that the boat's file does not have."""
    result = survey(config)
    drawn, radars = scene(config, result), result.radars.values()
    turning = [
        each.name
        for each in radars
        if each.counts_on_turning or any(one.assumes_rotation for one in each.antenna.published)
    ]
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
        is_a_trial=is_a_trial,
        statement=statement,
        working={key: list(working(radar, result.limits)) for key, radar in config.radars.items()},
        side=Drawing(drawn, "side").svg(),
        plan=Drawing(drawn, "plan").svg(),
        side_as_enforced=Drawing(scene(config, result, both_cases=False), "side").svg(),
        open_to_all=result.names_of(lambda zone: "passenger" in zone.allowed),
        forbidden=result.names_of(lambda zone: "passenger" not in zone.allowed),
        closed_for_a_stall=result.names_of(lambda zone: zone.is_closed_for_a_stall),
        unproven=result.names_of(
            lambda zone: zone.is_unproven_for("passenger") and not zone.is_closed_for_a_stall
        ),
        has_fan_beams=all(each.antenna.beamwidth_deg for each in radars),
        skips_pulse_rule=any(each.antenna.skips_pulse_rule(result.limits) for each in radars),
        allows_for_a_stall=not turning and any(each.has_turning_figure for each in radars),
        relies_on_turning=turning,
        tests={
            input_name(config, place) + _address(config, place): each
            for place, each in (standings or {}).items()
        },
        today=today,
        version=version("signalk-radsafe"),
    )


def _address(config: Config, place: KeyPath) -> str:
    source = inputs(config)[place].source
    return f", {source.address}" if source else ""
