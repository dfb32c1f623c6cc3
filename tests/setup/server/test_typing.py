"""Nothing that is typed is lost, and what cannot be taken is refused in the screen's own words."""

import re

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.setup.editing.in_place import read
from signalk_radsafe.setup.server.cards import add_problems, cards
from signalk_radsafe.setup.server.checks import units_of
from signalk_radsafe.setup.server.first_questions import fill_in
from signalk_radsafe.setup.server.preview import check
from signalk_radsafe.setup.server.typed import with_typed
from tests.setup.server.test_forms import BOAT, FILE, fields

AFT, FORE = (("zones", "top", "box", "forward", end) for end in (0, 1))
WHOLE = (
    BOAT.replace("HALO24", "HALO24\n    powered: {path: a.b}").replace(
        "guessed: true", "occupied_when: {topic: a/b}"
    )
    + "hull: {length_m: 12, beam_m: 4}\npeople: {ann: {tag_height_m: 1.3, position: {topic: t/a}}}\nmqtt: {url: boat}\n"
    + "nmea2000: {gateway: 'socketcan://can0'}\n"
)


def typed(text, values, is_final=False):
    return with_typed(FILE, text, values, is_final=is_final)


def test_one_end_of_a_zone_waits_for_the_other():
    text, refused = typed(BOAT, {AFT: "9", ("name",): "Pelican"})
    assert (refused, load(FILE, text).name) == ({AFT: ("Now type 'Forward end'.", False)}, "Pelican")
    text, refused = typed(text, {AFT: "9", FORE: "11"})
    assert (refused, load(FILE, text).zones["top"].box.forward) == ({}, (9, 11))


@pytest.mark.parametrize(("values", "is_final"), [({AFT: "9", FORE: "8"}, False), ({AFT: "9"}, True)])
def test_ends_that_are_swapped_are_a_mistake_once_both_are_typed_or_at_a_save(values, is_final):
    assert typed(BOAT, values, is_final) == (
        BOAT,
        dict.fromkeys(values, ("'Aft end' must be less than 'Forward end'.", True)),
    )


@pytest.mark.parametrize("units", ["metres", "feet"])
@pytest.mark.parametrize("figure", ["0", "-1", "0.5", "3", "30", "0 m", "200", "5 kW", "x"])
def test_a_card_and_the_first_questions_take_the_same_figures(units, figure):
    radar = "radars", "main"
    answers = {"units": units, "type": "sail", "length": "12 m", "beam": "4 m", "model": "HALO24"}
    places = {key: (*radar, "position", key) for key in ("forward", "starboard", "up")}
    places |= {"length": ("hull", "length_m"), "beam": ("hull", "beam_m")}
    places |= {"at_10": (*radar, "safe_distance", "at_10")} if units == "metres" or figure[-1] == "m" else {}
    for key, place in places.items():
        form, _ = fill_in(answers | {key: figure}, SignalK(), {})
        (asked,) = (each for each in form["fields"] if each["key"] == key)
        refusal = typed(f"{WHOLE}units: {units}\n", {place: figure})[1].get(place)
        assert (refusal.why if refusal else "") == asked["error"], key


@pytest.mark.parametrize("units", ["metres", "feet"])
def test_no_mistake_is_told_in_the_file_s_words(units):
    text, told = f"{WHOLE}units: {units}\n", set()
    for place, field in {each.label: (place, each) for place, each in fields(text).items()}.values():
        for value in ["", "-7", "4", "9999", "5 kW", "a b/#", "x://", "Raymarine 12"] * (
            field.kind in ("text", "length")
        ):
            new, refused = typed(text, {place: value}, True)
            told |= {each.why for each in refused.values()} | set(mistakes(new) if new != text else ())
    assert len(told) > 20
    assert [
        each for each in told if re.search(r"[a-z]_[a-z\d]|--|[{}]|\.yaml|Ctrl|radsafe|\bkey\b", each)
    ] == []
    if units == "feet":  # A handbook's figure is often in metres.
        assert [
            each
            for each in told
            if re.search(r"\d (m|metres)\b", each) and not re.search(r" ft\b|0\.05 to 100|0\.3 to 12", each)
        ] == []


def mistakes(text):
    found = cards(read(text))
    others = add_problems(found, check(FILE, text)["problems"], units_of(read(text)))
    every = [card for section in found.values() for card in section]
    return filter(
        None,
        [
            *others,
            *(each for card in every for each in (*card.errors, *(one.error for one in card.all_fields()))),
        ],
    )


def test_the_first_questions_do_not_speak_of_a_terminal_and_say_which_answers_go_with_the_radar():
    form, _ = fill_in(
        {"type": "motor", "length": "12", "model": "HALO24", "up": "4", "roof": "5"}, SignalK(), {}
    )
    by_key = {each["key"]: each for each in form["fields"]}
    assert (by_key["roof"]["error"][-19:], "at_10" in by_key["model"]["clears"]) == (
        "correct that above.",
        True,
    )
