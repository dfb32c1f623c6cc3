"""Distances and verdicts for a configuration, with every radar transmitting in its worst mode."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from signalk_radsafe.config.notes import estimate_note, radar_notes
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.zone import Zone
from signalk_radsafe.physics.antenna import Antenna
from signalk_radsafe.physics.distances import Distance
from signalk_radsafe.physics.exposure import clearing_height, reaches, worst_exposure
from signalk_radsafe.physics.geometry import Shape
from signalk_radsafe.physics.limits import LABEL_LEVELS, Limits, Role
from signalk_radsafe.survey.overhang import Overhang, overhang
from signalk_radsafe.survey.verdict import UNPROVEN, WITHOUT_THE_PULSE_RULE, Case, ZoneSurvey
from signalk_radsafe.text import Units, in_a_row, length

_GOVERNORS = {
    "model": "the catalogue's figure",
    "safe_distance": "your handbook's figure",
    "spec": "a calculation from its power",
    "turning": "a calculation from its power",
    "turning floor": "the nearest that the formula holds",
    "near-field floor": "the edge of the near field",
    "pulse rule": "the limit on a single pulse",
    "swept circle": "the circle that the antenna sweeps",
}
_KEEPERS: dict[Role, str] = {
    "passenger": "Passengers keep (public)",
    "crew": "Crew keep (occupational)",
    "sensitive": "Sensitive people keep",
}
PROVEN_SHARE = 0.9


class Row(NamedTuple):
    """A row of a radar's table."""

    label: str
    metres: list[float]
    """One figure, or else the turning and the stalled."""
    governed_by: str
    """What decides the figure that is enforced."""


@dataclass(frozen=True)
class RadarSurvey:
    name: str
    model: str | None
    antenna: Antenna
    limits: Limits
    notes: list[str]
    estimate: str
    """What was assumed. Empty unless the zone is an estimate."""

    def kept_by(self, role: Role) -> Distance:
        return self.antenna.enforced(self.limits, role)

    @property
    def has_turning_figure(self) -> bool:
        return self.antenna.has_turning_figure(self.limits)

    @property
    def counts_on_turning(self) -> bool:
        return self.antenna.is_turning and self.has_turning_figure

    @property
    def cases(self) -> dict[str, Antenna]:
        """The antenna in each case that is shown, by the heading of its column."""
        if not self.has_turning_figure:
            return {"Distance": self.antenna}
        cases = {"Turning": self.antenna.turning(), "Stalled": self.antenna.stalled()}
        return {heading + " (enforced)" * (each == self.antenna): each for heading, each in cases.items()}

    def enforced_rows(self) -> list[Row]:
        skipped = f", {WITHOUT_THE_PULSE_RULE}" * self.antenna.skips_pulse_rule(self.limits)
        return [
            Row(
                label,
                [each.enforced(self.limits, role).metres for each in self.cases.values()],
                "our own precaution" if role == "sensitive" else _in_english(self.kept_by(role)) + skipped,
            )
            for role, label in _KEEPERS.items()
        ]

    def level_rows(self) -> list[Row]:
        return [
            Row(
                f"At {level:g} W/m²",
                [each.distance(level).metres for each in self.cases.values()],
                _in_english(self.antenna.distance(level)),
            )
            for level in LABEL_LEVELS
        ]


def _in_english(distance: Distance) -> str:
    source, comma, how = distance.governed_by.partition(",")
    if distance.estimated and source in ("spec", "turning", "turning floor"):
        return "a cautious estimate"
    return _GOVERNORS[source] + comma + how


