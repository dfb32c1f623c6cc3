"""A radar's name as an owner types it, reduced to what tells one radar from another."""

import difflib
import re
import unicodedata
from typing import Literal, NamedTuple

AntennaKind = Literal["dome", "open array"]

_MAKERS = {
    "Navico": "navico|simrad|lowrance|b(?:and|n)?g",
    "Raymarine": "raymarine",
    "Garmin": "garmin",
    "Furuno": "furuno",
    "Humminbird": "humminbird",
}
_ANTENNAS: dict[AntennaKind, str] = {"open array": "(?:open)?array", "dome": "(?:radar|ra)?dome"}
_SALES_WORDS = (
    "radar|marine|antenna|doppler|chirp|broadband|pulsecompression|solidstate|magnetron|digital|wireless|wifi"
    "|(?:1st|first)watch|colou?r|white|black|plus"
)
_OFTEN_MISSPELT = (
    *("navico", "simrad", "lowrance", "raymarine", "marine", "garmin", "furuno", "humminbird"),
    *("quantum", "fantom", "cyclone", "magnum"),
)


class Spelling(NamedTuple):
    maker: str | None
    model: str
    """Lower-case letters and digits only."""
    antenna: AntennaKind | None
    """Where the name itself says."""

    def may_be_by(self, maker: str | None) -> bool:
        return self.maker in (None, maker)


def spelling(name: str) -> Spelling:
    plain = unicodedata.normalize(
        "NFKC", name.replace("™", " ")
    ).casefold()  # That sign would become letters.
    words = re.findall(r"[^\W\d_]+|\d+", plain)
    text, maker = "".join(map(_corrected, words)), None
    for each, brands in _MAKERS.items():
        text, count = re.subn(f"^(?:{brands})+|(?:{brands})$", "", text)
        if count:
            maker = each
            break
    antenna = next((kind for kind, pattern in _ANTENNAS.items() if re.search(pattern, text)), None)
    return Spelling(maker, re.sub("|".join([*_ANTENNAS.values(), _SALES_WORDS]), "", text), antenna)


def _corrected(word: str) -> str:
    """A word that has another run on to it, as in FantomDome, is no misspelling."""
    alike = [each for each in _OFTEN_MISSPELT if abs(len(each) - len(word)) <= 1]
    return next(iter(difflib.get_close_matches(word, alike, n=1, cutoff=0.75)), word)
