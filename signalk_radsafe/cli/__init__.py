"""The `radsafe` command. Each subcommand is a module with `add_arguments` and `run`, loaded only when used."""

import argparse
import importlib
import io
import os
import re
import sys
from importlib.metadata import version

from signalk_radsafe.config.units import is_unit
from signalk_radsafe.errors import UserError

COMMANDS = {
    "demo": "Show the monitor at work on a simulated boat.",
    "init": "Ask a few questions, and write a configuration file.",
    "models": "List the radars that are known by name.",
    "check": "Check a configuration file.",
    "schema": "Print the JSON Schema of a configuration file, for editors.",
    "zones": "Show the safe distances, and which parts of the boat the beam reaches.",
    "report": "Write a survey report and a notice to post aboard. With a period, a statement from the log comes first.",
    "run": "Run the monitor.",
    "doctor": "Test each link against the live boat.",
    "commission": "Guide you through a test that each input means what the file says.",
    "test-alarm": "Have the running monitor send a test alarm through every output.",
    "pin": "Show the PIN that other devices need to press the page's buttons.",
    "log": "Show past exposures, jobs, transmission, changes, faults and gaps in monitoring.",
    "replay": "Run a recording through the monitor, with no network and no waiting.",
    "announce-stopped": "Tell the server that monitoring has stopped. systemd runs this after a crash.",
    "workshop": "Serve the set-up pages of the Signal K plugin, which runs this.",
}


def _with_units_joined(argv: list[str]) -> list[str]:
    """In `--up 25 ft`, the unit would otherwise be taken for the name of a file, and `-3ft` for a flag."""
    joined: list[str] = []
    for word, following in zip(argv, [*argv[1:], ""], strict=False):
        in_a_figure = re.search(r"(^| )--[\w-]+[ =]-?[\d.,]+( ?(ft|feet|')( \d+)?)?$", " ".join(joined[-2:]))
        if in_a_figure and (is_unit(word) or (word.isdecimal() and is_unit(following))):
            joined[-1] += f" {word}"
        elif re.match(r"-\.?\d", word) and re.fullmatch(r"--[\w-]+", "".join(joined[-1:])):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    parser = argparse.ArgumentParser(
        prog="radsafe", description="Alarms when someone is in the radar's beam."
    )
    parser.add_argument("--version", action="version", version=f"radsafe {version('signalk-radsafe')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if argv[:1] == [name]:
            module = importlib.import_module(f"{__name__}.{name.replace('-', '_')}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(_with_units_joined(argv) or ["--help"])
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except UserError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
