import json
from argparse import ArgumentParser, Namespace

from signalk_radsafe.config.json_schema import json_schema


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = (
        "For VS Code, save it beside the file. Then start the file with: # yaml-language-server: $schema=NAME"
    )


def run(arguments: Namespace) -> int:
    print(json.dumps(json_schema(), indent=2))
    return 0
