"""One line of what a test has found."""

from dataclasses import dataclass, field
from typing import Literal

from signalk_radsafe.setup.editing.in_place import Edits


@dataclass(frozen=True)
class Finding:
    verdict: Literal["PASS", "WARN", "SKIP", "FAIL", "DELIVERED"]
    """An alarm that was delivered may still not have been heard, so that is no pass."""
    what: str
    detail: str
    fix: str = ""
    mend: Edits = field(default_factory=dict)
    """The change to the file that is proposed."""
    removes: bool = False
    """The mend does without the input, and does not explain what was seen."""
    for_a_terminal: str = ""
    """More of the fix, which someone in a browser could not follow."""
