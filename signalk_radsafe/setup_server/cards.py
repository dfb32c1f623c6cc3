"""The forms for a file that exists: a card for the boat, and for each radar, zone, person and output."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from signalk_radsafe.config import catalogue
from signalk_radsafe.config.base import folded
from signalk_radsafe.config.json_schema import description
from signalk_radsafe.config.outputs import THE_SERVER
from signalk_radsafe.config.problems import Place
from signalk_radsafe.config.units import Unfit, measure
from signalk_radsafe.editing.in_place import as_list, at
from signalk_radsafe.radar_network.unheard import WHICH_CABLE
from signalk_radsafe.setup.radars_heard import HeardRadar
from signalk_radsafe.setup.turning_question import ON_STALLING
from signalk_radsafe.setup_server.first_questions import STATE_LABELS, known_names
from signalk_radsafe.text import Units, length, printable

SECTIONS = ("radars", "zones", "people")
STATES = {"always": "always", "network": {"network": "auto"}, "mayara": {"radar_api": "auto"}}
"""What is written for each choice."""
_TRUE = ("true", "yes", "on", "y", "t", "1")
_ROLES = {"passenger": "A passenger", "crew": "Crew, who knows the risk", "sensitive": "Sensitive"}
_TRANSMITTERS = {
    "": "As its name says",
    "magnetron": "Magnetron",
    "solid-state": "Solid state",
    "continuous-wave": "Continuous wave",
}
_WHICH_RADAR = "With several radars aboard, choose its id. Commissioning tests that it is the right one."
_TURNING = {"": "Not chosen, so a stall is allowed for", "true": "Yes", "false": "No, allow for a stall"}
_BOX = {
    ("forward", 0): "Aft end",
    ("forward", 1): "Forward end",
    ("starboard", 0): "Port side",
    ("starboard", 1): "Starboard side",
    ("up", 0): "Floor",
    ("up", 1): "Top",
}
_CYLINDER = {
    ("forward",): "Its middle, forward",
    ("starboard",): "Its middle, to starboard",
    ("radius",): "Radius",
    ("up", 0): "Floor",
    ("up", 1): "Top",
}


@dataclass
class Field:
    place: Place
    label: str
    kind: Literal["text", "password", "length", "choice", "tick"] = "text"
    needed: bool = False
    choices: dict[str, str] = field(default_factory=dict)
    suggestions: list[str] = field(default_factory=list)
    help: str = ""
    value: str | bool = ""
    error: str = ""
    from_the_handbook: bool = False
    """A maker's lengths are often in metres, whatever the boat's units."""


@dataclass
class Card:
    place: Place
    title: str
    fields: list[Field]
    inputs: list["Card"] = field(default_factory=list)
    can_find: dict[str, str] = field(default_factory=dict)
    """The kinds of input that can be added to it, with their buttons' labels."""
    errors: list[str] = field(default_factory=list)

    def all_fields(self) -> Iterator[Field]:
        for card in (self, *self.inputs):
            yield from card.fields


def units_of(data: Any) -> Units:
    return "feet" if folded(at(data, ("units",))) in ("feet", "ft") else "metres"


def cards(data: Any) -> dict[str, list[Card]]:
    """By section. `data` is the file as it is read, and need not be valid."""
    makers = {"radars": _radar, "zones": _zone, "people": _person}
    found = {"boat": [_boat()], "mqtt": [_mqtt()], "outputs": [_outputs(data)]}
    for section, make in makers.items():
        entries = at(data, (section,))
        found[section] = [
            make(data, (section, key)) for key in (entries if isinstance(entries, dict) else ())
        ]
    for each in (each for section in found.values() for card in section for each in card.all_fields()):
        each.value = each.value or _shown(each, _stated(data, each.place), units_of(data))
        if each.help == _WHICH_RADAR and folded(each.value) == "auto":
            each.value = ""
        each.error = "This is needed." if each.needed and not each.value else ""
    return found


