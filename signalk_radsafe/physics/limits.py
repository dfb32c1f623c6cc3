"""Exposure limits, and whom each applies to."""

import math
from dataclasses import dataclass
from typing import Literal

Role = Literal["passenger", "crew", "sensitive"]

LABEL_LEVELS = (10.0, 50.0, 100.0)
"""The power densities, in W/m², for which makers publish distances."""

SENSITIVE_FACTOR = 2.0
"""Our own precaution, not a standard's: a sensitive person keeps twice the public distance."""

LOCAL_AVERAGE_S = 360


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
    has_local_limit: bool = False
    """For one part of the body. It is higher than the whole body's, but is averaged over less time."""

    def level(self, role: Role) -> float:
        return self.occupational if role == "crew" else self.public

    def local_level(self, role: Role, frequency_ghz: float) -> float | None:
        """By ICNIRP 2020, from 2 GHz up."""
        if not self.has_local_limit:
            return None
        if frequency_ghz <= 6:
            return 200 if role == "crew" else 40
        return (275 if role == "crew" else 55) / math.pow(frequency_ghz, 0.177)

    def average_s(self, role: Role) -> float:
        return self.occupational_average_s if role == "crew" else self.public_average_s


LIMIT_SETS = {
    limits.name: limits
    for limits in (
        Limits("icnirp", 10, 50, public_average_s=1800, occupational_average_s=1800, has_local_limit=True),
        Limits("icnirp-1998", 10, 50, pulse_factor=1000),
        Limits("fcc", 10, 50, public_average_s=1800),
        Limits("iec", 10, 100),
    )
}
