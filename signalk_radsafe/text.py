"""Other people's text, made safe to show."""

import math
from collections.abc import Callable, Sequence
from typing import Literal

from anyascii import anyascii

Units = Literal["metres", "feet"]
METRES_PER_FOOT = 0.3048

_ADVERBS = (
    "aloft",
    "below",
    "above",
    "aft",
    "forward",
    "astern",
    "amidships",
    "ashore",
    "alongside",
    "outside",
)
_PREPOSITIONS = ("aloft", "up", "on", "in", "at", "by", "near", "under", "below", "above", "behind", "beside")


def printable(text: str, most: int = 400) -> str:
    """One line of at most `most` characters, with nothing that a terminal or a log would obey."""
    return shortened("".join(c if c.isprintable() else " " for c in text[: most + 1]), most)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 2].rstrip() + ".."


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def at_place(name: str) -> str:
    """Such as "at hardtop"; but "aloft" and "up the mast" already say where."""
    word, _, rest = name.lower().replace("_", " ").partition(" ")
    return name if word in (_PREPOSITIONS if rest else _ADVERBS) else f"at {name}"


def both(one: str, other: str) -> str:
    """Two names in half a message. Those of Signal K's sources differ most at their ends."""
    room = 29 - min(len(one), len(other), 14)
    return " and ".join(
        printable(each if len(each) <= room else ".." + each[2 - room :]) for each in (one, other)
    )


def in_a_row(items: Sequence[str]) -> str:
    """Such as "one, two and three"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def in_ascii(text: str) -> str:
    """For NMEA 2000, whose displays garble anything else."""
    return printable(anyascii(text))


def percent(fraction: float) -> str:
    """Never rounded up to the limit, nor down to nothing."""
    if fraction >= 10:
        return "over 1000%"
    return "under 1%" if fraction < 0.01 else f"{min(fraction, 0.99) if fraction < 1 else fraction:.0%}"


def length(metres: float, units: Units, decimals: int = 1, rounding: Callable[[float], int] = round) -> str:
    """`decimals` is for metres. Feet get at most one."""
    figure, unit = (metres / METRES_PER_FOOT, "ft") if units == "feet" else (metres, "m")
    decimals = min(decimals, 1) if units == "feet" else decimals
    return f"{rounding(round(figure * 10**decimals, 6)) / 10**decimals:.{decimals}f} {unit}"


def metres(distance: float | None, units: Units = "metres") -> str:
    """A safe distance, for a table. In feet it is rounded up, since a tenth of one is over an inch."""
    if not distance:
        return "-" if distance is None else "nil"
    return length(distance, units, 1, math.ceil) if units == "feet" else f"{distance:.2f} m"


def duration(seconds: float) -> str:
    minutes, hours = round(seconds / 60), round(seconds / 3600)
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{minutes} min" if minutes < 120 else f"{hours} h" if hours < 48 else f"{round(hours / 24)} days"


def hours_and_minutes(minutes: int) -> str:
    return " ".join(
        f"{count} {unit}" for count, unit in zip(divmod(minutes, 60), ("h", "min"), strict=True) if count
    )
