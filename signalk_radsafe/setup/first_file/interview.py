"""The questions of `radsafe init`, in a boater's words."""

import asyncio
import contextlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from signalk_radsafe.config import catalogue, families
from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.first_file import ranges
from signalk_radsafe.setup.first_file.prefill import known
from signalk_radsafe.setup.first_file.questions import Asker, OneOf, figure, optional
from signalk_radsafe.setup.first_file.radar_questions import Strength, ask_for_the_strength
from signalk_radsafe.setup.first_file.radars_heard import HeardRadar
from signalk_radsafe.setup.first_file.state_questions import StateAnswers, ask_for_the_state, parse_mayara
from signalk_radsafe.signalk.access import as_the_service
from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.signalk.tls import CERTIFICATE, Obstacle
from signalk_radsafe.storage.folder import folder_in_use
from signalk_radsafe.text import METRES_PER_FOOT, in_a_row, printable

UNITS = ("metres", "feet")
TYPES = ("sail", "catamaran", "motor", "flybridge")
SAILING = ("sail", "catamaran")
MOUNTS = ("mast", "pole", "roof")
BELOW_THE_RADAR = "The roof is below the radar. If you gave the radar's height wrongly, {}."
LONGEST_WITHOUT_UNITS_M = 24
_SIDES = {"forward": ("aft", "forward"), "starboard": ("to port", "to starboard")}


@dataclass(frozen=True)
class Answers:
    """Lengths are in metres, from the stern at the waterline."""

    server: SignalK
    units: str
    name: str
    type: str
    length: float
    beam: float
    strength: Strength
    mount: str
    forward: float
    starboard: float
    up: float
    roof: float | None
    state: StateAnswers
    from_mayara: list[str]
    """Which of `forward`, `starboard` and `up` are figures that nobody has measured for us."""
    assume_turning: bool | None = None
    """None unless it was asked."""


def ask_for_the_server(questions: Asker, folder: Path) -> tuple[SignalK, dict[str, Any]]:
    """How to reach it, and what it knows of the boat. Its certificate may have been copied to `folder`."""
    server = questions.ask("url", "Where is the Signal K server?", _server, "localhost:3000")
    if obstacle := ssl_obstacle(server):
        server = SignalK(url=obstacle.url)
        with contextlib.suppress(ValidationError):
            server = SignalK(url=obstacle.url, ca_file=folder / CERTIFICATE)
        if obstacle := ssl_obstacle(server):
            print(
                f"  The server has SSL on, and {obstacle.cause}. Carrying on without it; the fix comes last."
            )
            return server, {}
    mayara = (
        questions.ask("mayara_url", "", optional(parse_mayara), "") if questions.given("mayara_url") else None
    )
    found = asyncio.run(known(as_the_service(server, folder_in_use()), mayara))
    if "no_server" in found:
        print(f"  No server answers at {server.url} just now. Carrying on without it.")
    if len(radars := found.get("radars", ())) > 1:
        print(f"  mayara has found {in_a_row(radars)}. This sets up one radar: add the others to the file.")
    return server, found


def ssl_obstacle(server: SignalK) -> Obstacle | None:
    return asyncio.run(Rest(server).ssl_obstacle())


