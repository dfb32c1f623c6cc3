import csv
import dataclasses
import json
import re
import sqlite3
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from datetime import UTC, datetime, timedelta
from typing import Any

from signalk_radsafe.cli.arguments import add_state_dir
from signalk_radsafe.cli.terminal import console, table
from signalk_radsafe.errors import UserError
from signalk_radsafe.history.entries import Entry, everything
from signalk_radsafe.history.store import LOG_FILE
from signalk_radsafe.storage.folder import folder_in_use

_UNITS = {"m": "minutes", "min": "minutes", "h": "hours", "d": "days", "w": "weeks"}


def add_arguments(parser: ArgumentParser) -> None:
    add_state_dir(parser)
    parser.add_argument(
        "--since", metavar="WHEN", type=_moment, help="such as 2026-06-01, '2026-06-01 14:00', 12h or 7d"
    )
    parser.add_argument("--person", metavar="WHO", help="an id or a name; a zone's id works too")
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="print JSON, for scripts")
    formats.add_argument("--csv", action="store_true", help="print CSV, for a spreadsheet")


def run(arguments: Namespace) -> int:
    entries = _read(arguments)
    if arguments.since:
        entries = [
            each
            for each in entries
            if each.start + timedelta(seconds=each.duration_s or 0) >= arguments.since
        ]
    if arguments.person:
        wanted = arguments.person.casefold()
        ids = {wanted} | {
            each.id.casefold() for each in entries if each.who and each.who.casefold() == wanted
        }
        entries = [each for each in entries if each.id.casefold().removeprefix("tag.") in ids]
    rows = [dataclasses.asdict(each) | {"start": each.start.isoformat()} for each in entries]
    if arguments.json:
        print(json.dumps(rows, indent=2))
    elif arguments.csv:
        writer = csv.writer(sys.stdout)
        writer.writerow(field.name for field in dataclasses.fields(Entry))
        writer.writerows(map(_as_text, row.values()) for row in rows)
    else:
        _show(entries)
    return 0


def _read(arguments: Namespace) -> list[Entry]:
    file = (arguments.state_dir or folder_in_use()) / LOG_FILE
    try:
        if not file.exists():
            raise UserError(f"There is no log at {file}.", "Start the service once, or give its --state-dir.")
        return everything(file)
    except (OSError, sqlite3.Error) as error:
        fix = "If it belongs to the service, use sudo. If it is damaged, the service sets it aside when it starts."
        raise UserError(f"Cannot read {file}: {error}.", fix) from None


def _show(entries: list[Entry]) -> None:
    out = console()
    if not entries:
        out.print("Nothing is logged that matches.")
        return
    rows = table("When", "What", ">For", "Details")
    for each in entries:
        exposure = each.kind == "exposure"
        details = f"{each.summary} (radar: {each.radars}). {each.estimates()}" if exposure else each.summary
        rows.add_row(each.when, each.kind, each.lasted, details, style="bold" if exposure else "")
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


def _as_text(value: Any) -> Any:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@") else value


def _moment(text: str) -> datetime:
    try:
        if ago := re.fullmatch(r"(\d+(?:\.\d+)?) *(min|[mhdw])", text):
            return datetime.now(UTC) - timedelta(**{_UNITS[ago[2]]: float(ago[1])})
        return datetime.fromisoformat(text).astimezone()
    except (ValueError, OverflowError):
        raise ArgumentTypeError("write a date such as 2026-06-01, or an age such as 12h or 7d") from None
