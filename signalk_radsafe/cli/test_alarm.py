import json
import os
import sys
from argparse import SUPPRESS, ArgumentParser, Namespace
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from signalk_radsafe.cli.arguments import INSTALLED_CONFIG
from signalk_radsafe.config.load import load
from signalk_radsafe.config.outputs import Web
from signalk_radsafe.errors import with_fix
from signalk_radsafe.runtime.drill import LONGEST_S


def add_arguments(parser: ArgumentParser) -> None:
    text = "the file that the service runs with; needed only if it changes web.listen"
    parser.add_argument("config", metavar="CONFIG", type=Path, nargs="?", help=text)
    # Not needed here, but taken so that one set of arguments serves every command beside the service.
    parser.add_argument("--state-dir", help=SUPPRESS)


def run(arguments: Namespace) -> int:
    file = arguments.config or (INSTALLED_CONFIG if os.access(INSTALLED_CONFIG, os.R_OK) else None)
    url = (load(file).web if file else Web()).local_url
    print("Sending a test alarm. Watch and listen to every display.", flush=True)
    request = Request(f"{url}/api/test-alarm", b"{}", {"Content-Type": "application/json"})
    try:
        with build_opener(ProxyHandler({})).open(request, timeout=LONGEST_S + 5) as response:
            results: dict[str, str | None] = json.load(response)
    except (OSError, ValueError, HTTPException) as error:
        busy = isinstance(error, HTTPError) and error.code == 409
        fix = (
            "Wait for the other test to end."
            if busy
            else "Start the service, and give this command its CONFIG."
        )
        print(
            with_fix(f"The service at {url} did not run the test: {getattr(error, 'reason', error)}.", fix),
            file=sys.stderr,
        )
        return 1
    for output, how in results.items():
        print(
            f"PASS  {output}: {how}"
            if how
            else f"FAIL  {output}: not confirmed. The helm page shows its fault and the fix."
        )
    if "page" not in results:
        print(f"--    page: none was open. It is at {url}")
    print("The test alarm is cleared.")
    return 0 if all(results.values()) else 1
