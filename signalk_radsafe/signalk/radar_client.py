"""Polls the Radar API, and sends it the interlock's commands."""

import asyncio
import contextlib
import logging
import math
from collections.abc import AsyncIterator, Callable
from urllib.parse import quote

from signalk_radsafe.config.schema import Mayara
from signalk_radsafe.intake.radar_format import controls, radar_ids
from signalk_radsafe.monitor.alarms.interlock import Standby
from signalk_radsafe.monitor.events import RadarPoll
from signalk_radsafe.monitor.radars.api import Power
from signalk_radsafe.runtime.hub_api import HubApi
from signalk_radsafe.signalk.rest import Rest

RADARS = "/signalk/v2/api/vessels/self/radars"
POLL_S = 1
QUICK_S = 0.5
"""At rest, a poll that is answered within this spares the next. Two more can then fail before the state expires."""

log = logging.getLogger(__name__)


@contextlib.asynccontextmanager
async def radar_api(mayara: Mayara | None, server: Rest) -> AsyncIterator[Rest]:
    """Whichever of the two serves the Radar API. mayara is never shown the server's token."""
    if mayara is None:
        yield server
        return
    rest = Rest(mayara)
    try:
        yield rest
    finally:
        await rest.close()


class RadarClient:
    def __init__(self, hub: HubApi, server: Rest, on_command: Callable[[str, str], None]) -> None:
        self._on_command = on_command
        self._hub = hub
        self._server = server
        self._quick_at = -math.inf

    async def poll_forever(self) -> None:
        # Polls overlap, so that a slow provider is still asked every second.
        async with radar_api(self._hub.config.mayara, self._server) as rest, asyncio.TaskGroup() as polls:
            while True:
                if not (self._hub.at_rest and self._hub.now() - self._quick_at < 1.5 * POLL_S):
                    polls.create_task(self._poll(rest))
                await self._hub.pause(POLL_S, at_rest_s=POLL_S)

    async def command_forever(self) -> None:
        async with radar_api(self._hub.config.mayara, self._server) as rest, asyncio.TaskGroup() as sending:
            while True:
                for standby in await self._hub.commands():
                    sending.create_task(self._command(rest, standby))

    async def _command(self, rest: Rest, standby: Standby) -> None:
        # Only the state read back counts: a radar can accept the command and go on.
        status, _ = await rest.request("PUT", f"{_controls(standby.api_id)}/power", {"value": Power.STANDBY})
        what = f"Told {standby.api_id} to stand by; the answer was {status or 'none'}"
        log.warning("Interlock: %s", what)
        self._on_command(standby.radar, what)

    async def _poll(self, rest: Rest) -> None:
        asked = self._hub.now()
        status, listing = await rest.request("GET", RADARS)
        # With no answer nothing is renewed, and the state expires by itself.
        if status not in (200, 404):
            return
        ids = radar_ids(listing) if status == 200 else []
        if not ids:
            self._hub.submit(RadarPoll(self._hub.now() - asked, {}))
        await asyncio.gather(*(self._poll_one(rest, api_id, ids, asked) for api_id in ids))
        if self._hub.now() - asked < QUICK_S:
            self._quick_at = asked

    async def _poll_one(self, rest: Rest, api_id: str, ids: list[str], asked: float) -> None:
        status, answer = await rest.request("GET", _controls(api_id))
        radars: dict[str, dict[str, float]] = {each: {} for each in ids}
        if status == 200:
            radars[api_id] = controls(answer)
        self._hub.submit(RadarPoll(self._hub.now() - asked, radars))


def _controls(api_id: str) -> str:
    return f"{RADARS}/{quote(api_id, safe='')}/controls"
