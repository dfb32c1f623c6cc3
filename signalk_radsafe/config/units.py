"""Figures as people type them, such as 25' 6" or 4 kW."""

import math
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from signalk_radsafe.text import METRES_PER_FOOT

METRES_PER_NM = 1852
METRES_PER_INCH = METRES_PER_FOOT / 12
LONGEST_FIGURE = 64


class Unit(NamedTuple):
    kind: str
    size: float


def _kind(kind: str, sizes: dict[str, float]) -> dict[str, Unit]:
    return {name: Unit(kind, size) for names, size in sizes.items() for name in names.split()}


# Case is ignored, as no radar has megawatts or millihertz.
UNITS = (
    _kind(
        "a length",
        {
            "m metre metres meter meters": 1,
            "cm centimetre centimetres centimeter centimeters": 0.01,
            "mm millimetre millimetres millimeter millimeters": 0.001,
            "ft foot feet '": METRES_PER_FOOT,
            'in inch inches "': METRES_PER_INCH,
        },
    )
    | _kind("a range", {"nm nmi nauticalmile nauticalmiles": METRES_PER_NM, "km": 1000})
    | _kind("a power", {"w watt watts": 1, "kw kilowatt kilowatts": 1e3, "mw milliwatt milliwatts": 1e-3})
    | _kind("a power density", {"w/m2 w/m^2": 1, "mw/cm2 mw/cm^2": 10})
    | _kind("a frequency", {"hz hertz pps": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9})
    | _kind(
        "a time",
        {
            "ns nsec nanosecond nanoseconds": 1e-9,
            "us usec μs μsec microsecond microseconds": 1e-6,
            "ms msec millisecond milliseconds": 1e-3,
            "s sec secs second seconds": 1,
            "min mins minute minutes": 60,
            "h hr hour hours": 3600,
        },
    )
    | _kind("an angle", {"° deg degree degrees": 1})
    | _kind("decibels", {"db dbi": 1})
    | _kind("a share", {"% percent": 0.01, "ofthetime": 1})
)
_EXAMPLES = {
    "a length": "7.62 m, 762 cm, 25 ft or 25' 6\"",
    "a range": "1.5 NM or 1/8 NM",
    "a power": "4 kW or 20 W",
    "a power density": "10 W/m² or 1 mW/cm²",
    "a frequency": "600 Hz, 0.6 kHz, 9410 MHz or 9.41 GHz",
    "a time": "800 ns, 0.8 µs, 30 s or 2 min",
    "an angle": "25° or 25 degrees",
    "decibels": "22 dBi",
    "a share": "10%",
}
_MARKS = str.maketrans({"’": "'", "‘": "'", "′": "'", "“": '"', "”": '"', "″": '"', "−": "-", "º": "°"})
_NUMBER = r"(?:\d+ +)?\d+/[1-9]\d*|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_FIGURE = re.compile(rf"([-+]?)({_NUMBER}) *([^\d\s.,/-].*?|)\.?")
_FEET_AND_INCHES = re.compile(
    rf"([-+]?)(\d+) *(?:'|ft\.?|feet|foot)[ ,-]*({_NUMBER}) *(?:\"|in\.?|inch|inches)?"
)
_BETWEEN = r"[(\[=/,;]|\bor\b| - |(?<=[a-z]) (?=[\d.]+ ?c?m\b)|(?<=m) "
_TWICE = re.compile(
    rf"""(.*?[a-z'"°.]) *(?:{_BETWEEN}) *(?:about |approx\.? ?|~ ?)?([-+]?[\d.].*?)[)\]]?\.?"""
)
"""As handbooks give it, in two units: 9.3 ft (2.8 m)."""
_FIGURE_WITH_A_UNIT = re.compile(r"[-+]?[\d. /]+[^\d. /]")
MOST_ROUNDING = 0.1


class Unfit(ValueError):
    def __init__(self, cause: str, fix: str) -> None:
        super().__init__(f"{cause} {fix}")
        self.cause, self.fix = cause, fix


