"""Safe distances along the beam's axis, from a maker's figures or from a specification."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from signalk_radsafe.physics.geometry import Interval
from signalk_radsafe.physics.limits import LABEL_LEVELS

SPEED_OF_LIGHT = 299_792_458
SQUARE_DEGREES_IN_A_SPHERE = 41_253
X_BAND_GHZ = 9.41
UNIFORM_APERTURE_DEG = 50.8
NARROWEST_VERTICAL_DEG, WIDEST_VERTICAL_DEG = 20, 30
LONGEST_DOME_M = 0.61
"""These three are the catalogue's extremes."""
TURNING_FROM_LENGTHS = 0.8
"""The formula for a turning antenna was checked only beyond this many antenna lengths."""
RANGE_TOLERANCE = 0.01
"""A radar reports 1/8 NM as 231 or 232 m."""


class Distance(NamedTuple):
    metres: float
    governed_by: str

    @property
    def estimated(self) -> bool:
        return self.governed_by.endswith(", estimated")


def far_field_distance(power_w: float, gain: float, level: float) -> float:
    """Where the density P·G / (4π·d²) falls to `level` W/m²."""
    return math.sqrt(power_w * gain / (4 * math.pi * level))


def turning_distance(power_w: float, vertical_deg: float, level: float) -> float:
    """Where the mean under a turning antenna, P / (2π·d²·vertical beamwidth), falls to `level` W/m²."""
    return math.sqrt(power_w / (2 * math.pi * math.radians(vertical_deg) * level))


def gain_from_beamwidths(horizontal_deg: float, vertical_deg: float) -> float:
    """The gain of a lossless antenna, which errs high."""
    return SQUARE_DEGREES_IN_A_SPHERE / (horizontal_deg * vertical_deg)


def wavelength_m(frequency_ghz: float) -> float:
    return SPEED_OF_LIGHT / (frequency_ghz * 1e9)


def narrowest_beamwidth_deg(length_m: float, frequency_ghz: float) -> float:
    """Of an evenly lit antenna of this length, which no real one betters."""
    return UNIFORM_APERTURE_DEG * wavelength_m(frequency_ghz) / length_m


@dataclass(frozen=True)
class Published:
    """A maker's distances, keyed by W/m². 0 is the maker's "nil"."""

    source: str
    metres: Mapping[float, float]
    assumes_rotation: bool = False

    @property
    def is_sufficient(self) -> bool:
        """A "nil" at a higher level says nothing of the public limit."""
        return min(LABEL_LEVELS) in self.metres or any(self.metres.values())

    def distance(self, level: float) -> Distance:
        if level in self.metres:
            return Distance(self.metres[level], self.source)
        scaled = max(metres * math.sqrt(known / level) for known, metres in self.metres.items())
        ceiling = min((metres for known, metres in self.metres.items() if known < level), default=math.inf)
        return Distance(min(scaled, ceiling), f"{self.source}, scaled")


@dataclass(frozen=True)
class Mode:
    """One pulse setting, and the display ranges on which the radar uses it."""

    mean_power_w: float
    ranges_m: Interval | None = None

    def serves(self, range_m: float) -> bool:
        if self.ranges_m is None:
            return True
        shortest, longest = self.ranges_m
        return shortest * (1 - RANGE_TOLERANCE) <= range_m <= longest * (1 + RANGE_TOLERANCE)


@dataclass(frozen=True)
class Spec:
    modes: tuple[Mode, ...]
    gain: float
    frequency_ghz: float
    peak_power_w: float | None = None
    estimated: bool = False
    """Its mean power or its gain rests on a cautious assumption."""
    pulse_estimated: bool = False
    """Its peak power or its gain does."""

    @property
    def wavelength_m(self) -> float:
        return wavelength_m(self.frequency_ghz)

    @property
    def near_field_m(self) -> float:
        return self.gain * self.wavelength_m / (8 * math.pi)

    def mean_power_w(self, live_ranges_m: Collection[float] = ()) -> float:
        """The mean power of the worst mode that may be in use.

        A dual-range radar interleaves its ranges' pulses, so their powers add, up to the worst mode's.
        """
        worst = max(mode.mean_power_w for mode in self.modes)
        if not live_ranges_m or any(mode.ranges_m is None for mode in self.modes):
            return worst
        in_use = (
            max((mode.mean_power_w for mode in self.modes if mode.serves(range_m)), default=worst)
            for range_m in live_ranges_m
        )
        return min(sum(in_use), worst)

    def distance(self, level: float, live_ranges_m: Collection[float] = ()) -> Distance:
        far_field = far_field_distance(self.mean_power_w(live_ranges_m), self.gain, level)
        if far_field < self.near_field_m:
            return self.described(self.near_field_m, "near-field floor")
        return self.described(far_field, "spec")

    def described(self, metres: float, governed_by: str) -> Distance:
        """For a distance that follows from the mean power."""
        return _calculated(metres, governed_by, self.estimated)

    def pulse_distance(self, pulse_level: float) -> Distance | None:
        """Where the density during a pulse falls to `pulse_level`; None without a peak power."""
        if self.peak_power_w is None:
            return None
        metres = far_field_distance(self.peak_power_w, self.gain, pulse_level)
        return _calculated(metres, "pulse rule", self.pulse_estimated)


def _calculated(metres: float, governed_by: str, estimated: bool) -> Distance:
    return Distance(metres, f"{governed_by}, estimated" if estimated else governed_by)
