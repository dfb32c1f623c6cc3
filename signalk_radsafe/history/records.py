"""What the log holds. Times are seconds since the run started, so a jump of the wall clock changes no duration."""

from dataclasses import dataclass
from typing import Any

CANNOT_TELL, DROPPED = "cannot tell", "dropped"
EVIDENCE = ("exposure", "job", "configuration", "commission")
"""The kinds of entry that a statement lists one by one. The rest are routine."""


@dataclass
class Episode:
    """One exposure alarm. Exposures are estimates, as fractions of `limit_w_m2`."""

    number: int
    start_s: float
    subject: str
    who: str
    place: str
    limit_w_m2: float
    averaging_s: float
    radars: str = ""
    duration_s: float = 0
    closest_m: float | None = None
    peak: float | None = None
    mean_stopped: float | None = None
    mean_turning: float | None = None
    uncertain: bool = False
    """For some of it, a radar's state was unknown or assumed, or the tag was lost."""
    finished: bool = False
    local_stopped: float | None = None
    """As a fraction of the limit for one part of the body, where there is one."""
    local_turning: float | None = None
    assumed: str | None = None
    """Where a radar's strength is itself an estimate: what that assumes."""
    times: int = 1
    """How many it stands for, where they came too fast to have an entry each."""


@dataclass
class Happening:
    number: int
    start_s: float
    kind: str
    subject: str
    message: str
    duration_s: float | None = None
    times: int = 1


@dataclass
class Span:
    """A transmission, a job, or a time in which the monitor could not tell."""

    number: int
    start_s: float
    kind: str
    subject: str
    message: str = ""
    duration_s: float = 0
    who: str | None = None
    place: str | None = None
    uncertain: bool = False
    finished: bool = False
    times: int = 1


@dataclass
class Settings:
    """The settings that are in force from this time. The log gets an entry if they have changed."""

    number: int
    start_s: float
    snapshot: dict[str, Any]
    at_the_start: bool


Record = Episode | Happening | Span | Settings


def is_evidence(record: Record) -> bool:
    return isinstance(record, Episode | Settings) or record.kind in EVIDENCE


@dataclass(frozen=True)
class Run:
    id: str
    started_at: float
    """By the wall clock as it now reads: a Pi's is often wrong at boot, and right later."""
    alive_s: float
