"""The `zones` section: named parts of the boat."""

from typing import Annotated, ClassVar, Self

from pydantic import BeforeValidator, Field, model_validator

from signalk_radsafe.config.base import (
    IN_METRES,
    Coordinate,
    CoordinateSpan,
    Name,
    Section,
    in_seconds,
    listed,
    plausible,
)
from signalk_radsafe.config.problems import mistake
from signalk_radsafe.config.signal import DeviceSignal, Scalar
from signalk_radsafe.config.source import FieldPath
from signalk_radsafe.physics.geometry import Box, Cylinder, Shape


class BoxShape(Section):
    forward: CoordinateSpan
    starboard: CoordinateSpan
    up: CoordinateSpan


class CylinderShape(Section):
    forward: Coordinate
    starboard: Coordinate
    radius: Annotated[float, plausible(0.05, 50, "m", IN_METRES)]
    up: CoordinateSpan


class Sensor(DeviceSignal):
    KIND: ClassVar[str] = "sensor"

    latch: bool = False
    event: bool = False
    counter: FieldPath | None = None

    @property
    def is_event(self) -> bool:
        return self.event

    @property
    def counted_by(self) -> str | None:
        return self.counter

    @property
    def latches(self) -> bool:
        """It keeps its zone occupied until someone marks it clear."""
        return self.latch or self.event

    @model_validator(mode="after")
    def _check_event(self) -> Self:
        if self.event and self.max_age_s:
            fix = "Remove max_age_s. To know that the device is alive, give it an available signal."
            raise mistake("A device that reports events is silent until one happens.", fix, "max_age_s")
        if self.counter and not self.event:
            raise mistake("Only a device that reports events counts them.", "Add event: true.", "counter")
        return self

    def _usual(self, plain: Scalar | None) -> bool | None:
        is_count = isinstance(plain, float) and plain > 1 and plain.is_integer()
        return is_count or super()._usual(plain)


class Zone(Section):
    name: Name | None = None
    box: BoxShape | None = None
    cylinder: CylinderShape | None = None
    guessed: bool = False
    keep_out: bool = False
    occupied_when: Annotated[tuple[Sensor, ...], BeforeValidator(listed), Field(max_length=16)] = ()
    hold_s: Annotated[float, Field(ge=0), in_seconds] = 30

    def shape(self) -> Shape:
        if self.box and not self.cylinder:
            return Box(**dict(self.box))
        if self.cylinder and not self.box:
            return Cylinder(**dict(self.cylinder))
        raise mistake("A zone has exactly one shape.", "Give either box or cylinder.")

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        self.shape()
        return self