def interview(
    questions: Asker, server: SignalK, found: Mapping[str, Any], heard: Callable[[], Sequence[HeardRadar]]
) -> Answers:
    """`heard` gives the radars that have been heard on the network so far."""
    ask = questions.ask
    units = ask("units", "Do you measure in metres or feet?", OneOf(*UNITS), "metres")

    def length(
        key: str,
        prompt: str,
        low: float,
        high: float,
        default: float | None = None,
        hint: str = "",
        note: str = "",
        example: float | None = None,
    ) -> float:
        shown = None if default is None else f"{default / (METRES_PER_FOOT if units == 'feet' else 1):.2f}"
        return ask(
            key,
            f"{prompt}, in {units}?{note}",
            figure(low, high, units, hint),
            shown,
            f"{min(max(example, low), high) if example else min((low + high) / 2, 12)} m",
        )

    name = ask("name", "What is the boat called?", lambda text: printable(text, 80), found.get("name", ""))
    kind = ask(
        "type",
        "Is it a sail boat, a sailing catamaran, a motor boat, or one with a flybridge?",
        OneOf(*TYPES),
        found.get("type"),
        "motor",
    )
    overall = length("length", "How long is it", *ranges.LENGTH_M, found.get("length"))
    if overall > LONGEST_WITHOUT_UNITS_M and questions.given_bare("length") and not questions.given("units"):
        raise UserError(f"--length: {overall:g} m is a long boat, and may be meant as feet.", "Give --units.")
    usual_beam = max(overall / (1.8 if kind == "catamaran" else 3.2), 1)
    offered_beam = found.get("beam", usual_beam if questions.is_answered("length") else None)
    beam = length("beam", "How wide", *ranges.beam_m(overall), offered_beam, example=usual_beam)
    strength = ask_for_the_strength(questions, found.get("model") or _model_of(heard()))
    mount = ask(
        "mount",
        "Is the radar on the mast, on a pole or arch, or on a roof or hardtop? (mast, pole, roof)",
        OneOf(*MOUNTS),
        "mast" if kind in SAILING else "roof",
    )
    offered = {
        "forward": overall - found["from_bow"] if "from_bow" in found else None,
        "starboard": found.get("starboard"),
        "up": found.get("up"),
    }
    from_mayara = []

    def place(
        key: str,
        prompt: str,
        otherwise: float | None = None,
        example: float | None = None,
    ) -> float:
        default, note, (low, high) = offered[key], "", ranges.radar_position_m(overall, beam)[key]
        if default is not None and low <= default <= high:
            note = " The figure that is offered was typed into mayara by someone, so check it."
        else:
            default = otherwise
            if offset := found.get(f"{key}_of_gps"):
                shown = (
                    f"{abs(offset) / METRES_PER_FOOT:.1f} ft" if units == "feet" else f"{abs(offset):.1f} m"
                )
                note = f" mayara puts it {shown} {_SIDES[key][offset > 0]} of the GPS antenna."
        metres = length(key, prompt, low, high, default, note=note, example=example)
        if default is not None and offered[key] == default and abs(metres - default) < 0.01:
            from_mayara.append(key)
        return metres

    forward = place("forward", "How far forward of the stern is it")
    starboard = 0.0
    if questions.has_a_reader or questions.given("starboard") or found.get("starboard_of_gps"):
        prompt = "How far to starboard of the centreline is it (minus for port)"
        starboard = place("starboard", prompt, otherwise=0)
    usual_up = overall * (0.6 if mount == "mast" else 0.4)
    up = place("up", "How high is its centre above the water", example=usual_up)
    roof = None
    if mount == "roof":
        usual_roof = max(up - 0.5, 0.5)
        offered_roof = usual_roof if questions.is_answered("up") else None
        prompt = "How high is that roof above the water"
        roof = length(
            "roof",
            prompt,
            0.5,
            up,
            offered_roof,
            BELOW_THE_RADAR.format(questions.how_to_go_back),
            example=usual_roof,
        )
    state = ask_for_the_state(questions, found, heard())
    return Answers(
        server,
        units,
        name,
        kind,
        overall,
        beam,
        strength,
        mount,
        forward,
        starboard,
        up,
        roof,
        state,
        from_mayara,
    )


def _model_of(heard: Sequence[HeardRadar]) -> str | None:
    """Only a name that says how strong the radar is. "HALO" may be a dome or an open array."""
    names = [each.name for each in heard if catalogue.find(each.name) or families.find(each.name)]
    return names[0] if names and len(heard) == 1 else None


def _server(text: str) -> SignalK:
    try:
        return SignalK(url=text)
    except ValidationError:
        raise ValueError("Give its address and port, such as localhost:3000.") from None
