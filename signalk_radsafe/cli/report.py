import asyncio
from argparse import ArgumentParser, Namespace
from datetime import date
from pathlib import Path

from signalk_radsafe.cli import what_if
from signalk_radsafe.cli.arguments import add_config, add_period, add_state_dir, state_folder, the_log
from signalk_radsafe.config.load import load
from signalk_radsafe.config.schema import Config
from signalk_radsafe.errors import UserError
from signalk_radsafe.history.period import Period
from signalk_radsafe.runtime.commissioning_file import results_in
from signalk_radsafe.survey.report import report
from signalk_radsafe.survey.statement import Statement, statement


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    add_state_dir(parser)
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, required=True, help="the HTML file to write"
    )
    add_period(parser)
    what_if.add_arguments(parser)


def run(arguments: Namespace) -> int:
    config, file = what_if.apply(load(arguments.config), arguments), arguments.output
    standings = results_in(state_folder(arguments)).standings(config)
    is_a_trial, stated = what_if.changes_a_radar(arguments), None
    if arguments.since or arguments.until:
        if is_a_trial:
            raise UserError(
                "A statement is of the boat as it is.", "Leave out the flags that change a radar."
            )
        stated = _statement(config, Period.of(arguments.since, arguments.until), state_folder(arguments))
    html = report(config, date.today(), standings, is_a_trial=is_a_trial, statement=stated)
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


def _statement(config: Config, period: Period, folder: Path) -> Statement:
    # These are slow to load, and a survey alone needs no server.
    from signalk_radsafe.signalk.access import as_the_service
    from signalk_radsafe.signalk.vessel import identity

    async def ask_the_server() -> dict[str, str]:
        rest = as_the_service(config.signalk, folder)
        try:
            return await identity(rest)
        finally:
            await rest.close()

    with the_log(folder) as log:
        return statement(log, period, config, asyncio.run(ask_the_server()))
