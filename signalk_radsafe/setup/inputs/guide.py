"""What the steps need of whatever shows them to the owner, and what they find."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, Protocol

from signalk_radsafe.physics.geometry import Point
from signalk_radsafe.setup.editing.mends import Mend
from signalk_radsafe.text import Units

DONE_OR_SKIP, YES_OR_NO = ("done", "skip"), ("yes", "no")


@dataclass(frozen=True)
class Result:
    verdict: Literal["PASS", "WARN", "SKIP", "FAIL"]
    what: str
    detail: str
    fix: str = ""
    mend: Mend = field(default_factory=dict)
    fits: bool = True
    """The mend explains what was seen, and does not merely stop trusting an input."""


class Gone(Exception):
    """Nobody is there to answer."""


class Guide(Protocol):
    """A question may be cancelled while it waits for its answer. It raises Gone if none can come."""

    def tell(self, text: str, *, urgent: bool = False) -> None: ...

    def show(self, result: Result) -> None: ...

    def show_the_helm_page(self) -> None:
        """Until the next answer, where that can be done."""

    async def choose(self, question: str, choices: Sequence[str]) -> str: ...

    async def place(self, request: str, suggested: Point | None, units: Units) -> Point | None:
        """Where the owner holds the tag, once it is there. None to skip."""
