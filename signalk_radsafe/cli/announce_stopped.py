import asyncio
import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from signalk_radsafe.cli.arguments import add_config, add_state_dir
from signalk_radsafe.config.load import load
from signalk_radsafe.config.problems import ConfigError
from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.alarms.wordings import STOPPED
from signalk_radsafe.signalk.access import as_the_service, saved_credentials
from signalk_radsafe.signalk.probe import deliver
from signalk_radsafe.storage.folder import folder_in_use, peek
from signalk_radsafe.storage.presence import PRESENCE_FILE, Presence


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    add_state_dir(parser)


def run(arguments: Namespace) -> int:
    if (
        os.environ.get("SERVICE_RESULT") == "success"
    ):  # After an orderly stop, the service has said so itself.
        return 0
    folder = arguments.state_dir or folder_in_use()
    try:
        server = load(arguments.config).signalk
    except ConfigError:  # Which may be why it stopped.
        if (url := saved_credentials(folder).last_url) is None:
            raise
        server = SignalK(url=url)
    stopped = Notification(
        0, f"fault.{STOPPED.what}", "warn", STOPPED.message, STOPPED.fix, _someone_was_near(folder)
    )
    if failure := asyncio.run(deliver(as_the_service(server, folder), stopped)):
        print(f"Could not tell {server.url} that monitoring has stopped: {failure}.", file=sys.stderr)
        return 1
    return 0


def _someone_was_near(folder: Path) -> bool:
    try:
        memory = peek(folder / PRESENCE_FILE, Presence)
    except (OSError, ValueError):
        return True
    return bool(memory.people or memory.zones)
