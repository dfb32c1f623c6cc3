"""At the dock the service wakes seldom, and anything that could matter ends that at once."""

import asyncio

import pytest

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.monitor.events import Mark
from signalk_radsafe.runtime.hub import Hub
from tests.support.timeline import FAR, STATE, TOP, boat, message, position

STIRRINGS = {
    "transmit": SignalKMessage(message({STATE: "transmit"})),
    "unknown": SignalKMessage(message({STATE: None})),
    "a tag": SignalKMessage(message({"crew.guest.position": position(FAR)})),
    "a mark": Mark("top", True),
}


@pytest.mark.parametrize("item", STIRRINGS.values(), ids=STIRRINGS)
async def test_a_long_pause_ends_with_the_rest(item):
    hub = Hub(Config.model_validate(boat(zones={"top": TOP})))
    standby = SignalKMessage(message({STATE: "standby"}))
    hub.submit(standby)
    pause = asyncio.create_task(hub.pause(1e6, 1e6))
    for each in (standby, standby, item):
        await asyncio.sleep(0)
        assert not pause.done()
        hub.submit(each)
    await asyncio.sleep(0)
    assert pause.done()
