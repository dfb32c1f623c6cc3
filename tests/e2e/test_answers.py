import pytest

from signalk_radsafe.signalk.notifications import SOURCES
from tests.support.processes import eventually
from tests.support.signalk import CURRENT, OLD, PREFIX
from tests.support.timeline import INSIDE, STATE

KEY = "exposure.guest"
ROUTES = "/signalk/v2/api/notifications"

pytestmark = pytest.mark.parametrize("version", [CURRENT, OLD])


async def enter(rig):
    await rig.boat.send({STATE: "transmit"})
    return await rig.boat.sees(KEY, "alarm", sound=True)


async def leave(rig):
    await rig.boat.send({STATE: "standby"})
    await rig.boat.sees(KEY, "normal")


@pytest.fixture(autouse=True)
async def started(rig):
    await rig.start({"state": {"path": STATE, "max_age_s": 600}})
    await rig.boat.send({STATE: "standby"})
    rig.boat.place(INSIDE)
    await rig.boat.sees("standby.guest", "alert")


async def test_every_entry_sounds_and_the_server_does_not_fill_up(rig):
    for entry in range(1, len(SOURCES) + 1):
        seen = len(rig.boat.history)
        alarm = await enter(rig)
        first = next(value for path, value in rig.boat.history[seen:] if path == PREFIX + KEY)
        assert "sound" in first["method"]
        await rig.server.call("POST", f"{ROUTES}/{alarm['id']}/acknowledge")
        await rig.service.logged(f"acknowledged {KEY}", entry)
        await leave(rig)
    for _ in range(3):  # Every source is muted by now, on the old server.
        await enter(rig)
        await leave(rig)
    held = [each for each in (await rig.server.call("GET", ROUTES)).values() if each["path"] == PREFIX + KEY]
    assert len(held) <= len(SOURCES)
    assert {each["value"]["state"] for each in held} == {"normal"}


async def test_silence_ends_and_nothing_is_sent_meanwhile(rig, version):
    alarm = await enter(rig)
    await rig.server.call("POST", f"{ROUTES}/{alarm['id']}/silence")
    await rig.service.logged(f"silenced {KEY}")
    await rig.boat.beats()
    seen = len(rig.boat.history)
    await rig.boat.beats(5)
    assert rig.boat.history[seen:] == []
    assert rig.boat.notification(KEY)["method"] == ["visual"]
    await rig.boat.sees(KEY, "alarm", sound=True, timeout=45)
    assert version == OLD or "normal" not in rig.boat.states(KEY)


async def test_a_put_answers_an_alarm_but_cannot_end_it(rig):
    await enter(rig)
    await rig.server.put(f"{PREFIX}{KEY}.method", ["visual"])
    await rig.service.logged(f"silenced {KEY}")
    await rig.boat.beats(1)
    await rig.server.put(f"{PREFIX}{KEY}.state", "normal")
    await rig.service.logged(f"acknowledged {KEY}")
    await eventually(lambda: rig.boat.states(KEY)[-2:] == ["normal", "alarm"])
    await leave(rig)
    await enter(rig)


async def test_a_bridge_s_echo_is_no_answer_but_an_answer_to_its_copy_is(rig):
    async def echo():
        """Gives the id that the server has for the copy."""
        ours = [
            each for path, each in rig.boat.history if path == PREFIX + KEY and "sound" in each["method"]
        ][-1]
        await rig.boat.send({PREFIX + KEY: ours}, source="bridge")
        await eventually(lambda: rig.boat.notification(KEY)["id"] != ours["id"])
        return rig.boat.notification(KEY)["id"]

    await enter(rig)
    await rig.server.call("POST", f"{ROUTES}/{await echo()}/acknowledge")
    await rig.service.logged(f"acknowledged {KEY}")
    await leave(rig)
    await enter(rig)
    await echo()
    await rig.boat.send({PREFIX + KEY: {"state": "normal", "method": []}}, source="slow bridge")
    await rig.boat.beats(2)
    assert rig.service.log.count(f"acknowledged {KEY}") == 1
    await rig.boat.sees(KEY, "alarm", sound=True)


@pytest.mark.parametrize("keys", [None, ("state", "message")], ids=["whole", "bare"])
async def test_a_client_answers_by_sending_the_alarm_back_under_its_own_source(rig, keys):
    for entry in (1, 2):
        alarm = await enter(rig)
        copy = {key: alarm[key] for key in keys or alarm}
        for method, response in ((["visual"], "silenced"), ([], "acknowledged")):
            copy |= {} if keys else {"serial": rig.boat.notification(KEY)["serial"]}
            await rig.boat.send({PREFIX + KEY: copy | {"method": method}}, source="app")
            await rig.service.logged(f"{response} {KEY}", entry)
            await rig.boat.beats(1)
        await leave(rig)


async def test_an_alarm_acknowledged_before_a_crash_sounds_after_it(rig):
    alarm = await enter(rig)
    await rig.server.call("POST", f"{ROUTES}/{alarm['id']}/acknowledge")
    await rig.boat.sees(KEY, "alarm", sound=False)
    rig.service.kill()
    rig.service.start()
    await rig.boat.sees(KEY, "alarm", sound=True)
    await rig.boat.beats()
    await leave(rig)
    held = (await rig.server.call("GET", ROUTES)).values()
    assert {each["value"]["state"] for each in held if each["path"] == PREFIX + KEY} == {"normal"}
