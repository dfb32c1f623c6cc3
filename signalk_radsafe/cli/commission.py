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
from signalk_radsafe.config.document import read_text
from signalk_radsafe.config.load import load
from signalk_radsafe.config.schema import Config
from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.editing.file import revision, save
from signalk_radsafe.setup.editing.in_place import Edits
from signalk_radsafe.setup.editing.mends import applied, as_yaml
from signalk_radsafe.setup.inputs import runs
from signalk_radsafe.setup.inputs.guide import YES_OR_NO, Gone
from signalk_radsafe.setup.inputs.listener import Listener
from signalk_radsafe.setup.inputs.session import USUAL_WAIT_S, Session

LONGEST_WAIT_S = 3600


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    add_state_dir(parser)
    text = "the longest to wait for a slow sensor, at each step (default: %(default)s)"
    parser.add_argument("--wait", metavar="SECONDS", type=_seconds, default=USUAL_WAIT_S, help=text)


def run(arguments: Namespace) -> int:
    use_the_service_environment(arguments.config)
    config, folder = load(arguments.config), state_folder(arguments)
    say(
        "This takes about ten minutes, and is easier with a helper. "
        "It commands no radar, and asks before it changes the file."
    )

    async def until_it_ends() -> tuple[runs.Outcome, list[Edits]]:
        session = Session(Listener(config, folder), TerminalGuide(), folder, arguments.wait)
        task = asyncio.create_task(runs.run(session, "Commissioning", runs.commission))
        # A phone's SSH link is easily lost, and the result must still be logged.
        for number in (
            (signal.SIGHUP, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
        ):
            asyncio.get_running_loop().add_signal_handler(number, task.cancel)
        return await task, [each.mend for each in session.findings if each.mend]

    ended, mends = asyncio.run(until_it_ends())
    if mends:
        say(f"\nThese keys in {arguments.config} would mend it.")
        print(f"```yaml\n{as_yaml(mends)}```")
    say(f"\n{ended.summary}")
    if mends:
        with contextlib.suppress(Gone, OSError):  # With nobody to ask, nothing is changed.
            asyncio.run(_offer(arguments.config, mends, config))
    return int(ended.failed)


async def _offer(file: Path, mends: list[Edits], commissioned: Config) -> None:
    guide = TerminalGuide()
    if await guide.choose(f"Shall this make those changes in {file}? A copy is kept.", YES_OR_NO) == "no":
        say("Nothing was changed. An input that failed is not trusted until you change it, or it passes.")
        return
    try:
        opened, text = revision(file), read_text(file)
        for mend in mends:
            text = applied(file, text, mend, commissioned)
        copy = save(file, text, opened)
    except UserError as error:
        say(
            f"Nothing was changed. {error}{' For the installed service, use sudo.' * (file == INSTALLED_CONFIG)}"
        )
        return
    reload = "run: sudo systemctl reload radsafe" if file == INSTALLED_CONFIG else "restart the monitor"
    say(f"Changed. The old file is kept as {copy}. Now {reload}. Then commission again, to prove it.")


def _seconds(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= LONGEST_WAIT_S):
        raise ArgumentTypeError(f"give a whole number of seconds, from 1 to {LONGEST_WAIT_S}")
    return int(text)
