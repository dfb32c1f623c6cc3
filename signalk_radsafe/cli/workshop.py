"""The command keeps this name, because after a failed upgrade the plugin runs an earlier release's."""

import asyncio
import contextlib
import signal
from argparse import ArgumentParser, Namespace
from pathlib import Path

from pydantic import ValidationError

from signalk_radsafe.cli.arguments import add_config
from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.runtime.tasks import first_of
from signalk_radsafe.setup.server.server import SetupServer
from signalk_radsafe.signalk.tls import CERTIFICATE


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    parser.add_argument("--state-dir", metavar="DIR", type=Path, required=True)
    parser.add_argument("--socket", metavar="FILE", type=Path, required=True, help="in a private folder")
    parser.add_argument("--url", required=True, help="of the server that the plugin is in")


def _server(url: str, plugin_folder: Path) -> SignalK:
    """With SSL on, the server's certificate is in its own folder, two above the plugin's."""
    if url.startswith("https"):
        with contextlib.suppress(ValidationError):
            return SignalK(url=url, ca_file=plugin_folder.parents[1] / CERTIFICATE)
    return SignalK(url=url)


def run(arguments: Namespace) -> int:
    async def serve() -> None:
        stop = asyncio.Event()
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stop.set)
        server = SetupServer(
            arguments.config, arguments.state_dir, _server(arguments.url, arguments.state_dir)
        )
        await first_of(server.serve(arguments.socket), stop.wait())

    asyncio.run(serve())
    return 0
