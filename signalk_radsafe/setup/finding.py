"""One line of what a test has found."""

from typing import Literal, NamedTuple


class Finding(NamedTuple):
    verdict: Literal["PASS", "WARN", "FAIL", "DELIVERED"]
    """An alarm that was delivered may still not have been heard, so that is no pass."""
    what: str
    detail: str
    fix: str = ""
