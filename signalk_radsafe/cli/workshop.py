import asyncio
import signal
from argparse import ArgumentParser, Namespace
from pathlib import Path

from signalk_radsafe.cli.arguments import add_config
from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.runtime.tasks import first_of
from signalk_radsafe.workshop.server import Workshop


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    parser.add_argument("--state-dir", metavar="DIR", type=Path, required=True)
    parser.add_argument("--socket", metavar="FILE", type=Path, required=True, help="in a private folder")
    parser.add_argument("--url", required=True, help="of the server that the plugin is in")


def run(arguments: Namespace) -> int:
    async def serve() -> None:
        stop = asyncio.Event()
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stop.set)
        workshop = Workshop(arguments.config, arguments.state_dir, SignalK(url=arguments.url))
        await first_of(workshop.serve(arguments.socket), stop.wait())

    asyncio.run(serve())
    return 0
