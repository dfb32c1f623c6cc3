import asyncio
import sqlite3
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections import Counter
from pathlib import Path

from signalk_radsafe.cli.arguments import add_config, add_state_dir, use_the_service_environment
from signalk_radsafe.cli.terminal import say
from signalk_radsafe.cli.terminal_guide import TerminalGuide
from signalk_radsafe.commission.guide import Gone, Result
from signalk_radsafe.commission.mends import as_yaml
from signalk_radsafe.commission.steps import commission
from signalk_radsafe.config.load import load
from signalk_radsafe.errors import with_fix
from signalk_radsafe.history.store import LOG_FILE, add_note
from signalk_radsafe.runtime.state import folder_in_use
from signalk_radsafe.text import printable

LONGEST_WAIT_S = 3600


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    add_state_dir(parser)
    text = "the longest to wait for a slow sensor, at each step (default: 60)"
    parser.add_argument("--wait", metavar="SECONDS", type=_seconds, default=60, help=text)


def run(arguments: Namespace) -> int:
    use_the_service_environment(arguments.config)
    config, folder = load(arguments.config), arguments.state_dir or folder_in_use()
    say(
        "This takes about ten minutes, and is easier with a helper. It changes nothing, and commands no radar."
    )
    results: list[Result] = []
    try:
        asyncio.run(commission(config, folder, TerminalGuide(), arguments.wait, results))
    except (Gone, KeyboardInterrupt):
        results.append(Result("FAIL", "Commissioning", "it was stopped before its end"))
        say("\nStopped before the end. Check what state the radar is in.")
    if mends := [each.mend for each in results if each.mend]:
        say(f"\nIn {arguments.config}, replace these keys. Then reload the service, and run this again.")
        print(f"```yaml\n{as_yaml(mends)}```")
    summary = _summary(results)
    say(f"\n{summary}. Before a radar transmits again, see that everyone is clear.")
    logged = _log(folder / LOG_FILE, summary, results)
    return 0 if logged and all(each.verdict != "FAIL" for each in results) else 1


def _summary(results: list[Result]) -> str:
    count = Counter(each.verdict for each in results)
    outcome = "failed" if count["FAIL"] else "is incomplete" if count["SKIP"] else "passed"
    counts = f"{count['PASS']} passed, {count['FAIL']} failed, {count['SKIP']} skipped, {count['WARN']} with a warning"
    return f"Commissioning {outcome} ({counts})"


def _log(file: Path, summary: str, results: list[Result]) -> bool:
    details = [
        printable(f"{each.verdict} {each.what}: {each.detail}") for each in results if each.verdict != "PASS"
    ]
    try:
        add_note(file, "commission", ". ".join([summary, *details]))
    except (OSError, sqlite3.Error) as error:
        print(with_fix(f"The result cannot be logged in {file}: {error}.", "Use sudo, or give --state-dir."))
        return False
    return True


def _seconds(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= LONGEST_WAIT_S):
        raise ArgumentTypeError(f"give a whole number of seconds, from 1 to {LONGEST_WAIT_S}")
    return int(text)
