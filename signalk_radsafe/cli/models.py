from argparse import ArgumentParser, Namespace

from signalk_radsafe.cli.terminal import console, table
from signalk_radsafe.config import catalogue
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
    out.print("We found no published distances for HALO, Quantum, NXT or Garmin's domes.")
    out.print(f"Is yours not listed? {catalogue.HANDBOOK_ADVICE} Give the distances as safe_distance.")
    return 0
