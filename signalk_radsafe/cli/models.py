from argparse import ArgumentParser, Namespace

from rich.table import Table

from signalk_radsafe.cli.terminal import console, table
from signalk_radsafe.config import catalogue
from signalk_radsafe.config.base import Position
from signalk_radsafe.config.families import FAMILIES
from signalk_radsafe.config.radar import Radar
from signalk_radsafe.physics.limits import LABEL_LEVELS
from signalk_radsafe.text import metres


def add_arguments(parser: ArgumentParser) -> None:
    pass


def run(arguments: Namespace) -> int:
    sources = list(dict.fromkeys(model.source for model in catalogue.models()))
    rows = table(
        "Model", *(f">{level:g} W/m²" for level in LABEL_LEVELS), ">Antenna", ">Beamwidth", ">Source"
    )
    for model in catalogue.models():
        rows.add_row(
            model.name + (" *" if model.assumes_rotation else ""),
            *(metres(model.metres.get(level)) for level in LABEL_LEVELS),
            metres(model.antenna_length_m),
            f"{model.vertical_beamwidth_deg:g}°" if model.vertical_beamwidth_deg else "-",
            str(sources.index(model.source) + 1),
        )
    out = console()
    out.print(rows, "")
    for number, source in enumerate(sources, 1):
        out.print(f"{number}: {source}")
    out.print("\nnil: the maker says that the level is not reached outside the unit. -: not published.")
    out.print(f"* {catalogue.ROTATING_NOTE}\n\n{catalogue.CONFIRM_NOTE}")
    out.print("\nThese radars get a cautious estimate, since we found no published distances for them:\n")
    out.print(_estimates(), "")
    out.print(
        "An estimate takes a cautious value for each figure that is not published, so the real distance is probably "
        "smaller. 'radsafe zones --model NAME' says what is assumed. Check that the kind is right for your radar."
    )
    out.print("Navico's radars may also be named as Simrad, B&G or Lowrance.")
    out.print("For any other radar, add 'dome' or 'open array' to its name.")
    out.print(
        f"\nThe maker's own figure replaces an estimate. {catalogue.HANDBOOK_ADVICE} "
        "Give the distances as safe_distance."
    )
    return 0


def _estimates() -> Table:
    rows = table("Models", "Taken to be", ">At 10 W/m²", "Estimated from")
    for family in FAMILIES:
        if family.antenna == "dome":
            radar = Radar(position=Position(forward=0, starboard=0, up=0), model=family.names[0])
            distance, source = metres(radar.antenna().distance(10).metres), family.source or "assumptions"
        else:
            distance, source = "-", "its power and length"
        kind = f"{family.transmitter or ''} {family.antenna}".strip()
        rows.add_row(f"{family.maker} {', '.join(family.models)}", kind, distance, source)
    return rows
