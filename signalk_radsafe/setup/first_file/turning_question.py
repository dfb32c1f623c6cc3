"""Asks whether to count on the antenna turning, where a deck's verdict depends on that."""

from dataclasses import replace
from pathlib import Path

from signalk_radsafe.config.load import load
from signalk_radsafe.config.problems import ConfigError
from signalk_radsafe.setup.first_file.first_config import first_config
from signalk_radsafe.setup.first_file.interview import Answers
from signalk_radsafe.setup.first_file.questions import Asker, OneOf, Unanswered
from signalk_radsafe.survey.assess import survey
from signalk_radsafe.text import in_a_row

KEY = "assume_turning"
ON_STALLING = (
    "Many radars stop transmitting if the antenna stalls and some do not, and the handbook says which."
)


def ask_about_turning(questions: Asker, answers: Answers, file: Path) -> Answers:
    """No answer is offered, since only the owner can decide. If nobody is there to ask, a stall is allowed for."""
    try:
        decks = survey(load(file, first_config(answers))).names_of(lambda zone: zone.depends_on_turning)
    except ConfigError:  # That is reported once the file has been written.
        return answers
    if not (decks or questions.given(KEY)):
        return answers
    prompt = (
        f"{ON_STALLING} The {in_a_row(decks)} could be over the limit only if it stalled, "
        "so shall the monitor count on it turning? (yes, no)"
    )
    try:
        return replace(
            answers, assume_turning=questions.ask(KEY, prompt, OneOf("yes", "no"), None, "no") == "yes"
        )
    except Unanswered:
        return answers
