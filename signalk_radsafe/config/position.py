"""Where a person's position comes from, and how it is laid out."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from signalk_radsafe.config.base import Position, Section, any_case, folded, plausible
from signalk_radsafe.config.problems import mistake
from signalk_radsafe.config.source import FieldPath, SignalKPath, Source
from signalk_radsafe.config.units import UNITS
from signalk_radsafe.physics.geometry import Point

GNSS_ACCURACY_M = 5.0
METRES_PER = {name: UNITS[name].size for name in ("m", "ft", "in", "cm", "mm")}


def _short_name(unit: Any) -> Any:
    meant = UNITS.get(folded(unit)) if isinstance(unit, str) else None
    return next((name for name in METRES_PER if UNITS[name] == meant), unit)


class Fields(Section):
    x: FieldPath = "x"
    y: FieldPath = "y"
    z: FieldPath = "z"
    tag: FieldPath = "tag"


class Frame(Section):
    """Where a survey's x, y and z lie on the boat. Unturned, x is forward and y is to port."""

    origin: Position = Field(default_factory=lambda: Position(forward=0, starboard=0, up=0))
    rotation_deg: Annotated[float, plausible(-360, 360, "degrees", "Give it in degrees.")] = 0
    mirrored: bool = False

    def to_boat(self, x: float, y: float, z: float) -> Point:
        turned = complex(x, -y if self.mirrored else y) * complex(
            math.cos(math.radians(self.rotation_deg)), math.sin(math.radians(self.rotation_deg))
        )
        return Point(
            self.origin.forward + turned.real, self.origin.starboard - turned.imag, self.origin.up + z
        )


class PositionSource(Source):
    context: SignalKPath | None = None
    format: Annotated[Literal["json", "dwm1001", "pozyx", "owntracks"], any_case] = "json"
    tag: Annotated[str, Field(min_length=1, max_length=64)] | None = None
    fields: Fields = Field(default_factory=Fields)
    unit: Annotated[Literal["m", "cm", "mm", "ft", "in"], BeforeValidator(_short_name)] = "m"
    frame: Frame = Field(default_factory=Frame)
    has_height: bool = True
    needs_proof: bool = False

    @property
    def metres_per_unit(self) -> float:
        return METRES_PER["mm" if self.format == "pozyx" else self.unit]

    def to_boat(self, x: float, y: float, z: float | None) -> Point:
        scale = self.metres_per_unit
        return self.frame.to_boat(x * scale, y * scale, (z or 0) * scale)

    @property
    def geographic(self) -> bool:
        """Whether it is known to give a latitude and longitude. Any Signal K path may."""
        return self.format == "owntracks" or bool(self.context) or self.path == "navigation.position"

    @model_validator(mode="after")
    def _check_format(self) -> Self:
        if self.path:
            kind, misplaced = "a Signal K path", {"format", "tag", "fields"}
        elif self.format == "owntracks":
            kind, misplaced = "format owntracks", {"context", "tag", "fields", "unit", "frame"}
        else:
            kind, misplaced = (
                f"format {self.format}",
                {"context"} | (set() if self.format == "json" else {"fields", "unit"}),
            )
        for key in sorted(misplaced & self.model_fields_set):
            raise mistake(f"'{key}' does not apply to {kind}.", "Remove it.", key)
        if self.format == "pozyx" and self.tag is None:
            raise mistake("A Pozyx topic carries every tag.", 'Say which is theirs, such as tag: "10042".')
        return self