def is_unit(word: str) -> bool:
    return _name(word) in UNITS


def measure(text: str, unit: str, *, bare: str | None = None) -> float | None:
    """The figure in `unit`, or None if it is no figure. One with no unit is in `bare`, or else in `unit`."""
    wanted = UNITS[_name(unit)]
    typed = _plain(text) if len(text) <= LONGEST_FIGURE else ""
    if found := _FEET_AND_INCHES.fullmatch(typed):
        if (inches := _number(found[3])) >= 12:
            raise Unfit(f"'{text}' has 12 inches or more.", "Carry them over into the feet.")
        value, given = int(found[2]) * 12 + inches, UNITS["in"]
    elif (found := _TWICE.fullmatch(typed)) and all(map(_FIGURE_WITH_A_UNIT.match, found.groups())):
        return _agreed(text, unit, *found.groups())
    elif found := _FIGURE.fullmatch(typed):
        if (name := _name(found[3] or bare or unit)) not in UNITS:
            raise Unfit(f"'{text}' is in no unit that is known.", f"Write it like {_EXAMPLES[wanted.kind]}.")
        value, given = _number(found[2]), UNITS[name]
    else:
        return None
    if given.kind != wanted.kind and (given.kind, wanted.kind) != ("a length", "a range"):
        raise Unfit(
            f"'{text}' is {given.kind}, but {wanted.kind} is needed here.",
            f"Write it like {_EXAMPLES[wanted.kind]}.",
        )
    # Rounded, so that 762 cm is the very same as 7.62.
    return float(f"{found[1]}{value * given.size / wanted.size:.12g}")


def _agreed(text: str, unit: str, one: str, other: str) -> float | None:
    """The larger, if they differ by no more than their rounding."""
    try:
        figures = [measure(each, unit) for each in (one, other)]
    except Unfit as error:
        raise Unfit(f"In '{text}', {error.cause}", error.fix) from None
    if figures[0] is None or figures[1] is None:
        return None
    larger = max(figures[0], figures[1], key=abs)
    rounding = sum(_last_digit(each, unit) / 2 for each in (one, other))
    if abs(figures[0] - figures[1]) > min(rounding, MOST_ROUNDING * abs(larger)):
        raise Unfit(f"'{text}' gives two figures that do not agree.", "Check them, and give only one.")
    return larger


def _last_digit(figure: str, unit: str) -> float:
    """What a change of one in its last digit is worth."""
    *_, last = re.finditer(r"(?<![a-z^\d])\d+(?:\.(\d+))?", figure)
    one = measure(f"1 {figure[last.end() :].strip() or 'in'}", unit) or 0
    return one / math.pow(10, len(last[1] or ""))


def half_labelled_pairs(data: object) -> Iterator[str]:
    """In `[3, 12 ft]` the 3 is metres, which may not be what was meant."""
    for key, value in data.items() if isinstance(data, dict) else ():
        yield from half_labelled_pairs(value)
        if key in ("forward", "starboard", "up") and isinstance(value, list):
            bare = [each for each in value if re.fullmatch(r"[-+]?[\d.]*[1-9][\d.]*", str(each))]
            if len(bare) == 1 and any(
                re.search(r"ft|f[eo]+t|in|[cm]m|['\"]", _plain(str(each))) for each in value
            ):
                yield f"In {key}: [{', '.join(map(str, value))}], {bare[0]} is in metres. If not, give it a unit too."


def _plain(text: str) -> str:
    # A fraction such as ½ becomes 1/2, which must not join the digits before it.
    spaced = re.sub("(?<=\\d)(?=[¼-¾⅐-⅞])", " ", text.translate(_MARKS))
    return unicodedata.normalize("NFKC", spaced).replace("⁄", "/").replace("''", '"').casefold().strip()


def _name(unit: str) -> str:
    return _plain(unit).replace(" ", "")


def _number(text: str) -> float:
    if "/" not in text:
        return float(text)
    whole, _, fraction = text.rpartition(" ")
    above, below = fraction.split("/")
    return int(whole or 0) + int(above) / int(below)
