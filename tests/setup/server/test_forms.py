import difflib
from pathlib import Path

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.editing.in_place import read
from signalk_radsafe.setup.inputs.search import Found
from signalk_radsafe.setup.server.cards import add_problems, cards
from signalk_radsafe.setup.server.changes import changed, with_input
from signalk_radsafe.setup.server.checks import units_of
from signalk_radsafe.setup.server.preview import check, help_for_each_key
from tests.setup.editing.test_in_place import EXAMPLES

FILE = Path("boat.yaml")
BOAT = """# Mine
radars:
  main:
    position: {forward: 6, starboard: 0, up: 25 ft}  # measured
    model: HALO24
zones:
  top:
    box: {forward: [4, 7], starboard: [-1, 1], up: [3, 5]}
    guessed: true
  mast:
    cylinder: {forward: 6, starboard: 0, radius: 1, up: [5, 12]}
"""
FEET = BOAT + "units: feet\n"


def fields(text):
    found = cards(read(text))
    add_problems(found, check(FILE, text)["problems"], units_of(read(text)))
    return {each.place: each for section in found.values() for card in section for each in card.all_fields()}


def set_to(text, place, value):
    return changed(FILE, text, {"do": "set", "place": list(place), "value": value})


def difference(old, new):
    return [each for each in difflib.ndiff(old.splitlines(), new.splitlines()) if each[0] in "+-"]


@pytest.mark.parametrize("text", [*EXAMPLES, FEET], ids=range(len(EXAMPLES) + 1))
def test_sending_every_field_back_as_it_is_shown_changes_no_byte(text):
    for place, field in fields(text).items():
        assert (field.error, set_to(text, place, field.value)) == ("", text)


@pytest.mark.parametrize(
    ("text", "shown", "typed", "written"),
    [
        (BOAT, "6 m", "6,5", "6.5"),
        (BOAT, "6 m", "7 m", "7"),
        (BOAT, "6 m", "20 ft", "20 ft"),
        (FEET, "19.7 ft", "20", "20 ft"),
        (FEET, "19.7 ft", "20 1/2", '"20 1/2 ft"'),
        (FEET, "19.7 ft", "20½", '"20½ ft"'),
        (FEET, "19.7 ft", "20.", '"20. ft"'),
        (FEET, "19.7 ft", "6.1 m", "6.1 m"),
    ],
)
def test_a_length_is_shown_and_read_in_the_boat_s_units(text, shown, typed, written):
    place = "radars", "main", "position", "forward"
    assert (fields(text)[place].value, fields(text)[*place[:3], "up"].value) == (shown, "25 ft")
    assert set_to(text, place, typed) == text.replace(
        "{forward: 6, starboard: 0, up: 25", f"{{forward: {written}, starboard: 0, up: 25"
    )


def test_a_wrong_value_in_the_file_is_shown_at_its_field():
    place = "zones", "top", "box", "up", 1
    wrong = fields(BOAT.replace("[3, 5]", "[3, 5 kW]"))[place]
    assert (wrong.value, "a length is needed" in wrong.error) == ("5 kW", True)
    with pytest.raises(UserError, match="cannot be left empty"):
        set_to(BOAT, place, "")


@pytest.mark.parametrize(
    ("place", "value", "empty"),
    [
        (("radars", "main", "safe_distance", "at_10"), "2", ""),
        (("nmea2000",), True, False),
        (("gpio", "pin"), "17", ""),
        (("mqtt", "url"), "boat.local", ""),
        (("zones", "top", "keep_out"), True, False),
    ],
)
def test_what_is_added_loads_and_taking_it_away_leaves_no_trace(place, value, empty):
    added = set_to(BOAT, place, value)
    assert (load(FILE, added) != load(FILE, BOAT), len(difference(BOAT, added))) == (True, 1)
    assert set_to(added, place, empty) == BOAT


@pytest.mark.parametrize("name", ["arch", "Top", "top", "x: {y}, # z", "<b>船</b>", "null"])
def test_a_name_stays_text_and_a_new_zone_errs_towards_an_alarm(name):
    added = changed(FILE, BOAT, {"do": "add", "section": "zones", "name": name})
    key, zone = list(load(FILE, added).zones.items())[2]
    assert (zone.name or key, zone.guessed, check(FILE, added)["preview"]["zones"][2]["colour"]) == (
        name,
        True,
        "closed",
    )
    assert changed(FILE, added, {"do": "remove", "place": ["zones", key]}) == BOAT


