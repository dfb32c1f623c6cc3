"""The test alarm: raised, followed through every output, and ended."""

import asyncio
import contextlib
from collections.abc import Collection

from signalk_radsafe.monitor.events import Drill
from signalk_radsafe.runtime.hub import Hub
from signalk_radsafe.runtime.tasks import until

SHORTEST_S = 5
"""Long enough for a person to see and hear it."""
LONGEST_S = 10


async def drill(hub: Hub, outputs: Collection[str]) -> dict[str, str | None]:
    """How each output confirmed it; None for one that did not."""

    def confirmed() -> dict[str, str]:
        """A gateway may take an alert, and only then refuse it."""
        return {name: how for name, how in hub.confirmations.items() if not hub.is_active(f"fault.{name}")}

    hub.confirmations.clear()
    hub.submit(Drill(on=True))
    try:
        await asyncio.sleep(SHORTEST_S)
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(until(lambda: confirmed().keys() >= set(outputs)), LONGEST_S - SHORTEST_S)
        return dict.fromkeys(outputs) | confirmed()
    finally:
        hub.submit(Drill(on=False))
