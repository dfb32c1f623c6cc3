"""The questions of `radsafe init`, all at once."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from signalk_radsafe.config import catalogue
from signalk_radsafe.config.families import FAMILIES
from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.setup.first_file import radar_questions
from signalk_radsafe.setup.first_file.first_config import first_config
from signalk_radsafe.setup.first_file.interview import interview
from signalk_radsafe.setup.first_file.questions import OneOf, Parsed
from signalk_radsafe.setup.first_file.radars_heard import HeardRadar
from signalk_radsafe.setup.first_file.turning_question import ask_about_turning

LONGEST_ANSWER = 200
STATE_LABELS = {
    "always": "Nothing, or only its breaker",
    "network": "The radar itself, on its network",
    "mayara": "mayara",
}
_LABELS = STATE_LABELS | {"pole": "Pole or arch", "roof": "Roof or hardtop", "catamaran": "Sailing catamaran"}


class _Form:
    """Where an answer is missing or wrong, an example stands in, so that the later questions can still be put."""

    how_to_go_back = "correct that above"

    def __init__(self, typed: Mapping[str, Any]) -> None:
        self._typed = typed
        self.has_a_reader = True
        self.fields: list[dict[str, Any]] = []

    def given(self, key: str) -> bool:
        return key == "model"

    def given_bare(self, key: str) -> bool:
        return False

    def is_answered(self, key: str) -> bool:
        return key not in self.unanswered

    @property
    def unanswered(self) -> list[str]:
        return [field["key"] for field in self.fields if field["missing"] or field["error"]]

    def ask(
        self,
        key: str,
        prompt: str,
        parse: Callable[[str], Parsed],
        default: str | None = None,
        example: str = "",
    ) -> Parsed:
        typed = self._typed.get(key)
        text = (typed[:LONGEST_ANSWER].strip() if isinstance(typed, str) else "") or default
        field: dict[str, Any] = {
            "key": key,
            "prompt": re.sub(r" \([a-z, ]+\)$", "", prompt),
            "default": default or "",
            "missing": text is None,
            "error": "",
        }
        if isinstance(parse, OneOf):
            field["choices"] = [
                {"value": each, "label": _LABELS.get(each, each.capitalize())} for each in parse.choices
            ]
        if key == "model":
            field["suggestions"] = [*known_names(), radar_questions.NO_NAME]
            field["clears"] = radar_questions.OF_ONE_MODEL
        self.fields.append(field)
        for attempt in (text, default):
            try:
                if attempt is not None:
                    return parse(attempt)
            except ValueError as error:
                field["error"] = field["error"] or str(error)
        return parse(example)


def known_names() -> list[str]:
    names = [model.name for model in catalogue.models()] + [name for each in FAMILIES for name in each.names]
    # Nobody has Navico written on a radar that is sold today.
    return sorted(
        name.replace("Navico", brand)
        for name in names
        for brand in (("Simrad", "B&G", "Lowrance") if name.startswith("Navico") else ("",))
    )


def fill_in(
    typed: Mapping[str, Any], server: SignalK, known: Mapping[str, Any], heard: Sequence[HeardRadar] = ()
) -> tuple[dict[str, Any], str | None]:
    """The form as it now stands, and the file that it makes: None until the radar is known."""
    form = _Form(typed)
    answers = interview(form, server, known, lambda: heard)
    if not form.unanswered:  # Examples must not decide whether it is asked.
        answers = ask_about_turning(form, answers, Path())
    text, unanswered = first_config(answers), form.unanswered
    shown = {"fields": form.fields, "complete": not unanswered, "text": "" if unanswered else text}
    return shown, None if set(unanswered) & set(radar_questions.KEYS) else text
