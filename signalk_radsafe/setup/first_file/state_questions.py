"""The questions of `radsafe init` that settle how the monitor knows whether the radar transmits."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pydantic import ValidationError

from signalk_radsafe.config.schema import MAYARA_PORT, Mayara
from signalk_radsafe.radar_network.unheard import WHICH_CABLE
from signalk_radsafe.setup.first_file.questions import Asker, OneOf, optional
from signalk_radsafe.setup.first_file.radars_heard import HeardRadar

STATES = ("mayara", "network", "always")

_NONE = "no"


class StateAnswers(NamedTuple):
    source: str
    """One of `STATES`."""
    network_id: str
    mayara: Mayara | None
    remind: bool


def ask_for_the_state(
    questions: Asker, found: Mapping[str, Any], heard: Sequence[HeardRadar]
) -> StateAnswers:
    has_mayara = bool(found.get("radars")) or questions.given("mayara_url")
    network_id = None
    if heard and not questions.given("state"):
        network_id = _offer(questions, heard, has_mayara=has_mayara)
    source = (
        "network" if network_id else _ask_for_the_source(questions, has_mayara=has_mayara, heard=bool(heard))
    )
    mayara = None
    if questions.given("mayara_url") or (source == "mayara" and not found.get("radars_on_server")):
        prompt = (
            f"Where is mayara, such as localhost:{MAYARA_PORT}? "
            "Leave this empty if you use its Signal K plugin."
        )
        mayara = questions.ask("mayara_url", prompt, optional(parse_mayara), found.get("mayara_url", ""))
    prompt = (
        "Shall it remind you if the radar is left transmitting for 10 minutes while you are moored? (yes, no)"
    )
    remind = (
        source != "always" and questions.ask("remind_when_moored", prompt, OneOf("yes", "no"), "no") == "yes"
    )
    return StateAnswers(source, network_id or "auto", mayara, remind)


def _offer(questions: Asker, heard: Sequence[HeardRadar], *, has_mayara: bool) -> str | None:
    """What to write as `network`, or None if the owner declines."""
    if len(heard) == 1:
        prompt = f"{heard[0].sentence} Use it? The monitor then knows when it transmits. (yes, no)"
        answer = questions.ask("use_heard", prompt, OneOf("yes", "no"), "no" if has_mayara else "yes")
        return "auto" if answer == "yes" else None
    ids = [each.id for each in heard if each.id]
    told = " ".join(each.with_its_id for each in heard)
    prompt = f"{told} Which is this one? Answer {_NONE} if you cannot tell."
    answer = questions.ask("which_heard", prompt, OneOf(*ids, _NONE), _NONE)
    return None if answer == _NONE else answer


def _ask_for_the_source(questions: Asker, *, has_mayara: bool, heard: bool) -> str:
    prompt = "" if heard or has_mayara else f"No radar has been heard on this network so far. {WHICH_CABLE} "
    prompt += (
        "What tells the monitor when the radar transmits? If nothing does, the radar always counts as "
        "transmitting, until you tell the helm page that it is switched off. (mayara, network, always)"
    )
    return questions.ask("state", prompt, OneOf(*STATES), "mayara" if has_mayara else "always")


def parse_mayara(text: str) -> Mayara:
    try:
        return Mayara(url=text)
    except ValidationError:
        raise ValueError(f"Give its address and port, such as localhost:{MAYARA_PORT}.") from None
