"""Someone who is exposed, and which radars are responsible."""

from collections.abc import Mapping
from typing import NamedTuple

from signalk_radsafe.monitor.radars.view import Group

MINOR_SHARE = 0.1
"""Where beams only reach the limit together, a radar that gives less than this share of the strongest is left out."""


class Hazard(NamedTuple):
    """What an alarm is about. An answered alarm sounds again for a hazard that it has not had before."""

    radar: str
    start: int
    """How many times that radar has started."""
    is_known_to_transmit: bool
    """A radar that is known to transmit gives two hazards, one with True and one with False.

    So an answer still holds if its state becomes unknown, but one given while it was unknown does not hold once it
    is known to transmit.
    """
    keep_out: str
    """The name of the keep-out zone, if the risk is that and not the beam."""


Hazards = frozenset[Hazard]


class Exposure(NamedTuple):
    subject: str
    """The id of the person or of the zone."""
    who: str
    where: str
    radars: Group
    """The radars that are responsible."""


def responsible(shares: Mapping[str, float]) -> Group:
    """The radars that each reach the limit alone or, if none does, those that give more than a minor share.

    `shares` holds each radar's fraction of the limit.
    """
    over = Group(radar for radar, share in shares.items() if share >= 1)
    return over or Group(
        radar for radar, share in shares.items() if share >= max(shares.values()) * MINOR_SHARE
    )


def exposure_wording(*, unknown: bool, keep_out: bool) -> str:
    return "exposure_unknown" if unknown else "exposure_keep_out" if keep_out else "exposure"
