import asyncio
import gc
import signal
from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path

from signalk_radsafe.cli.arguments import add_config, add_state_dir
from signalk_radsafe.config.load import load
from signalk_radsafe.config.schema import Config
from signalk_radsafe.runtime.journal import background_logging
from signalk_radsafe.runtime.tasks import first_of
from signalk_radsafe.service import Service
from signalk_radsafe.storage.folder import default_folder


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    add_state_dir(parser)
    parser.add_argument(
        "--record", metavar="FILE", type=Path, help="add every input to this file, for replay"
    )
    parser.add_argument("--page-socket", type=Path, help=SUPPRESS)  # For the plugin.


def run(arguments: Namespace) -> int:
    config = load(arguments.config)
    with background_logging():
        asyncio.run(_serve(config, arguments))
    return 0


async def _serve(config: Config, arguments: Namespace) -> None:
    loop, stop, reload = asyncio.get_running_loop(), asyncio.Event(), asyncio.Event()
    for number, event in ((signal.SIGTERM, stop), (signal.SIGINT, stop), (signal.SIGHUP, reload)):
        loop.add_signal_handler(number, event.set)
    service = Service(config, arguments.state_dir or default_folder(), arguments.record)
    service.page.socket = arguments.page_socket
    # What was built while starting lives for ever. Left out of collections, it cannot lengthen one during an alarm.
    gc.freeze()

    async def reload_when_asked() -> None:
        while await reload.wait():
            reload.clear()
            await service.reload(arguments.config)

    await first_of(service.run(stop), reload_when_asked())
