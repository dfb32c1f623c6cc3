"""The sums behind a radar's distances, written out so that a surveyor can check them."""

import math
from collections.abc import Iterator

from signalk_radsafe.config.estimate import Figures
from signalk_radsafe.config.radar import Radar
from signalk_radsafe.config.spec import RadarSpec
from signalk_radsafe.physics.antenna import Antenna
from signalk_radsafe.physics.distances import (
    TURNING_FROM_LENGTHS,
    UNIFORM_APERTURE_DEG,
    Published,
    Spec,
    far_field_distance,
)
from signalk_radsafe.physics.limits import LABEL_LEVELS, Limits
from signalk_radsafe.text import in_a_row, metres


def working(radar: Radar, limits: Limits) -> Iterator[str]:
    antenna = radar.antenna()
    levels = sorted({*LABEL_LEVELS, limits.public, limits.occupational})
    for published in antenna.published:
        model = radar.catalogue_model if published.source == "model" else None
        yield from _published(
            published, f"The catalogue ({model.source})" if model else "The owner's handbook", levels
        )
    figures, family = radar.figures(), radar.family
    if figures and antenna.spec and (antenna.calculated or limits.pulse_factor):
        if family and family.published:
            yield f"Its power and its antenna's figures are from {family.source}, unless the owner gave others."
        if figures.assumed and not antenna.is_estimated(
            limits
        ):  # Otherwise the note on the estimate has them.
            yield f"Assumed: {in_a_row(figures.assumptions())}."
        yield from _gain(figures, antenna.spec)
        if antenna.calculated:
            yield from _power(figures.stated)
            yield from _calculated(antenna.spec, levels)
            if antenna.has_turning_figure(limits):
                yield from _turning(antenna, antenna.spec, levels)
        yield from _pulse_rule(antenna.spec, limits)
    if antenna.length_m:
        yield (
            f"The circle that the {antenna.length_m:.3g} m antenna sweeps is kept clear too. "
            "It is a flat disc, and its danger is a blow."
        )
    if antenna.beamwidth_deg:
        roll_off = f"12 × (elevation ÷ {antenna.beamwidth_deg:g}°)² dB"
        yield f"Off the beam, gain falls by {roll_off}, and by at most {antenna.sidelobe_db:g} dB."
    if antenna.travel:
        yield f"The self-levelling mount widens the beam by {math.hypot(*antenna.travel):.0f}° above and below."


def _published(published: Published, source: str, levels: list[float]) -> Iterator[str]:
    yield (
        f"{source} gives "
        + ", ".join(f"{metres(m)} at {level:g} W/m²" for level, m in published.metres.items())
        + "."
    )
    for level in (each for each in levels if each not in published.metres):
        scalings = " and ".join(f"{m:g} × √({known:g} ÷ {level:g})" for known, m in published.metres.items())
        rule = (
            f"the largest of {scalings}, but no more than at a lower level"
            if len(published.metres) > 1
            else scalings
        )
        yield f"At {level:g} W/m²: {rule}, which is {metres(published.distance(level).metres)}."


def _power(spec: RadarSpec) -> Iterator[str]:
    peak = spec.peak_power_w or 0
    for pulse in spec.pulses():
        mean = peak * pulse.pulse_us * 1e-6 * pulse.prf_hz
        yield f"Mean power: {peak:g} W × {pulse.pulse_us:g} µs × {pulse.prf_hz:g} Hz = {mean:.3g} W."
    if spec.duty_cycle:
        yield f"Mean power: {peak:g} W × a duty cycle of {spec.duty_cycle:g} = {peak * spec.duty_cycle:.3g} W."


def _gain(figures: Figures, spec: Spec) -> Iterator[str]:
    stated = figures.stated
    if narrowest_deg := figures.assumed.get("horizontal_beamwidth_deg"):
        yield f"Horizontal beamwidth: {UNIFORM_APERTURE_DEG}° × λ ÷ the antenna's length = {narrowest_deg:.3g}°."
    if stated.gain_dbi:
        origin = f"{stated.gain_dbi:.3g} dBi"
    else:
        origin = f"41253 ÷ ({stated.horizontal_beamwidth_deg:.3g}° × {stated.vertical_beamwidth_deg:.3g}°)"
    yield f"Gain G = {origin} = {spec.gain:.1f}."


def _calculated(spec: Spec, levels: list[float]) -> Iterator[str]:
    power_w = spec.mean_power_w()
    yield f"The worst mean power P = {power_w:.3g} W."
    for level in levels:
        distance = far_field_distance(power_w, spec.gain, level)
        yield f"At {level:g} W/m²: √({power_w:.3g} × {spec.gain:.1f} ÷ (4π × {level:g})) = {distance:.2f} m."
    yield f"Near-field floor: G × λ ÷ 8π, with λ = {spec.wavelength_m:.4f} m, is {spec.near_field_m:.2f} m."


def _turning(antenna: Antenna, spec: Spec, levels: list[float]) -> Iterator[str]:
    beamwidth_deg = antenna.turning_beamwidth_deg
    assumed = ", the narrowest in the catalogue," * antenna.beamwidth_is_assumed
    radians = math.radians(beamwidth_deg)
    yield f"For a turning antenna, a vertical beamwidth of {beamwidth_deg:g}°{assumed} is {radians:.3f} rad."
    for level in levels:
        sums = f"√({spec.mean_power_w():.3g} ÷ (2π × {radians:.3f} × {level:g}))"
        yield f"Turning, at {level:g} W/m²: {sums} = {antenna.turning_mean_m(spec, level):.2f} m."
    floor_m = antenna.turning_floor_m(spec)
    length = f"{'its' if antenna.length_m else 'an assumed'} length of {floor_m / TURNING_FROM_LENGTHS:.2f} m"
    yield f"That formula holds only beyond {TURNING_FROM_LENGTHS} times {length}, which is {floor_m:.2f} m."


def _pulse_rule(spec: Spec, limits: Limits) -> Iterator[str]:
    for level in (limits.public, limits.occupational):
        if limits.pulse_factor and (pulse := spec.pulse_distance(level * limits.pulse_factor)):
            sums = f"√({spec.peak_power_w:g} × {spec.gain:.1f} ÷ (4π × {limits.pulse_factor:g} × {level:g}))"
            yield f"Pulse rule for {level:g} W/m²: {sums} = {pulse.metres:.2f} m."
