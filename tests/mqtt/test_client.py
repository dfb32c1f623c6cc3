import asyncio
import gc

import aiomqtt
import pytest

from signalk_radsafe.config.mqtt import Broker
from signalk_radsafe.failures import in_plain_words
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


@pytest.mark.parametrize("answers", [[], [b"\x20\x02\0\0"]], ids=["CONNECT", "SUBSCRIBE"])
async def test_a_broker_that_goes_before_it_answers_is_not_waited_for(answers, caplog):
    async def hang_up(reader, writer):
        for answer in answers:
            await reader.read(1000)
            writer.write(answer)
        await reader.read(1000)
        writer.close()

    async def subscribe(port):
        async with connected(Broker(url=f"mqtt://127.0.0.1:{port}")) as client:
            await client.subscribe("tags/#")

    async with await asyncio.start_server(hang_up, "127.0.0.1", 0) as server:
        with pytest.raises(aiomqtt.MqttError) as failure:
            await subscribe(server.sockets[0].getsockname()[1])
    assert in_plain_words(failure.value) == "the connection was cut"
    del failure
    gc.collect()  # A future's exception is logged when the future is collected.
    assert not [each for each in caplog.records if each.exc_info]


async def test_a_handshake_that_was_given_up_ends_with_no_traceback(caplog):
    arrivals = asyncio.Queue()

    async def connect(port):
        async with connected(Broker(url=f"mqtt://127.0.0.1:{port}")):
            pass

    async with await asyncio.start_server(lambda *ends: arrivals.put_nowait(ends), "127.0.0.1", 0) as server:
        attempt = asyncio.create_task(connect(server.sockets[0].getsockname()[1]))
        reader, writer = await arrivals.get()
        await reader.read(1000)
        attempt.cancel()
        await asyncio.wait([attempt])
        writer.write_eof()
        await reader.read()
        writer.close()
    assert not [each for each in caplog.records if each.exc_info]
