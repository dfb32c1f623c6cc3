"""Shows the steps of `commission` to a page that polls."""

import asyncio
from collections.abc import Sequence
from typing import Any

from signalk_radsafe.commission.guide import DONE_OR_SKIP, Result
from signalk_radsafe.commission.mends import as_yaml
from signalk_radsafe.commission.places import HOW_TO_PLACE, NOT_A_PLACE, spelt_out, typed_point
from signalk_radsafe.physics.geometry import Point


class BrowserGuide:
    def __init__(self) -> None:
        self.said: list[dict[str, Any]] = []
        self.question: dict[str, Any] | None = None
        self._asked = 0
        self._answers: asyncio.Queue[tuple[str, str]] = asyncio.Queue()

    def answer(self, number: object, choice: object, typed: str) -> None:
        """Only for the question that the page was showing: a second tap must not answer the next."""
        if self.question and number == self.question["number"] and choice in self.question["choices"]:
            self.question = None
            self._answers.put_nowait((str(choice), typed))

    def tell(self, text: str, *, urgent: bool = False) -> None:
        self.said.append({"text": text, "urgent": urgent})

    def show(self, result: Result) -> None:
        yaml = as_yaml([result.mend]) if result.mend else ""
        self.said.append(
            {
                "verdict": result.verdict,
                "what": result.what,
                "detail": result.detail,
                "fix": result.fix,
                "yaml": yaml,
            }
        )

    async def choose(self, question: str, choices: Sequence[str]) -> str:
        return (await self._ask(text=question, choices=choices))[0]

    async def place(self, request: str, suggested: Point | None) -> Point | None:
        text = f"{request} From the file's origin, that is {spelt_out(suggested)}." if suggested else request
        hint = f"{'If it is elsewhere, say' if suggested else 'Say'} where, as {HOW_TO_PLACE}"
        error = ""
        while True:
            choice, typed = await self._ask(text=text, choices=DONE_OR_SKIP, hint=hint, error=error)
            if choice == "skip":
                return None
            if found := typed_point(typed) if typed.strip() else suggested:
                return found
            error = NOT_A_PLACE

    async def _ask(self, **question: Any) -> tuple[str, str]:
        self._asked += 1
        self._answers, self.question = asyncio.Queue(), question | {"number": self._asked}
        try:
            return await self._answers.get()
        finally:
            self.question = None
