"""Distances and verdicts for a configuration, with every radar transmitting in its worst mode."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import get_args

from signalk_radsafe.config.notes import estimate_note, radar_notes
from signalk_radsafe.config.radar import Radar
from signalk_radsafe.config.schema import Config
from signalk_radsafe.physics.antenna import Antenna
from signalk_radsafe.physics.distances import Distance
from signalk_radsafe.physics.exposure import clearing_height, reaches, worst_exposure
from signalk_radsafe.physics.geometry import Shape
from signalk_radsafe.physics.limits import LABEL_LEVELS, SENSITIVE_FACTOR, Limits, Role
from signalk_radsafe.survey.overhang import Overhang, overhang
from signalk_radsafe.text import Units, in_a_row, length, percent

_GOVERNORS = {
    "model": "the catalogue's figure",
    "safe_distance": "your handbook's figure",
    "spec": "a calculation from its power",
    "near-field floor": "the edge of the near field",
    "pulse rule": "the limit on a single pulse",
    "swept circle": "the circle that the antenna sweeps",
}
UNPROVEN = "cannot be shown to be safe"
UNPROVEN_NOTE = (
    f"An estimate can prove a place safe, but not unsafe. The alarm still sounds in a place that {UNPROVEN}."
)
PROVEN_SHARE = 0.9
_GROUPS = ("crew", "passengers", "sensitive people")


@dataclass(frozen=True)
class RadarSurvey:
    model: str | None
    antenna: Antenna
    distances: dict[float, Distance]
    public: Distance
    occupational: Distance
    sensitive: Distance
    notes: list[str]
    estimate: str
    """What was assumed. Empty unless the zone is an estimate."""

    def enforced_rows(self) -> list[tuple[str, Distance]]:
        return [
            ("Passengers keep (public)", _in_english(self.public)),
            ("Crew keep (occupational)", _in_english(self.occupational)),
            ("Sensitive people keep", self.sensitive._replace(governed_by="twice the public distance")),
        ]

    def level_rows(self) -> list[tuple[str, Distance]]:
        return [(f"At {level:g} W/m²", _in_english(each)) for level, each in self.distances.items()]


def _in_english(distance: Distance) -> Distance:
    source, comma, how = distance.governed_by.partition(",")
    if distance.estimated and source == "spec":
        return distance._replace(governed_by="a cautious estimate")
    return distance._replace(governed_by=_GOVERNORS[source] + comma + how)


@dataclass(frozen=True)
class ZoneSurvey:
    name: str
    shape: Shape
    keep_out: bool
    public: float
    """The worst exposure, as a fraction of the limit."""
    occupational: float
    clearing_height_m: float | None
    not_ruled_out: list[Role]
    """Who could be there if it were not for estimates, which can prove a place safe but not unsafe."""
    has_estimate: bool
    """One is a fair part of `public` and `occupational`."""
    guessed: bool
    units: Units

    @property
    def percents(self) -> list[str]:
        """Of the public limit and of the crew's."""
        return [self._percent(each) for each in (self.public, self.occupational)]

    def _percent(self, fraction: float) -> str:
        text = percent(fraction)
        if not self.has_estimate or text.startswith("under"):
            return text
        return "not known" if text.startswith("over") else f"up to {text}"

    def is_unproven_for(self, role: Role) -> bool:
        return role in self.not_ruled_out and role not in self.allowed

    @property
    def is_unproven(self) -> bool:
        return len(self.not_ruled_out) > len(self.allowed)

    @property
    def mounting_advice(self) -> str:
        if self.keep_out:
            return "-"
        if self.clearing_height_m is None:
            return "any height"
        return f"{length(self.clearing_height_m, self.units, 2, math.ceil)} up"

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
        proven = (nobody, "Informed crew only", "Anyone not sensitive", "Anyone")[len(self.allowed)]
        if not self.is_unproven:
            return proven
        if self.allowed:
            return f"{proven.removesuffix(' only')}; {UNPROVEN} for {_GROUPS[len(self.allowed)]}"
        return (
            UNPROVEN.capitalize()
            if self.is_unproven_for("passenger")
            else f"No passengers; {UNPROVEN} for crew"
        )


