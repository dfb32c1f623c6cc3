import pytest

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.monitor.events import Mark, RadarPoll
from signalk_radsafe.runtime.presence_file import PresenceFile
from tests.support.logbook import SteppedHub
from tests.support.radars import Navico
from tests.support.timeline import STATE, TOP, boat, message

INPUTS = {
    "signal": ({}, lambda on: [SignalKMessage(message({STATE: "transmit" if on else "standby"}))]),
    "breaker": (
        {"state": "always", "powered": {"path": "b"}},
        lambda on: [SignalKMessage(message({"b": on}))],
    ),
    "mayara": ({"state": {"radar_api": "auto"}}, lambda on: [RadarPoll(0, {"nav": {"power": 1 + on}})]),
    "network": (
        {"state": {"network": "auto"}},
        lambda on: Navico("transmit" if on else "standby").datagrams(),
    ),
}


@pytest.mark.parametrize(("radar", "says"), INPUTS.values(), ids=INPUTS)
async def test_a_flapping_radar_is_seldom_saved_and_never_as_safer_than_it_is(tmp_path, radar, says):
    hub = SteppedHub(Config.model_validate(boat(radar, zones={"top": TOP})))
    file, writes = PresenceFile(tmp_path, hub, has_run_before=False), []

    def step(*items):
        hub.t += 1
        for each in items:
            hub.submit(each)
        before = file.value
        file.follow()
        writes.append(file.value is not before)
        return file.value.restore().state

    for count in range(1500):
        is_on = count % 4 > 1
        stored = step(*says(is_on))
        assert not (is_on and stored.radars.not_live)
    assert sum(writes[:300]) > 60
    assert sum(writes[300:]) <= 2 * 1200 / 300 + 2
    assert step(Mark("top", True), *says(False)).zones["top"].marked
    step(Mark("top", False), *says(True))
    for _ in range(300):
        stored = step(*says(False))
    assert set(stored.radars.not_live) == {"main"}
