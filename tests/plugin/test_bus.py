import json
import os
import signal

import pytest

from signalk_radsafe.monitor.alarms.wordings import STOPPED
from tests.e2e.test_nmea2000 import MESSAGE, PEOPLE, nothing_is_left
from tests.support.gateway import CLAIM, STATE, TEXT, Gateway
from tests.support.gateway_kinds import NavLink2
from tests.support.plugin import ID
from tests.support.processes import eventually, free_port
from tests.support.signalk import CURRENT, OLD
from tests.support.timeline import FAR, INSIDE

THROUGH = {"gateway": "signalk"}
SERVER_ADDRESS = 100


async def joined(rig, gateway, *kind, **options):
    rig.children.append(gateway)
    await gateway.start()
    rig.server.join_bus(gateway.port, *kind, **options)
    rig.boat.place(FAR)
    return gateway


@pytest.fixture
async def bus(rig):
    return await joined(rig, Gateway(), createDevice=True)


@pytest.fixture
async def navlink(rig):
    return await joined(rig, NavLink2(rig.folder), "navlink2-tcp-canboatjs")


async def fault_says(rig, words, timeout=60):
    def found():
        fault = rig.boat.notification("fault.nmea2000")
        return fault.get("state") == "warn" and words in fault["fix"]

    await eventually(found, timeout=timeout)


@pytest.mark.parametrize("version", [CURRENT, OLD])
async def test_an_alert_s_whole_life_on_the_server_s_own_bus(rig, plugin, bus, version):
    plugin.enable()
    plugin.describe(nmea2000=THROUGH, people=PEOPLE)
    await rig.server.start()
    await rig.boat.beats()
    rig.boat.place(INSIDE)
    first = await bus.carries(STATE, alertType="Alarm", alertState="Active", prio=2, src=SERVER_ADDRESS)
    await bus.carries(TEXT, alertId=first["alertId"], alertTextDescription=MESSAGE, src=SERVER_ADDRESS)
    await bus.carries(CLAIM, src=SERVER_ADDRESS)
    await rig.boat.sees("exposure.guest", "alarm", sound=True)

    header = [each for each in bus.payloads(STATE) if each[0] & 15 == 2][-1][:16]
    bus.send(126984, header[:-1] + bytes([header[-1] % 250 + 1]) + b"plotter!\xfc")
    await rig.boat.beats(3)
    assert "sound" in rig.boat.notification("exposure.guest")["method"], "that was for another occurrence"
    bus.answer(0)
    await rig.boat.sees("exposure.guest", "alarm", sound=False)
    await bus.carries(STATE, alertState="Acknowledged", acknowledgeStatus="Yes")

    rig.boat.place(FAR)
    await bus.carries(STATE, alertId=first["alertId"], alertState="Normal")
    await (nothing_is_left(rig) if version == CURRENT else rig.boat.sees("exposure.guest", "normal"))
    steering = await plugin.request(
        "PUT",
        "/signalk/v1/api/vessels/self/sensors/radsafe/nmea2000",
        {"value": [{"pgn": 127237, "data": "00"}]},
    )
    assert steering[0] == 400


async def test_both_routes_at_once_are_a_fault(rig, plugin, bus):
    other = rig.server.modules / "signalk-to-nmea2000"
    rig.server.add_plugin(other, "sk-to-nmea2000", {"NOTIFICATIONS": {"enabled": True}})
    plugin.enable()
    plugin.describe(nmea2000=THROUGH)
    await rig.server.start()
    await rig.boat.sees("fault.nmea2000_twice", "warn", sound=False)


@pytest.mark.parametrize(("enabled", "fix"), [(True, "no NMEA 2000 connection"), (False, "plugin must be")])
async def test_no_bus_or_no_plugin_is_a_fault_that_says_which(rig, plugin, enabled, fix):
    if enabled:
        plugin.enable(join=True)
    await rig.server.start()
    rig.configure({"state": "always"}, nmea2000=THROUGH)
    rig.service.start()
    assert fix in (await rig.boat.sees("fault.nmea2000", "warn"))["fix"]


