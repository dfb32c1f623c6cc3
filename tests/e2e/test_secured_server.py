import json
import stat

import pytest

from tests.support.processes import eventually
from tests.support.timeline import FAR, INSIDE, STATE


async def start_secured(rig, allow_readonly):
    rig.server.secure(allow_readonly)
    rig.configure()
    await rig.server.start()
    rig.boat.values[STATE] = "transmit"
    rig.boat.place(INSIDE)
    rig.service.start()
    await rig.service.logged(f"{rig.server.url}/admin/#/security/access/requests")


def grant(rig):
    file = rig.service.folder / "access.json"
    return json.loads(file.read_text())["servers"][rig.server.url] if file.exists() else {}


@pytest.mark.parametrize("allow_readonly", [True, False])
async def test_asks_for_access_and_keeps_the_token(rig, allow_readonly):
    boat = rig.boat
    await start_secured(rig, allow_readonly)
    await eventually(lambda: grant(rig).get("href"))
    rig.service.kill()  # A restart must find the pending request, not make a second.
    rig.service.start()
    await rig.service.logged("Approve radsafe", 2)
    await rig.server.approve()
    await boat.sees("exposure.guest", "alarm", sound=True)
    token = await eventually(lambda: grant(rig)["token"])
    assert stat.S_IMODE((rig.service.folder / "access.json").stat().st_mode) == 0o600

    rig.server.kill()
    await rig.service.logged("no connection")
    await eventually(lambda: not boat.latest)
    await rig.server.start()
    await boat.sees("exposure.guest", "alarm", sound=True)
    rig.service.kill()
    boat.values[STATE] = "standby"
    rig.service.start()
    await boat.sees("exposure.guest", "normal")
    await boat.sees("standby.guest", "alert")
    boat.place(FAR)
    await boat.sees("standby.guest", "normal")
    assert grant(rig)["token"] == token
    assert token not in rig.service.log


async def test_asks_again_when_the_token_is_revoked(rig):
    await start_secured(rig, allow_readonly=True)
    client = await rig.server.approve()
    await rig.boat.sees("exposure.guest", "alarm")
    await rig.server.call("DELETE", f"/skServer/security/devices/{client}")
    # The server checks an open connection's token once a minute.
    await eventually(lambda: "no longer accepts our token" in rig.service.log, timeout=100)
    rig.boat.place(INSIDE, who="second")
    await rig.server.approve()
    await rig.boat.sees("exposure.second", "alarm", sound=True)


async def test_says_so_when_approved_as_read_only(rig):
    await start_secured(rig, allow_readonly=False)
    await rig.server.approve("readonly")
    await rig.service.logged("give radsafe Read/Write")
    assert rig.boat.states("exposure.guest") == []