def add_radars_heard(found: dict[str, list[Card]], heard: Sequence[HeardRadar], api_ids: list[str]) -> None:
    """Tells the owner what is on the network and in mayara, at the fields where they would choose it."""
    for each in (each for card in found["radars"] for each in card.fields):
        if each.place[2:] == ("state",) and each.value != "mayara":
            each.help = " ".join(radar.with_its_id for radar in heard) or WHICH_CABLE
        elif each.place[2:] == ("state", "network"):
            each.suggestions = ["auto"] * (len(found["radars"]) == 1) + [
                radar.id for radar in heard if radar.id
            ]
        elif each.place[2:] == ("state", "radar_api"):
            each.suggestions = api_ids


def leave_out_the_turning_question(found: dict[str, list[Card]]) -> None:
    """For a boat on which no deck's verdict depends on it. One that has been answered stays."""
    for card in found["radars"]:
        card.fields = [each for each in card.fields if each.value or each.place[-1] != "assume_turning"]


def add_problems(found: dict[str, list[Card]], problems: list[dict[str, Any]]) -> list[str]:
    """Puts each mistake at its field, or else on its card. Gives those that belong to no card."""
    every_card, others = [card for section in found.values() for card in section], []
    for problem in problems:
        where, _, cause = problem["cause"].partition(": ")
        text = f"{cause} {problem['fix']}"
        card = next(
            (each for each in every_card if each.place and f"{where}.".startswith(_dotted(each.place))), None
        )
        fields = (
            each for one in every_card for each in one.all_fields() if _dotted(each.place) == f"{where}."
        )
        if wrong := next(fields, None):
            wrong.error = text
        elif card is None:
            others.append(f"Line {problem['line']}: {problem['cause']} {problem['fix']}")
        elif not any(each.needed and not each.value for each in card.all_fields()):
            card.errors.append(text)
    return others


def _stated(data: Any, place: Place) -> Any:
    """A figure that is only assumed is not shown as the owner's."""
    is_a_beamwidth = place[2:] == ("vertical_beamwidth_deg",)
    is_assumed = is_a_beamwidth and folded(at(data, (*place[:2], "vertical_beamwidth_assumed"))) in _TRUE
    return None if is_assumed else at(data, place)


def _dotted(place: Place) -> str:
    return "".join(f"{step + 1 if isinstance(step, int) else step}." for step in place)


def _shown(shown: Field, value: Any, units: Units) -> str | bool:
    if shown.kind == "tick":
        return folded(value) in _TRUE
    if not isinstance(value, str):
        return next(iter(shown.choices), "")
    if shown.kind == "choice":
        return str(folded(value))
    if shown.kind != "length":
        return value
    try:
        metres = measure(value, "m")
    except Unfit:
        return value
    if metres is None or not value[-1].isdigit():  # It has a unit of the owner's own.
        return value
    return length(metres, units) if units == "feet" else f"{metres:g} m"


def _title(data: Any, place: Place) -> str:
    name = at(data, (*place, "name")) or at(data, (*place, "model"))
    return printable(name if isinstance(name, str) else str(place[-1]), 80)


def _boat() -> Card:
    fields = [
        Field(("name",), "The boat's name"),
        Field(("units",), "Show lengths in", "choice", choices={"metres": "Metres", "feet": "Feet"}),
        Field(("hull", "length_m"), "Length", "length"),
        Field(("hull", "beam_m"), "Beam", "length"),
    ]
    return Card(("hull",), "Name, size and units", fields)


def _mqtt() -> Card:
    hint = "Such as localhost:1883. Zigbee sensors and most tags report to a broker."
    fields = [
        Field(("mqtt", "url"), "The broker's address", help=hint),
        Field(("mqtt", "username"), "User name, if it needs one"),
        Field(("mqtt", "password"), "Password", "password"),
    ]
    return Card(("mqtt",), "MQTT broker", fields)


