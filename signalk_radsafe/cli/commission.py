import asyncio
import signal
import threading
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from signalk_radsafe.cli.arguments import add_config, add_state_dir, use_the_service_environment
from signalk_radsafe.cli.terminal import say
from signalk_radsafe.cli.terminal_guide import TerminalGuide
from signalk_radsafe.commission import outcome
from signalk_radsafe.config.load import load
from signalk_radsafe.runtime.state import folder_in_use

LONGEST_WAIT_S = 3600


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    add_state_dir(parser)
    text = "the longest to wait for a slow sensor, at each step (default: %(default)s)"
    parser.add_argument("--wait", metavar="SECONDS", type=_seconds, default=outcome.USUAL_WAIT_S, help=text)


def run(arguments: Namespace) -> int:
    use_the_service_environment(arguments.config)
    config, folder = load(arguments.config), arguments.state_dir or folder_in_use()
    say(
        "This takes about ten minutes, and is easier with a helper. It changes nothing, and commands no radar."
    )

    async def until_it_ends() -> outcome.Outcome:
        task = asyncio.create_task(outcome.run(config, folder, TerminalGuide(), arguments.wait))
        # A phone's SSH link is easily lost, and the result must still be logged.
        for number in (
            (signal.SIGHUP, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
        ):
            asyncio.get_running_loop().add_signal_handler(number, task.cancel)
        return await task

    ended = asyncio.run(until_it_ends())
    if ended.yaml:
        say(f"\nIn {arguments.config}, replace these keys. Then reload the service, and run this again.")
        print(f"```yaml\n{ended.yaml}```")
    say(f"\n{ended.summary}")
    return int(ended.failed)


def _seconds(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= LONGEST_WAIT_S):
        raise ArgumentTypeError(f"give a whole number of seconds, from 1 to {LONGEST_WAIT_S}")
    return int(text)
