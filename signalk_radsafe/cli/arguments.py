"""Arguments that several commands take."""

import contextlib
import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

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
