"""What the library sends by itself: address claims, and its replies to other devices."""

import asyncio
from collections.abc import Callable
from typing import Any

from signalk_radsafe.nmea2000.alerts import STATE_PGN, TEXT_PGN
from signalk_radsafe.nmea2000.budget import FOR_CLAIMS, FOR_REPLIES, Budget, frames

CLAIM_PGN = 60928


class Housekeeping:
    """Stands between the library's device and its gateway, to limit their rate and to catch their errors."""

    def __init__(self, client: Any, encode: Callable[[Any], bytes], now: Callable[[], float]) -> None:
        self._send, client.send = client.send, self.send
        self._encode = encode
        self._now = now
        self._claims, self._replies = Budget(FOR_CLAIMS), Budget(FOR_REPLIES)
        self._claimed: int | None = None
        self._failed = asyncio.Event()
        self._error: Exception = ConnectionError()

    async def send(self, message: Any) -> None:
        if message.PGN in (STATE_PGN, TEXT_PGN):
            await self._send(message)
            return
        try:
            if await self._may_send(message):
                await self._send(message)
        except Exception as error:  # In a task of the library's, it would be a traceback in the log.
            self._error = error
            self._failed.set()

    async def raise_any_failure(self) -> None:
        await self._failed.wait()
        raise self._error

    async def _may_send(self, message: Any) -> bool:
        """A reply that is left out is one that was given a moment ago, or will be asked for again."""
        if message.PGN != CLAIM_PGN:
            return self._replies.spend(self._now(), frames(self._encode(message)))
        is_new, self._claimed = message.source != self._claimed, message.source
        while not self._claims.spend(self._now(), 1):
            if not is_new:
                return False
            await asyncio.sleep(0.1)
        return True
