import pytest

from signalk_radsafe.storage.folder import StateFile
from signalk_radsafe.storage.presence import Presence


@pytest.mark.parametrize("content", [b'{"version": 1, "zon', b'{"version": 2}', b"\xff\0"])
async def test_a_file_that_cannot_be_read_is_set_aside_with_a_fault(tmp_path, content):
    file, troubles = tmp_path / "presence.json", []
    file.write_bytes(content)
    assert StateFile(file, Presence, troubles.append).value == Presence()
    assert (tmp_path / "presence.json.damaged-1").read_bytes() == content
    assert "cannot read" in troubles[0].message


async def test_a_failed_write_is_a_fault_and_is_made_good_later(tmp_path):
    folder, troubles = tmp_path / "state", []
    folder.touch()
    stored = StateFile(folder / "presence.json", Presence, troubles.append)
    stored.set(Presence(unstopped=["a"]))
    assert not await stored.flush()
    folder.unlink()
    assert await stored.flush()
    assert [bool(trouble.message) for trouble in troubles] == [True, False]
    assert StateFile(folder / "presence.json", Presence, troubles.append).value.unstopped == ["a"]
