import json

import pytest

from tests.support.plugin import ID
from tests.support.processes import eventually
from tests.support.signalk import CURRENT, OLD
from tests.support.timeline import TOP

JOBS = ("state", "open", "form", "check", "save", "doctor", "test-alarm", "report", "start", "follow", "pin")
STATUS, SENSORS = "/signalk/v1/api/radsafe/status", "/signalk/v1/api/vessels/self/sensors/radsafe"
OCCUPY = {"action": "occupy", "zone": "top"}


@pytest.mark.parametrize(("version", "allow_readonly"), [(CURRENT, True), (CURRENT, False), (OLD, True)])
async def test_viewing_pressing_and_setting_up_follow_the_server_s_permissions(rig, plugin, allow_readonly):
    rig.server.secure(allow_readonly)
    plugin.enable()
    plugin.describe(zones={"top": TOP}, name="only in the file")
    text = plugin.file.read_text()
    await rig.server.start()
    assert "/admin/#/security/access/requests" in await plugin.says("Approve radsafe")
    await rig.server.approve()
    await rig.boat.beats()
    revision = (await plugin.set_up("open"))[1]["revision"]
    users = {None: {}} | {each: await rig.server.log_in(each) for each in ("readonly", "readwrite")}
    body = OCCUPY | {"text": text + "\n", "revision": revision}

    for user, headers in users.items():
        viewing, _ = await plugin.request("GET", STATUS, headers=headers)
        assert viewing == (200 if user or allow_readonly else 401)
        for route in (f"{top}/plugins/{ID}/setup/{job}" for job in JOBS for top in ("", "/skServer")):
            assert (await plugin.request("POST", route, body, headers))[0] == 401
        for route in (
            f"/{ID}/api/occupy",
            f"/plugins/{ID}/api/occupy",
            "/signalk/v1/api/radsafe/occupy",
            STATUS,
        ):
            assert (await plugin.request("POST", route, body, headers))[0] in (401, 404, 405)
        for route in (f"/{ID}/radsafe.yaml", f"/plugins/{ID}/setup/open", f"/plugins/{ID}/radsafe.yaml"):
            assert (await plugin.request("GET", route, headers=headers))[0] in (401, 404)
        for path, value in (("press", OCCUPY), ("nmea2000", [])) if user != "readwrite" else ():
            assert (await plugin.request("PUT", f"{SENSORS}/{path}", {"value": value}, headers))[0] == 401
    # An admin's browser, on a page of another site.
    foreign = rig.server.headers | {"Origin": "http://127.0.0.2"}
    assert (await plugin.request("POST", f"/plugins/{ID}/setup/save", body, foreign))[0] == 403
    await rig.boat.beats()
    assert (plugin.file.read_text(), rig.boat.states("exposure.top"), rig.boat.states("test.alarm")) == (
        text,
        [],
        [],
    )

    await plugin.request("PUT", f"{SENSORS}/press", {"value": OCCUPY}, users["readwrite"])
    await rig.boat.sees("exposure.top", "alarm")

    async def shows_the_alarm():  # The status is kept for a moment between requests.
        return json.loads((await plugin.request("GET", STATUS))[1])["summary"] == "alarm"

    await eventually(shows_the_alarm)
    assert await rig.server.call("GET", "/skServer/security/access/requests") == []
