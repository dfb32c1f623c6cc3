"""Arguments that several commands take."""

from argparse import ArgumentParser
from pathlib import Path

INSTALLED_CONFIG = Path("/etc/radsafe/radsafe.yaml")


def add_config(parser: ArgumentParser) -> None:
    parser.add_argument("config", metavar="CONFIG", type=Path, help="the boat's YAML file")


def add_state_dir(parser: ArgumentParser) -> None:
    text = "where the service keeps its token, its log and what is marked"
    parser.add_argument("--state-dir", metavar="DIR", type=Path, help=text)


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, for scripts")
