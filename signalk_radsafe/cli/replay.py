import json
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from pathlib import Path

from signalk_radsafe.cli.arguments import add_config, add_json
from signalk_radsafe.config.load import load
from signalk_radsafe.intake.paths import NOTIFICATIONS
from signalk_radsafe.recording.replay import replay

MOST_REPORTED = 10


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    parser.add_argument("recording", metavar="RECORDING", type=Path, help="a file made by run --record")
    add_json(parser)


def run(arguments: Namespace) -> int:
    counts: Counter[str] = Counter()

    def skipped(line: int) -> None:
        counts["skipped"] += 1
        if counts["skipped"] <= MOST_REPORTED:
            print(
                f"{arguments.recording}:{line}: Skipped: this line is cut short or not understood.",
                file=sys.stderr,
            )

    for change in replay(load(arguments.config), arguments.recording, skipped):
        counts["changes"] += 1
        if arguments.json:
            line = {"t": change.t, "path": NOTIFICATIONS + change.key, "state": change.state}
            print(json.dumps(line | {"message": change.message, "method": change.method}))
        else:
            print(
                f"{change.t:9.2f} s  {change.response or change.state:12}  {change.key:24}  {change.message}"
            )
    if not arguments.json:
        print(f"Changes: {counts['changes']}. Lines skipped: {counts['skipped']}.")
    return 0
