"""The form for one radar."""

from typing import Any

from signalk_radsafe.config import catalogue
from signalk_radsafe.config.base import folded
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.setup.editing.in_place import at
from signalk_radsafe.setup.first_file.turning_question import ON_STALLING
from signalk_radsafe.setup.server.card import TRUE, Card, Field, input_card, title
from signalk_radsafe.setup.server.first_questions import STATE_LABELS, known_names

STATES = {"always": "always", "network": {"network": "auto"}, "mayara": {"radar_api": "auto"}}
"""What is written for each choice."""
_TRANSMITTERS = {
    "": "As its name says",
    "magnetron": "Magnetron",
    "solid-state": "Solid state",
    "continuous-wave": "Continuous wave",
}
WHICH_RADAR = "With several radars aboard, choose its id. Commissioning tests that it is the right one."
_TURNING = {"": "Not chosen, so a stall is allowed for", "true": "Yes", "false": "No, allow for a stall"}


def radar_card(data: Any, place: KeyPath) -> Card:
    def has(*keys: str) -> bool:
        return at(data, (*place, *keys)) is not None

    def below(*keys: str) -> KeyPath:
        return *place, *keys

    state = at(data, below("state"))
    kind = (
        "always"
        if isinstance(state, str)
        else "sensor"
        if has("state", "path") or has("state", "topic")
        else "network"
        if has("state", "network")
        else "mayara"
    )
    choices = STATE_LABELS | ({"sensor": "A sensor"} if kind == "sensor" else {})
    about_its_state = []
    is_one_of_several = len(at(data, ("radars",))) > 1
    if kind == "network":
        hint = WHICH_RADAR if is_one_of_several else "With one radar aboard, leave this as auto."
        about_its_state.append(
            Field(below("state", "network"), "Which radar on the network", needed=True, help=hint)
        )
    if kind == "mayara" and is_one_of_several and not isinstance(at(data, below("state", "radar_api")), list):
        about_its_state.append(
            Field(below("state", "radar_api"), "Which radar in mayara", needed=True, help=WHICH_RADAR)
        )
    if kind != "always" or has("remind_when_moored"):
        about_its_state.append(Field(below("remind_when_moored"), "Remind me in harbour", "tick"))
    handbook = "It replaces the cautious estimate, which is larger. Leave it empty if you cannot find it."
    fields = [
        Field(below("name"), "Name"),
        Field(
            below("model"),
            "Make and model",
            needed=not (has("spec") or has("safe_distance")),
            suggestions=known_names(),
            help="Changing it clears the figures that you gave for it.",
        ),
        Field(below("position", "forward"), "Forward of the stern", "length", needed=True),
        Field(
            below("position", "starboard"),
            "To starboard of the middle",
            "length",
            True,
            help="Port is negative.",
        ),
        Field(
            below("position", "up"), "Above the water", "length", needed=True, help="To the antenna's centre."
        ),
        Field(below("state"), "What reports its state", "choice", choices=choices, value=kind),
        *about_its_state,
        Field(
            below("safe_distance", "at_10"),
            "The handbook's distance to 10 W/m²",
            "length",
            help=handbook,
            from_the_handbook=True,
        ),
    ]
    turning = at(data, below("assume_turning"))
    chosen = "" if turning is None else "true" if folded(turning) in TRUE else "false"
    fields += [
        Field(
            below("vertical_beamwidth_deg"),
            "Vertical beamwidth",
            help="In degrees. Leave it empty if the handbook does not say.",
        ),
        Field(
            below("assume_turning"),
            "Count on the antenna turning",
            "choice",
            choices=_TURNING,
            help=ON_STALLING,
            value=chosen,
        ),
    ]
    model = at(data, below("model"))
    if has("spec") or has("antenna_length_m") or not (isinstance(model, str) and catalogue.find(model)):
        array = "An open array needs this, such as 50 W or 12 kW."
        fields += [
            Field(below("spec", "peak_power_w"), "Power", help=array),
            Field(
                below("antenna_length_m"),
                "Antenna length",
                "length",
                help="An open array needs this too.",
                from_the_handbook=True,
            ),
            Field(below("spec", "transmitter"), "Kind of transmitter", "choice", choices=_TRANSMITTERS),
        ]
    inputs = [input_card(data, below("powered"), "Breaker")] if has("powered") else []
    inputs += [input_card(data, below("state"), "State")] if kind == "sensor" else []
    can_find = {"breaker": "Find another breaker" if has("powered") else "Add its breaker"}
    return Card(place, title(data, place), fields, inputs, can_find)
