"""Streams jittering tags at 10 Hz, each in a delta of its own. The first is in the beam; the rest mill about."""

import asyncio
import itertools
import json
import math
import random
import sys
import time

from websockets.asyncio.client import connect

from tests.support.timeline import INSIDE, message, position


async def main(url, count):
    rng, started = random.Random(1), time.monotonic()
    async with connect(url, compression=None, proxy=None) as socket:
        for sent in itertools.count():
            tag, t = sent % count, sent / count / 10
            if (wait := started + t - time.monotonic()) > 0:
                await asyncio.sleep(wait)
            walking = (2 * math.sin(t / 3 + tag), 2 * math.cos(t / 4 + tag), 0.5)
            at = position(*(rng.gauss(each, 0.03) for each in (walking if tag else (INSIDE, 0, 4))))
            await socket.send(json.dumps(message({f"crew.p{tag}.position": at}, **{"$source": "tags"})))


asyncio.run(main(sys.argv[1], int(sys.argv[2])))
