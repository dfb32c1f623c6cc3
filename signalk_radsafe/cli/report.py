from argparse import ArgumentParser, Namespace
from datetime import date
from pathlib import Path

from signalk_radsafe.cli import what_if
from signalk_radsafe.cli.arguments import add_config, add_state_dir, state_folder
from signalk_radsafe.config.load import load
from signalk_radsafe.errors import UserError
from signalk_radsafe.runtime.commissioning_file import results_in
from signalk_radsafe.survey.report import report


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    add_state_dir(parser)
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, required=True, help="the HTML file to write"
    )
    what_if.add_arguments(parser)


def run(arguments: Namespace) -> int:
    config, file = what_if.apply(load(arguments.config), arguments), arguments.output
    standings = results_in(state_folder(arguments)).standings(config)
    html = report(config, date.today(), standings, is_a_trial=what_if.changes_a_radar(arguments))
    try:
        if file.exists() and file.samefile(arguments.config):
            raise UserError(f"{file} is the configuration itself.", "Name another file, such as report.html.")
        file.write_text(html, encoding="utf-8")
    except OSError as error:
        raise UserError(
            f"Cannot write {file}: {error.strerror}.", "Name a file in a folder that you may write to."
        ) from None
    print(f"Wrote {file}. Open it in a browser to print it. Its last page is the notice to post aboard.")
    return 0
