import asyncio
import contextlib
import os
from argparse import ArgumentParser, Namespace
from collections import Counter

from rich.text import Text

from signalk_radsafe.cli.arguments import INSTALLED_CONFIG, add_config, add_state_dir
from signalk_radsafe.cli.terminal import console
from signalk_radsafe.config.load import load
from signalk_radsafe.runtime.state import folder_in_use
from signalk_radsafe.setup.doctor import examine
from signalk_radsafe.text import printable

_STYLES = {"PASS": "bold green", "WARN": "bold yellow", "FAIL": "bold red"}


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    add_state_dir(parser)
    parser.add_argument(
        "--wait", metavar="SECONDS", type=int, default=5, help="how long to listen for sensors (default: 5)"
    )


def run(arguments: Namespace) -> int:
    if arguments.config.absolute() == INSTALLED_CONFIG:
        _use_the_service_environment()
    config, out = load(arguments.config), console()
    out.print(f"Listening to the boat for {arguments.wait} s.")
    findings = asyncio.run(examine(config, arguments.state_dir or folder_in_use(), arguments.wait))
    for verdict, what, detail, fix in findings:
        out.print(
            Text.assemble((verdict, _STYLES[verdict]), f"  {what}: {printable(detail)}"),
            soft_wrap=not out.is_terminal,
        )
        if fix:
            out.print(f"      Fix: {printable(fix)}", soft_wrap=not out.is_terminal)
    verdicts = Counter(finding.verdict for finding in findings)
    if verdicts.keys() == {"PASS"}:
        out.print("All is well. Now prove the displays: radsafe test-alarm")
    else:
        out.print(f"Failures: {verdicts['FAIL']}. Warnings: {verdicts['WARN']}.")
    return 1 if verdicts["FAIL"] else 0


def _use_the_service_environment() -> None:
    """systemd gives the service these, and a broker's password may be among them."""
    with contextlib.suppress(OSError, ValueError):
        for line in INSTALLED_CONFIG.with_name("environment").read_text().splitlines():
            name, _, value = line.partition("=")
            if name.strip().isidentifier():
                os.environ.setdefault(name.strip(), value.strip().strip("\"'"))