@dataclass(frozen=True)
class Survey:
    limits: Limits
    radars: dict[str, RadarSurvey]
    zones: dict[str, ZoneSurvey]
    overhang: Overhang | None
    """None if there is none, or no hull is given."""
    units: Units

    @property
    def guess_note(self) -> str:
        if not (names := [zone.name for zone in self.zones.values() if zone.guessed]):
            return ""
        return (
            f"The place and size of {in_a_row(names)} are guessed from the boat's size. "
            "Do not rely on what is said of them until they have been measured."
        )

    @property
    def has_estimate(self) -> bool:
        return any(radar.estimate for radar in self.radars.values())

    @property
    def keep_is_estimated(self) -> bool:
        proven_m = math.hypot(*(radar.public.metres for radar in self.radars.values() if not radar.estimate))
        return _rests_on_an_estimate(proven_m, self.keep_m)

    @property
    def keep_m(self) -> float:
        """Someone this far from every antenna is under the public limit even where the beams add up."""
        return math.hypot(*(radar.public.metres for radar in self.radars.values()))

    @property
    def beyond_the_hull(self) -> str:
        if self.overhang is None:
            return ""
        beyond_m, lowest_m, highest_m = self.overhang
        edges = ", ".join(f"{posted(metres, self.units)} {edge}" for edge, metres in beyond_m.items())
        low = length(lowest_m, self.units, 1, math.floor).split()[0]
        high = length(highest_m, self.units, 1, math.ceil)
        if self.keep_is_estimated:
            return (
                f"The estimated beam reaches beyond the hull: {edges}. Out there, from {low} to {high} above "
                f"the water, it {UNPROVEN} for a neighbour in a raft or on the pontoon."
            )
        return (
            f"The beam reaches beyond the hull: {edges}. Out there it lies from {low} to {high} above "
            "the water. A neighbour in a raft or on the pontoon, with any part of them that high, is in it too."
        )


def _rests_on_an_estimate(proven: float, whole: float) -> bool:
    """A weak radar's estimate must not make light of a strong one's published figure."""
    return proven < PROVEN_SHARE * whole


def posted(distance_m: float, units: Units) -> str:
    """Rounded up, for a notice."""
    feet = length(distance_m, "feet", 0, math.ceil)
    return feet if units == "feet" else f"{math.ceil(round(distance_m * 10, 6)) / 10:g} m ({feet})"


def survey(config: Config) -> Survey:
    limits = config.limit_set
    radars = {radar_id: _radar(radar, limits, config.units) for radar_id, radar in config.radars.items()}

    public = [radar.antenna.beam(limits, "passenger") for radar in radars.values()]
    occupational = [radar.antenna.beam(limits, "crew") for radar in radars.values()]
    proven = list(_without_estimates(radars.values()))
    has_estimate = any(radar.estimate for radar in radars.values())
    proven_public = [each.beam(limits, "passenger") for each in proven]
    zones = {}
    for zone_id, zone in config.zones.items():
        shape = zone.shape()
        worst = worst_exposure(public, shape), worst_exposure(occupational, shape)
        zones[zone_id] = ZoneSurvey(
            config.name_of("zones", zone_id),
            shape,
            zone.keep_out,
            *worst,
            clearing_height(public, shape),
            not_ruled_out=[] if zone.keep_out or not has_estimate else _roles_clear_of(proven, limits, shape),
            has_estimate=has_estimate
            and _rests_on_an_estimate(worst_exposure(proven_public, shape), worst[0]),
            guessed=zone.guessed,
            units=config.units,
        )
    beyond = overhang(config.hull, tuple(public)) if config.hull else None
    return Survey(limits, radars, zones, beyond, config.units)


def _without_estimates(radars: Iterable[RadarSurvey]) -> Iterator[Antenna]:
    for radar in radars:
        if not radar.estimate:
            yield radar.antenna
        elif not radar.antenna.mean_is_estimated:  # Then only its pulse rule is an estimate.
            spec = radar.antenna.calculated
            yield replace(radar.antenna, spec=spec and replace(spec, peak_power_w=None))


def _roles_clear_of(antennas: list[Antenna], limits: Limits, shape: Shape) -> list[Role]:
    return [
        role for role in get_args(Role) if not reaches([each.beam(limits, role) for each in antennas], shape)
    ]


def _radar(radar: Radar, limits: Limits, units: Units) -> RadarSurvey:
    antenna = radar.antenna()
    return RadarSurvey(
        model=radar.model,
        antenna=antenna,
        distances={level: antenna.distance(level) for level in LABEL_LEVELS},
        public=antenna.enforced(limits, "passenger"),
        occupational=antenna.enforced(limits, "crew"),
        sensitive=antenna.enforced(limits, "sensitive"),
        notes=list(radar_notes(radar, limits, units)),
        estimate=estimate_note(radar, limits, units),
    )