async def test_the_plotter_is_told_of_a_monitor_that_hangs_or_is_disabled(rig, plugin, bus):
    plugin.enable()
    plugin.describe(nmea2000=THROUGH)
    await rig.server.start()
    rig.boat.place(INSIDE)
    await bus.carries(STATE, alertType="Alarm")
    os.kill(plugin.monitor, signal.SIGSTOP)
    stopped = await bus.carries(TEXT, alertType="Warning", alertTextDescription=STOPPED.message)
    os.kill(plugin.monitor, signal.SIGCONT)
    await bus.carries(STATE, alertId=stopped["alertId"], alertState="Normal")
    bus.lines.clear()
    await rig.server.call("POST", f"/plugins/{ID}/config", {"enabled": False, "configuration": {}})
    await bus.carries(STATE, alertId=stopped["alertId"], alertState="Active")


async def test_alerts_follow_the_server_to_its_next_address(rig, plugin, bus):
    plugin.enable()
    plugin.describe(nmea2000=THROUGH)
    await rig.server.start()
    rig.boat.place(INSIDE)
    await bus.carries(STATE, alertType="Alarm", src=SERVER_ADDRESS)
    bus.send(CLAIM, bytes.fromhex("0100a01c008214c0"), source=SERVER_ADDRESS)  # The lower name wins.
    await bus.carries(STATE, alertType="Alarm", src=SERVER_ADDRESS + 1)


@pytest.mark.parametrize("version", [CURRENT, OLD])
async def test_a_yacht_devices_connection_that_may_not_write_is_a_fault(rig, plugin, version):
    """An old server's admin page saves it so."""
    await joined(rig, Gateway())
    plugin.enable()
    plugin.describe(nmea2000=THROUGH)
    await rig.server.start()
    await fault_says(rig, 'turn on "Act as N2K device"')


@pytest.mark.parametrize("version", [CURRENT, OLD])
async def test_a_navlink2_is_told_to_send_alerts_and_its_refusal_is_a_fault(rig, plugin, navlink, version):
    plugin.enable()
    plugin.describe(nmea2000=THROUGH, people=PEOPLE)
    await rig.server.start()
    await rig.boat.beats()
    rig.boat.place(INSIDE)
    await rig.boat.sees("exposure.guest", "alarm", sound=True)
    await eventually(lambda: any(MESSAGE.encode() in each for each in navlink.payloads(TEXT)))
    alarms = await eventually(lambda: [each for each in navlink.payloads(STATE) if each[0] & 15 == 2])
    navlink.send(126984, alarms[-1][:16] + b"plotter!\xfc")
    await rig.boat.sees("exposure.guest", "alarm", sound=False)
    assert ({STATE, TEXT} <= (await navlink.decoded()).keys(), navlink.mistakes) == (True, [])
    rig.boat.place(FAR)
    await rig.boat.sees("exposure.guest", "normal")

    for refuses, verdict in ((True, "FAIL"), (False, "DELIVERED")):
        navlink.refuses = refuses
        _, answer = await plugin.set_up("test-alarm")
        assert {each["what"]: each["verdict"] for each in answer["results"]}["NMEA 2000"] == verdict
        await (fault_says(rig, "transmit list") if refuses else rig.boat.sees("fault.nmea2000", "normal"))


async def test_a_plugin_that_is_enabled_after_the_navlink2_asks_for_a_restart(rig, plugin, navlink):
    plugin.enable()
    plugin.describe(nmea2000=THROUGH)
    settings = plugin.folder.with_suffix(".json")
    enabled = json.loads(settings.read_text())
    settings.write_text(json.dumps(enabled | {"enabled": False}))
    await rig.server.start()
    await eventually(lambda: navlink.saves)
    await rig.server.call("POST", f"/plugins/{ID}/config", enabled)
    await fault_says(rig, "Restart the Signal K server")
    assert STATE not in navlink.saved


