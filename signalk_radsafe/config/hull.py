"""The `hull` section. It serves the drawings and the survey, and catches a wrong unit. It never shapes a zone."""

from typing import Annotated

from signalk_radsafe.config.base import IN_METRES, Coordinate, Section, plausible

TALLEST_PER_LENGTH = 1.8
"""Above any masthead, so an antenna that is higher was most likely given in feet."""


class Hull(Section):
    length_m: Annotated[float, plausible(2, 400, "m", IN_METRES)]
    beam_m: Annotated[float, plausible(0.5, 70, "m", IN_METRES)]
    freeboard_m: Annotated[float, plausible(0.1, 30, "m", IN_METRES)] = 1.2
    stern_forward: Coordinate = 0
    waterline_up: Coordinate = 0
