import asyncio
import os
import shutil
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from signalk_radsafe.cli.arguments import INSTALLED_CONFIG
from signalk_radsafe.cli.terminal import say
from signalk_radsafe.cli.zones import show
from signalk_radsafe.config.load import load
from signalk_radsafe.config.schema import Config
from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.doctor.outputs import what_would_ring
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.first_file import interview
from signalk_radsafe.setup.first_file.first_config import first_config
from signalk_radsafe.setup.first_file.questions import OneOf, Questions
from signalk_radsafe.setup.first_file.radar_questions import ANTENNAS, TRANSMITTERS
from signalk_radsafe.setup.first_file.radars_heard import RadarsHeard
from signalk_radsafe.setup.first_file.state_questions import STATES
from signalk_radsafe.setup.first_file.turning_question import ask_about_turning
from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.storage.folder import unused_name
from signalk_radsafe.survey.assess import survey

_ANSWERS = {
    "url": "the Signal K server",
    "units": " or ".join(interview.UNITS),
    "name": "the boat's name",
    "type": " or ".join(interview.TYPES),
    "length": "the boat's length",
    "beam": "the boat's beam",
    "model": "the radar's make and model",
    "antenna": f"{' or '.join(ANTENNAS)}, for a radar that 'radsafe models' does not list",
    "peak-power-w": "from the brochure, such as 25 or 4kW; an open array needs it",
    "antenna-length-m": "from the brochure, such as 1.2 or 4ft; an open array needs it",
    "transmitter": f"{' or '.join(TRANSMITTERS)}, if the name does not tell",
    "at-10": "the handbook's distance to 10 W/m², in metres, which replaces an estimate",
    "at-100": "and to 100 W/m²",
    "vertical-beamwidth-deg": "from the handbook",
    "mount": " or ".join(interview.MOUNTS),
    "forward": "the radar's distance from the stern",
    "starboard": "the radar's distance to starboard of the centreline",
    "up": "the radar's height above the water",
    "roof": "the height above the water of the roof that it stands on",
    "assume-turning": "yes or no: whether to count on the antenna turning, and not allow for a stall",
    "state": " or ".join(STATES),
    "mayara-url": "where mayara is, if the server does not have its plugin",
    "remind-when-moored": "yes or no: whether to sound if the radar is left transmitting in harbour",
}


def add_arguments(parser: ArgumentParser) -> None:
    text = f"the file to write (default: {INSTALLED_CONFIG} if installed, or boat.yaml)"
    parser.add_argument("config", metavar="CONFIG", type=Path, nargs="?", help=text)
    parser.add_argument("--force", action="store_true", help="replace the file if it exists, keeping a copy")
    parser.add_argument(
        "--yes", action="store_true", help="ask nothing: take the flags, the server's word and the defaults"
    )
    answers = parser.add_argument_group("answers")
    for flag, meaning in _ANSWERS.items():
        answers.add_argument(f"--{flag}", metavar="TEXT", help=meaning)


def run(arguments: Namespace) -> int:
    file = arguments.config or (INSTALLED_CONFIG if INSTALLED_CONFIG.parent.is_dir() else Path("boat.yaml"))
    scripted = arguments.yes or (arguments.up is not None and not sys.stdin.isatty())
    questions = Questions(arguments, may_ask=not scripted)
    if not os.access(file if os.path.exists(file) else file.parent, os.W_OK) or os.path.isdir(file):
        raise UserError(
            f"Cannot write {file}.", "Run this with sudo, or name a file in a folder of your own."
        )
    if (
        file.exists()
        and not arguments.force
        and questions.ask("replace", f"{file} exists. Replace it?", OneOf("yes", "no"), "no") == "no"
    ):
        raise UserError(f"{file} exists, and is left as it is.", "Name another file, or give --force.")
    text = first_config(ask_about_turning(questions, _ask(questions, file.parent), file))
    try:
        if file.exists():
            copy = unused_name(file, "old")
            shutil.copy2(file, copy)
            print(f"The old file is kept as {copy}.")
        file.write_text(text, encoding="utf-8")
    except OSError as error:
        raise UserError(
            f"Cannot write {file}: {error.strerror}.", "Free some space, or name another file."
        ) from None
    print()
    config = load(file)
    show(survey(config))
    start = (
        "sudo systemctl enable radsafe && sudo systemctl restart radsafe"
        if file == INSTALLED_CONFIG
        else f"radsafe run {file}"
    )
    say(f"\nWrote {file}. Its zones are guessed from the boat's size: measure yours, and correct them.")
    if obstacle := interview.ssl_obstacle(config.signalk):
        print(f"No alarm can reach Signal K yet: {obstacle.cause}.\n    Fix: {obstacle.fix}")
    if (sound := asyncio.run(_what_would_ring(config))).fix:
        say(f"As it stands, {sound.detail}. {sound.fix}")
    print(f"Start monitoring with: {start}")
    return 0


def _ask(questions: Questions, folder: Path) -> interview.Answers:
    if questions.given("state"):
        return interview.interview(questions, *interview.ask_for_the_server(questions, folder), heard=list)
    radars = RadarsHeard()
    with radars.listening_in_a_thread():
        server, found = interview.ask_for_the_server(questions, folder)
        return interview.interview(questions, server, found, radars.after_a_first_listen)


async def _what_would_ring(config: Config) -> Finding:
    rest = Rest(config.signalk)
    try:
        return await what_would_ring(config, rest)
    finally:
        await rest.close()
