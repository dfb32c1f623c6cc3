from argparse import ArgumentParser, Namespace

from signalk_radsafe.cli.arguments import add_state_dir
from signalk_radsafe.errors import UserError
from signalk_radsafe.storage.folder import folder_in_use, peek
from signalk_radsafe.web.access import WEB_FILE, WebState


def add_arguments(parser: ArgumentParser) -> None:
    add_state_dir(parser)


def run(arguments: Namespace) -> int:
    file = (arguments.state_dir or folder_in_use()) / WEB_FILE
    try:
        pin = peek(file, WebState).pin
    except (OSError, ValueError):
        raise UserError(f"Cannot read {file}.", "Run this with sudo, or as the service's user.") from None
    if not pin:
        raise UserError(f"There is no PIN in {file}.", "Start the service once, or give its --state-dir.")
    print(pin)
    return 0
