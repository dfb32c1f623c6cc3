import json

import pytest

from signalk_radsafe.errors import UserError
from signalk_radsafe.setup_server import editor
from tests.support.timeline import boat

GOOD = "# Mine\n" + json.dumps(boat(), indent=1) + "\n"


@pytest.fixture
def file(tmp_path):
    file = tmp_path / "radsafe.yaml"
    file.write_text(GOOD)
    return file


def save(file, text):
    return editor.save(file, text, editor.read(file)["revision"])


@pytest.mark.parametrize("text", ["", "radars: {}", "radars: [", GOOD + "x" * 2_000_000], ids=len)
def test_a_bad_text_never_replaces_the_file(file, text):
    with pytest.raises(UserError):
        save(file, text)
    assert [each.read_text() for each in file.parent.iterdir()] == [GOOD]
    assert editor.check(file, text)["problems"]


def test_a_change_made_elsewhere_is_not_overwritten(file):
    opened = editor.read(file)
    file.write_text(GOOD + "# Theirs\n")
    with pytest.raises(UserError, match="changed since you opened it"):
        editor.save(file, GOOD + "# Ours\n", opened["revision"])
    assert file.read_text().endswith("# Theirs\n")


def test_the_newest_copies_are_kept(file):
    for number in range(1, 26):
        save(file, f"{GOOD}# {number}\n")
    copies = {each.name: each.read_text() for each in file.parent.glob("*.old-*")}
    assert copies == {f"radsafe.yaml.old-{n}": f"{GOOD}# {n - 1}\n" for n in range(6, 26)}


def test_a_link_and_its_permissions_are_kept_and_a_new_file_is_private(file, tmp_path):
    link, new = tmp_path / "link.yaml", tmp_path / "new.yaml"
    link.symlink_to(file)
    file.chmod(0o640)
    save(link, GOOD + "# More\n")
    save(new, GOOD)
    assert (link.is_symlink(), file.read_text()) == (True, GOOD + "# More\n")
    assert [each.stat().st_mode & 0o777 for each in (file, new)] == [0o640, 0o600]
