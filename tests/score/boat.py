"""A boat's radars and floors, and who is truly in its beam.

The beam is worked out here from docs/zones.md, so that the monitor's own physics does not judge the monitor.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

AXES = ("forward", "starboard", "up")
SIDELOBE_DB = 13
ZONE_HEIGHT_M = 1.9


class Body(NamedTuple):
    """An upright line."""

    forward: float
    starboard: float
    feet: float
    head: float


@dataclass(frozen=True)
class Radar:
    position: tuple[float, float, float]
    reach_m: float = 2.8
    beamwidth_deg: float | None = 25
    """With none, the beam is a ball."""

    def share_of_limit(self, body):
        forward, starboard, up = self.position
        across = math.hypot(body.forward - forward, body.starboard - starboard)
        above_or_below = max(body.feet - up, up - body.head, 0)
        loss_db = 0
        if self.beamwidth_deg:
            elevation_deg = math.degrees(math.atan2(above_or_below, across))
            loss_db = min(12 * (elevation_deg / self.beamwidth_deg) ** 2, SIDELOBE_DB)
        distance = max(math.hypot(across, above_or_below), 1e-6)
        return (self.reach_m / distance) ** 2 / 10 ** (loss_db / 10)

    def settings(self):
        shape = {"vertical_beamwidth_deg": self.beamwidth_deg} if self.beamwidth_deg else {}
        position = dict(zip(AXES, self.position, strict=True))
        return {"position": position, "safe_distance": {"at_10": self.reach_m}, "state": "always"} | shape


@dataclass(frozen=True)
class Floor:
    forward: tuple[float, float]
    half_width_m: float
    up: float
    keep_out: bool = False

    def any_spot(self, rng, margin_m=0):
        (aft, fore), side = self.forward, self.half_width_m - margin_m
        return rng.uniform(aft + margin_m, fore - margin_m), rng.uniform(-side, side)

    def settings(self):
        box = self.forward, (-self.half_width_m, self.half_width_m), (self.up, self.up + ZONE_HEIGHT_M)
        return {"box": dict(zip(AXES, map(list, box), strict=True)), "keep_out": self.keep_out}


@dataclass(frozen=True)
class Boat:
    radars: tuple[Radar, ...]
    floors: dict[str, Floor] = field(default_factory=dict)
    """People live on the one named `deck`."""

    def in_beam(self, body):
        return sum(radar.share_of_limit(body) for radar in self.radars) > 1

    def underside(self, spot):
        """The lowest height of the beam over a spot, to a centimetre, or None if it is not over it."""
        highest_cm = round(100 * max(radar.position[2] for radar in self.radars))
        heights = (cm / 100 for cm in range(highest_cm + 1))
        return next((up for up in heights if self.in_beam(Body(*spot, up, up))), None)

    def settings(self):
        return {
            "radars": {f"radar{n}": radar.settings() for n, radar in enumerate(self.radars)},
            "zones": {name: floor.settings() for name, floor in self.floors.items()},
        }
