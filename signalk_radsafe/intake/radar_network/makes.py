"""The three makes together."""

from signalk_radsafe.intake.radar_network import garmin, navico, raymarine
from signalk_radsafe.intake.radar_network.datagram import Datagram, Decoded

FIXED_GROUPS = (*navico.GROUPS, *garmin.GROUPS, *raymarine.GROUPS)
"""The multicast groups that are joined before any beacon has been heard."""
FORMATS = (*navico.FORMATS, *garmin.FORMATS, *raymarine.FORMATS)


def decode(datagram: Datagram) -> Decoded:
    """None for a spoke, and for anything else that gives neither a state nor an identity."""
    try:
        payload = bytes.fromhex(datagram.hex)
    except ValueError:
        return None
    return next((each.decode(datagram, payload) for each in FORMATS if each.matches(payload)), None)
