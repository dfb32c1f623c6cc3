"""Tables and text for people to read."""

import sys

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.text import printable

PIPED_WIDTH = 200
_STYLES = {"PASS": "bold green", "WARN": "bold yellow", "SKIP": "bold yellow", "FAIL": "bold red"}


def console() -> Console:
    """Users' names are printed as they are, never as markup."""
    return Console(
        markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else PIPED_WIDTH
    )


def table(*headings: str) -> Table:
    """A heading that starts with > is of a column of figures."""
    made = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for heading in headings:
        figures = heading.startswith(">")
        made.add_column(heading.lstrip(">"), justify="right" if figures else "left", overflow="fold")
    return made


def verdict(out: Console, finding: Finding) -> None:
    word, soft_wrap = finding.verdict, not out.is_terminal
    out.print(
        Text.assemble((word, _STYLES[word]), f"  {finding.what}: {printable(finding.detail)}"),
        soft_wrap=soft_wrap,
    )
    if fix := f"{finding.fix} {finding.for_a_terminal}".strip():
        out.print(f"      Fix: {printable(fix)}", soft_wrap=soft_wrap)


def say(text: str) -> None:
    """Wrapped between words in a terminal, and on one line in a pipe."""
    console().print(text, soft_wrap=not sys.stdout.isatty())