@dataclass(frozen=True)
class Survey:
    limits: Limits
    radars: dict[str, RadarSurvey]
    zones: dict[str, ZoneSurvey]
    overhang: Overhang | None
    """None if there is none, or no hull is given."""
    units: Units

    def names_of(self, which: Callable[[ZoneSurvey], bool]) -> list[str]:
        return [zone.name for zone in self.zones.values() if which(zone)]

    @property
    def notes_on_the_verdicts(self) -> list[str]:
        unproven = self.names_of(lambda zone: UNPROVEN in zone.who)
        why = f"An estimate can prove a place safe, but not unsafe. The alarm still sounds in a place that {UNPROVEN}."
        return [*filter(None, [self.choice, self.for_the_sensitive, why * bool(unproven), self.guess_note])]

    @property
    def choice(self) -> str:
        """Which figure is enforced, where there are two."""
        with_both = [each for each in self.radars.values() if each.has_turning_figure]
        turning = [each.name for each in with_both if each.counts_on_turning]
        if not turning:
            return "The figure for a stalled antenna is enforced, as a precaution." * bool(with_both)
        which = f" for {in_a_row(turning)} only" * (len(turning) < len(self.radars))
        return f"By the owner's choice, the figure for a turning antenna is enforced{which}."

    @property
    def for_the_sensitive(self) -> str:
        places = self.names_of(lambda zone: "sensitive" in zone.allowed)
        return (
            f"Anyone with a pacemaker or another medical implant, anyone pregnant, and young children should keep "
            f"{posted(self._keep_m('sensitive'), self.units)} from {self.each_antenna}"
            f"{', or stay in: ' * bool(places)}{', '.join(places)}."
        )

    @property
    def meaning_of_the_height(self) -> str:
        return f"“Antenna at least” is how high {self.each_antenna} must be to keep the zone under the public limit."

    @property
    def each_antenna(self) -> str:
        return "each antenna" if len(self.radars) > 1 else "the antenna"

    @property
    def guess_note(self) -> str:
        if not (names := self.names_of(lambda zone: zone.guessed)):
            return ""
        which = "every zone" if len(names) == len(self.zones) > 1 else in_a_row(names)
        return f"The place and size of {which} are guessed from the boat's size, and have not been measured."

    @property
    def has_estimate(self) -> bool:
        return any(radar.estimate for radar in self.radars.values())

    @property
    def keep_is_estimated(self) -> bool:
        proven_m = math.hypot(
            *(radar.kept_by("passenger").metres for radar in self.radars.values() if not radar.estimate)
        )
        return _rests_on_an_estimate(proven_m, self.keep_m)

    @property
    def keep_m(self) -> float:
        """Someone this far from every antenna is under the public limit even where the beams add up."""
        return self._keep_m("passenger")

    def _keep_m(self, role: Role) -> float:
        return math.hypot(*(radar.kept_by(role).metres for radar in self.radars.values()))

    @property
    def beyond_the_hull(self) -> str:
        if self.overhang is None:
            return ""
        beyond_m, lowest_m, highest_m = self.overhang
        edges = ", ".join(f"{posted(metres, self.units)} {edge}" for edge, metres in beyond_m.items())
        low = length(lowest_m, self.units, 1, math.floor).split()[0]
        high = length(highest_m, self.units, 1, math.ceil)
        stalls = all(each.has_turning_figure and not each.counts_on_turning for each in self.radars.values())
        the = "If the antenna stalled, the" if stalls else "The"
        reaches = "would reach" if stalls else "reaches"
        if self.keep_is_estimated:
            return (
                f"{the} estimated beam {reaches} beyond the hull: {edges}. Out there, from {low} to {high} above "
                f"the water, it {UNPROVEN} for a neighbour in a raft or on the pontoon."
            )
        return (
            f"{the} beam {reaches} beyond the hull: {edges}. Out there it lies from {low} to {high} above "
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
    radars = {key: _radar(config, key) for key in config.radars}
    zones = {key: _zone(config, key, list(radars.values())) for key in config.zones}
    public = tuple(radar.antenna.beam(limits, "passenger") for radar in radars.values())
    return Survey(limits, radars, zones, overhang(config.hull, public) if config.hull else None, config.units)


def _zone(config: Config, zone_id: str, radars: list[RadarSurvey]) -> ZoneSurvey:
    zone, limits, antennas = config.zones[zone_id], config.limit_set, [each.antenna for each in radars]
    enforced, turning, stalled = _case(antennas, limits, zone), None, None
    if any(each.has_turning_figure for each in radars):
        turning, stalled = (
            enforced if each == antennas else _case(each, limits, zone)
            for each in ([one.turning() for one in antennas], [one.stalled() for one in antennas])
        )
    proven = list(_without_estimates(antennas, limits))
    return ZoneSurvey(
        config.name_of("zones", zone_id),
        zone.shape(),
        zone.keep_out,
        zone.guessed,
        enforced,
        turning,
        stalled,
        is_swept=any(reaches([each.shaped(0, 0, None, each.swept_m)], zone.shape()) for each in antennas),
        not_ruled_out=[] if proven == antennas else _roles_clear_of(proven, limits, zone),
        skips_pulse_rule=any(each.skips_pulse_rule(limits) for each in antennas),
        units=config.units,
    )


def _case(antennas: list[Antenna], limits: Limits, zone: Zone) -> Case:
    shape, proven = zone.shape(), list(_without_estimates(antennas, limits))
    public = _exposure(antennas, limits, "passenger", shape)
    return Case(
        public,
        _exposure(antennas, limits, "crew", shape),
        _roles_clear_of(antennas, limits, zone),
        clearing_height([each.beam(limits, "passenger") for each in antennas], shape),
        proven != antennas and _rests_on_an_estimate(_exposure(proven, limits, "passenger", shape), public),
    )


def _exposure(antennas: list[Antenna], limits: Limits, role: Role, shape: Shape) -> float:
    return worst_exposure([each.beam_without_the_sweep(limits, role) for each in antennas], shape)


def _without_estimates(antennas: list[Antenna], limits: Limits) -> Iterator[Antenna]:
    for antenna in antennas:
        if not antenna.is_estimated(limits):
            yield antenna
        elif not antenna.mean_is_estimated:  # Then only its pulse rule is an estimate.
            spec = antenna.calculated
            yield replace(antenna, spec=spec and replace(spec, peak_power_w=None))


def _roles_clear_of(antennas: list[Antenna], limits: Limits, zone: Zone) -> list[Role]:
    roles: tuple[Role, ...] = () if zone.keep_out else ("crew", "passenger", "sensitive")
    return [
        role for role in roles if not reaches([each.beam(limits, role) for each in antennas], zone.shape())
    ]


def _radar(config: Config, radar_id: str) -> RadarSurvey:
    radar, limits = config.radars[radar_id], config.limit_set
    return RadarSurvey(
        name=radar.name or radar.model or radar_id,
        model=radar.model,
        antenna=radar.antenna(),
        limits=limits,
        notes=list(radar_notes(radar, limits, config.units)),
        estimate=estimate_note(radar, limits, config.units),
    )
