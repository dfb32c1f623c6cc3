import asyncio
import contextlib
import signal
import threading
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from signalk_radsafe.cli.arguments import (
    INSTALLED_CONFIG,
    add_config,
    add_state_dir,
    state_folder,
    use_the_service_environment,
)
from signalk_radsafe.cli.terminal import say
from signalk_radsafe.cli.terminal_guide import TerminalGuide
from signalk_radsafe.config.load import load
from signalk_radsafe.config.schema import Config
from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.editing.mends import Mend, apply, as_yaml
from signalk_radsafe.setup.inputs import outcome
from signalk_radsafe.setup.inputs.guide import YES_OR_NO, Gone

LONGEST_WAIT_S = 3600


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    add_state_dir(parser)
    text = "the longest to wait for a slow sensor, at each step (default: %(default)s)"
    parser.add_argument("--wait", metavar="SECONDS", type=_seconds, default=outcome.USUAL_WAIT_S, help=text)


def run(arguments: Namespace) -> int:
    use_the_service_environment(arguments.config)
    config, folder = load(arguments.config), state_folder(arguments)
    say(
        "This takes about ten minutes, and is easier with a helper. "
        "It commands no radar, and asks before it changes the file."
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
    if ended.mends:
        say(f"\nThese keys in {arguments.config} would mend it.")
        print(f"```yaml\n{as_yaml(ended.mends)}```")
    say(f"\n{ended.summary}")
    if ended.mends:
        with contextlib.suppress(Gone, OSError):  # With nobody to ask, nothing is changed.
            asyncio.run(_offer(arguments.config, ended.mends, config))
    return int(ended.failed)


async def _offer(file: Path, mends: list[Mend], commissioned: Config) -> None:
    guide = TerminalGuide()
    if await guide.choose(f"Shall this make those changes in {file}? A copy is kept.", YES_OR_NO) == "no":
        say("Nothing was changed. An input that failed is not trusted until you change it, or it passes.")
        return
    try:
        copy = apply(file, mends, commissioned)
    except UserError as error:
        say(f"Nothing was changed. {error}")
        return
    reload = "run: sudo systemctl reload radsafe" if file == INSTALLED_CONFIG else "restart the monitor"
    say(f"Changed. The old file is kept as {copy}. Now {reload}. Then commission again.")


def _seconds(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= LONGEST_WAIT_S):
        raise ArgumentTypeError(f"give a whole number of seconds, from 1 to {LONGEST_WAIT_S}")
    return int(text)
