import signal

from tests.support.browser import chromium
from tests.support.processes import eventually
from tests.support.timeline import FAR, INSIDE, NEAR, STATE, position


async def raise_alarm(rig, **sections):
    rig.boat.values[STATE] = "transmit"
    rig.boat.place(INSIDE)
    await rig.start(**sections)
    return await rig.boat.sees("exposure.guest", "alarm", sound=True)


async def test_standby_raise_and_clear(rig):
    boat = rig.boat
    boat.values[STATE] = "standby"
    boat.place(FAR)
    await rig.start(people={"guest": {"name": "Ann"}})
    boat.place(INSIDE)
    assert (await boat.sees("standby.guest", "alert"))["method"] == ["visual"]
    assert boat.states("exposure.guest") == []

    boat.values[STATE] = "transmit"
    alarm = await boat.sees("exposure.guest", "alarm")
    assert (alarm["method"], alarm["message"]) == (
        ["visual", "sound"],
        "Stop radar: Ann in beam at main radar",
    )
    await boat.sees("standby.guest", "normal")

    boat.place(NEAR)
    await boat.sees("approach.guest", "warn", sound=True)
    boat.place(FAR)
    await boat.sees("approach.guest", "normal")
    assert boat.states("exposure.guest") == ["alarm", "normal"]


async def test_live_values_have_units(rig):
    await raise_alarm(rig)
    await rig.boat.beats()
    tree = await rig.server.call("GET", "/signalk/v1/api/vessels/self/sensors/radsafe")
    radar, clearance = tree["radars"]["main"], tree["people"]["guest"]["clearance"]
    assert (radar["transmitting"]["value"], radar["publicDistance"]["value"]) == (True, 3)
    assert (clearance["value"], clearance["meta"]["units"]) == (INSIDE - 3, "m")


async def test_starts_before_the_server_and_outlives_it(rig):
    rig.boat.values[STATE] = "transmit"
    rig.boat.place(INSIDE)
    rig.configure()
    rig.service.start()
    await rig.service.logged("no connection to the server")
    await rig.server.start()
    await rig.boat.sees("exposure.guest", "alarm")

    rig.server.kill()
    rig.boat.values.clear()  # So that only republishing can bring the alarm back.
    await rig.service.logged("warn fault.signalk", 2)
    await eventually(lambda: not rig.boat.latest)
    await rig.server.start()
    assert "unknown" in (await rig.boat.sees("exposure.guest", "alarm", sound=True))["message"]
    assert "normal exposure.guest" not in rig.service.log


async def test_notices_a_frozen_server(rig):
    await raise_alarm(rig)
    rig.server.signal(signal.SIGSTOP)
    await rig.service.logged("warn fault.signalk")
    rig.server.signal(signal.SIGCONT)
    await rig.service.logged("normal fault.signalk")
    rig.boat.place(FAR)
    await rig.boat.sees("exposure.guest", "normal")


async def test_alarm_of_a_killed_run_stays_until_its_cause_is_seen_to_be_gone(rig):
    boat = rig.boat
    await raise_alarm(rig)
    rig.service.kill()
    del boat.values["crew.guest.position"]
    await boat.send(
        {
            "crew.guest.position": position(FAR),
            "notifications.radsafe.exposure.removed": {"state": "alarm", "method": []},
        }
    )
    await boat.sees("exposure.removed", "alarm")
    for file in rig.service.folder.iterdir():
        file.unlink()  # Leaves only the server's word for it.

    rig.service.start()
    await boat.sees("exposure.removed", "normal")
    await boat.sees("fault.tag.guest", "warn", sound=True)
    assert set(boat.states("exposure.guest")) == {"alarm"}, "a cached position cleared the alarm"
    boat.place(FAR)
    await boat.sees("exposure.guest", "normal")
    await boat.sees("fault.tag.guest", "normal")


async def test_cached_radar_state_counts_only_while_it_is_young(rig):
    rig.configure({"state": {"path": STATE, "max_age_s": 3600}, "powered": {"path": "breaker"}})
    await rig.server.start()
    await rig.boat.send({STATE: "standby"})
    stale = '{"updates": [{"timestamp": "2020-01-01T00:00:00Z", "values": [{"path": "breaker", "value": false}]}]}'
    await rig.boat.socket.send(stale)
    rig.boat.place(INSIDE)
    rig.service.start()
    await rig.boat.sees("standby.guest", "alert")
    assert rig.boat.states("exposure.guest") == []


async def test_malformed_values_are_counted_and_clear_nothing(rig):
    await raise_alarm(rig)
    del rig.boat.values["crew.guest.position"]
    for rubbish in ("far away", {"forward": "NaN", "starboard": 0, "up": 4}, [12, 0, 4]):
        await rig.boat.send({"crew.guest.position": rubbish})
    await eventually(lambda: rig.boat.latest.get("sensors.radsafe.malformedMessages") == 3)
    assert "normal" not in rig.boat.states("exposure.guest")


async def test_freeboard_shows_the_alarm(rig):
    rig.server.add_module("@signalk/freeboard-sk", rig.server.modules / "@signalk/freeboard-sk")
    alarm = await raise_alarm(rig)
    async with chromium() as browser:
        page = await browser.new_page()
        await page.goto(f"{rig.server.url}/@signalk/freeboard-sk/")
        await page.get_by_text(alarm["message"]).first.wait_for(timeout=45_000)
        await page.screenshot(path=rig.folder / "freeboard.png")
        assert "Stop radar: guest in beam" in await page.inner_text("body")