def test_a_new_radar_has_no_figure_until_the_owner_gives_it():
    text = changed(FILE, BOAT, {"do": "add", "section": "radars", "name": "Aft"})
    needed = [place for place, each in fields(text).items() if each.error == "This is needed."]
    for place, value in zip(needed, ["nav1034A", "Fantom 18", "1", "0", "3"], strict=True):
        assert check(FILE, text)["problems"]
        text = set_to(text, place, value)
    radars = load(FILE, text).radars
    assert (list(radars), radars["main"].state.radar_api) == (["main", "Aft"], ("nav1034A",))
    with pytest.raises(UserError, match="only radar"):
        changed(FILE, BOAT, {"do": "remove", "place": ["radars", "main"]})


@pytest.mark.parametrize(
    ("zone", "view", "sides", "right", "down", "expected"),
    [
        (
            "top",
            "side",
            "left top right bottom",
            1.02,
            -0.5,
            "{forward: [5.0, 8.0], starboard: [-1, 1], up: [3.5, 5.5]}",
        ),
        ("top", "plan", "right top", 1, -1, "{forward: [4, 8.0], starboard: [-2.0, 1], up: [3, 5]}"),
        ("top", "side", "left bottom", 9, 0, "{forward: [6.8, 7], starboard: [-1, 1], up: [3, 5]}"),
        (
            "mast",
            "plan",
            "left top right bottom",
            1,
            1,
            "{forward: 7.0, starboard: 1.0, radius: 1, up: [5, 12]}",
        ),
        ("mast", "side", "left top", -0.5, 2, "{forward: 6, starboard: 0, radius: 1.5, up: [5, 10.0]}"),
    ],
)
def test_a_drag_changes_the_sides_that_were_held(zone, view, sides, right, down, expected):
    drag = {"do": "drag", "zone": zone, "view": view, "sides": sides.split(), "right": right, "down": down}
    _, new = difference(BOAT, changed(FILE, BOAT, drag))
    assert new.endswith(expected)
    assert " ft" in difference(FEET, changed(FILE, FEET, drag))[1]
    assert changed(FILE, BOAT, drag | {"right": 0.01, "down": 0}) == BOAT


def test_a_guess_stays_one_until_it_is_confirmed():
    confirmed = changed(FILE, BOAT, {"do": "confirm", "place": ["zones", "top"]})
    assert difference(BOAT, confirmed) == ["-     guessed: true"]


@pytest.mark.parametrize(
    "change",
    [
        {"do": "nothing"},
        {"do": "set", "place": ["web", "listen"], "value": "0.0.0.0"},
        {"do": "set", "place": ["name"], "value": {"a": 1}},
        {"do": "set", "place": ["name"], "value": "x" * 999},
        {"do": "remove", "place": []},
        {"do": "add", "section": "zones", "name": " "},
        {"do": "drag", "zone": "top", "sides": [], "right": 1e99, "down": 0},
    ],
)
def test_a_bad_change_is_refused(change):
    with pytest.raises(UserError):
        changed(FILE, BOAT, change)


def test_inputs_that_were_found_are_added_and_can_be_removed():
    gate, text = {"topic": "z/a: {b}", "field": "contact", "equals": False, "latch": True}, BOAT
    for _ in range(2):
        text, _ = with_input(text, ("zones", "top"), "gate", Found("", "", gate))
    text, place = with_input(
        text, (), "tag", Found("", "", {"topic": "tags", "format": "pozyx", "tag": "007"}, "007")
    )
    config = load(FILE, text)
    assert [each.topic for each in config.zones["top"].occupied_when] == ["z/a: {b}"] * 2
    assert config.people[place[1]].position.tag == "007"
    for gone in (["zones", "top", "occupied_when", 0], ["zones", "top", "occupied_when", 0], list(place[:2])):
        text = changed(FILE, text, {"do": "remove", "place": gone})
    assert text == BOAT


def test_help_is_placed_as_a_browser_counts():
    text = "name: 🚢\nunits: feet\n"
    assert [(each["key"], each["from"], each["to"]) for each in help_for_each_key(text)] == [
        ("name", 0, 8),
        ("units", 9, 20),
    ]


def test_a_topic_that_is_retyped_takes_its_availability_along():
    gate = {"topic": "z/gate", "available": [{"topic": "z/gate/availability"}, {"topic": "z/bridge/state"}]}
    text, _ = with_input(BOAT, ("zones", "top"), "gate", Found("", "", gate))
    text = set_to(text, ("zones", "top", "occupied_when", 0, "topic"), "z/ladder")
    available = load(FILE, text).zones["top"].occupied_when[0].available
    assert [each.topic for each in available] == ["z/ladder/availability", "z/bridge/state"]


def test_a_radar_that_no_longer_reports_its_state_loses_its_interlock():
    text = BOAT.replace("HALO24\n", "HALO24\n    interlock: always\n")
    radar = load(FILE, set_to(text, ("radars", "main", "state"), "always")).radars["main"]
    assert (radar.state, radar.interlock) == ("always", "never")


