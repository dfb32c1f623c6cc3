import json
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from signalk_radsafe.cli import what_if
from signalk_radsafe.cli.arguments import add_json
from signalk_radsafe.cli.terminal import console, table
from signalk_radsafe.config.load import load
from signalk_radsafe.survey.assess import UNPROVEN_NOTE, RadarSurvey, Survey, ZoneSurvey, survey
from signalk_radsafe.text import METRES_PER_FOOT, length, metres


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
    out, limits, in_feet = console(), result.limits, result.units == "feet"

    def figures(distance_m: float) -> list[str]:
        return [
            metres(distance_m, result.units),
            *([] if in_feet else [f"{distance_m / METRES_PER_FOOT:.1f}"]),
        ]

    out.print(
        f"Limits: {limits.name} (public {limits.public:g} W/m², occupational {limits.occupational:g} W/m²)"
    )
    for radar_id, radar in result.radars.items():
        out.print(f"\nRadar {radar_id}" + (f" ({radar.model})" if radar.model else ""), style="bold")
        rows = table("From the antenna's axis", ">Distance", *([] if in_feet else [">Feet"]), "Governed by")
        for label, distance in radar.enforced_rows():
            rows.add_row(label, *figures(distance.metres), distance.governed_by, style="bold")
        for label, distance in radar.level_rows():
            rows.add_row(label, *figures(distance.metres), distance.governed_by)
        if spec := radar.antenna.calculated:
            rows.add_row("Near-field floor", *figures(spec.near_field_m), "its gain and wavelength")
        out.print(rows)
        for note in radar.notes:
            out.print(f"Note: {note}")
    if result.overhang:
        out.print(f"\n{result.beyond_the_hull}")
    if result.zones:
        rows = table("Zone", ">Public limit", ">Crew limit", "Who may be there", ">Antenna at least")
        for zone in result.zones.values():
            rows.add_row(zone.name, *zone.percents, zone.verdict, zone.mounting_advice)
        out.print("", rows)
        if any(zone.is_unproven for zone in result.zones.values()):
            out.print(UNPROVEN_NOTE)
        if result.guess_note:
            out.print(result.guess_note)
        out.print("Antenna at least: the lowest height ('up') that keeps the zone under the public limit.")
        heights = ", ".join(
            f"{key} {length(radar.antenna.position.up, result.units, 2)}"
            for key, radar in result.radars.items()
        )
        out.print(f"Antenna height used above: {heights}.")


def _as_json(result: Survey) -> dict[str, Any]:
    limits = result.limits
    return {
        "limits": {"name": limits.name, "public": limits.public, "occupational": limits.occupational},
        "radars": {radar_id: _radar_json(radar) for radar_id, radar in result.radars.items()},
        "zones": {zone_id: _zone_json(zone) for zone_id, zone in result.zones.items()},
    }


def _radar_json(radar: RadarSurvey) -> dict[str, Any]:
    spec = radar.antenna.calculated
    by_level = {f"{level:g}": distance for level, distance in radar.distances.items()}
    by_role = {"public": radar.public, "occupational": radar.occupational, "sensitive": radar.sensitive}
    return {
        "near_field_m": round(spec.near_field_m, 3) if spec else None,
        "distance_m": {level: round(distance.metres, 3) for level, distance in by_level.items()},
        **{f"{role}_m": round(distance.metres, 3) for role, distance in by_role.items()},
        "estimated": bool(radar.estimate),
        "governed_by": {key: distance.governed_by for key, distance in (by_level | by_role).items()},
        "notes": radar.notes,
    }


def _zone_json(zone: ZoneSurvey) -> dict[str, Any]:
    return {
        "public": zone.public >= 1,
        "occupational": zone.occupational >= 1,
        "keep_out": zone.keep_out,
        "guessed": zone.guessed,
        "public_percent": round(zone.public * 100, 1),
        "occupational_percent": round(zone.occupational * 100, 1),
        "allowed": zone.allowed,
        "unproven_for": [role for role in zone.not_ruled_out if zone.is_unproven_for(role)],
        "clearing_up_m": zone.clearing_height_m,
    }
