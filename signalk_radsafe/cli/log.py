import json
import sys
from argparse import ArgumentParser, Namespace

from signalk_radsafe.cli.arguments import add_period, add_state_dir, the_log
from signalk_radsafe.cli.terminal import console, table
from signalk_radsafe.history.entries import Entry, as_json, write_csv
from signalk_radsafe.history.period import Period
from signalk_radsafe.history.totals import omissions
from signalk_radsafe.storage.folder import folder_in_use


def add_arguments(parser: ArgumentParser) -> None:
    add_state_dir(parser)
    add_period(parser)
    parser.add_argument("--person", metavar="WHO", help="an id or a name; a zone's id works too")
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="print JSON, for scripts")
    formats.add_argument("--csv", action="store_true", help="print CSV, for a spreadsheet")


def run(arguments: Namespace) -> int:
    period = Period.of(arguments.since, arguments.until)
    with the_log(arguments.state_dir or folder_in_use()) as log:
        entries, lacking = list(log.entries(period)), omissions(log, period)
    if arguments.person:
        entries = _about(arguments.person.casefold(), entries)
    if arguments.json:
        print(json.dumps([as_json(each) for each in entries], indent=2))
    elif arguments.csv:
        write_csv(entries, sys.stdout)
    else:
        _show(entries)
        for sentence in lacking:
            console().print(sentence)
    return 0


def _about(wanted: str, entries: list[Entry]) -> list[Entry]:
    """A job's id is its zone's, where others may work too."""

    def is_theirs(entry: Entry) -> bool:
        return (entry.who or "").casefold() == wanted

    ids = {wanted} | {each.id.casefold() for each in entries if each.kind == "exposure" and is_theirs(each)}
    return [each for each in entries if is_theirs(each) or each.id.casefold().removeprefix("tag.") in ids]


def _show(entries: list[Entry]) -> None:
    out = console()
    if not entries:
        out.print("Nothing is logged that matches.")
        return
    rows = table("When", "What", ">For", "Details")
    for each in entries:
        details = ". ".join(filter(None, [each.summary, each.details()]))
        rows.add_row(each.when, each.kind, each.lasted, details, style="bold" * (each.kind == "exposure"))
    out.print(rows)
    if any(each.kind == "exposure" for each in entries):
        out.print("\nPercentages are estimates, not measurements. A limit applies to the mean over its time.")
        out.print("'Stopped' is the worst case: an antenna that stands still and points at them.")
    if any(each.estimated_local_stopped_percent is not None for each in entries):
        out.print(
            "Each shows the worse of two limits: one for the whole body, and a local one for any part of it. "
            "For workers in the EU, the whole body's mean is over 6 minutes: set limits: icnirp-1998."
        )
    for assumed in dict.fromkeys(each.assumed for each in entries if each.assumed):
        out.print(assumed)
