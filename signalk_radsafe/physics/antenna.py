"""One installed radar: all that is known of it, turned into distances and a beam."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

from signalk_radsafe.physics.beam import Beam
from signalk_radsafe.physics.distances import (
    LONGEST_DOME_M,
    NARROWEST_VERTICAL_DEG,
    TURNING_FROM_LENGTHS,
    X_BAND_GHZ,
    Distance,
    Published,
    Spec,
    turning_distance,
)
from signalk_radsafe.physics.geometry import Point
from signalk_radsafe.physics.limits import SENSITIVE_FACTOR, Limits, Role
from signalk_radsafe.physics.lobe import DEFAULT_SIDELOBE_DB, shared_lobe

LENGTHS_PER_NEAR_FIELD = 3
"""An antenna of unknown length is taken to be this many times as long as its near field, which errs long."""


class Tilt(NamedTuple):
    """Degrees. As in Signal K, positive is a list to starboard, and bow up."""

    roll: float
    pitch: float


@dataclass(frozen=True)
class Antenna:
    position: Point
    published: tuple[Published, ...] = ()
    spec: Spec | None = None
    length_m: float | None = None
    beamwidth_deg: float | None = None
    sidelobe_db: float = DEFAULT_SIDELOBE_DB
    travel: Tilt | None = None
    """How far a self-levelling mount can swing each way."""
    beamwidth_is_assumed: bool = False
    """Then `beamwidth_deg` is the widest that it may be, and gives only the shape."""
    is_turning: bool = False
    """What is calculated is for a turning antenna, and not for one that has stalled and points at someone."""

    @property
    def calculated(self) -> Spec | None:
        """The spec, unless it is an estimate that a maker's figure replaces.

        No maker's figure speaks of a single pulse, so the pulse rule uses the spec either way.
        """
        replaced = self.spec and self.spec.estimated and any(each.is_sufficient for each in self.published)
        return None if replaced else self.spec

    @property
    def mean_is_estimated(self) -> bool:
        return self.calculated is not None and self.calculated.estimated

    @property
    def frequency_ghz(self) -> float:
        return self.spec.frequency_ghz if self.spec else X_BAND_GHZ

    def is_estimated(self, limits: Limits) -> bool:
        """Whether what is enforced rests on cautious assumptions."""
        distances = [self.enforced(limits, "passenger"), self.enforced(limits, "crew")]
        return self.mean_is_estimated or any(each.estimated for each in distances)

    def has_turning_figure(self, limits: Limits) -> bool:
        """Whether it makes any difference that the antenna turns. To a maker's figure it makes none."""
        return any(
            self.turning().radiation(limits, role).metres < self.stalled().radiation(limits, role).metres
            for role in ("passenger", "crew")
        )

    def turning(self) -> "Antenna":
        return replace(self, is_turning=True)

    def stalled(self) -> "Antenna":
        return replace(self, is_turning=False)

    def skips_pulse_rule(self, limits: Limits) -> bool:
        return bool(limits.pulse_factor) and not (self.spec and self.spec.peak_power_w)

    @property
    def turning_beamwidth_deg(self) -> float:
        """The narrower the beam, the stronger its mean."""
        return (
            NARROWEST_VERTICAL_DEG
            if self.beamwidth_is_assumed
            else self.beamwidth_deg or NARROWEST_VERTICAL_DEG
        )

    def turning_mean_m(self, spec: Spec, level: float, live_ranges_m: Collection[float] = ()) -> float:
        """By the formula alone, which holds only beyond `turning_floor_m`."""
        return turning_distance(spec.mean_power_w(live_ranges_m), self.turning_beamwidth_deg, level)

    def turning_floor_m(self, spec: Spec) -> float:
        length_m = self.length_m or max(LENGTHS_PER_NEAR_FIELD * spec.near_field_m, LONGEST_DOME_M)
        return TURNING_FROM_LENGTHS * length_m

    def distance(self, level: float, live_ranges_m: Collection[float] = ()) -> Distance:
        """The largest distance that any description of the radar gives for `level` W/m²."""
        distances = [published.distance(level) for published in self.published]
        if spec := self.calculated:
            distances.append(self._calculated_distance(spec, level, live_ranges_m))
        return _largest(distances)

    def radiation(self, limits: Limits, role: Role, live_ranges_m: Collection[float] = ()) -> Distance:
        """How far someone with this role must keep from the beam alone, in its plane."""
        pulse = self._pulse_distance(limits, role)
        mean = self.distance(limits.level(role), live_ranges_m)
        metres, governed_by = _largest([mean, pulse] if pulse else [mean])
        kept = Distance(metres * _precaution(role), governed_by)
        if role == "sensitive" and self.is_turning:  # An implant responds to each pass of the beam.
            return _largest([kept, self.stalled().radiation(limits, "passenger", live_ranges_m)])
        return kept

    def enforced(self, limits: Limits, role: Role, live_ranges_m: Collection[float] = ()) -> Distance:
        swept = Distance(self.swept_m * _precaution(role), "swept circle")
        return _largest([self.radiation(limits, role, live_ranges_m), swept])

    def beam(
        self, limits: Limits, role: Role, live_ranges_m: Collection[float] = (), attitude: Tilt | None = None
    ) -> Beam:
        """The zone for this role. A range or an attitude left out is taken at its worst."""
        reach_m = self.radiation(limits, role, live_ranges_m).metres
        return self.shaped(reach_m, self._ball_m(limits, role), attitude, self.swept_m * _precaution(role))

    def beam_without_the_sweep(self, limits: Limits, role: Role) -> Beam:
        return self.shaped(self.radiation(limits, role).metres, self._ball_m(limits, role), None)

    def shaped(self, reach_m: float, floor_m: float, attitude: Tilt | None, swept_m: float = 0) -> Beam:
        widened_deg, axis = 0.0, None
        if self.travel:
            if attitude is None or not self.beamwidth_deg:
                widened_deg = math.hypot(*self.travel)
            else:
                axis = _levelled_axis(attitude, self.travel)
        return Beam(
            self.position,
            shared_lobe(reach_m, floor_m, self.beamwidth_deg, self.sidelobe_db, widened_deg, swept_m),
            axis,
        )

    @property
    def floor_m(self) -> float:
        return max(self.swept_m, self.calculated.near_field_m if self.calculated else 0)

    @property
    def swept_m(self) -> float:
        return (self.length_m or 0) / 2

    def _calculated_distance(self, spec: Spec, level: float, live_ranges_m: Collection[float]) -> Distance:
        stalled = spec.distance(level, live_ranges_m)
        if not self.is_turning:
            return stalled
        mean = spec.described(self.turning_mean_m(spec, level, live_ranges_m), "turning")
        turning = _largest([mean, spec.described(self.turning_floor_m(spec), "turning floor")])
        return min(stalled, turning, key=lambda each: each.metres)

    def _pulse_distance(self, limits: Limits, role: Role) -> Distance | None:
        factor = limits.pulse_factor
        return self.spec.pulse_distance(limits.level(role) * factor) if self.spec and factor else None

    def _ball_m(self, limits: Limits, role: Role) -> float:
        """A stalled beam has not formed in its near field, so that holds in every direction. So it is for a pulse."""
        near_field_m = self.calculated.near_field_m if self.calculated else 0
        if not self.is_turning or not self.has_turning_figure(limits):
            return near_field_m * _precaution(role)
        pulse = self._pulse_distance(limits, role)
        of_a_pulse_m = min(near_field_m, pulse.metres if pulse else 0) * _precaution(role)
        return max(of_a_pulse_m, near_field_m if role == "sensitive" else 0)


def _largest(distances: list[Distance]) -> Distance:
    return max(distances, key=lambda distance: distance.metres)


def _precaution(role: Role) -> float:
    return SENSITIVE_FACTOR if role == "sensitive" else 1


def _levelled_axis(attitude: Tilt, travel: Tilt) -> Point | None:
    """The true vertical as the boat sees it, as far as the mount can follow."""
    roll, pitch = (
        math.radians(min(max(angle, -most), most)) for angle, most in zip(attitude, travel, strict=True)
    )
    if roll == pitch == 0:
        return None
    return Point(math.sin(pitch), -math.sin(roll) * math.cos(pitch), math.cos(roll) * math.cos(pitch))
