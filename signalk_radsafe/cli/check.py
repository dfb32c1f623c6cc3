from argparse import ArgumentParser, Namespace

from signalk_radsafe.cli.arguments import add_config
from signalk_radsafe.cli.terminal import say
from signalk_radsafe.config.load import load
from signalk_radsafe.config.notes import notes


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)


def run(arguments: Namespace) -> int:
    config = load(arguments.config)
    counts = f"radars: {len(config.radars)}, zones: {len(config.zones)}, people listed: {len(config.people)}"
    print(f"{arguments.config} is OK ({counts}).")
    for note in notes(config):
        say(f"Note: {note}")
    return 0
