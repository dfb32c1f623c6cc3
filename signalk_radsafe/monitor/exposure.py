"""Who is in a zone, as the interlock, the log and the displays need to know it."""

from collections.abc import Mapping
from typing import NamedTuple

from signalk_radsafe.monitor.radars.view import Group

MINOR_SHARE = 0.1

Hazards = frozenset[tuple[str, int, bool, str]]
"""Each is a radar, which of its starts this is, whether it is known to transmit, and any keep-out zone."""


class Exposure(NamedTuple):
    subject: str
    who: str
    where: str
    radars: Group
    """Those responsible."""


def responsible(shares: Mapping[str, float]) -> Group:
    """The radars that matter, given each one's fraction of the limit: any over it, or all that add up to it."""
    over = Group(radar for radar, share in shares.items() if share >= 1)
    return over or Group(
        radar for radar, share in shares.items() if share >= max(shares.values()) * MINOR_SHARE
    )


def exposure_wording(*, unknown: bool, keep_out: bool) -> str:
    return "exposure_unknown" if unknown else "exposure_keep_out" if keep_out else "exposure"
