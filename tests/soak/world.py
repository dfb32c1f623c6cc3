"""The people and the radar, as they really are."""

import asyncio
import contextlib
import math
import time

import aiohttp

from tests.support.timeline import FAR, INSIDE

OFF, STANDBY, TRANSMIT = 0, 1, 2
DECK = {"box": {"forward": [-5, 5], "starboard": [-2, 2], "up": [0, 2]}}
ON_DECK, ALOFT, CLIMB_S = 1.3, 4, 6


class Walker:
    """Steps into the beam and out of it."""

    def __init__(self, name, source):
        self.name = name
        self.source = source
        """The part that carries their position: "server" or "broker"."""
        self.inside = False
        """None on the way."""
        self.since = time.monotonic()
        self.moves = 0

    async def live(self, rng):
        while True:
            await asyncio.sleep(rng.uniform(3, 8) if self.inside else rng.uniform(6, 12))
            await self._move(not self.inside)

    def at(self, rng):
        return rng.gauss(INSIDE if self.inside else FAR, 0.03), 0, ALOFT

    async def _move(self, inside):
        self.inside, self.since, self.moves = inside, time.monotonic(), self.moves + 1


class Climber(Walker):
    """Stands under the beam, and climbs into it."""

    _rising = False

    def at(self, rng):
        share = self.inside
        if share is None:
            share = min((time.monotonic() - self.since) / CLIMB_S, 1)
            share = share if self._rising else 1 - share
        return (
            rng.gauss(INSIDE, 0.05),
            rng.gauss(0, 0.05),
            rng.gauss(ON_DECK + share * (ALOFT - ON_DECK), 0.1),
        )

    async def _move(self, inside):
        self.inside, self.since, self._rising = None, time.monotonic(), inside
        await asyncio.sleep(CLIMB_S)
        await super()._move(inside)


class Resident(Walker):
    """Strolls about under the beam, and must never be disturbed."""

    async def live(self, rng):
        pass

    def at(self, rng):
        t = time.monotonic() - self.since
        return (
            rng.gauss(3 * math.sin(t / 5), 0.05),
            rng.gauss(math.cos(t / 3), 0.05),
            rng.gauss(ON_DECK, 0.15),
        )


class Radar:
    """Behind the stand-in provider of the Radar API, which forgets it whenever the server restarts."""

    def __init__(self, server):
        self._server = server
        self._told = None
        self.power, self.hangs = TRANSMIT, False
        self.live = True
        """Whether someone in the beam is owed an alarm. None where either is right."""
        self.since = time.monotonic()
        self.changes = 0

    def become(self, power, live):
        self.power, self.live, self.since, self.changes = power, live, time.monotonic(), self.changes + 1

    async def run(self):
        while True:
            now = self._server.process.pid, {"radars": {"nav": {"power": self.power}}, "hangs": self.hangs}
            if now != self._told:
                with contextlib.suppress(aiohttp.ClientError):
                    await self._server.call("POST", "/plugins/radar-provider/rig", now[1])
                    self._told = now
            await asyncio.sleep(0.1)
