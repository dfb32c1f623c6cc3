"""A flybridge under a radar's beam, and a tag whose errors are made up to be like a UWB tag's."""

import math
import random

from tests.support.timeline import position

RADAR = {
    "position": position(5, 0, 6.2),
    "safe_distance": {"at_10": 2.8},
    "vertical_beamwidth_deg": 25,
    "state": "always",
}
FLOOR, HARDTOP = 2.9, 5.1
ZONES = {
    "flybridge": {"box": {"forward": [3, 8.5], "starboard": [-1.6, 1.6], "up": [FLOOR, 4.8]}},
    "hardtop": {"box": {"forward": [4, 7], "starboard": [-1.4, 1.4], "up": [HARDTOP, 7.1]}},
}
ENTRY = 3.96
"""The height of the feet at which the head meets the beam, 1.5 m from the antenna."""


def errors(seed, bursts=True):
    """At 10 Hz: jitter on a slow drift, and every 7 s a second in which the height reads a metre or two high."""
    rng = random.Random(seed)
    for step in range(10**9):
        burst = rng.uniform(1, 2) if bursts and step % 70 >= 61 else 0
        drift = 0.2 * math.sin(step / 50 + seed)
        yield rng.gauss(drift, 0.04), rng.gauss(-drift, 0.04), rng.gauss(0.15 + drift + burst, 0.05)


def route(*legs):
    """The tag at 10 Hz. Each leg is forward, starboard, the height of the feet, and the seconds to get there."""
    at = legs[0][:3]
    for *to, seconds in legs:
        steps = round(seconds * 10)
        for step in range(1, steps + 1):
            forward, starboard, feet = (a + (b - a) * step / steps for a, b in zip(at, to, strict=True))
            yield forward, starboard, feet + 1.2
        at = to


def measured(places, errors):
    for at in places:
        yield tuple(a + b for a, b in zip(at, next(errors), strict=True))
