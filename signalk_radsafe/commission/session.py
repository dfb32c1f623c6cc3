"""What every step has to hand, and how long it waits for the boat."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass

from signalk_radsafe.commission.guide import Guide, Result
from signalk_radsafe.commission.listener import Listener
from signalk_radsafe.commission.moments import Heard
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import Signal, token
from signalk_radsafe.monitor.monitor import Monitor

PAUSE_S = 4
"""For a report that is on its way to arrive, and for a current or a position to be measured."""


@dataclass
class Session:
    listener: Listener
    guide: Guide
    wait_s: float
    """The longest that an input is waited for."""
    results: list[Result]
    life: str = ""
    """The last sign that a radar has power."""

    @property
    def monitor(self) -> Monitor:
        return self.listener.hub.monitor

    @property
    def config(self) -> Config:
        return self.monitor.config

    def now(self) -> float:
        return self.listener.hub.now()

    def report(self, result: Result) -> None:
        self.results.append(result)
        self.guide.show(result)

    async def pause(self) -> None:
        await asyncio.sleep(min(PAUSE_S, self.wait_s / 8))

    async def await_signals(
        self, wanted: Sequence[tuple[Signal, bool]], asked: float, *, repeats_count: bool = False
    ) -> None:
        """Until each reads as wanted, or has changed since the owner was asked.

        With `repeats_count`, any fresh report will do. A motion sensor, though, repeats itself until it times out.
        """
        await self.pause()
        fresh = self.now()

        def has_answered(signal: Signal, truth: bool, reports: list[Heard]) -> bool:
            if not reports:
                return False
            earlier = [each for each in reports if each.t < asked][-1:]
            said = {_gist(signal, each) for each in earlier + [each for each in reports if each.t >= asked]}
            now = _gist(signal, reports[-1])
            moved = len(said) > 1 and (truth or not earlier or now != _gist(signal, earlier[0]))
            return now == truth or moved or (repeats_count and reports[-1].t >= fresh)

        def all_have() -> bool:
            moment = self.listener.moment("")
            return all(
                any(has_answered(signal, truth, reports) for reports in moment.reports(signal))
                for signal, truth in wanted
            )

        if not all_have():
            self.guide.tell(f"Waiting for it to report, for up to {self.wait_s:g} s.")
            await self.listener.until(all_have, self.wait_s)


def _gist(signal: Signal, heard: Heard) -> object:
    truth = signal.read(heard.value)
    return f"unread {token(heard.value)}" if truth is None else truth
