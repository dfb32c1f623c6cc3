"""What is found for one zone, and the words for it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from signalk_radsafe.physics.geometry import Shape
from signalk_radsafe.physics.limits import Role
from signalk_radsafe.text import Units, length, percent

UNPROVEN = "cannot be shown to be safe"
WITHOUT_THE_PULSE_RULE = "without the pulse rule"
TALLEST_DECK_M = 3
"""A taller zone is a mast, which no height of the antenna would be chosen to clear."""


class Case(NamedTuple):
    """With each antenna either turning or stalled."""

    public: float
    """The worst exposure, as a fraction of the limit."""
    occupational: float
    allowed: list[Role]
    """Who may be there while the radars transmit."""
    clearing_height_m: float | None
    has_estimate: bool
    """A radar whose strength is only estimated gives a fair part of the exposure."""


@dataclass(frozen=True)
class ZoneSurvey:
    name: str
    shape: Shape
    keep_out: bool
    guessed: bool
    enforced: Case
    turning: Case | None
    stalled: Case | None
    """Both are None where no radar has a figure for a turning antenna."""
    is_swept: bool
    """The circle that an antenna sweeps passes through it."""
    not_ruled_out: list[Role]
    """Who could be there if it were not for estimates, which can prove a place safe but not unsafe."""
    skips_pulse_rule: bool
    units: Units

    @property
    def allowed(self) -> list[Role]:
        return self.enforced.allowed

    def is_unproven_for(self, role: Role) -> bool:
        return role in self.not_ruled_out and role not in self.allowed

    @property
    def depends_on_turning(self) -> bool:
        if not (self.turning and self.stalled):
            return False
        return bool({*self.turning.allowed} - {*self.stalled.allowed, "sensitive"})

    @property
    def is_closed_for_a_stall(self) -> bool:
        """To passengers, who could be there while the antenna turns."""
        return bool(self.turning and "passenger" in self.turning.allowed and "passenger" not in self.allowed)

    @property
    def verdict(self) -> str:
        """Against the public limit, with normal running first."""
        case = self.turning or self.enforced
        usual = case.public
        sentences = ["The antenna sweeps through it."] * (self.is_swept and usual < 1)
        how = "Under" if usual < 1 else "May be over" if case.has_estimate else "Over"
        when = (
            ""
            if not self.turning
            else " while the antenna turns"
            if usual < 1
            else " even while the antenna turns"
        )
        figure = percent(usual) if self.turning and usual < 1 else _at_most(usual, case)
        aside = ", ".join(filter(None, [figure, WITHOUT_THE_PULSE_RULE * self.skips_pulse_rule]))
        sentences.append(f"{how} the limit{when}{f' ({aside})' if aside else ''}.")
        if self.stalled and usual < 10:
            sentences.append(f"If it stalled while transmitting, {_if_stalled(self.stalled.public)}.")
        return " ".join(sentences)

    @property
    def who(self) -> str:
        """Who may be there. What holds for sensitive people is said once, for the whole boat."""
        if self.keep_out:
            return "Nobody (keep-out)"
        if "passenger" in self.allowed:
            return "Anyone" if "sensitive" in self.allowed else "Passengers and crew"
        who = "Nobody"
        if "crew" in self.allowed:
            who = f"Informed crew only ({_at_most(self.enforced.occupational, self.enforced)} of their limit)"
        if self.is_closed_for_a_stall:
            return f"{who}, in case it stalls"
        if self.is_unproven_for("passenger"):
            return f"{who}, since it {UNPROVEN}{' for passengers' * bool(self.allowed)}"
        return f"No passengers, and it {UNPROVEN} for crew" if self.is_unproven_for("crew") else who

    @property
    def mounting_advice(self) -> str:
        floor, top = self.shape.up
        if self.keep_out or top - floor > TALLEST_DECK_M:
            return "-"
        if not (self.turning and self.stalled) or self._height(self.turning) == self._height(self.stalled):
            return self._height(self.enforced)
        return f"{self._height(self.turning)} if turning, {self._height(self.stalled)} if stalled"

    def _height(self, case: Case) -> str:
        if case.clearing_height_m is None:
            return "any height"
        return f"{length(case.clearing_height_m, self.units, 2, math.ceil)} up"


def _at_most(fraction: float, case: Case) -> str:
    """Empty where an estimate is too far over the limit to mean anything."""
    text = percent(fraction)
    if not case.has_estimate or text.startswith("under"):
        return text
    return "" if text.startswith("over") else f"up to {text}"


def _if_stalled(fraction: float) -> str:
    text = percent(fraction)
    if text.startswith("under"):
        return f"still {text}"
    return f"it could be {text}" if text.startswith("over") else f"up to {text}"
