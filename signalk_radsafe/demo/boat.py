"""The simulated radar and tags."""

import asyncio
import math
import random
from collections.abc import Callable
from typing import Any

from signalk_radsafe.intake.deltas import Json, delta
from signalk_radsafe.intake.payload import number
from signalk_radsafe.physics.geometry import Point

FIX_INTERVAL_S = 0.1
TREMOR_M = 0.0005
"""A tag that has been dragged about, and then gives the very same place, would count as frozen."""


class SimulatedBoat:
    def __init__(self, publish: Callable[[Json], None]) -> None:
        self._publish = publish
        self.transmitting = False
        self.visited = asyncio.Event()
        self.tags = {"skipper": Point(6.8, 0.6, 1.9), "guest": Point(0.8, -0.6, 1.9)}

    async def run(self) -> None:
        while True:
            positions = {
                f"crew.{person}.position": at._asdict()
                | {"forward": at.forward + random.uniform(0, TREMOR_M)}
                for person, at in self.tags.items()
            }
            self._publish(
                delta(
                    {"radars.main.state": "transmit" if self.transmitting else "standby", **positions}, "demo"
                )
            )
            await asyncio.sleep(FIX_INTERVAL_S)

    def move(self, request: dict[str, Any]) -> str | None:
        """A visitor drags someone."""
        if (person := str(request.get("person"))) not in self.tags:
            return "There is no such person."
        given = {axis: figure for axis in Point._fields if (figure := number(request.get(axis))) is not None}
        self.tags[person] = self.tags[person]._replace(**given)
        self.visited.set()
        return None

    def switch(self, request: dict[str, Any]) -> None:
        self.transmitting = not self.transmitting
        self.visited.set()

    async def walk(self, person: str, to: Point, metres_per_second: float) -> None:
        start = self.tags[person]
        steps = math.ceil(math.dist(start, to) / metres_per_second / FIX_INTERVAL_S)
        for step in range(1, steps + 1):
            self.tags[person] = Point(*(a + (b - a) * step / steps for a, b in zip(start, to, strict=True)))
            await asyncio.sleep(FIX_INTERVAL_S)
