import errno
import json
import os
from pathlib import Path
from unittest.mock import Mock

import pytest

from signalk_radsafe.config.document import read_text
from signalk_radsafe.config.load import load
from signalk_radsafe.errors import UserError
from signalk_radsafe.setup.editing import file as on_disk
from signalk_radsafe.setup.editing.in_place import edit
from signalk_radsafe.setup.server.preview import check
from tests.support.timeline import TOP, boat

GOOD = "# Mine\n" + json.dumps(boat(), indent=1) + "\n"


@pytest.fixture
def file(tmp_path):
    file = tmp_path / "radsafe.yaml"
    file.write_text(GOOD)
    return file


def save(file, text):
    return on_disk.save(file, text, on_disk.revision(file))


@pytest.mark.parametrize("text", ["", "radars: {}", "radars: [", GOOD + "x" * 2_000_000], ids=len)
def test_a_bad_text_never_replaces_the_file(file, text):
    with pytest.raises(UserError):
        save(file, text)
    assert [each.read_text() for each in file.parent.iterdir()] == [GOOD]
    assert check(file, text)["problems"]


def test_a_change_made_elsewhere_is_not_overwritten(file):
    opened = on_disk.revision(file)
    file.write_text(GOOD + "# Theirs\n")
    with pytest.raises(UserError, match="changed elsewhere since you opened it"):
        on_disk.save(file, GOOD + "# Ours\n", opened)
    assert file.read_text().endswith("# Theirs\n")


def test_an_occupied_zone_is_not_removed_and_is_called_by_its_name(file):
    file.write_text(edit(GOOD, {("zones", "z_1"): TOP | {"name": "Hardtop"}}))
    with pytest.raises(UserError, match="The zone Hardtop is occupied"):
        on_disk.save(file, GOOD, on_disk.revision(file), ["z_1"])


def test_the_newest_copies_are_kept(file):
    for number in range(1, 26):
        save(file, f"{GOOD}# {number}\n")
    copies = {each.name: each.read_text() for each in file.parent.glob("*.old-*")}
    assert copies == {f"radsafe.yaml.old-{n}": f"{GOOD}# {n - 1}\n" for n in range(6, 26)}


@pytest.mark.parametrize("writes_that_fit", [0, 1])
def test_on_a_full_disk_refused_saves_cost_no_earlier_version(file, monkeypatch, writes_that_fit):
    for number in range(on_disk.MOST_COPIES):
        save(file, f"{GOOD}# {number}\n")
    before = {each.name: each.read_text() for each in file.parent.iterdir()}
    for _ in range(3):
        refusals = [*[None] * 2 * writes_that_fit, OSError(errno.ENOSPC, "No space left on device")]
        monkeypatch.setattr(os, "fsync", Mock(side_effect=refusals))
        with pytest.raises(UserError, match="not saved"):
            save(file, GOOD)
    assert {each.name: each.read_text() for each in file.parent.iterdir()} == before


def test_a_link_and_its_permissions_are_kept_and_a_new_file_is_private(file, tmp_path):
    link, new = tmp_path / "link.yaml", tmp_path / "new.yaml"
    link.symlink_to(file)
    file.chmod(0o640)
    save(link, GOOD + "# More\n")
    save(new, GOOD)
    assert (link.is_symlink(), file.read_text()) == (True, GOOD + "# More\n")
    assert [each.stat().st_mode & 0o777 for each in (file, new)] == [0o640, 0o600]


@pytest.mark.parametrize(
    "example", sorted(Path(__file__).parents[3].glob("config/*.yaml")), ids=lambda each: each.stem
)
@pytest.mark.parametrize("ending", ["\n", "\r\n"], ids=["lf", "crlf"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_saving_changes_no_byte_but_those_of_the_line_that_was_edited(file, example, ending, encoding):
    text = "# Caf\xe9,\xa0pasted\n" + example.read_text()
    file.write_bytes(before := text.replace("\n", ending).encode(encoding))
    assert (save(file, read_text(file)), file.read_bytes()) == ("", before)
    radar = next(iter(load(file).radars))
    save(file, edit(read_text(file), {("radars", radar, "position", "starboard"): 0.125}))
    old, new = (
        each.split(ending.encode(encoding)[-2:] if encoding == "utf-16" else b"\n")
        for each in (before, file.read_bytes())
    )
    assert sum(one != other for one, other in zip(old, new, strict=True)) == 1
    assert on_disk.earlier_text(file, 1) == text.replace("\xa0", " ")
