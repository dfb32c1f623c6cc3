import os
import signal

import pytest

from signalk_radsafe.monitor.alarms.wordings import STOPPED
from tests.e2e.test_nmea2000 import MESSAGE, PEOPLE, bus, nothing_is_left  # noqa: F401
from tests.support.gateway import STATE, TEXT
from tests.support.plugin import ID
from tests.support.signalk import CURRENT, OLD
from tests.support.timeline import FAR, INSIDE

THROUGH = {"gateway": "signalk"}


@pytest.mark.parametrize("version", [CURRENT, OLD])
async def test_an_alert_s_whole_life_on_the_server_s_own_bus(rig, plugin, bus, version):  # noqa: F811
    plugin.enable()
    plugin.describe(nmea2000=THROUGH, people=PEOPLE)
    await rig.server.start()
    await rig.boat.beats()
    rig.boat.place(INSIDE)
    first = await bus.carries(STATE, alertType="Alarm", alertState="Active", prio=2)
    await bus.carries(TEXT, alertId=first["alertId"], alertTextDescription=MESSAGE)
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


async def test_both_routes_at_once_are_a_fault(rig, plugin, bus):  # noqa: F811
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


async def test_the_plotter_is_told_of_a_monitor_that_hangs_or_is_disabled(rig, plugin, bus):  # noqa: F811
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
