"""What every step has to hand, and how long it waits for the boat."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from signalk_radsafe.config.problems import Place
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import Signal, token
from signalk_radsafe.monitor.monitor import Monitor
from signalk_radsafe.setup.inputs.guide import Guide, Result
from signalk_radsafe.setup.inputs.listener import Listener
from signalk_radsafe.setup.inputs.moments import Heard
from signalk_radsafe.signalk.stream import DEAD_AFTER_S

PAUSE_S = 4
"""For a report that is on its way to arrive, and for a current or a position to be measured."""


@dataclass
class Session:
    listener: Listener
    guide: Guide
    wait_s: float
    """The longest that an input is waited for."""
    results: list[Result]
    judged: Callable[[Result, Place], None] | None = None
    """Hears of each input that has been proved right or wrong."""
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

    def report(self, result: Result, of_input: Place = ()) -> None:
        self.results.append(result)
        if self.judged and of_input and result.verdict in ("PASS", "FAIL"):
            self.judged(result, of_input)
        self.guide.show(result)

    async def hears_the_server(self) -> bool:
        listener = self.listener
        await listener.until(lambda: listener.connected or listener.failure, DEAD_AFTER_S + 1)
        if listener.connected and await listener.may_read():
            return True
        fix = "Run radsafe doctor, which tests each link. For the installed service, run both with sudo."
        self.report(Result("FAIL", "Signal K", f"the server cannot be heard: {listener.failure}", fix))
        return False

    @property
    def pause_s(self) -> float:
        return min(PAUSE_S, self.wait_s / 8)

    async def pause(self) -> None:
        await asyncio.sleep(self.pause_s)

    async def await_each(
        self, signals: Sequence[Signal], has_answered: Callable[[Signal, list[Heard]], bool]
    ) -> None:
        """Until, for each signal, the reports of any one source will do."""

        def all_have() -> bool:
            moment = self.listener.moment("")
            return all(
                any(has_answered(each, reports) for reports in moment.reports(each) or [[]])
                for each in signals
            )

        await self.pause()
        if not all_have():
            self.guide.tell(f"Waiting for it to report, for up to {self.wait_s:g} s.")
            await self.listener.until(all_have, self.wait_s)


def gist(signal: Signal, heard: Heard) -> object:
    """Its truth or, where it has none, its word."""
    truth = signal.read(heard.value)
    return f"unread {token(heard.value)}" if truth is None else truth
