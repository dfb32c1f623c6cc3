import asyncio
import logging
import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace

from signalk_radsafe.cli.terminal import console
from signalk_radsafe.demo.story import play


def add_arguments(parser: ArgumentParser) -> None:
    text = "keep serving the helm page after the story (default: only in a terminal)"
    parser.add_argument("--stay", action=BooleanOptionalAction, default=sys.stdout.isatty(), help=text)


def run(arguments: Namespace) -> int:
    logging.basicConfig(level=logging.ERROR)
    try:
        return 0 if asyncio.run(play(console(), stay=arguments.stay)) else 1
    except KeyboardInterrupt:
        return 0
