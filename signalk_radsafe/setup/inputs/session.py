"""What every test has to hand, and how long it waits for the boat."""

import asyncio
import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from signalk_radsafe.config.inputs import input_keys, input_name
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.schema import Config
from signalk_radsafe.failures import in_plain_words
from signalk_radsafe.monitor.monitor import Monitor
from signalk_radsafe.runtime.commissioning_file import note_result, results_in
from signalk_radsafe.runtime.tasks import first_of
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.inputs.guide import Guide
from signalk_radsafe.setup.inputs.listener import Listener
from signalk_radsafe.signalk.stream import DEAD_AFTER_S
from signalk_radsafe.storage.commissioning import Proof
from signalk_radsafe.text import in_a_row

USUAL_WAIT_S = 60
PAUSE_S = 4
"""For a report that is on its way to arrive, and for a current or a position to be measured."""
KEEP_WAITING = "keep waiting", "give up"
USE_SUDO = "For the installed service, use sudo. Otherwise give its --state-dir."


def not_stored(what: str, error: Exception) -> Finding:
    cause = f"the result cannot be stored: {in_plain_words(error)}"
    return Finding("FAIL", what, cause, "Free some space, and try again.", for_a_terminal=USE_SUDO)


@dataclass
class Session:
    listener: Listener
    guide: Guide
    state_folder: Path
    wait_s: float = USUAL_WAIT_S
    """The longest that an input is waited for, without asking the owner."""
    rng: random.Random = field(default_factory=random.Random)
    findings: list[Finding] = field(default_factory=list)
    life: str = ""
    """The last sign that a radar has power."""
    _passed: set[KeyPath] = field(default_factory=set)

    @property
    def monitor(self) -> Monitor:
        return self.listener.hub.monitor

    @property
    def config(self) -> Config:
        return self.monitor.config

    @property
    def pause_s(self) -> float:
        return min(PAUSE_S, self.wait_s / 8)

    @property
    def lag_s(self) -> float:
        """How long after the owner's answer a switch may take to report. A longer wait allows for a slower one."""
        return PAUSE_S * max(self.wait_s / USUAL_WAIT_S, 1)

    def now(self) -> float:
        return self.listener.hub.now()

    def report(self, finding: Finding, of_input: KeyPath = (), count: float | None = None) -> None:
        """`count` is what the input's counter last read."""
        key = input_keys(self.config).get(of_input)
        if key and finding.verdict == "FAIL":
            self._passed.discard(of_input)
            self.tell_the_monitor(finding.what, key, passed=False)
        elif key and finding.verdict == "PASS":
            self._passed.add(of_input)
            if others := self._may_have_failed_as(key):
                fix = f"It has failed a test before, and it is also {in_a_row(others)}. "
                fix += "It is trusted again once it has passed for each in the same commissioning."
                finding = replace(finding, verdict="WARN", fix=fix)
            else:
                self.tell_the_monitor(finding.what, key, passed=True, count=count)
        self.findings.append(finding)
        self.guide.show(finding)

    def tell_the_monitor(self, what: str, key: str, *, passed: bool, count: float | None = None) -> None:
        proof = Proof(on=date.today(), count=count) if passed else None
        try:
            note_result(self.state_folder, self.config, key, proof)
        except OSError as error:
            self.report(not_stored(what, error))

    def _may_have_failed_as(self, key: str) -> list[str]:
        """One input may serve several radars or zones, and a stored failure does not say which of them it was for."""
        if key not in results_in(self.state_folder).failed:
            return []
        places = (place for place, each in input_keys(self.config).items() if each == key)
        return [input_name(self.config, place) for place in places if place not in self._passed]

    async def hears_the_server(self) -> bool:
        listener = self.listener
        await listener.until(lambda: listener.connected or listener.failure, DEAD_AFTER_S + 1)
        if listener.connected and await listener.may_read():
            return True
        cause, fix = f"the server cannot be heard: {listener.failure}", "Check the links, and try again."
        command = "radsafe doctor does that. For the installed service, run both with sudo."
        self.report(Finding("FAIL", "Signal K", cause, fix, for_a_terminal=command))
        return False

    async def pause(self) -> None:
        await asyncio.sleep(self.pause_s)

    async def wait_for(self, holds: Callable[[], object], or_else: str = "", every_s: float = 0.1) -> None:
        """`or_else` says what is still awaited, where the owner may choose to wait on for it."""
        if await self.listener.until(holds, self.pause_s, every_s):
            return
        self.guide.tell(f"Waiting for it to report, for up to {self.wait_s:g} s.")
        if not await self.listener.until(holds, self.wait_s, every_s) and or_else:
            await self.offer_to_wait(holds, or_else, every_s)

    async def offer_to_wait(self, holds: Callable[[], object], awaited: str, every_s: float) -> None:
        """The question goes by itself once it holds."""

        async def until_they_give_up() -> None:
            while await self.guide.choose(awaited, KEEP_WAITING) == KEEP_WAITING[0]:
                self.guide.tell(f"Waiting for another {self.wait_s:g} s.")
                await asyncio.sleep(self.wait_s)

        await first_of(until_they_give_up(), self.listener.until(holds, math.inf, every_s))
