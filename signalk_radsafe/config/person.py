"""The `people` section."""

from typing import Annotated, Self

from pydantic import model_validator

from signalk_radsafe.config.base import IN_METRES, Name, Seconds, Section, any_case, plausible
from signalk_radsafe.config.position import PositionSource
from signalk_radsafe.config.problems import mistake
from signalk_radsafe.physics.limits import Role

DEFAULT_TAG_HEIGHT_M = 1.2


class Person(Section):
    name: Name | None = None
    role: Annotated[Role, any_case] = "passenger"
    height_m: Annotated[float, plausible(0.4, 2.5, "m", IN_METRES)] = 1.8
    tag_height_m: Annotated[float, plausible(0, 2.5, "m", IN_METRES)] | None = None
    position: PositionSource | None = None
    accuracy_m: Annotated[float, plausible(0, 100, "m", IN_METRES)] | None = None
    lost_after_s: Seconds = 10

    def source(self, person_id: str) -> PositionSource:
        return self.position or PositionSource(path=f"crew.{person_id}.position")

    @property
    def below_tag_m(self) -> float:
        return DEFAULT_TAG_HEIGHT_M if self.tag_height_m is None else self.tag_height_m

    @property
    def above_tag_m(self) -> float:
        # A small child wears the tag lower than the default, so keep a head above it all the same.
        least = self.height_m / 3 if self.tag_height_m is None else 0
        return max(self.height_m - self.below_tag_m, least)

    @model_validator(mode="after")
    def _check_heights(self) -> Self:
        if self.tag_height_m is not None and self.tag_height_m > self.height_m:
            raise mistake(
                f"The tag, at {self.tag_height_m:g} m, is above the person's head, at {self.height_m:g} m.",
                "Give the height above the feet at which the tag is worn.",
                "tag_height_m",
            )
        return self
