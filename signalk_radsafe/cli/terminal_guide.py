"""Shows the steps of `commission` in a terminal."""

import asyncio
import contextlib
import os
import sys
import termios
from collections.abc import Sequence

from rich.text import Text

from signalk_radsafe.cli.terminal import console, verdict
from signalk_radsafe.physics.geometry import Point
from signalk_radsafe.setup.editing.mends import as_yaml
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.inputs.guide import DONE_OR_SKIP, Gone
from signalk_radsafe.setup.inputs.places import HOW_TO_PLACE, NOT_A_PLACE, spelt_out, typed_point
from signalk_radsafe.text import Units, printable

LONGEST_ANSWER = 200


class TerminalGuide:
    def __init__(self) -> None:
        self._out = console()

    def tell(self, text: str, *, urgent: bool = False) -> None:
        if urgent:
            self._out.bell()
        self._print(Text(printable(text, 1000), "bold red" if urgent else ""))

    def show_the_helm_page(self) -> None:
        self.tell("Look at the chartplotter, or at a helm page that is open.")

    def warn(self, text: str) -> None:
        self.tell(text, urgent=True)

    def show(self, finding: Finding) -> None:
        verdict(self._out, finding)
        for line in as_yaml([finding.mend]).splitlines():
            print(f"        {line}")

    async def choose(self, question: str, choices: Sequence[str]) -> str:
        # Enter alone never answers a question on which someone's safety rests.
        by_enter = choices[0] if choices == DONE_OR_SKIP else None
        self._print(Text(f"\n{printable(question, 1000)}", "bold"))
        while True:
            word = await _ask(
                "Press Enter when done, or type skip:" if by_enter else f"Type {' or '.join(choices)}:"
            )
            if found := next(
                (each for each in choices if word and each.startswith(word)), by_enter if not word else None
            ):
                return found

    async def place(self, request: str, suggested: Point | None, units: Units) -> Point | None:
        self._print(Text(f"\n{printable(request, 1000)}", "bold"))
        if suggested:
            self.tell(f"From the file's origin, that is {spelt_out(suggested, units)}.")
        prompt = (
            "Press Enter when it is there. Or type skip, or where it is as"
            if suggested
            else "Type skip, or where it is as"
        )
        while True:
            typed = await _ask(f"{prompt} {HOW_TO_PLACE[units]}:")
            if typed and "skip".startswith(typed):
                return None
            if found := typed_point(typed, units) if typed else suggested:
                return found
            self.tell(NOT_A_PLACE)

    def _print(self, text: Text) -> None:
        self._out.print(text, soft_wrap=not self._out.is_terminal)


async def _ask(prompt: str) -> str:
    """It can be cancelled, which `input` cannot."""
    if sys.stdin is None:
        raise Gone
    # A second Enter, pressed while the last step was waiting, must not answer this one.
    with contextlib.suppress(termios.error):
        termios.tcflush(sys.stdin.fileno(), termios.TCIFLUSH)
    print(prompt, end=" " if sys.stdin.isatty() else "\n", flush=True)
    line = b""
    while not line.endswith(b"\n"):
        if not (byte := await _next_byte()):
            raise Gone
        line = line[:LONGEST_ANSWER] + byte
    return line.decode(errors="replace").strip().lower()


async def _next_byte() -> bytes:
    loop, readable, stdin = asyncio.get_running_loop(), asyncio.Event(), sys.stdin.fileno()
    try:
        loop.add_reader(stdin, readable.set)
    except PermissionError:  # A plain file cannot be waited on, and need not be.
        return os.read(stdin, 1)
    try:
        await readable.wait()
    finally:
        loop.remove_reader(stdin)
    return os.read(stdin, 1)
