import asyncio
import signal
from argparse import ArgumentParser, Namespace
from pathlib import Path

from signalk_radsafe.cli.arguments import add_config, add_state_dir
from signalk_radsafe.config.load import load
from signalk_radsafe.config.schema import Config
from signalk_radsafe.journal import background_logging
from signalk_radsafe.service import Service
from signalk_radsafe.state import default_folder


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    add_state_dir(parser)
    parser.add_argument(
        "--record", metavar="FILE", type=Path, help="add every input to this file, for replay"
    )


def run(arguments: Namespace) -> int:
    config = load(arguments.config)
    with background_logging():
        asyncio.run(_serve(config, arguments))
    return 0


async def _serve(config: Config, arguments: Namespace) -> None:
    stop = asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    await Service(config, arguments.state_dir or default_folder(), arguments.record).run(stop)
