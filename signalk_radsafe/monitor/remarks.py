"""What the monitor has to say to the log that is no notification."""

from collections import deque
from typing import Literal, NamedTuple

MOST_REMARKS = 256

RemarkKind = Literal["isolated", "isolation refused", "isolation ended"]


class Remark(NamedTuple):
    t: float
    kind: RemarkKind
    subject: str
    """A radar's id."""
    message: str


def no_remarks() -> deque[Remark]:
    return deque(maxlen=MOST_REMARKS)
