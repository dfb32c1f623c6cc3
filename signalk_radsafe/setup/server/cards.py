"""The forms for a file that exists: a card for the boat, and for each radar, zone, person and output."""

from collections.abc import Sequence
from typing import Any

from signalk_radsafe.config.base import folded
from signalk_radsafe.config.inputs import NOUNS, inputs
from signalk_radsafe.config.outputs import THE_SERVER
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.units import Unfit, measure
from signalk_radsafe.radar_network.unheard import WHICH_CABLE
from signalk_radsafe.setup.editing.in_place import as_list, at
from signalk_radsafe.setup.first_file.radars_heard import HeardRadar
from signalk_radsafe.setup.server.card import TRUE, Card, Field, Test, input_card, title
from signalk_radsafe.setup.server.checks import for_the_screen, units_of
from signalk_radsafe.setup.server.radar_card import WHICH_RADAR, radar_card
from signalk_radsafe.storage.commissioning import Commissioning
from signalk_radsafe.text import Units, length, printable

SECTIONS = ("radars", "zones", "people")
_ROLES = {"passenger": "A passenger", "crew": "Crew, who knows the risk", "sensitive": "Sensitive"}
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


def ends_of_a_span(place: KeyPath) -> dict[KeyPath, str]:
    """With their labels, the lower first. Empty unless this is one end of a zone."""
    is_an_end = place[:1] == ("zones",) and place[3:] in _BOX
    return {(*place[:4], end): _BOX[str(place[3]), end] for end in (0, 1)} if is_an_end else {}


def cards(data: Any) -> dict[str, list[Card]]:
    """The cards of each section. `data` is the file as it is read, and need not be valid."""
    makers = {"radars": radar_card, "zones": _zone, "people": _person}
    found = {"boat": [_boat()], "mqtt": [_mqtt()], "outputs": [_outputs(data)]}
    for section, make in makers.items():
        entries = at(data, (section,))
        found[section] = [
            make(data, (section, key)) for key in (entries if isinstance(entries, dict) else ())
        ]
    for each in (each for section in found.values() for card in section for each in card.all_fields()):
        each.value = each.value or _shown(each, _stated(data, each.place), units_of(data))
        if each.help == WHICH_RADAR and folded(each.value) == "auto":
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


def add_tests(found: dict[str, list[Card]], config: Config, results: Commissioning) -> None:
    by_place = {card.place: card for section in SECTIONS for card in found[section]}
    sources = inputs(config)
    for place, standing in results.standings(config).items():
        source, noun = sources[place].source, NOUNS[str(place[2])].capitalize()
        title = printable(f"{noun}: {source.address}" if source else noun, 120)
        by_place[place[:2]].tests.append(Test(place, title, *standing))


def leave_out_the_turning_question(found: dict[str, list[Card]]) -> None:
    """For a boat on which no deck's verdict depends on it. One that has been answered stays."""
    for card in found["radars"]:
        card.fields = [each for each in card.fields if each.value or each.place[-1] != "assume_turning"]


def add_problems(found: dict[str, list[Card]], problems: list[dict[str, Any]], units: Units) -> list[str]:
    """Puts each mistake at its field, or else on its card. Gives those that belong to no card."""
    every_card, others = [card for section in found.values() for card in section], []
    for problem in problems:
        where, _, cause = problem["cause"].partition(": ")
        text = for_the_screen(f"{cause} {problem['fix']}", units)
        card = next(
            (each for each in every_card if each.place and f"{where}.".startswith(_dotted(each.place))), None
        )
        fields = (
            each for one in every_card for each in one.all_fields() if _dotted(each.place) == f"{where}."
        )
        if wrong := next(fields, None):
            wrong.error = text
        elif card is None:
            others.append(f"The file has a mistake at line {problem['line']}. Mend it under File.")
        elif not any(each.needed and not each.value for each in card.all_fields()):
            card.errors.append(text)
    return others


def _stated(data: Any, place: KeyPath) -> Any:
    """A figure that is only assumed is not shown as the owner's."""
    is_a_beamwidth = place[2:] == ("vertical_beamwidth_deg",)
    is_assumed = is_a_beamwidth and folded(at(data, (*place[:2], "vertical_beamwidth_assumed"))) in TRUE
    return None if is_assumed else at(data, place)


def _dotted(place: KeyPath) -> str:
    return "".join(f"{step + 1 if isinstance(step, int) else step}." for step in place)


def _shown(shown: Field, value: Any, units: Units) -> str | bool:
    if shown.kind == "tick":
        return folded(value) in TRUE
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


def _zone(data: Any, place: KeyPath) -> Card:
    shape, labels = ("cylinder", _CYLINDER) if at(data, (*place, "cylinder")) else ("box", _BOX)
    fields = [
        *(Field((*place, shape, *keys), label, "length", needed=True) for keys, label in labels.items()),
        Field((*place, "name"), "Name"),
        Field((*place, "keep_out"), "Keep out", "tick"),
    ]
    sensors = [
        (*place, "occupied_when", index)
        for index, _ in enumerate(as_list(at(data, (*place, "occupied_when"))))
    ]
    inputs = [input_card(data, each, "Sensor") for each in sensors]
    for each in inputs:
        each.fields.append(Field((*each.place, "latch"), "It is a gate", "tick"))
    can_find = {"gate": "Add a gate", "motion": "Add a motion sensor", "button": "Add a button"}
    return Card(place, title(data, place), fields, inputs, can_find)


def _person(data: Any, place: KeyPath) -> Card:
    sensitive = "Sensitive means someone with a medical implant, someone pregnant, or a young child."
    fields = [
        Field((*place, "name"), "Name"),
        Field((*place, "role"), "They are", "choice", choices=_ROLES, help=sensitive),
        Field((*place, "height_m"), "Height", "length"),
        Field((*place, "tag_height_m"), "The tag's height above their feet", "length"),
    ]
    inputs = [input_card(data, (*place, "position"), "Tag")] if at(data, (*place, "position")) else []
    for each in inputs:
        each.fields = each.fields[:1]
    return Card(place, title(data, place), fields, inputs, {"tag": "Choose another tag"})
