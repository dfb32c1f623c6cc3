"""Shows the steps of a test to a page that polls."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Any

from signalk_radsafe.physics.geometry import Point
from signalk_radsafe.setup.editing.mends import as_yaml
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.inputs.guide import DONE_OR_SKIP
from signalk_radsafe.setup.inputs.places import HOW_TO_PLACE, NOT_A_PLACE, spelt_out, typed_point
from signalk_radsafe.text import Units


def shown(finding: Finding) -> dict[str, Any]:
    return {
        "verdict": finding.verdict,
        "what": finding.what,
        "detail": finding.detail,
        "fix": finding.fix,
        "yaml": as_yaml([finding.mend]),
        "removes": finding.removes,
    }


class BrowserGuide:
    def __init__(self, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self.told: list[dict[str, Any]] = []
        """Since the last answer, so that no old warning stays on the page."""
        self.question: dict[str, Any] | None = None
        self._asked = 0
        self._answers: asyncio.Queue[tuple[str, str]] = asyncio.Queue()

    def answer(self, number: int, choice: str, typed: str) -> None:
        """Only for the question that the page was showing: a second tap must not answer the next."""
        if self.question and number == self.question["number"] and choice in self.question["choices"]:
            self.question, self.told = None, []
            self._answers.put_nowait((choice, typed))

    def tell(self, text: str, *, urgent: bool = False) -> None:
        if (told := {"text": text, "urgent": urgent}) not in self.told:
            self.told.append(told)

    def show_the_helm_page(self) -> None:
        self.told.append({"text": "This is the helm page.", "helm": True})

    def warn(self, text: str) -> None:
        self._warn(text)

    def show(self, finding: Finding) -> None:
        """The page is given the session's findings."""

    async def choose(self, question: str, choices: Sequence[str]) -> str:
        return (await self._ask(text=question, choices=choices))[0]

    async def place(self, request: str, suggested: Point | None, units: Units) -> Point | None:
        text = (
            f"{request} As the zones are measured, that is {spelt_out(suggested, units)}."
            if suggested
            else request
        )
        hint = f"{'If it is elsewhere, say' if suggested else 'Say'} where, as {HOW_TO_PLACE[units]}"
        error = ""
        while True:
            choice, typed = await self._ask(text=text, choices=DONE_OR_SKIP, hint=hint, error=error)
            if choice == "skip":
                return None
            if found := typed_point(typed, units) if typed.strip() else suggested:
                return found
            error = NOT_A_PLACE

    async def _ask(self, **question: Any) -> tuple[str, str]:
        self._asked += 1
        self._answers, self.question = asyncio.Queue(), question | {"number": self._asked}
        try:
            return await self._answers.get()
        finally:
            self.question = None
