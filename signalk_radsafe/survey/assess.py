"""Distances and verdicts for a configuration, with every radar transmitting in its worst mode."""

from dataclasses import dataclass

from signalk_radsafe.config.notes import radar_notes
from signalk_radsafe.config.radar import Radar
from signalk_radsafe.config.schema import Config
from signalk_radsafe.physics.antenna import Antenna
from signalk_radsafe.physics.distances import Distance
from signalk_radsafe.physics.exposure import worst_exposure
from signalk_radsafe.physics.geometry import Shape
from signalk_radsafe.physics.limits import LABEL_LEVELS, SENSITIVE_FACTOR, Limits, Role


@dataclass(frozen=True)
class RadarSurvey:
    model: str | None
    antenna: Antenna
    distances: dict[float, Distance]
    public: Distance
    occupational: Distance
    sensitive: Distance
    notes: list[str]

    def enforced_rows(self) -> list[tuple[str, Distance]]:
        doubled = self.sensitive._replace(governed_by="twice the public distance")
        return [
            ("Passengers keep (public)", self.public),
            ("Crew keep (occupational)", self.occupational),
            ("Sensitive people keep", doubled),
        ]


@dataclass(frozen=True)
class ZoneSurvey:
    name: str
    shape: Shape
    keep_out: bool
    public: float
    """The worst exposure, as a fraction of the limit."""
    occupational: float

    @property
    def verdict(self) -> str:
        """Who may be there while the radar transmits."""
        if self.keep_out:
            return "Nobody (keep-out)"
        if self.public >= 1:
            return "Nobody" if self.occupational >= 1 else "Informed crew only"
        return "Anyone" if self.public * SENSITIVE_FACTOR**2 < 1 else "Anyone not sensitive"


@dataclass(frozen=True)
class Survey:
    limits: Limits
    radars: dict[str, RadarSurvey]
    zones: dict[str, ZoneSurvey]


def survey(config: Config) -> Survey:
    limits = config.limit_set
    radars = {radar_id: _radar(radar, limits) for radar_id, radar in config.radars.items()}

    def worst(shape: Shape, role: Role) -> float:
        return worst_exposure([radar.antenna.beam(limits, role) for radar in radars.values()], shape)

    zones = {}
    for zone_id, zone in config.zones.items():
        shape = zone.shape()
        zones[zone_id] = ZoneSurvey(
            zone.name or zone_id, shape, zone.keep_out, worst(shape, "passenger"), worst(shape, "crew")
        )
    return Survey(limits, radars, zones)


def _radar(radar: Radar, limits: Limits) -> RadarSurvey:
    antenna = radar.antenna()
    return RadarSurvey(
        model=radar.model,
        antenna=antenna,
        distances={level: antenna.distance(level) for level in LABEL_LEVELS},
        public=antenna.enforced(limits, "passenger"),
        occupational=antenna.enforced(limits, "crew"),
        sensitive=antenna.enforced(limits, "sensitive"),
        notes=list(radar_notes(radar, limits)),
    )
