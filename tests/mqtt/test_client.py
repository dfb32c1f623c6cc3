import asyncio

import aiomqtt
import pytest

from signalk_radsafe.config.mqtt import Broker
from signalk_radsafe.mqtt.client import connected
from tests.support.mosquitto import Mosquitto


async def test_a_socket_that_closes_just_after_a_write_was_queued_is_only_a_lost_link(tmp_path, caplog):
    broker = Mosquitto(tmp_path, "mosquitto")
    await broker.start()
    try:
        async with connected(Broker(url=broker.url)) as client:
            paho = client._client
            paho.publish("queued")
            paho._ping_t, paho._last_msg_in = 1, 0  # As after a freeze: the keep-alive is long overdue.
            paho.loop_misc()
            with pytest.raises(aiomqtt.MqttError):
                await anext(client.messages)
            await asyncio.sleep(0)
    finally:
        broker.kill()
    assert not [each for each in caplog.records if each.exc_info]
