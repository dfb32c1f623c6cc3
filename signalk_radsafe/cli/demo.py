import asyncio
import logging
from argparse import ArgumentParser, Namespace

from signalk_radsafe.cli.terminal import console
from signalk_radsafe.demo.story import play


def add_arguments(parser: ArgumentParser) -> None:
    pass


def run(arguments: Namespace) -> int:
    logging.basicConfig(level=logging.ERROR)
    return 0 if asyncio.run(play(console())) else 1
