"""One installed radar: all that is known of it, turned into distances and a beam."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from signalk_radsafe.physics.beam import Beam
from signalk_radsafe.physics.distances import X_BAND_GHZ, Distance, Published, Spec
from signalk_radsafe.physics.geometry import Point
from signalk_radsafe.physics.limits import SENSITIVE_FACTOR, Limits, Role
from signalk_radsafe.physics.lobe import DEFAULT_SIDELOBE_DB, shared_lobe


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
    narrowest_beamwidth_deg: float | None = None
    """Where the vertical beamwidth is a guess, `beamwidth_deg` is the widest that it may be, and this the narrowest."""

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

    def distance(self, level: float, live_ranges_m: Collection[float] = ()) -> Distance:
        """The largest distance that any description of the radar gives for `level` W/m²."""
        distances = [published.distance(level) for published in self.published]
        if spec := self.calculated:
            distances.append(spec.distance(level, live_ranges_m))
        return _largest(distances)

    def enforced(self, limits: Limits, role: Role, live_ranges_m: Collection[float] = ()) -> Distance:
        """How far someone with this role must keep, in the beam's plane."""
        level = limits.level(role)
        distances = [self.distance(level, live_ranges_m), Distance(self.swept_m, "swept circle")]
        if (
            self.spec
            and limits.pulse_factor
            and (pulse := self.spec.pulse_distance(level * limits.pulse_factor))
        ):
            distances.append(pulse)
        metres, governed_by = _largest(distances)
        return Distance(metres * _precaution(role), governed_by)

    def beam(
        self, limits: Limits, role: Role, live_ranges_m: Collection[float] = (), attitude: Tilt | None = None
    ) -> Beam:
        """The zone for this role. A range or an attitude left out is taken at its worst."""
        reach_m = self.enforced(limits, role, live_ranges_m).metres
        # The beam has not formed in the near field, so that floor holds in every direction.
        return self.shaped(reach_m, self.floor_m * _precaution(role), attitude)

    def shaped(self, reach_m: float, floor_m: float, attitude: Tilt | None) -> Beam:
        widened_deg, axis = 0.0, None
        if self.travel and self.beamwidth_deg:
            if attitude is None:
                widened_deg = math.hypot(*self.travel)
            else:
                axis = _levelled_axis(attitude, self.travel)
        return Beam(
            self.position,
            shared_lobe(reach_m, floor_m, self.beamwidth_deg, self.sidelobe_db, widened_deg),
            axis,
        )

    @property
    def floor_m(self) -> float:
        return max(self.swept_m, self.calculated.near_field_m if self.calculated else 0)

    @property
    def swept_m(self) -> float:
        return (self.length_m or 0) / 2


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
