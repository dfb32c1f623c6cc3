"""The questions of `radsafe init`, in a boater's words."""

import asyncio
import contextlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from signalk_radsafe.config import catalogue
from signalk_radsafe.config.hull import TALLEST_PER_LENGTH
from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.errors import UserError
from signalk_radsafe.physics.geometry import METRES_PER_FOOT
from signalk_radsafe.runtime.state import folder_in_use
from signalk_radsafe.setup.prefill import known
from signalk_radsafe.setup.questions import Asker, OneOf, figure, optional
from signalk_radsafe.signalk.access import as_the_service
from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.signalk.tls import CERTIFICATE, Obstacle
from signalk_radsafe.text import printable

UNITS = ("metres", "feet")
TYPES = ("sail", "motor", "flybridge")
MOUNTS = ("mast", "pole", "roof")
BELOW_THE_RADAR = (
    "The roof is below the radar. If you gave the radar's height wrongly, press Ctrl-C and start again."
)
LONGEST_WITHOUT_UNITS_M = 24
STATES = ("mayara", "always")


@dataclass(frozen=True)
class Answers:
    """Lengths are in metres, from the stern at the waterline."""

    server: SignalK
    name: str
    type: str
    length: float
    beam: float
    model: str | None
    distances: dict[str, float]
    beamwidth: float | None
    mount: str
    forward: float
    up: float
    roof: float | None
    state: str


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
    found = asyncio.run(known(as_the_service(server, folder_in_use())))
    if found is None:
        print(f"  No server answers at {server.url} just now. Carrying on without it.")
    return server, found or {}


def ssl_obstacle(server: SignalK) -> Obstacle | None:
    return asyncio.run(Rest(server).ssl_obstacle())


def interview(questions: Asker, server: SignalK, found: Mapping[str, Any]) -> Answers:
    ask = questions.ask
    units = ask("units", "Do you measure in metres or feet?", OneOf(*UNITS), "metres")

    def length(
        key: str, prompt: str, low: float, high: float, default: float | None = None, hint: str = ""
    ) -> float:
        shown = None if default is None else f"{default / (METRES_PER_FOOT if units == 'feet' else 1):.2f}"
        return ask(
            key,
            f"{prompt}, in {units}?",
            figure(low, high, units, hint),
            shown,
            f"{min((low + high) / 2, 12)} m",
        )

    name = ask("name", "What is the boat called?", lambda text: printable(text, 80), found.get("name", ""))
    kind = ask(
        "type",
        "Is it a sail boat, a motor boat, or one with a flybridge?",
        OneOf(*TYPES),
        found.get("type"),
        "motor",
    )
    overall = length("length", "How long is it", 3, 150, found.get("length"))
    if overall > LONGEST_WITHOUT_UNITS_M and questions.given_bare("length") and not questions.given("units"):
        raise UserError(f"--length: {overall:g} m is a long boat, and may be meant as feet.", "Give --units.")
    beam = length("beam", "How wide", 1, min(overall, 40), found.get("beam", max(overall / 3.2, 1)))
    model, distances, beamwidth = _radar(questions, found)
    mount = ask(
        "mount",
        "Is the radar on the mast, on a pole or arch, or on a roof or hardtop? (mast, pole, roof)",
        OneOf(*MOUNTS),
        "mast" if kind == "sail" else "roof",
    )
    forward = length("forward", "How far forward of the stern is it", 0, overall)
    up = length(
        "up", "How high is its centre above the water", 1, min(TALLEST_PER_LENGTH * overall - 0.02, 60)
    )
    roof = (
        length("roof", "How high is that roof above the water", 0.5, up, max(up - 0.5, 0.5), BELOW_THE_RADAR)
        if mount == "roof"
        else None
    )
    prompt = (
        "Do you run mayara, which shows the radar in Signal K? Without it, the radar always counts as "
        "transmitting, until you tell the helm page that it is switched off. (mayara, always)"
    )
    state = ask("state", prompt, OneOf(*STATES), found.get("state", "always"))
    return Answers(
        server, name, kind, overall, beam, model, distances, beamwidth, mount, forward, up, roof, state
    )


def _radar(questions: Asker, found: Mapping[str, Any]) -> tuple[str | None, dict[str, float], float | None]:
    ask, model = questions.ask, None
    if questions.given("model") or not questions.given("at_10"):
        model = ask(
            "model",
            "Which make and model is the radar? Type 'other' to use its handbook.",
            _model,
            found.get("model"),
            catalogue.models()[0].name,
        )
    distances = {}
    if model is None or questions.given("at_10"):
        # Handbooks give these in metres, whatever the owner measures in.
        prompt = "In the handbook, what is the distance to {} W/m², in metres?"
        distances["at_10"] = ask("at_10", prompt.format(10), figure(0.05, 100, "metres"), None, "100")
        at_100: Callable[[str], float | None] = optional(figure(0, distances["at_10"], "metres"))
        if (
            nearer := ask("at_100", prompt.format(100) + " Leave it empty if there is none.", at_100, "")
        ) is not None:
            distances["at_100"] = nearer
    beamwidth = None
    if model is None or model.vertical_beamwidth_deg is None or questions.given("vertical_beamwidth_deg"):
        prompt = (
            "What is its vertical beamwidth, in degrees? It is in the handbook's specifications, and worth finding: "
            "left empty, the beam counts as a sphere, which takes in the deck below it."
        )
        beamwidth = ask("vertical_beamwidth_deg", prompt, optional(figure(8, 90, "degrees")), "")
    return model.name if model else None, distances, beamwidth


def _server(text: str) -> SignalK:
    try:
        return SignalK(url=text)
    except ValidationError:
        raise ValueError("Give its address and port, such as localhost:3000.") from None


def _model(text: str) -> catalogue.Model | None:
    if (model := catalogue.find(text)) or text.lower() == "other":
        return model
    cause, advice = catalogue.why_not(printable(text, 60))
    raise ValueError(f"{cause} {advice} Answer 'other' to give them.")