@pytest.mark.parametrize("how", ["closes", "falls silent"])
async def test_a_gateway_that_has_gone_behind_the_server_is_a_fault(rig, plugin, bus, how):
    rig.server.join_bus(free_port())  # A spare connection, on which nothing was ever heard.
    plugin.enable()
    plugin.describe(nmea2000=THROUGH)
    await rig.server.start()
    await bus.carries(59904, pgn=CLAIM, src=SERVER_ADDRESS)
    await rig.boat.beats(5)
    assert rig.boat.notification("fault.nmea2000").get("state", "normal") == "normal"
    if how == "closes":
        bus.kill()
        await fault_says(rig, "the server has lost it")
        await bus.start()
    else:
        bus.powered = False
        await fault_says(rig, "nothing is heard from it")
        bus.powered = True
    await rig.boat.sees("fault.nmea2000", "normal")


@pytest.mark.parametrize("version", [CURRENT, OLD])
async def test_disabling_the_plugin_leaves_one_fault_and_enabling_it_leaves_none(rig, plugin, bus, version):
    def active():
        return {
            path
            for path, value in rig.boat.latest.items()
            if path.startswith("notifications.") and value["state"] != "normal"
        }

    plugin.enable()
    plugin.describe(nmea2000=THROUGH)
    enabled = json.loads(plugin.folder.with_suffix(".json").read_text())
    await rig.server.start()
    await bus.carries(59904, pgn=CLAIM, src=SERVER_ADDRESS)
    await rig.boat.beats(5)
    assert active() == set()
    await rig.server.call("POST", f"/plugins/{ID}/config", enabled | {"enabled": False})
    await eventually(lambda: not plugin.processes())
    await rig.boat.sees("fault.stopped", "warn")
    assert active() == {"notifications.radsafe.fault.stopped"}
    await rig.server.call("POST", f"/plugins/{ID}/config", enabled)
    await eventually(lambda: not active())
    await bus.carries(STATE, alertState="Normal", src=SERVER_ADDRESS)


async def test_doctor_says_what_an_ngt_1_behind_the_server_needs(rig, plugin):
    rig.server.join_bus(0, "ngt-1-canboatjs", device=str(rig.folder / "ngt-1"))
    plugin.enable()
    plugin.describe(nmea2000=THROUGH)
    await rig.server.start()
    await rig.boat.beats()
    _, answer = await plugin.set_up("doctor")
    warnings = [
        each["fix"] for each in answer["results"] if (each["verdict"], each["what"]) == ("WARN", "NMEA 2000")
    ]
    assert ["126983 and 126985" in each for each in warnings] == [True]


async def test_a_connection_that_is_disabled_is_a_fault(rig, plugin, bus):
    plugin.enable()
    plugin.describe(nmea2000=THROUGH)
    await rig.server.start()
    await bus.carries(59904, pgn=CLAIM, src=SERVER_ADDRESS)
    (connection,) = await rig.server.call("GET", "/skServer/providers")
    await rig.server.call("PUT", f"/skServer/providers/{connection['id']}", connection | {"enabled": False})
    await rig.boat.beats(12)
    await fault_says(rig, "no NMEA 2000 connection")
    assert (await plugin.set_up("sound"))[1]["verdict"] == "WARN"


async def test_alerts_leave_an_ip_gateway_from_the_server_s_address_too(rig, plugin):
    bus = await joined(rig, Gateway(), "n2k-ip-gateway-canboatjs", format="ydraw")
    plugin.enable()
    plugin.describe(nmea2000=THROUGH)
    await rig.server.start()
    rig.boat.place(INSIDE)
    await bus.carries(STATE, alertType="Alarm", src=SERVER_ADDRESS)