def test_a_direct_gateway_is_shown_and_has_no_tick_that_would_replace_it():
    shown = fields(BOAT + "nmea2000: {gateway: 'socketcan://can0'}\n")
    assert (shown["nmea2000", "gateway"].value, ("nmea2000",) in shown) == ("socketcan://can0", False)


def test_a_zone_that_is_too_low_for_whoever_stands_in_it_is_named():
    text = BOAT.replace("HALO24", "Navico 9174 4kW").replace("25 ft", "6").replace("[3, 5]", "[4.5, 4.9]")
    assert ["only 0.4 m tall" in each for each in check(FILE, text)["preview"]["warnings"]] == [True]
    assert check(FILE, text.replace("4.9", "6.4"))["preview"]["warnings"] == []


def test_a_radar_s_card_asks_for_its_power_only_if_that_is_of_use_and_then_for_its_kind_too():
    spec = "radars", "main", "spec"
    assert (*spec, "peak_power_w") not in fields(BOAT.replace("HALO24", "Fantom 54"))
    text = set_to(set_to(BOAT, (*spec, "peak_power_w"), "25 W"), (*spec, "transmitter"), "solid-state")
    assert load(FILE, text).radars["main"].spec.transmitter == "solid-state"
    assert set_to(set_to(text, (*spec, "transmitter"), ""), (*spec, "peak_power_w"), "") == BOAT


@pytest.mark.parametrize("keys", [("safe_distance", "at_10"), ("antenna_length_m",)])
def test_a_maker_s_length_needs_its_unit_on_a_boat_in_feet(keys):
    place = "radars", "main", *keys
    with pytest.raises(UserError, match=r"2\.8 m or 2\.8 ft"):
        set_to(FEET, place, "2.8")
    with pytest.raises(UserError, match="Give its unit"):
        set_to(FEET, place, "2,8")
    assert (
        fields(set_to(FEET, place, "2.8 m"))[place].value,
        fields(set_to(BOAT, place, "2.8"))[place].value,
    ) == (
        "2.8 m",
        "2.8 m",
    )


def test_one_radar_s_figures_are_not_kept_for_another():
    old = BOAT.replace("HALO24", "Simrad 4G\n    safe_distance: {at_10: 0.5, at_100: 0.1}")
    radar = "radars", "main"
    assert set_to(old, (*radar, "model"), "HALO24") == BOAT
    assert "at_100" in set_to(old, (*radar, "model"), "SIMRAD 4 g")
    assert not any("at_100" in set_to(old, (*radar, "model"), each) for each in ("", "Simrad 4G+"))
    assert "safe_distance" not in set_to(old, (*radar, "safe_distance", "at_10"), "")


def test_another_tag_of_the_same_system_keeps_its_frame():
    old = "{topic: dwm/a, format: dwm1001, has_height: false, frame: {rotation_deg: 90}}"
    text = f"{BOAT}people:\n  ann:\n    position: {old}\n"

    def swapped(position):
        return with_input(text, ("people", "ann"), "tag", Found("", "", position))[0]

    assert swapped({"topic": "dwm/b", "format": "dwm1001"}) == text.replace("dwm/a", "dwm/b")
    assert swapped({"topic": "uwb/b"}) == text.replace(old, "{topic: uwb/b}")


@pytest.mark.parametrize(
    ("old", "new", "alive_at", "expected"),
    [
        (
            "zigbee2mqtt/a",
            "zigbee2mqtt/deck/a",
            "zigbee2mqtt/a/availability",
            "zigbee2mqtt/deck/a/availability",
        ),
        ("tele/a/STATE", "stat/b/RESULT", "tele/a/LWT", "tele/b/LWT"),
        ("z/a", "z/deck/a", "z/a/alive", "z/a/alive"),
    ],
)
def test_availability_moves_by_the_device_s_whole_name_or_not_at_all(old, new, alive_at, expected):
    gate = {"topic": old, "available": [{"topic": alive_at}]}
    text, _ = with_input(BOAT, ("zones", "top"), "gate", Found("", "", gate))
    text = set_to(text, ("zones", "top", "occupied_when", 0, "topic"), new)
    assert load(FILE, text).zones["top"].occupied_when[0].available[0].topic == expected


def test_an_item_with_a_hyphen_in_its_comment_can_be_removed():
    first = "      - # the port-side ladder\n        topic: a\n"
    text = BOAT.replace("    guessed", f"    occupied_when:\n{first}      - topic: b\n    guessed")
    removal = {"do": "remove", "place": ["zones", "top", "occupied_when", 0]}
    assert changed(FILE, text, removal) == text.replace(first, "      # the port-side ladder\n")
