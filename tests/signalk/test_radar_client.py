"""How often the Radar API is asked, on a clock of the test's own."""

import asyncio
from types import SimpleNamespace

import pytest

from signalk_radsafe.runtime.tasks import first_of
from signalk_radsafe.signalk.radar_client import RADARS, RadarClient


@pytest.mark.parametrize(
    ("at_rest", "status", "takes_s", "seconds"),
    [
        (False, 200, 0, [0, 1, 2, 3]),
        (True, 200, 0, [0, 2]),
        (True, 0, 0, [0, 1, 2, 3]),
        (True, 200, 0.3, [0, 1, 2, 3]),
    ],
)
async def test_only_at_rest_and_after_a_quick_answer_is_a_poll_spared(at_rest, status, takes_s, seconds):
    clock, asked, done = [0], [], asyncio.Event()

    async def pause(*_, **__):
        for _ in range(10):  # Lets the poll run to its end.
            await asyncio.sleep(0)
        clock[0] = int(clock[0]) + 1
        if clock[0] == 4:
            done.set()
            await asyncio.Event().wait()

    async def request(_, route):
        asked.extend(clock if route == RADARS else [])
        clock[0] += takes_s
        return status, ["nav"]

    hub = SimpleNamespace(at_rest=at_rest, now=lambda: clock[0], pause=pause, submit=lambda _: None)
    hub.config = SimpleNamespace(mayara=None)
    await first_of(RadarClient(hub, SimpleNamespace(request=request), None).poll_forever(), done.wait())
    assert asked == seconds
