"""The `radars` section."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    ModelWrapValidatorHandler,
    Tag,
    ValidationError,
    model_validator,
)

from signalk_radsafe.config import catalogue, estimate, families, loose_names
from signalk_radsafe.config.base import (
    IN_METRES,
    Name,
    Position,
    Section,
    any_case,
    folded,
    listed,
    plausible,
)
from signalk_radsafe.config.problems import mistake
from signalk_radsafe.config.signal import RadarSignal
from signalk_radsafe.config.spec import RadarSpec, SafeDistance, VerticalBeamwidth
from signalk_radsafe.physics.antenna import Antenna, Tilt
from signalk_radsafe.physics.distances import LONGEST_DOME_M, WIDEST_VERTICAL_DEG, Published
from signalk_radsafe.physics.limits import LABEL_LEVELS
from signalk_radsafe.physics.lobe import DEFAULT_SIDELOBE_DB
from signalk_radsafe.text import printable, shortened


def _as_listed(name: str) -> str:
    model = catalogue.find(name)
    return model.name if model else printable(name)


def _check_network_id(text: str) -> str:
    word = text.strip().lower()
    if word != "auto" and not (
        re.fullmatch("[a-z0-9]{7,16}", word) and re.search("[0-9]{2}|^[a-f0-9]{8}$", word)
    ):
        fix = "Write auto, or the radar's id as 'radsafe doctor' gives it. It is not an address or an interface."
        raise mistake(f"'{shortened(text, 40)}' is not a radar's id.", fix)
    return word


class RadarApi(Section):
    radar_api: Annotated[
        tuple[Annotated[str, Field(min_length=1, max_length=64)], ...],
        BeforeValidator(listed),
        Field(min_length=1, max_length=8),
    ]

    @property
    def ids(self) -> tuple[str, ...] | None:
        """None for every radar that the server offers."""
        return None if "auto" in map(folded, self.radar_api) else self.radar_api


class RadarNetwork(Section):
    network: Annotated[str, AfterValidator(_check_network_id)]


def _kind_of_state(value: Any) -> str:
    if isinstance(value, RadarNetwork) or (
        isinstance(value, dict) and any("net" in key.lower() for key in value)
    ):
        return "<network>"
    if isinstance(value, RadarApi) or (isinstance(value, dict) and any("radar" in key for key in value)):
        return "<api>"
    return "<signal>" if isinstance(value, dict | RadarSignal) else "<always>"


def _check_always(value: Any) -> str:
    if folded(value) != "always":
        what = f"'{shortened(value, 40)}'" if isinstance(value, str) else "This"
        raise mistake(
            f"{what} is not a way to know the state.",
            "Write always, {network: auto}, {radar_api: auto} or {path: ...}.",
        )
    return "always"


StateSource = Annotated[
    Annotated[RadarApi, Tag("<api>")]
    | Annotated[RadarNetwork, Tag("<network>")]
    | Annotated[RadarSignal, Tag("<signal>")]
    | Annotated[Literal["always"], BeforeValidator(_check_always), Tag("<always>")],
    Discriminator(_kind_of_state),
]
Travel = Annotated[float, plausible(0, 45, "degrees", "Give the swing to one side of level, in degrees.")]
Sidelobe = Annotated[float, AfterValidator(abs), plausible(3, 40, "dB", "Give decibels below the main beam.")]


class SelfLevelling(Section):
    roll_deg: Travel
    pitch_deg: Travel = 0


class Radar(Section):
    name: Name | None = None
    position: Position
    model: Annotated[str, Field(min_length=1, max_length=80), AfterValidator(_as_listed)] | None = None
    safe_distance: SafeDistance | None = None
    spec: RadarSpec | None = None
    antenna_length_m: Annotated[float, plausible(0.1, 12, "m", IN_METRES)] | None = None
    vertical_beamwidth_deg: VerticalBeamwidth | None = None
    vertical_beamwidth_assumed: bool = False
    assume_turning: bool = False
    sidelobe_db: Sidelobe = DEFAULT_SIDELOBE_DB
    self_levelling: SelfLevelling | None = None
    state: StateSource = Field(default_factory=lambda: RadarApi(radar_api=("auto",)))
    powered: RadarSignal | None = None
    interlock: Annotated[Literal["never", "stationary", "always"], any_case] = "never"
    remind_when_moored: bool = False

    @property
    def signals(self) -> dict[str, RadarSignal]:
        """By their keys in the file."""
        found = {"state": self.state, "powered": self.powered}
        return {key: each for key, each in found.items() if isinstance(each, RadarSignal)}

    @property
    def network_id(self) -> str | None:
        """None with `auto`, and if it is not listened for."""
        named = self.state.network if isinstance(self.state, RadarNetwork) else "auto"
        return None if named == "auto" else named

    @property
    def catalogue_model(self) -> catalogue.Model | None:
        return catalogue.find(self.model) if self.model else None

    @property
    def family(self) -> families.Family | None:
        return families.find(self.model) if self.model and not self.catalogue_model else None

    @property
    def silent_maker(self) -> str | None:
        """Its maker, if that is one whose radars cannot be heard on their network."""
        named = f"{self.model or ''} {self.family.maker if self.family else ''}".lower()
        return next((each for each in ("Furuno", "Koden", "Onwa") if each.lower() in named), None)

    @property
    def stated_beamwidth_deg(self) -> float | None:
        """The vertical one, by the owner or the maker."""
        figures = self._figures_for("vertical_beamwidth_deg")
        return next(iter(figures[bool(self._assumed_beamwidth_deg) :]), None)

    @property
    def _assumed_beamwidth_deg(self) -> float | None:
        return self.vertical_beamwidth_deg if self.vertical_beamwidth_assumed else None

    def figures(self) -> estimate.Figures | None:
        """None where there is nothing to calculate from."""
        family = self.family
        if self.spec is None and not (family and family.antenna == "dome"):
            return None
        given = estimate.with_its_named_power(self.spec or RadarSpec(), family, self.model or "")
        return estimate.fill_in(given, family, self._length_m(), self.stated_beamwidth_deg)

    def antenna(self) -> Antenna:
        model, family, mount = self.catalogue_model, self.family, self.self_levelling
        published = [Published("model", model.metres, model.assumes_rotation)] if model else []
        if self.safe_distance:
            published.append(Published("safe_distance", self.safe_distance.metres))
        figures, is_dome = self.figures(), family and family.antenna == "dome"
        # Only a radar of a known kind can be trusted to have a fan beam. Any other keeps its sphere.
        is_of_a_known_kind = family or (self.spec and self.spec.transmitter)
        assumed_deg = self._assumed_beamwidth_deg or (WIDEST_VERTICAL_DEG if is_of_a_known_kind else None)
        return Antenna(
            position=self.position.point,
            published=tuple(published),
            spec=figures.spec() if figures else None,
            length_m=self._length_m() or (LONGEST_DOME_M if is_dome else None),
            beamwidth_deg=self.stated_beamwidth_deg or assumed_deg,
            sidelobe_db=self.sidelobe_db,
            travel=Tilt(mount.roll_deg, mount.pitch_deg) if mount else None,
            beamwidth_is_assumed=not self.stated_beamwidth_deg,
            is_turning=self.assume_turning,
        )

    def _figures_for(self, key: str) -> list[float]:
        """The owner's first."""
        found = [getattr(each, key, None) for each in (self, self.spec, self.catalogue_model)]
        return [each for each in (*found, self.family and self.family.published.get(key)) if each]

    def _length_m(self) -> float | None:
        return max(self._figures_for("antenna_length_m"), default=None)

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        if not self.model or self.catalogue_model or self.family:
            return self
        meant = catalogue.perhaps_meant(self.model)
        if meant or not (self.safe_distance or self.spec):
            guess = (
                f"Is it exactly a {meant}? No other radar's figures will do. If not, add" if meant else "Add"
            )
            raise mistake(
                f"The model '{self.model}' is not one that 'radsafe models' lists.",
                f"{guess} 'dome' or 'open array' to its name, for a cautious estimate. "
                "Or give its handbook's distance to 10 W/m², as safe_distance: {at_10: ...}.",
                "model",
            )
        return self

    @model_validator(mode="after")
    def _check_zone(self) -> Self:
        if not (self.model or self.safe_distance or self.spec):
            raise mistake("Nothing says how strong this radar is.", "Add model, safe_distance or spec.")
        family, has_power = self.family, self.spec and (self.spec.peak_power_w or self.spec.mean_power_w)
        if family and family.antenna == "open array" and not (self.safe_distance or has_power):
            raise mistake(
                "An open array comes in several powers and lengths, so its name is not enough.",
                "From its brochure or its label, add spec: {peak_power_w: ...} and antenna_length_m. "
                "Write each with its unit, such as 50 W or 12 kW, and 4 ft.",
                "model",
            )
        antenna = self.antenna()
        if not (antenna.spec or any(each.is_sufficient for each in antenna.published)):
            fix = "Add at_10 from the handbook, or give model or spec."
            raise mistake("A nil distance cannot be scaled to the public limit.", fix, "safe_distance")
        if not (antenna.floor_m or antenna.distance(min(LABEL_LEVELS)).metres):
            fix = "Add antenna_length_m: people are then kept out of the circle that the antenna sweeps."
            raise mistake(
                "With only nil distances, nobody would be kept away from the radar.", fix, "safe_distance"
            )
        return self

    @model_validator(mode="after")
    def _check_interlock(self) -> Self:
        if self.interlock != "never" and not isinstance(self.state, RadarApi):
            cause = "The interlock can only command a radar through the Radar API."
            raise mistake(cause, "Use state: {radar_api: auto}, or remove interlock.", "interlock")
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _read_a_loose_name(cls, data: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """Only where the name as it stands is refused, so that no file that was accepted changes its meaning."""
        try:
            return validate(data)
        except ValidationError:
            if not isinstance(data, dict) or (understood := loose_names.understood(data)) == data:
                raise
        return validate(understood)
