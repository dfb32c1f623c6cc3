"""What the tests need of whatever shows them to the owner."""

from collections.abc import Sequence
from typing import Protocol

from signalk_radsafe.physics.geometry import Point
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.text import Units

DONE_OR_SKIP, YES_OR_NO = ("done", "skip"), ("yes", "no")


class Gone(Exception):
    """Nobody is there to answer."""


class Guide(Protocol):
    """A question may be cancelled while it waits for its answer. It raises Gone if none can come."""

    def tell(self, text: str, *, urgent: bool = False) -> None: ...

    def warn(self, text: str) -> None:
        """Someone may be in danger, so this stays until it has been read."""

    def show(self, finding: Finding) -> None: ...

    def show_the_helm_page(self) -> None:
        """Until the next answer, where that can be done."""

    async def choose(self, question: str, choices: Sequence[str]) -> str: ...

    async def place(self, request: str, suggested: Point | None, units: Units) -> Point | None:
        """Where the owner holds the tag, once it is there. None to skip."""
