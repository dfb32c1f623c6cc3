"""The named parts of the boat."""

import math
from typing import NamedTuple

from signalk_radsafe.config.schema import Config
from signalk_radsafe.physics.geometry import Body, Shape

NAMED_WITHIN_M = 0.5


class Place(NamedTuple):
    name: str
    shape: Shape
    keep_out: bool


class Places:
    def __init__(self, config: Config) -> None:
        self.by_id = {
            zone_id: Place(zone.name or zone_id, zone.shape(), zone.keep_out)
            for zone_id, zone in config.zones.items()
        }
        self.keep_out = [place for place in self.by_id.values() if place.keep_out]

    def keep_out_clearance(self, body: Body) -> float:
        return min([place.shape.clearance(body) for place in self.keep_out]) if self.keep_out else math.inf

    def nearest_keep_out(self, body: Body) -> Place:
        return min(self.keep_out, key=lambda place: place.shape.clearance(body))

    def around(self, body: Body, beam_up: float) -> Place | None:
        """The place that best says where this body is. Of several, the one where it is nearest the beam."""
        up = min(max(beam_up, body.feet), body.head)
        most_exposed = body._replace(feet=up, head=up)
        beside = (place for place in self.by_id.values() if place.shape.clearance(body) <= NAMED_WITHIN_M)
        return min(beside, key=lambda place: place.shape.clearance(most_exposed), default=None)
