import json
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any, get_args

from rich.table import Table

from signalk_radsafe.cli import what_if
from signalk_radsafe.cli.arguments import add_json
from signalk_radsafe.cli.terminal import console, table
from signalk_radsafe.config.load import load
from signalk_radsafe.physics.antenna import Antenna
from signalk_radsafe.physics.limits import LABEL_LEVELS, Role
from signalk_radsafe.survey.assess import RadarSurvey, Row, Survey, survey
from signalk_radsafe.survey.verdict import ZoneSurvey
from signalk_radsafe.text import METRES_PER_FOOT, Units, length, metres

_ROLES: dict[str, Role] = {"public": "passenger", "occupational": "crew", "sensitive": "sensitive"}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("config", metavar="CONFIG", type=Path, nargs="?", help="the boat's YAML file")
    add_json(parser)
    what_if.add_arguments(parser)


def run(arguments: Namespace) -> int:
    config = what_if.apply(load(arguments.config) if arguments.config else None, arguments)
    if arguments.json:
        print(json.dumps(_as_json(survey(config.model_copy(update={"units": "metres"}))), indent=2))
    else:
        show(survey(config))
    return 0


def show(result: Survey) -> None:
    out, limits = console(), result.limits
    out.print(
        f"Limits: {limits.name} (public {limits.public:g} W/m², occupational {limits.occupational:g} W/m²)"
    )
    for radar_id, radar in result.radars.items():
        out.print(f"\nRadar {radar_id}" + (f" ({radar.model})" if radar.model else ""), style="bold")
        out.print(_distances(radar, result.units))
        for note in radar.notes:
            out.print(f"Note: {note}")
    if result.overhang:
        out.print(f"\n{result.beyond_the_hull}")
    if not result.zones:
        out.print(f"\n{result.choice}\n" if result.choice else "", end="")
        return
    rows = table("Zone", "Against the public limit", "Who may be there", "Antenna at least")
    for zone in result.zones.values():
        rows.add_row(zone.name, zone.verdict, zone.who, zone.mounting_advice)
    out.print("", rows)
    for note in result.notes_on_the_verdicts:
        out.print(note)
    if result.names_of(lambda zone: zone.is_closed_for_a_stall):
        out.print(
            "If the handbook says that a stall stops the radar transmitting, you may count on the antenna "
            "turning: add assume_turning: true, or try it with --assume-turning."
        )
    heights = ", ".join(
        f"{key} {length(radar.antenna.position.up, result.units, 2)}" for key, radar in result.radars.items()
    )
    out.print(result.meaning_of_the_height)
    out.print(f"Antenna height used above: {heights}.")


def _distances(radar: RadarSurvey, units: Units) -> Table:
    """In feet as well as metres, where there is room."""
    cases = radar.cases
    also_in_feet = units == "metres" and len(cases) == 1
    rows = table(
        "From the antenna's axis", *(f">{each}" for each in cases), *[">Feet"] * also_in_feet, "Governed by"
    )

    def add(row: Row, style: str = "") -> None:
        feet = [f"{row.metres[0] / METRES_PER_FOOT:.1f}"] * also_in_feet
        rows.add_row(
            row.label, *(metres(each, units) for each in row.metres), *feet, row.governed_by, style=style
        )

    for row in radar.enforced_rows():
        add(row, "bold")
    for row in radar.level_rows():
        add(row)
    if spec := radar.antenna.calculated:
        floors = [radar.antenna.turning_floor_m(spec), spec.near_field_m][-len(cases) :]
        add(Row("Near-field floor", floors, "its size and wavelength"))
    return rows


def _as_json(result: Survey) -> dict[str, Any]:
    limits = result.limits
    radars = list(result.radars.values())
    return {
        "limits": {"name": limits.name, "public": limits.public, "occupational": limits.occupational},
        "radars": {radar_id: _radar_json(radar) for radar_id, radar in result.radars.items()},
        "zones": {zone_id: _zone_json(zone, radars) for zone_id, zone in result.zones.items()},
    }


def _radar_json(radar: RadarSurvey) -> dict[str, Any]:
    antenna, spec = radar.antenna, radar.antenna.calculated
    by_level = {f"{level:g}": antenna.distance(level) for level in LABEL_LEVELS}
    by_role = {key: radar.kept_by(role) for key, role in _ROLES.items()}
    cases = {"stopped": antenna.stalled(), "turning": antenna.turning()}
    return {
        "near_field_m": round(spec.near_field_m, 3) if spec else None,
        "distance_m": {level: round(distance.metres, 3) for level, distance in by_level.items()},
        **{f"{key}_m": round(distance.metres, 3) for key, distance in by_role.items()},
        **{
            f"{name}_public_m": round(case.enforced(radar.limits, "passenger").metres, 3)
            if name in _known_cases(antenna)
            else None
            for name, case in cases.items()
        },
        "assume_turning": radar.counts_on_turning,
        "estimated": bool(radar.estimate),
        "governed_by": {key: distance.governed_by for key, distance in (by_level | by_role).items()},
        "notes": radar.notes,
    }


def _known_cases(antenna: Antenna) -> set[str]:
    """A maker's figure cannot be converted. One that does not say counts as for a stopped antenna."""
    if antenna.calculated:
        return {"stopped", "turning"}
    return {"turning" if each.assumes_rotation else "stopped" for each in antenna.published}


def _zone_json(zone: ZoneSurvey, radars: list[RadarSurvey]) -> dict[str, Any]:
    enforced, cases = zone.enforced, {"stopped": zone.stalled, "turning": zone.turning}
    known = set(cases).intersection(*(_known_cases(each.antenna) for each in radars))
    return {
        "public": enforced.public >= 1 or zone.is_swept,
        "occupational": enforced.occupational >= 1 or zone.is_swept,
        "keep_out": zone.keep_out,
        "guessed": zone.guessed,
        "public_percent": round(enforced.public * 100, 1),
        "occupational_percent": round(enforced.occupational * 100, 1),
        **{
            f"{name}_public_percent": round((case or enforced).public * 100, 1) if name in known else None
            for name, case in cases.items()
        },
        "allowed": enforced.allowed,
        "clearing_up_m": enforced.clearing_height_m,
        "unproven_for": [role for role in get_args(Role) if zone.is_unproven_for(role)],
    }
