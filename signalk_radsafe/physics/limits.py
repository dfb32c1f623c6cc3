"""Exposure limits, and whom each applies to."""

from dataclasses import dataclass
from typing import Literal

Role = Literal["passenger", "crew", "sensitive"]

LABEL_LEVELS = (10.0, 50.0, 100.0)
"""The power densities, in W/m², for which makers publish distances."""

SENSITIVE_FACTOR = 2.0
"""Our own precaution, not a standard's: a sensitive person keeps twice the public distance."""


@dataclass(frozen=True)
class Limits:
    """Power densities in W/m², and the times over which they are averaged."""

    name: str
    public: float
    occupational: float
    public_average_s: float = 360
    occupational_average_s: float = 360
    pulse_factor: float | None = None
    """Where set, the density during a pulse may not exceed this multiple of the limit."""

    def level(self, role: Role) -> float:
        return self.occupational if role == "crew" else self.public

    def average_s(self, role: Role) -> float:
        return self.occupational_average_s if role == "crew" else self.public_average_s


LIMIT_SETS = {
    limits.name: limits
    for limits in (
        Limits("icnirp", 10, 50, public_average_s=1800, occupational_average_s=1800),
        Limits("icnirp-1998", 10, 50, pulse_factor=1000),
        Limits("fcc", 10, 50, public_average_s=1800),
        Limits("iec", 10, 100),
    )
}
