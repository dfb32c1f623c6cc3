"""Fills each gap in a radar's figures with a cautious value. docs/zones.md gives the basis of each."""

import re
from dataclasses import dataclass
from typing import Any

from signalk_radsafe.config.families import Family
from signalk_radsafe.config.problems import mistake
from signalk_radsafe.config.spec import LEAST_MAGNETRON_W, RadarSpec, Transmitter, check_power
from signalk_radsafe.physics.distances import (
    LONGEST_DOME_M,
    NARROWEST_VERTICAL_DEG,
    X_BAND_GHZ,
    Spec,
    gain_from_beamwidths,
    narrowest_beamwidth_deg,
)
from signalk_radsafe.text import Units, length

DUTY_CYCLE: dict[Transmitter, float] = {"magnetron": 0.0015, "solid-state": 0.2, "continuous-wave": 1}
CONTINUOUS_BELOW_W = 1
DOME_PEAK_W: dict[Transmitter, float] = {"magnetron": 4000, "solid-state": 50, "continuous-wave": 0.5}
STRONGEST_DOME: Transmitter = "solid-state"

_POWER = re.compile(r"(?<![\w.])(\d{1,4}(?:\.\d+)?) ?-?(k?)w(?:atts?)?\b", re.IGNORECASE)
_WORDING = {
    "peak_power_w": "a peak power of {:g} W",
    "duty_cycle": "a duty cycle of {:g}",
    "antenna_length_m": "an antenna {} long",
    "horizontal_beamwidth_deg": "a horizontal beamwidth of {:.2g}°",
    "vertical_beamwidth_deg": "a vertical beamwidth of {:g}°",
    "frequency_ghz": "a frequency of {:g} GHz",
}


@dataclass(frozen=True)
class Figures:
    """All that the formula needs."""

    stated: RadarSpec
    """With its gaps filled."""
    assumed: dict[str, float]
    """What filled them, by the keys of the configuration."""
    may_be_a_magnetron: bool = False
    """A dome of unknown kind. The kind with the strongest mean has not the strongest pulse."""

    def assumptions(self, units: Units = "metres") -> list[str]:
        shown = {
            key: length(each, units, 2) if key.endswith("_m") else each for key, each in self.assumed.items()
        }
        return [wording.format(shown[key]) for key, wording in _WORDING.items() if key in shown]

    def of_a_pulse(self) -> "Figures":
        """As the pulse rule takes them."""
        peak = {"peak_power_w": DOME_PEAK_W["magnetron"]} if self.may_be_a_magnetron else {}
        assumed = {key: each for key, each in self.assumed.items() if key != "duty_cycle"}
        return Figures(self.stated.model_copy(update=peak), assumed | peak)

    def spec(self) -> Spec:
        stated, assumed = self.stated, self.assumed.keys()
        if stated.gain_dbi:
            gain = 10 ** (stated.gain_dbi / 10)
        else:
            assert stated.horizontal_beamwidth_deg and stated.vertical_beamwidth_deg
            gain = gain_from_beamwidths(stated.horizontal_beamwidth_deg, stated.vertical_beamwidth_deg)
        gain_assumed = bool(assumed & {"horizontal_beamwidth_deg", "vertical_beamwidth_deg"})
        peak_assumed = "peak_power_w" in assumed
        return Spec(
            stated.power_modes(),
            gain,
            stated.frequency_ghz or X_BAND_GHZ,
            self.of_a_pulse().stated.peak_power_w,
            estimated=gain_assumed or "duty_cycle" in assumed or (peak_assumed and stated.has_duty_cycle),
            pulse_estimated=gain_assumed or peak_assumed,
        )


def fill_in(
    given: RadarSpec, family: Family | None, length_m: float | None, vertical_deg: float | None
) -> Figures:
    """Raises a mistake where no cautious value would be of use."""
    is_dome = family is not None and family.antenna == "dome"
    known: dict[str, Any] = {
        **(family.published if family else {}),
        **{key: value for key, value in given if value},
        "antenna_length_m": length_m,
        "vertical_beamwidth_deg": vertical_deg,
    }
    assumed: dict[str, float] = {}

    def take(key: str, cautious: float) -> float:
        if not known.get(key):
            known[key] = assumed[key] = cautious
        return float(known[key])

    transmitter = known["transmitter"] = _transmitter(given, family)
    if is_dome and transmitter:
        take("peak_power_w", DOME_PEAK_W[transmitter])
    if not (given.mean_power_w or given.has_duty_cycle):
        if not (peak_w := known.get("peak_power_w")):
            raise _no_power()
        if not transmitter:
            fix = "Add transmitter: magnetron or transmitter: solid-state. If the power is in kilowatts, write kW."
            raise mistake("The mean power cannot be worked out from the peak alone.", fix, "spec")
        take("duty_cycle", 1 if peak_w < CONTINUOUS_BELOW_W else DUTY_CYCLE[transmitter])
    elif given.has_duty_cycle and not known.get("peak_power_w"):
        raise _no_power()

    frequency_ghz = take("frequency_ghz", X_BAND_GHZ)
    if not given.gain_dbi:
        if not known.get("horizontal_beamwidth_deg"):
            if not (is_dome or length_m):
                fix = "Add antenna_length_m beside spec, for a cautious estimate. Or give gain_dbi from the handbook."
                raise mistake("The antenna's gain is missing.", fix, "spec")
            length_m = take("antenna_length_m", LONGEST_DOME_M)
            take("horizontal_beamwidth_deg", narrowest_beamwidth_deg(length_m, frequency_ghz))
        take("vertical_beamwidth_deg", NARROWEST_VERTICAL_DEG)

    stated = given.model_copy(
        update={key: known[key] for key in known.keys() & RadarSpec.model_fields.keys()}
    )
    check_power(stated, "spec")
    is_named = given.transmitter or (family and family.transmitter)
    return Figures(stated, assumed, "peak_power_w" in assumed and not is_named)


def with_its_named_power(given: RadarSpec, family: Family | None, name: str) -> RadarSpec:
    """A power in a dome's name counts if it is above what would be assumed."""
    found = _POWER.search(name)
    if not (found and family and family.antenna == "dome") or given.peak_power_w or given.mean_power_w:
        return given
    peak_w = float(found[1]) * (1000 if found[2] else 1)
    kind = given.transmitter or family.transmitter or ("magnetron" if found[2] else STRONGEST_DOME)
    is_above = peak_w > DOME_PEAK_W[kind]
    return given.model_copy(update={"peak_power_w": peak_w, "transmitter": kind}) if is_above else given


def _transmitter(given: RadarSpec, family: Family | None) -> Transmitter | None:
    """A low peak tells nothing, since it may be a magnetron's kilowatts typed without their unit."""
    if named := given.transmitter or (family.transmitter if family else None):
        return named
    if given.peak_power_w:
        return "magnetron" if given.peak_power_w >= LEAST_MAGNETRON_W else None
    return STRONGEST_DOME if family and not (given.has_duty_cycle or given.mean_power_w) else None


def _no_power() -> Exception:
    fix = "Add peak_power_w from the brochure or the label, or mean_power_w from the handbook."
    return mistake("The mean power cannot be worked out.", fix, "spec")
