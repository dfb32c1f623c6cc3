import os
import sys
from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path

from signalk_radsafe.cli.arguments import INSTALLED_CONFIG
from signalk_radsafe.config.load import load
from signalk_radsafe.config.outputs import Web
from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.doctor.alarm_test import NOT_DELIVERED
from signalk_radsafe.web.client import run_the_test_alarm


def add_arguments(parser: ArgumentParser) -> None:
    text = "the file that the service runs with; needed only if it changes web.listen"
    parser.add_argument("config", metavar="CONFIG", type=Path, nargs="?", help=text)
    # Not needed here, but taken so that one set of arguments serves every command beside the service.
    parser.add_argument("--state-dir", help=SUPPRESS)


def run(arguments: Namespace) -> int:
    file = arguments.config or (INSTALLED_CONFIG if os.access(INSTALLED_CONFIG, os.R_OK) else None)
    url = (load(file).web if file else Web()).local_url
    print("Sending a test alarm. Watch and listen to every display.", flush=True)
    try:
        results = run_the_test_alarm(url)
    except UserError as error:
        print(error, file=sys.stderr)
        return 1
    for output, how in results.items():
        print(f"delivered  {output}: {how}" if how else f"FAIL  {output}: not delivered. {NOT_DELIVERED}")
    if "page" not in results:
        print(f"No helm page was open. It is at {url}")
    print("The test alarm has ended. It has passed only if you saw it and heard it where you steer from.")
    return 0 if all(results.values()) else 1
