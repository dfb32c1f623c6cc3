"""Ten minutes of a real boat's NMEA 2000 traffic, from the server's own samples, as the server passes it on."""

import asyncio
import json
import random
from collections import defaultdict
from datetime import datetime

import pytest
from websockets.asyncio.client import connect

from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.intake.deltas import entries
from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.setup.inputs.listener import EVERYTHING
from signalk_radsafe.signalk import probe
from signalk_radsafe.signalk.rest import Rest
from tests.support.processes import eventually
from tests.support.rehearsal import Rehearsal
from tests.support.timeline import TOP, boat, message

LOG_S, EVERY_S = 600, 2
BAROMETER, BREAKER = "environment.outside.pressure", "electrical.switches.bank.0.3.state"
BEGAN = datetime.fromisoformat("2014-08-15T19:00:00Z")


async def play_the_log(server):
    """Its deltas in each `EVERY_S` of the log's own time, with the last value of each path, and all the meta."""
    readers, heard = asyncio.Queue(), []
    gateway = await asyncio.start_server(lambda _, writer: readers.put_nowait(writer), "127.0.0.1", 0)
    options = {"host": "127.0.0.1", "port": gateway.sockets[0].getsockname()[1]}
    elements = [
        {"type": f"providers/{each}", "options": options}
        for each in ("tcp", "liner", "canboatjs", "n2k-signalk")
    ]
    server.settings["pipedProviders"] = [{"id": "log", "pipeElements": elements}]
    await server.start()
    listening = asyncio.create_task(
        probe.listen(Rest(SignalK(url=server.url)), EVERYTHING, heard.append, with_meta=True)
    )
    async with connect(
        f"ws{server.url.removeprefix('http')}/signalk/v1/stream?subscribe=none", proxy=None
    ) as socket:
        await socket.send(json.dumps(message({BAROMETER: 101000})))
        await eventually(lambda: any(BAROMETER in str(each.body) for each in heard))
    writer = await readers.get()
    writer.write((server.modules / "signalk-server/samples/aava-n2k.data").read_bytes())
    await eventually(lambda: any("19:09:59.97" in str(each.body) for each in heard[-50:]), timeout=150)
    listening.cancel()
    writer.close()
    gateway.close()
    spans = defaultdict(dict)
    for path, value, update in (each for item in heard for each in entries(item.body)):
        if 0 <= (t := (datetime.fromisoformat(update["timestamp"]) - BEGAN).total_seconds()) < LOG_S:
            spans[t // EVERY_S][path] = value
    return spans, [each for each in heard if '"meta"' in json.dumps(each.body)]


def amid(traffic, folder, seed, **more):
    """The log has no barometer, so one is added that steps to and fro."""
    (spans, meta), rehearsal, rng = traffic, Rehearsal(folder, seed, wait_s=32, **more), random.Random(-seed)
    rehearsal.reacts_s, rehearsal.answers = (1, 12), {"still shows someone": "give up"}

    async def play():
        for each in meta:
            rehearsal.listener._overhear(SignalKMessage(each.body))
        start, pressure = rng.randrange(len(spans)), 0
        for index in range(start, start + 10**6):
            pressure ^= rng.random() < 0.15
            values = spans[index % (LOG_S // EVERY_S)] | {BAROMETER: 101000 + 100 * pressure}
            rehearsal.listener._overhear(SignalKMessage(message(values)))
            for path in values.keys() & rehearsal.listener.read:
                rehearsal.listener.hub.submit(SignalKMessage(message({path: values[path]})))
            await asyncio.sleep(EVERY_S)

    rehearsal.traffic = [play]
    return rehearsal


def try_a_hundred_timings(traffic, folder):
    for seed in range(100):
        kind = ("breaker", "gate", "motion")[seed % 3]
        rehearsal = amid(traffic, folder, seed)
        assert "PASS" not in {each.verdict for each in rehearsal.add(kind)}, (seed, kind)

        rehearsal = amid(traffic, folder, seed)
        rehearsal.device = lambda is_on, rehearsal=rehearsal: rehearsal.send(BREAKER, int(is_on))
        assert [each.verdict for each in rehearsal.add("breaker")] == ["PASS"], seed
        assert [each.title for each in rehearsal.found] == [BREAKER]

    # Nor does the test pass what no search would offer, with the best test that could be written for it.
    signals = [{"path": BAROMETER, "above": 101050}, {"path": "navigation.gnss.satellites", "below": 10.5}]
    for seed in range(50):
        text = json.dumps(boat({"state": "always", "powered": signals[seed % 2]}, zones={"top": TOP}))
        (finding,) = amid(traffic, folder, seed, text=text).test("radars", "main", "powered")
        assert finding.verdict == "FAIL", seed


@pytest.mark.timeout(900)
async def test_nothing_in_it_is_ever_proved_and_a_true_breaker_always_is(rig):
    spans, meta = traffic = await play_the_log(rig.server)
    rig.server.kill()
    assert (
        len(spans),
        len(spans[100]) > 25,
        '"units": "Pa"' in json.dumps([each.body for each in meta]),
    ) == (300, True, True)
    await asyncio.to_thread(try_a_hundred_timings, traffic, rig.folder)