def _outputs(data: Any) -> Card:
    gateway = at(data, ("nmea2000", "gateway"))
    plotter = Field(("nmea2000",), "Send alarms to the chartplotter", "tick", value=gateway is not None)
    if gateway is not None and folded(gateway) != THE_SERVER:
        plotter = Field(("nmea2000", "gateway"), "The gateway that sends alarms to the chartplotter")
    hint = "Its BCM number, such as 17. Leave it empty if there is no buzzer."
    fields = [
        plotter,
        Field(("gpio", "pin"), "The buzzer's pin", help=hint),
    ]
    return Card((), "Outputs", fields)


def _radar(data: Any, place: Place) -> Card:
    def has(*keys: str) -> bool:
        return at(data, (*place, *keys)) is not None

    def below(*keys: str) -> Place:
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
        hint = _WHICH_RADAR if is_one_of_several else "With one radar aboard, leave this as auto."
        about_its_state.append(
            Field(below("state", "network"), "Which radar on the network", needed=True, help=hint)
        )
    if kind == "mayara" and is_one_of_several and not isinstance(at(data, below("state", "radar_api")), list):
        about_its_state.append(
            Field(below("state", "radar_api"), "Which radar in mayara", needed=True, help=_WHICH_RADAR)
        )
    if kind != "always" or has("remind_when_moored"):
        place_of_it = below("remind_when_moored")
        about_its_state.append(
            Field(place_of_it, "Remind me in harbour", "tick", help=description(place_of_it))
        )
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
    chosen = "" if turning is None else "true" if folded(turning) in _TRUE else "false"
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
    inputs = [_input(data, below("powered"), "Breaker")] if has("powered") else []
    inputs += [_input(data, below("state"), "State")] if kind == "sensor" else []
    can_find = {"breaker": "Find another breaker" if has("powered") else "Add its breaker"}
    return Card(place, _title(data, place), fields, inputs, can_find)


def _zone(data: Any, place: Place) -> Card:
    shape, labels = ("cylinder", _CYLINDER) if at(data, (*place, "cylinder")) else ("box", _BOX)
    fields = [
        *(Field((*place, shape, *keys), label, "length", needed=True) for keys, label in labels.items()),
        Field((*place, "name"), "Name"),
        Field((*place, "keep_out"), "Keep out", "tick", help=description((*place, "keep_out"))),
    ]
    sensors = [
        (*place, "occupied_when", index)
        for index, _ in enumerate(as_list(at(data, (*place, "occupied_when"))))
    ]
    inputs = [_input(data, each, "Sensor") for each in sensors]
    for each in inputs:
        each.fields.append(
            Field((*each.place, "latch"), "It is a gate", "tick", help=description((*each.place, "latch")))
        )
    can_find = {"gate": "Add a gate", "motion": "Add a motion sensor", "button": "Add a button"}
    return Card(place, _title(data, place), fields, inputs, can_find)


def _person(data: Any, place: Place) -> Card:
    sensitive = "Sensitive means someone with a medical implant, someone pregnant, or a young child."
    fields = [
        Field((*place, "name"), "Name"),
        Field((*place, "role"), "They are", "choice", choices=_ROLES, help=sensitive),
        Field((*place, "height_m"), "Height", "length"),
        Field((*place, "tag_height_m"), "The tag's height above their feet", "length"),
    ]
    inputs = [_input(data, (*place, "position"), "Tag")] if at(data, (*place, "position")) else []
    for each in inputs:
        each.fields = each.fields[:1]
    return Card(place, _title(data, place), fields, inputs, {"tag": "Choose another tag"})


def _input(data: Any, place: Place, noun: str) -> Card:
    key = "topic" if at(data, (*place, "topic")) else "path"
    labels = {
        key: "MQTT topic" if key == "topic" else "Signal K path",
        "field": "Field",
        "equals": "True for",
    }
    fields = [Field((*place, each), label, needed=each == key) for each, label in labels.items()]
    return Card(place, printable(f"{noun}: {at(data, (*place, key)) or ''}", 120), fields)
