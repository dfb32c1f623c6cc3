import json
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.editing.in_place import at, edit, read
from signalk_radsafe.setup.editing.spans import spans
from tests.test_docs import SNIPPETS

EXAMPLES = [each.read_text() for each in sorted(Path(__file__).parents[3].glob("config/*.yaml"))]
TEXTS = EXAMPLES + [snippet for _, snippet in SNIPPETS]
HOSTILE = st.sampled_from(
    ["a: b", "x, y", "# no", "}", "*a", "&a", "null", "No", "0042", "'", '"', "a\nb: c", "\xa0", " a"]
)
WORDS = HOSTILE | st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=8)
VALUES = WORDS | st.fixed_dictionaries(
    {"topic": WORDS, "available": st.lists(st.fixed_dictionaries({"topic": WORDS}), min_size=1, max_size=2)}
)


def places(data, place=()):
    for step, each in (
        data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()
    ):
        yield (*place, step)
        yield from places(each, (*place, step))


def lines_of(text, place):
    """The numbers of the first and the last line of the entry there."""
    span = spans(text)
    for step in place:
        span = span.child(step)
    return text.count("\n", 0, (span.key or span).start), text.count("\n", 0, span.end)


@settings(max_examples=300)
@given(st.data())
def test_one_edit_changes_only_its_own_lines(data):
    text = data.draw(st.sampled_from(TEXTS))
    before = read(text)
    place = data.draw(st.sampled_from(list(places(before))))
    first, last = lines_of(text, place)
    kind, value = data.draw(st.sampled_from(["set", "remove", "add"])), data.draw(VALUES)
    if kind == "remove":
        if len(at(before, place[:-1])) == 1:
            if len(place) == 1:
                return
            first, last = lines_of(text, place[:-1])
        elif (
            len(place) > 1 and isinstance(place[-2], int) and place[-1] == next(iter(at(before, place[:-1])))
        ):
            first, last = lines_of(text, place[:-1])  # The list's dash moves down to the next key.
        value = None
    elif kind == "add" and isinstance(there := at(before, place), dict | list):
        place = (*place, len(there) if isinstance(there, list) else "new")

    changed = edit(text, {place: value})
    after = read(changed)
    if value is not None:
        assert at(after, place) == value
    for other in places(before):
        is_related = other[: len(place)] == place or place[: len(other)] == other
        has_moved_up = value is None and isinstance(place[-1], int) and other[: len(place) - 1] == place[:-1]
        assert is_related or has_moved_up or at(after, other) == at(before, other)
    assert all(each in changed for each in re.findall(" (#.*)", text))
    old, new = text.split("\n"), changed.split("\n")
    assert (new[:first], new[len(new) - len(old) + last + 1 :]) == (old[:first], old[last + 1 :])


@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_setting_each_value_to_what_it_is_changes_no_byte(text):
    data = read(text)
    assert edit(text, {place: at(data, place) for place in list(places(data))[::4]}) == text


@pytest.mark.parametrize(
    ("before", "place", "value", "after"),
    [
        ("a: 1   # mine\nb: 2\n", ("a",), 3, "a: 3   # mine\nb: 2\n"),
        ("a: {x: 1,  y: 2}  # mine\n", ("a", "z"), True, "a: {x: 1,  y: 2, z: true}  # mine\n"),
        ("a:  # mine\nb: 2\n", ("a",), 1, "a: 1  # mine\nb: 2\n"),
        ("a:\nb: 2", ("a", "x", "y"), 1, "a:\n  x: {y: 1}\nb: 2"),
        (
            "a:\n    x: 1 # mine\n\n# next\nb: 2\n",
            ("a", "y"),
            2,
            "a:\n    x: 1 # mine\n    y: 2\n\n# next\nb: 2\n",
        ),
        ("a:\n- x: 1\n  y: 2\n", ("a", 0, "x"), None, "a:\n- y: 2\n"),
        ("a:\n- x: 1\n", ("a", 1), {"x": 2}, "a:\n- x: 1\n- {x: 2}\n"),
        ("a: {x: 1}\n", ("a", 0, "x"), 2, "a: {x: 2}\n"),
        ("a: {x: 1}\n", ("a", 1), {"x": 2}, "a: [{x: 1}, {x: 2}]\n"),
        ("a:\n  x: 1 # mine\n  z: 2\n", ("a", 1), {"x": 2}, "a:\n  - x: 1 # mine\n    z: 2\n  - {x: 2}\n"),
        ("a: &s {x: 1}\nb: *s\n", ("b", "y"), 2, "a: &s {x: 1}\nb: {x: 1, y: 2}\n"),
        ("a: &s {x: 1}\nb: {<<: *s}\n", ("b", "x"), 2, "a: &s {x: 1}\nb: {<<: *s, x: 2}\n"),
        ("a:  # mine\n  x: 1\nb: 2\n", ("a",), "z", "a: z  # mine\nb: 2\n"),
        ("a:  # mine\n  x: 1\nb: 2\n", ("a", "x"), None, "a: {}  # mine\nb: 2\n"),
        ("a: [1,  # mine\n 2]\n", ("a", 1), None, "a: [1,  # mine\n ]\n"),
        ("a:\n  x:\n  z:\n", ("a", "x"), None, "a:\n  z:\n"),
        ("```yaml\na:\n\xa0\xa0x: 1\n```\n", ("a", "z"), 2, "```yaml\na:\n\xa0\xa0x: 1\n  z: 2\n```\n"),
        ("# only this", ("a", "x"), 1, "# only this\na: {x: 1}\n"),
    ],
)
def test_other_ways_of_writing_a_file(before, place, value, after):
    assert edit(before, {place: value}).replace('"y"', "y") == after


def test_a_value_that_is_shared_is_not_changed_for_both():
    with pytest.raises(UserError, match="shared"):
        edit("a: &s {x: 1}\nb: *s\n", {("a", "x"): 2})


def test_a_file_that_is_json_stays_json():
    changed = edit(json.dumps({"a": {"x": 1}}, indent=1), {("a", "y"): {"path": "p"}, ("a", "x"): None})
    assert json.loads(changed) == {"a": {"y": {"path": "p"}}}


@pytest.mark.parametrize(
    ("before", "place", "after"),
    [
        ("a: 1\nb: 2  # mine\nc: 3\n", ("b",), "a: 1\n# Removed: b  # mine\nc: 3\n"),
        (
            "people:\n  # bob: {role: crew}\n  ann:\n    # tall\n    name: 'A # B'\nc: 3\n",
            ("people",),
            "  # bob: {role: crew}\n    # tall\nc: 3\n",
        ),
        ("a:\n  # above\n  x: 1\n  # below\nb: 2\n", ("a", "x"), "  # above\na: {}\n  # below\nb: 2\n"),
        ("a: {x: 1,  # mine\n  y: 2}\n", ("a", "x"), "# mine\na: {y: 2}\n"),
    ],
)
def test_removing_a_key_keeps_the_comments_on_it_and_under_it(before, place, after):
    assert edit(before, {place: None}) == after
