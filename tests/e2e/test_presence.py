import json
import re
import signal

from tests.support.processes import eventually
from tests.support.timeline import FAR, INSIDE, STATE, TOP

GATE = {"topic": "zigbee2mqtt/gate", "field": "contact", "equals": False}
TAG = {"position": {"topic": "dwm/node/4a1f/uplink/location", "format": "dwm1001"}, "lost_after_s": 3}
OCCUPIED = "sensors.radsafe.zones.top.occupied"
CONNECTED = "Connected to the MQTT broker"


def dwm(x):
    return {"position": {"x": x, "y": 0, "z": 4, "quality": 0}}


async def test_a_mark_survives_a_power_cut(rig):
    await rig.start({"state": "always"}, zones={"top": TOP})
    await rig.server.put(OCCUPIED, True)
    assert (await rig.boat.sees("exposure.top", "alarm"))["message"] == "Stop radar: someone in beam at top"
    file = rig.service.folder / "presence.json"
    await eventually(lambda: file.exists() and json.loads(file.read_text())["zones"])
    rig.service.kill()
    rig.server.kill()
    await eventually(lambda: not rig.boat.latest)
    await rig.server.start()
    rig.service.start()
    await rig.boat.sees("exposure.top", "alarm", sound=True)
    await eventually(lambda: rig.boat.latest.get(OCCUPIED))
    await rig.server.put(OCCUPIED, False)
    await rig.boat.sees("exposure.top", "normal")


async def test_a_broker_that_starts_late_and_is_killed_mid_alarm(rig):
    broker, boat, topic = rig.broker(), rig.boat, TAG["position"]["topic"]
    await rig.start({"state": "always"}, mqtt={"url": broker.url}, people={"guest": TAG})
    await boat.sees("fault.mqtt.default", "warn", sound=False)
    await broker.start()
    await boat.sees("fault.mqtt.default", "normal")
    await broker.publish(topic, dwm(INSIDE))
    await boat.sees("exposure.guest", "alarm")

    broker.kill()
    await boat.sees("fault.mqtt.default", "warn", sound=True)
    await boat.sees("fault.tag.guest", "warn", sound=True)
    await broker.start()
    await boat.sees("fault.mqtt.default", "normal")
    assert "normal" not in boat.states("exposure.guest")

    async def walked_clear():
        await broker.publish(topic, dwm(FAR))
        return boat.notification("exposure.guest")["state"] == "normal"

    await eventually(walked_clear)

    await broker.publish(topic, "x" * 300_000, dwm(INSIDE))
    await boat.sees("fault.input.mqtt", "warn")
    await boat.sees("fault.tag.guest", "warn", sound=True)
    await rig.server.put("sensors.radsafe.people.guest.lost", False)
    await boat.sees("exposure.guest", "normal")
    await boat.sees("fault.tag.guest", "normal")


async def test_two_brokers_one_with_tls_and_a_password_and_a_replay_of_it_all(rig, radsafe):
    home, gateway, boat = rig.broker(), rig.broker("gateway"), rig.boat
    gateway.secure("boat", "hunter2")
    (rig.folder / "password").write_text("hunter2\n")
    await home.start()
    await gateway.start()
    await home.publish(GATE["topic"], {"contact": False, "irk": "s3cr3t"}, retain=True)
    secured = {
        "url": gateway.url,
        "username": "boat",
        "password_file": "password",
        "ca_file": str(gateway.certificate),
    }
    recording = rig.folder / "run.jsonl"
    boat.values[STATE] = "transmit"
    await rig.start(
        flags=["--record", recording],
        mqtt={"url": home.url, "brokers": {"gateway": secured}},
        zones={"top": TOP | {"occupied_when": [GATE], "hold_s": 1}},
        people={"guest": TAG | {"position": TAG["position"] | {"broker": "gateway"}}},
    )
    await rig.service.logged(CONNECTED, 2)
    alarm = await boat.sees("exposure.top", "alarm")
    await rig.server.call("POST", f"/signalk/v2/api/notifications/{alarm['id']}/acknowledge")
    await gateway.publish(TAG["position"]["topic"], dwm(INSIDE))
    await boat.sees("exposure.guest", "alarm")
    await home.publish(GATE["topic"], {"contact": True})
    await boat.sees("exposure.top", "normal")
    await boat.sees("fault.tag.guest", "warn", sound=True)
    boat.values[STATE] = "standby"
    await boat.sees("standby.guest", "alert")
    rig.service.kill(signal.SIGTERM)

    live = re.findall(
        r" (?:alarm|warn|alert|normal|acknowledged) ([\w.]+): ([^|\n]*[^|\n ])", rig.service.log
    )
    _, output = radsafe("replay", rig.service.config_file, recording, "--json")
    changes = [json.loads(line) for line in output.splitlines()]
    assert [
        (each["path"].removeprefix("notifications.radsafe."), each["message"]) for each in changes
    ] == live
    assert len(live) >= 8
    assert not re.search("hunter2|s3cr3t", recording.read_text() + rig.service.log)
