"""A radar's figures as handbooks give them. One in the wrong unit is refused: it could shrink the safe distance."""

import itertools
import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from signalk_radsafe.config.base import IN_METRES, Section, folded, ordered, plausible
from signalk_radsafe.config.problems import mistake
from signalk_radsafe.config.units import METRES_PER_NM
from signalk_radsafe.physics.distances import Mode

LEAST_MEAN_POWER_W, MOST_MEAN_POWER_W = 0.05, 200
LEAST_MAGNETRON_PEAK_W, LONGEST_MAGNETRON_PULSE_US = 100, 2
LEAST_MAGNETRON_W = 1000
"""Between the strongest solid-state leisure radar, of 250 W, and the weakest magnetron in the catalogue, of 2 kW."""

Transmitter = Literal["magnetron", "solid-state", "continuous-wave"]

Metres = Annotated[
    float,
    plausible(0, 100, "m", IN_METRES),
    BeforeValidator(lambda value: 0 if folded(value) == "nil" else value),
]
PeakPower = Annotated[float, plausible(0.05, 100_000, "W", "Give it in watts: 4 kW is 4000.")]
MeanPower = Annotated[
    float,
    plausible(LEAST_MEAN_POWER_W, MOST_MEAN_POWER_W, "W", "Give the mean power, not the peak, in watts."),
]
Pulse = Annotated[float, plausible(0.01, 2000, "µs", "Give it in microseconds: 80 ns is 0.08.")]
Prf = Annotated[float, plausible(100, 50_000, "Hz", "Give it in hertz: 2.1 kHz is 2100.")]
Duty = Annotated[
    float, plausible(0.00001, 1, "of the time", "Give a fraction, not a percentage: 10% is 0.1.")
]
Gain = Annotated[float, plausible(10, 45, "dBi", "Give decibels, not a ratio: a gain of 158 is 22 dBi.")]
Frequency = Annotated[float, plausible(2, 40, "GHz", "Give it in gigahertz: 9410 MHz is 9.41.")]
HorizontalBeamwidth = Annotated[
    float, plausible(0.3, 15, "degrees", "Give the narrow beamwidth, in degrees.")
]
VerticalBeamwidth = Annotated[
    float, plausible(8, 90, "degrees", "Give the wide, vertical beamwidth, in degrees: most are 20 to 30.")
]
NauticalMiles = Annotated[float, plausible(0, 200, "NM", "Give it in nautical miles.")]


class SafeDistance(Section):
    at_10: Metres | None = None
    at_50: Metres | None = None
    at_100: Metres | None = None

    @property
    def metres(self) -> dict[float, float]:
        given = {10.0: self.at_10, 50.0: self.at_50, 100.0: self.at_100}
        return {level: metres for level, metres in given.items() if metres is not None}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.metres:
            raise mistake("No distance is given.", "Copy at_10, at_50 or at_100 from the radar's handbook.")
        for (low, farther), (high, nearer) in itertools.pairwise(self.metres.items()):
            if nearer > farther:
                raise mistake(
                    f"at_{high:g} ({nearer:g} m) is larger than at_{low:g} ({farther:g} m): they look swapped.",
                    "The beam weakens with distance, so the lower level has the larger distance.",
                    f"at_{high:g}",
                )
        return self


class PulseMode(Section):
    pulse_us: Pulse
    prf_hz: Prf
    ranges_nm: Annotated[tuple[NauticalMiles, NauticalMiles], ordered] | None = None


def _hyphenated(value: Any) -> Any:
    return re.sub(r"^(solid|continuous)[\s_-]*", r"\1-", folded(value)) if isinstance(value, str) else value


class RadarSpec(Section):
    transmitter: Annotated[Transmitter, BeforeValidator(_hyphenated)] | None = None
    peak_power_w: PeakPower | None = None
    pulse_us: Pulse | None = None
    prf_hz: Prf | None = None
    modes: Annotated[tuple[PulseMode, ...], Field(max_length=32)] = ()
    duty_cycle: Duty | None = None
    mean_power_w: MeanPower | None = None
    gain_dbi: Gain | None = None
    horizontal_beamwidth_deg: HorizontalBeamwidth | None = None
    vertical_beamwidth_deg: VerticalBeamwidth | None = None
    frequency_ghz: Frequency | None = None

    @property
    def has_duty_cycle(self) -> bool:
        """As such, or by its pulses."""
        return bool(self.duty_cycle or self.pulses())

    def power_modes(self) -> tuple[Mode, ...]:
        """A mode for each way in which the power is given."""
        modes = [Mode(self.mean_power_w)] if self.mean_power_w else []
        if self.peak_power_w:
            if self.duty_cycle:
                modes.append(Mode(self.peak_power_w * self.duty_cycle))
            for pulse in self.pulses():
                nm = pulse.ranges_nm
                ranges_m = (nm[0] * METRES_PER_NM, nm[1] * METRES_PER_NM) if nm else None
                modes.append(Mode(self.peak_power_w * pulse.pulse_us * 1e-6 * pulse.prf_hz, ranges_m))
        return tuple(modes)

    def pulses(self) -> tuple[PulseMode, ...]:
        if self.pulse_us and self.prf_hz:
            return (PulseMode(pulse_us=self.pulse_us, prf_hz=self.prf_hz), *self.modes)
        return self.modes

    @model_validator(mode="after")
    def _check_pulse(self) -> Self:
        if (self.pulse_us is None) != (self.prf_hz is None):
            raise mistake("pulse_us and prf_hz go together.", "Add the missing one, from the handbook.")
        return self


def check_power(spec: RadarSpec, *place: str) -> None:
    """For a spec from which a mean power can be worked out."""
    peak, place = spec.peak_power_w, (*place, "peak_power_w")
    if peak is None:
        return
    in_kilowatts = f"If the handbook says {peak:g} kW, write {peak * 1000:g}, or {peak:g} kW."
    longest_us = max((pulse.pulse_us for pulse in spec.pulses()), default=None)
    if longest_us and longest_us <= LONGEST_MAGNETRON_PULSE_US and peak < LEAST_MAGNETRON_PEAK_W:
        raise mistake(
            f"{peak:g} W peak on a {longest_us:g} µs pulse looks like kilowatts: the safe distance would be too small.",
            f"{in_kilowatts} For a solid-state radar, give its longest pulse too, or mean_power_w.",
            *place,
        )
    if spec.transmitter == "magnetron" and peak < LEAST_MAGNETRON_W:
        raise mistake(
            f"{peak:g} W is too little for a magnetron: the safe distance would be too small.",
            f"{in_kilowatts} If it says {peak:g} W, give transmitter: solid-state.",
            *place,
        )
    mean = max(mode.mean_power_w for mode in spec.power_modes())
    if not LEAST_MEAN_POWER_W <= mean <= min(MOST_MEAN_POWER_W, peak):
        raise mistake(
            f"A peak of {peak:g} W with a mean of {mean:.3g} W suggests a figure in the wrong unit.",
            "Check that power is in watts, pulse length in microseconds and repetition in hertz. "
            "A radar of several kilowatts has transmitter: magnetron.",
            *place,
        )
