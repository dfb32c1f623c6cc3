"""A radar on a cable, the service and a real server."""

import json

from signalk_radsafe.config.load import load
from signalk_radsafe.recording.replay import replay
from tests.support.owner import Owner
from tests.support.processes import eventually
from tests.support.radars import Garmin, Quantum, halo
from tests.support.timeline import TOP

AUTO = {"state": {"network": "auto"}}
STATE = "sensors.radsafe.radars.main.state"


async def test_a_restart_needs_no_beacon_and_the_recording_replays_without_spokes(cable, rig):
    recording, radar = rig.folder / "recording.jsonl", Quantum()
    radar.others = lambda: [radar.spoke()]
    cable.radars = [radar]
    await rig.start(AUTO, zones={"top": TOP})
    await rig.server.put("sensors.radsafe.zones.top.occupied", True)
    await rig.boat.sees("standby.top", "alert")

    rig.service.kill(15)
    radar.has_a_beacon = False
    rig.boat.latest.clear()
    rig.service.start("--record", recording)
    await eventually(lambda: rig.boat.latest.get(STATE) == "standby")
    radar.state = "transmit"
    await rig.boat.sees("exposure.top", "alarm", sound=True)
    rig.service.kill(15)

    datagrams = [each["datagram"] for each in map(json.loads, recording.open()) if "datagram" in each]
    assert {each["hex"][:8] for each in datagrams} == {"02002800"}
    changes = replay(load(rig.service.config_file), recording, print)
    raised = [each.key for each in changes if each.active and each.key.endswith(".top")]
    assert raised[-2:] == ["standby.top", "exposure.top"]


class OwnerOfARadar(Owner):
    def __init__(self, rig, cable, radar, *others):
        super().__init__(rig, rig.broker(), {})
        self.cable, self.ours, self.others = cable, radar, list(others)
        cable.radars = self.others

    async def switch(self, state):
        self.ours.state = state.lower()
        self.cable.radars = self.others + [self.ours] * (state != "OFF")

    async def verdict_on_the_radar(self):
        await self.broker.start()
        await self.rig.start(AUTO, zones={"top": TOP})
        self.answers = {"test alarm": "skip", "Shall this make": "no"}
        await self.commission(wait=12)
        return " ".join(self.transcript.split())


async def test_commissioning_proves_it(cable, rig):
    told = await OwnerOfARadar(rig, cable, halo()).verdict_on_the_radar()
    assert (
        "PASS main radar's state on its network: a Navico HALO with the id 1902000002 was heard in standby and on"
        in told
    )


async def test_commissioning_tells_it_from_another_radar(cable, rig):
    told = await OwnerOfARadar(rig, cable, Quantum(), Garmin()).verdict_on_the_radar()
    assert (
        "FAIL main radar's state on its network: it is a Raymarine Quantum 2 with the id d6800001, and another"
        in told
    )


async def test_commissioning_names_the_cause_when_it_is_not_heard(cable, rig):
    cable.set_link(up=False)
    told = await OwnerOfARadar(rig, cable, Quantum()).verdict_on_the_radar()
    assert "FAIL main radar's state on its network: no network cable has a link" in told
