"""Arguments that several commands take."""

import contextlib
import os
import sqlite3
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from signalk_radsafe.errors import UserError
from signalk_radsafe.history.reader import Log, reading
from signalk_radsafe.history.store import LOG_FILE
from signalk_radsafe.storage.folder import folder_in_use

INSTALLED_CONFIG = Path("/etc/radsafe/radsafe.yaml")


def add_config(parser: ArgumentParser) -> None:
    parser.add_argument("config", metavar="CONFIG", type=Path, help="the boat's YAML file")


def add_state_dir(parser: ArgumentParser) -> None:
    text = "where the service keeps its token, its log and what is marked"
    parser.add_argument("--state-dir", metavar="DIR", type=Path, help=text)


def state_folder(arguments: Namespace) -> Path:
    """The plugin keeps the state beside the boat's file."""
    beside: Path = arguments.config.parent
    return arguments.state_dir or (beside if (beside / LOG_FILE).exists() else folder_in_use())


def add_period(parser: ArgumentParser) -> None:
    parser.add_argument("--since", metavar="WHEN", help="such as 2026-06-01, '2026-06-01 14:00', 12h or 7d")
    parser.add_argument("--until", metavar="WHEN", help="the same; a date includes the whole of that day")


@contextlib.contextmanager
def the_log(folder: Path) -> Iterator[Log]:
    file = folder / LOG_FILE
    try:
        if not os.path.exists(file) and (os.access(folder, os.X_OK) or not os.path.exists(folder)):
            raise UserError(f"There is no log at {file}.", "Start the service once, or give its --state-dir.")
        with reading(file) as log:
            yield log
    except sqlite3.Error as error:
        fix = "If it belongs to the service, use sudo. If it is damaged, the service sets it aside when it starts."
        raise UserError(f"Cannot read {file}: {error}.", fix) from None


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, for scripts")


def use_the_service_environment(config: Path) -> None:
    """systemd gives the installed service these, and a broker's password may be among them."""
    if config.absolute() != INSTALLED_CONFIG:
        return
    with contextlib.suppress(OSError, ValueError):
        for line in INSTALLED_CONFIG.with_name("environment").read_text().splitlines():
            name, _, value = line.partition("=")
            if name.strip().isidentifier():
                os.environ.setdefault(name.strip(), value.strip().strip("\"'"))
