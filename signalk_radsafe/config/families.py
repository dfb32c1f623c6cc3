"""Radars that are known by name, and whose makers have published no safe distance that we could find."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from signalk_radsafe.config.spec import Transmitter
from signalk_radsafe.config.spelling import AntennaKind, spelling


@dataclass(frozen=True)
class Family:
    antenna: AntennaKind
    transmitter: Transmitter | None
    maker: str | None = None
    models: tuple[str, ...] = ()
    pattern: str = ""
    """For the whole of a name's `Spelling.model`."""
    published: Mapping[str, float] = field(default_factory=dict)
    """By the keys of the configuration."""
    source: str = ""

    @property
    def names(self) -> list[str]:
        return [f"{self.maker} {model}" for model in self.models]


def _garmin_dome(peak_power_w: float, horizontal_deg: float, length_m: float) -> dict[str, float]:
    return {
        "peak_power_w": peak_power_w,
        "horizontal_beamwidth_deg": horizontal_deg,
        "vertical_beamwidth_deg": 25,
        "antenna_length_m": length_m,
    }


_GARMIN = "Garmin's product page"

# The first that matches counts, so a model with published figures comes before the rest of its family.
FAMILIES = (
    Family(
        "dome",
        "magnetron",
        "Garmin",
        ("GMR 18 xHD",),
        "(gmr)?(18xhd|xhd18)",
        _garmin_dome(4000, 5.2, 0.43),
        _GARMIN,
    ),
    Family(
        "dome",
        "magnetron",
        "Garmin",
        ("GMR 24 xHD",),
        "(gmr)?(24xhd|xhd24)",
        _garmin_dome(4000, 3.7, 0.58),
        _GARMIN,
    ),
    Family(
        "dome",
        "solid-state",
        "Garmin",
        ("Fantom 24",),
        "(gmr)?fantom24",
        _garmin_dome(40, 3.7, 0.58),
        _GARMIN,
    ),
    Family(
        "dome",
        "solid-state",
        "Humminbird",
        ("HB2124",),
        "(hb)?2124",
        {"peak_power_w": 20, "horizontal_beamwidth_deg": 4.9, "antenna_length_m": 0.46},
        "radartutorial.eu",
    ),
    Family("dome", "solid-state", "Furuno", ("DRS2D-NXT", "DRS4D-NXT"), "drs[24]d?nxt"),
    Family(
        "dome", "solid-state", "Garmin", ("Fantom 18", "Fantom 18x", "Fantom 24x"), "(gmr)?fantom(18|24)x?"
    ),
    Family("dome", "solid-state", "Navico", ("HALO20", "HALO20+", "HALO24"), "halo(20|24)"),
    Family(
        "dome",
        "solid-state",
        "Raymarine",
        ("Quantum", "Quantum 2", "Q24C", "Q24D", "Q24W"),
        "(q24[cdw])?(quantum(1|2|ii)?)?(q24[cdw]?)?",
    ),
    Family("dome", "continuous-wave", "Navico", ("3G", "4G"), "[34]g"),
    Family("dome", "magnetron", "Furuno", ("DRS4W", "DRS4DL+"), "drs4(w|dl)"),
    Family(
        "dome",
        "magnetron",
        "Garmin",
        tuple(f"GMR {size} {series}" for size in (18, 24) for series in ("HD", "HD+", "HD3", "xHD3")),
        "gmr(18|24)|(gmr)?((18|24)x?hd3?|x?hd3?(18|24))",
    ),
    Family("dome", "magnetron", "Raymarine", ("RD418D", "RD418HD", "RD424D", "RD424HD"), "rd4(18|24)(h?d)?"),
    Family(
        "open array", "solid-state", "Furuno", ("DRS6A-NXT", "DRS12A-NXT", "DRS25A-NXT"), "drs(6|12|25)a?nxt"
    ),
    Family(
        "open array",
        "magnetron",
        "Furuno",
        ("DRS6A X-Class", "DRS12A X-Class", "DRS25A X-Class"),
        "drs(6|12|25)ax(class)?",
    ),
    Family("open array", None, "Furuno", ("DRS6A", "DRS12A", "DRS25A"), "drs(6|12|25)a"),
    Family(
        "open array",
        "solid-state",
        "Navico",
        ("HALO 3", "HALO 4", "HALO 6", "HALO 2000", "HALO 3000"),
        "halo([346]|[23]00[0346])",
    ),
    Family("open array", "solid-state", "Raymarine", ("Cyclone", "Cyclone Pro"), "cyclone(pro)?"),
    Family("open array", "magnetron", "Raymarine", ("Magnum",), "magnum"),
)

POWER_OR_SIZE = re.compile(
    r"""(?<![\w.])[\d.]+ ?-?(k?w|watts?|ft|feet|foot|in|inch|cm)\b|(?<![\w.])[\d.]+ ?['"’”]""", re.I
)


@lru_cache(maxsize=64)
def find(name: str) -> Family | None:
    """Any other name that says "dome" or "open array" is just that."""
    for typed in (spelling(name), spelling(POWER_OR_SIZE.sub("", name))):
        for family in FAMILIES if typed.model else ():
            fits = typed.may_be_by(family.maker) and typed.antenna in (None, family.antenna)
            if fits and re.fullmatch(family.pattern, re.sub(r"(?<=\d)(inch|in)", "", typed.model)):
                return family
    antenna = spelling(name).antenna
    return Family(antenna, None) if antenna else None
