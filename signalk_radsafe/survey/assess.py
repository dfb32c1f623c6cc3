"""Distances and verdicts for a configuration, with every radar transmitting in its worst mode."""

from dataclasses import dataclass

from signalk_radsafe.config.notes import radar_notes
from signalk_radsafe.config.radar import Radar
from signalk_radsafe.config.schema import Config
from signalk_radsafe.physics.antenna import Antenna
from signalk_radsafe.physics.distances import Distance
from signalk_radsafe.physics.exposure import clearing_height, worst_exposure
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
    clearing_height_m: float | None

    @property
    def mounting_advice(self) -> str:
        if self.keep_out:
            return "-"
        return "any height" if self.clearing_height_m is None else f"{self.clearing_height_m:.2f} m up"

    @property
    def allowed(self) -> list[Role]:
        """Who may be there while the radar transmits."""
        worst: dict[Role, float] = {
            "crew": self.occupational,
            "passenger": self.public,
            "sensitive": self.public * SENSITIVE_FACTOR**2,
        }
        return [] if self.keep_out else [role for role, fraction in worst.items() if fraction < 1]

    @property
    def verdict(self) -> str:
        nobody = "Nobody (keep-out)" if self.keep_out else "Nobody"
        return (nobody, "Informed crew only", "Anyone not sensitive", "Anyone")[len(self.allowed)]


@dataclass(frozen=True)
class Survey:
    limits: Limits
    radars: dict[str, RadarSurvey]
    zones: dict[str, ZoneSurvey]


def survey(config: Config) -> Survey:
    limits = config.limit_set
    radars = {radar_id: _radar(radar, limits) for radar_id, radar in config.radars.items()}

    public = [radar.antenna.beam(limits, "passenger") for radar in radars.values()]
    occupational = [radar.antenna.beam(limits, "crew") for radar in radars.values()]
    zones = {}
    for zone_id, zone in config.zones.items():
        shape = zone.shape()
        worst = worst_exposure(public, shape), worst_exposure(occupational, shape)
        zones[zone_id] = ZoneSurvey(
            zone.name or zone_id, shape, zone.keep_out, *worst, clearing_height(public, shape)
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
