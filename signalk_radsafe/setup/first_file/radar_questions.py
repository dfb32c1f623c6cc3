"""The questions of `radsafe init` that find out how strong the radar is. Nobody is stopped by them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import get_args

from signalk_radsafe.config import catalogue, families, loose_names
from signalk_radsafe.config.estimate import CONTINUOUS_BELOW_W
from signalk_radsafe.config.families import Family
from signalk_radsafe.config.loose_names import NamedFigures
from signalk_radsafe.config.spec import LEAST_MAGNETRON_W, Transmitter
from signalk_radsafe.config.spelling import AntennaKind
from signalk_radsafe.physics.distances import WIDEST_VERTICAL_DEG
from signalk_radsafe.setup.first_file import ranges
from signalk_radsafe.setup.first_file.questions import Asker, OneOf, figure, is_bare, optional
from signalk_radsafe.text import printable

ANTENNAS: tuple[AntennaKind, ...] = get_args(AntennaKind)
TRANSMITTERS: tuple[Transmitter, ...] = get_args(Transmitter)
NO_NAME = "other"
KEYS = ("model", "at_10", "antenna", "peak_power_w", "antenna_length_m")
"""The questions whose answers decide the safe distance."""
OF_ONE_MODEL = (*KEYS[1:], "at_100", "vertical_beamwidth_deg", "assume_turning")
"""Their answers hold for no other radar."""

_PEAK_W: dict[str | None, tuple[float, float]] = {
    "magnetron": (LEAST_MAGNETRON_W, 100_000),
    "solid-state": (CONTINUOUS_BELOW_W, LEAST_MAGNETRON_W - 1),
    "continuous-wave": (0.05, CONTINUOUS_BELOW_W),
    None: (CONTINUOUS_BELOW_W, 100_000),
}
_FEWEST_FEET = 3
"""Open arrays are sold by the foot, from this size up. So a bare number as large may not be metres."""
# Handbooks give these in metres, whatever the owner measures in.
_IN_THE_HANDBOOK = "In the handbook, what is the distance to {} W/m², in metres?"
_DO_NOT_GUESS = "If you cannot find it, leave this empty for a cautious estimate. Do not guess."


@dataclass
class Strength:
    """By the keys of the configuration."""

    model: str | None = None
    safe_distance: dict[str, float] = field(default_factory=dict)
    spec: dict[str, float | str] = field(default_factory=dict)
    antenna_length_m: float | None = None
    vertical_beamwidth_deg: float | None = None
    needs_a_beamwidth: bool = False
    """Without one, its beam would be a ball that takes in the deck."""


def ask_for_the_strength(questions: Asker, offered: str | None) -> Strength:
    name = ""
    if questions.given("model") or not any(map(questions.given, ("at_10", "antenna"))):
        prompt = f"Which make and model is the radar? Type '{NO_NAME}' if you do not know."
        name = questions.ask("model", prompt, _name, offered, catalogue.models()[0].name)
    typed, name = name, loose_names.recognised(name)
    listed = catalogue.find(name)
    family = None if listed else families.find(name)
    strength = Strength(listed.name if listed else name if family else None)

    if name and not (listed or family or questions.given("at_10")):
        strength.model, family = _dome_or_open_array(questions, name)
    if not listed or questions.given("at_10"):
        strength.safe_distance = _handbook(questions, family)
    if not (listed or family or strength.safe_distance):
        strength.model, family = _dome_or_open_array(questions, name)
    if not (listed or strength.safe_distance) or questions.given("peak_power_w"):
        _brochure(questions, family, strength, loose_names.named_figures(typed))

    has_a_shape = loose_names.gives_the_shape(strength.model or "")
    if not has_a_shape or questions.given("vertical_beamwidth_deg"):
        prompt = (
            "What is its vertical beamwidth, in degrees? It is in the handbook's specifications. "
            f"If you leave this empty, we assume {WIDEST_VERTICAL_DEG}, which is the widest that we know of."
        )
        parse = optional(figure(*ranges.BEAMWIDTH_DEG, "degrees"))
        strength.vertical_beamwidth_deg = questions.ask("vertical_beamwidth_deg", prompt, parse, "")
        strength.needs_a_beamwidth = not (has_a_shape or strength.vertical_beamwidth_deg)
    return strength


def _name(text: str) -> str:
    if not text:
        raise ValueError(f"Type the name that is on the radar, or '{NO_NAME}'.")
    loose_names.named_figures(text)
    return "" if text.lower() == NO_NAME else printable(text, 60)


def _dome_or_open_array(questions: Asker, name: str) -> tuple[str, Family | None]:
    """The name with its kind added, which is how the configuration takes a radar that it does not know."""
    prompt = "Is it a dome, in a round case, or an open array, with a bar that you can see turning?"
    if name:
        meant = catalogue.perhaps_meant(name)
        similar = f", though we know the {meant}" if meant else ""
        prompt = f"We cannot tell which radar '{name}' is{similar}. {prompt}"
    kind = questions.ask("antenna", f"{prompt} (dome, open array)", OneOf(*ANTENNAS), None, ANTENNAS[0])
    model = f"{name or 'Unnamed'} {kind}"
    return model, families.find(model)


def _handbook(questions: Asker, family: Family | None) -> dict[str, float]:
    prompt = f"{_IN_THE_HANDBOOK.format(10)} {_DO_NOT_GUESS}"
    if family and family.transmitter:
        prompt = f"We take this to be a {family.transmitter} {family.antenna}. {prompt}"
    if (at_10 := questions.ask("at_10", prompt, optional(figure(*ranges.AT_10_M, "metres")), "")) is None:
        return {}
    prompt = f"{_IN_THE_HANDBOOK.format(100)} Leave it empty if there is none."
    at_100 = questions.ask("at_100", prompt, optional(figure(0, at_10, "metres")), "")
    return {"at_10": at_10} | ({} if at_100 is None else {"at_100": at_100})


def _brochure(questions: Asker, family: Family | None, strength: Strength, named: NamedFigures) -> None:
    """A dome's name is enough, so each answer only tightens its estimate. An open array needs both."""
    is_dome = family is not None and family.antenna == "dome"
    transmitter: str | None = family.transmitter if family else None
    if questions.given("transmitter"):
        transmitter = questions.ask("transmitter", "Which kind of transmitter?", OneOf(*TRANSMITTERS))
        strength.spec["transmitter"] = transmitter
    parse, example = peak_power(transmitter), f"{_PEAK_W[transmitter][1]} W"
    prompt = "What is its peak power, such as 25 W or 4 kW? It is in the brochure."
    peak_w = None
    if not is_dome:
        peak_w = questions.ask("peak_power_w", prompt, parse, _offered(named.peak_power_w, "W"), example)
    elif questions.given("peak_power_w") or not (family and "peak_power_w" in family.published):
        prompt += " Leave it empty if you are not sure."
        peak_w = questions.ask("peak_power_w", prompt, optional(parse), "")
    if peak_w:
        by_power = "magnetron" if peak_w >= LEAST_MAGNETRON_W else "solid-state"
        strength.spec = {"transmitter": transmitter or by_power, "peak_power_w": peak_w}
    if not is_dome or questions.given("antenna_length_m"):
        prompt = "How long is the antenna from tip to tip, such as 4 ft or 1.2 m?"
        strength.antenna_length_m = questions.ask(
            "antenna_length_m",
            prompt,
            antenna_length(is_dome=is_dome),
            _offered(named.antenna_length_m, "m"),
            "6 ft",
        )


def _offered(figure: float | None, unit: str) -> str | None:
    return f"{round(figure, 2):g} {unit}" if figure else None


def peak_power(transmitter: str | None) -> Callable[[str], float]:
    hint = "For kilowatts, write the unit: 4 kW." if transmitter == "magnetron" else ""

    def parse(text: str) -> float:
        watts = figure(*_PEAK_W[transmitter], "watts", hint)(text)
        if transmitter is None and watts < LEAST_MAGNETRON_W and is_bare(text):
            raise ValueError(f"Give its unit too: {watts:g} W or {watts:g} kW.")
        return watts

    return parse


def antenna_length(*, is_dome: bool) -> Callable[[str], float]:
    def parse(text: str) -> float:
        metres = figure(0.3 if is_dome else 0.6, 12, "metres")(text)
        if metres >= _FEWEST_FEET and is_bare(text):
            raise ValueError(f"Give its unit too: {metres:g} ft or {metres:g} m.")
        return metres

    return parse
