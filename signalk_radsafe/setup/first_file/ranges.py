"""The least and the most that each answer can be. The first questions and the cards both go by these."""

from signalk_radsafe.config.hull import TALLEST_PER_LENGTH

Range = tuple[float, float]

LENGTH_M: Range = 3, 150
AT_10_M: Range = 0.05, 100
BEAMWIDTH_DEG: Range = 8, 90


def beam_m(length_m: float) -> Range:
    return 1, min(length_m, 40)


def radar_position_m(length_m: float, beam_m: float) -> dict[str, Range]:
    """From the middle of the stern, at the waterline."""
    return {
        "forward": (0, length_m),
        "starboard": (-beam_m / 2, beam_m / 2),
        "up": (1, min(TALLEST_PER_LENGTH * length_m - 0.02, 60)),
    }
