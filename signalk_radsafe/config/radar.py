"""The `radars` section."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from signalk_radsafe.config import catalogue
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
from signalk_radsafe.physics.distances import Published, Spec, gain_from_beamwidths
from signalk_radsafe.physics.lobe import DEFAULT_SIDELOBE_DB
from signalk_radsafe.text import shortened


def _known_model(name: str) -> str:
    if model := catalogue.find(name):
        return model.name
    cause, advice = catalogue.why_not(name)
    raise mistake(
        cause, f"{advice} Give them as safe_distance, in place of model. 'radsafe models' lists the rest."
    )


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


def _kind_of_state(value: Any) -> str:
    if isinstance(value, RadarApi) or (isinstance(value, dict) and any("radar" in key for key in value)):
        return "<api>"
    return "<signal>" if isinstance(value, dict | RadarSignal) else "<always>"


def _check_always(value: Any) -> str:
    if folded(value) != "always":
        what = f"'{shortened(value, 40)}'" if isinstance(value, str) else "This"
        raise mistake(
            f"{what} is not a way to know the state.", "Write always, {radar_api: auto} or {path: ...}."
        )
    return "always"


StateSource = Annotated[
    Annotated[RadarApi, Tag("<api>")]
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
    model: Annotated[str, Field(max_length=80), AfterValidator(_known_model)] | None = None
    safe_distance: SafeDistance | None = None
    spec: RadarSpec | None = None
    antenna_length_m: Annotated[float, plausible(0.1, 12, "m", IN_METRES)] | None = None
    vertical_beamwidth_deg: VerticalBeamwidth | None = None
    sidelobe_db: Sidelobe = DEFAULT_SIDELOBE_DB
    self_levelling: SelfLevelling | None = None
    state: StateSource = Field(default_factory=lambda: RadarApi(radar_api=("auto",)))
    powered: RadarSignal | None = None
    interlock: Annotated[Literal["never", "stationary", "always"], any_case] = "never"

    @property
    def signals(self) -> dict[str, RadarSignal]:
        """By their keys in the file."""
        found = {"state": self.state, "powered": self.powered}
        return {key: each for key, each in found.items() if isinstance(each, RadarSignal)}

    @property
    def catalogue_model(self) -> catalogue.Model | None:
        return catalogue.find(self.model) if self.model else None

    def antenna(self) -> Antenna:
        model, mount = self.catalogue_model, self.self_levelling
        published = [Published("model", model.metres, model.assumes_rotation)] if model else []
        if self.safe_distance:
            published.append(Published("safe_distance", self.safe_distance.metres))
        return Antenna(
            position=self.position.point,
            published=tuple(published),
            spec=self._spec(),
            length_m=max(self.antenna_length_m or 0, (model and model.antenna_length_m) or 0) or None,
            beamwidth_deg=self._beamwidth_deg(),
            sidelobe_db=self.sidelobe_db,
            travel=Tilt(mount.roll_deg, mount.pitch_deg) if mount else None,
        )

    def _beamwidth_deg(self) -> float | None:
        sources = (self, self.spec, self.catalogue_model)
        return next((s.vertical_beamwidth_deg for s in sources if s and s.vertical_beamwidth_deg), None)

    def _spec(self) -> Spec | None:
        if self.spec is None:
            return None
        horizontal, vertical = self.spec.horizontal_beamwidth_deg, self._beamwidth_deg()
        if self.spec.gain_dbi:
            gain = 10 ** (self.spec.gain_dbi / 10)
        elif horizontal and vertical:
            gain = gain_from_beamwidths(horizontal, vertical)
        else:
            fix = "Give gain_dbi, or both horizontal_beamwidth_deg and vertical_beamwidth_deg."
            raise mistake("The antenna's gain is missing.", fix, "spec")
        return Spec(self.spec.power_modes(), gain, self.spec.frequency_ghz, self.spec.peak_power_w)

    @model_validator(mode="after")
    def _check_zone(self) -> Self:
        if not (self.model or self.safe_distance or self.spec):
            raise mistake("Nothing says how strong this radar is.", "Add model, safe_distance or spec.")
        antenna = self.antenna()
        if self.model or antenna.spec or not self.safe_distance or any(self.safe_distance.metres.values()):
            return self
        if self.safe_distance.at_10 is None:
            fix = "Add at_10 from the handbook, or give model or spec."
            raise mistake("A nil distance cannot be scaled to the public limit.", fix, "safe_distance")
        if antenna.length_m is None:
            fix = "Add antenna_length_m: the zone is then the circle that the antenna sweeps."
            raise mistake("With only nil distances, there would be no zone at all.", fix, "safe_distance")
        return self

    @model_validator(mode="after")
    def _check_interlock(self) -> Self:
        if self.interlock != "never" and not isinstance(self.state, RadarApi):
            cause = "The interlock can only command a radar through the Radar API."
            raise mistake(cause, "Use state: {radar_api: auto}, or remove interlock.", "interlock")
        return self
