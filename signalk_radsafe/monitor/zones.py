"""Occupied zones, tested at their worst point against the public limit."""

import math
from dataclasses import replace
from functools import lru_cache

from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.alerts import Condition, condition
from signalk_radsafe.monitor.evidence import Evidence
from signalk_radsafe.monitor.exposure import Exposure, exposure_wording, responsible
from signalk_radsafe.monitor.occupancy import Occupancy
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.proximity import HOLD_S
from signalk_radsafe.monitor.radars import Group, Radars
from signalk_radsafe.physics.exposure import reaches, worst_exposure

SOMEONE = "someone"

_reaches = lru_cache(maxsize=4096)(reaches)
_worst_exposure = lru_cache(maxsize=4096)(worst_exposure)


class Zones:
    def __init__(self, config: Config, evidence: Evidence, radars: Radars, places: Places) -> None:
        self._radars = radars
        self._places = places.by_id
        self._reached_at: dict[tuple[str, Group], float] = {}
        self.by_id = {zone_id: Occupancy(zone, evidence) for zone_id, zone in config.zones.items()}
        self.exposures: list[Exposure] = []

    def conditions(self, t: float) -> list[Condition]:
        radars, found, self.exposures = self._radars, [], []
        for zone_id, zone in self.by_id.items():
            zone.update(t)
            place, occupied, exposed = self._places[zone_id], zone.reason is not None, False
            if occupied and (exposed := self.reached(t, zone_id, radars.live)):
                culprits = self._responsible(zone_id)
                self.exposures.append(Exposure(zone_id, SOMEONE, place.name, culprits))
                wording = exposure_wording(unknown=radars.all_unknown(culprits), keep_out=place.keep_out)
                found.append(
                    replace(condition(wording, zone_id, who=SOMEONE, where=place.name), entry=zone.openings)
                )
            elif occupied and self.reached(t, zone_id, radars.ready):
                found.append(condition("standby", zone_id, who=SOMEONE, where=place.name))
            if (occupied or radars.ready) and (trouble := zone.trouble(t)):
                found.append(
                    condition(
                        "sensor",
                        zone_id,
                        who=trouble.cause,
                        where=place.name,
                        detail=trouble.fix,
                        sound=exposed,
                    )
                )
        return found

    def reached(self, t: float, zone_id: str, group: Group) -> bool:
        place = self._places[zone_id]
        if group and (place.keep_out or _reaches(self._radars.beams.of(group, "passenger"), place.shape)):
            self._reached_at[zone_id, group] = t
        # The hold keeps a beam that dips with each roll from making the alarm chatter.
        return t - self._reached_at.get((zone_id, group), -math.inf) < HOLD_S

    def exposure(self, zone_id: str, group: Group) -> float:
        """The fraction of the public limit at the zone's worst point."""
        return _worst_exposure(self._radars.beams.of(group, "passenger"), self._places[zone_id].shape)

    def _responsible(self, zone_id: str) -> Group:
        radars = self._radars
        if len(radars.live) == 1 or self._places[zone_id].keep_out:
            return radars.live
        return responsible({radar: self.exposure(zone_id, radars.alone[radar]) for radar in radars.live})
