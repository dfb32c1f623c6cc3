"""What is concluded about one radar. `Radars` sorts these views into the groups that the alarms use."""

from typing import NamedTuple

from signalk_radsafe.errors import Explanation
from signalk_radsafe.monitor.radars.api import RadarState

UNKNOWN = "state unknown"
WORST_FIRST = list(reversed(RadarState))

Group = frozenset[str]
"""The ids of radars whose beams are added together.

`Radars.live` is those that transmit or may, `Radars.ready` adds those in standby, and `Radars.all` those that are off.
`Radars.alone[id]` is the group of that one radar.
"""


class RadarView(NamedTuple):
    state: RadarState
    source: str
    """Where the state comes from, in words."""
    why: str = ""
    ranges_m: tuple[float, ...] = ()
    """The ranges that it is set to, on which its power may depend. Empty when unknown."""
    fault: Explanation | None = None
    assumed: bool = False
    """Nothing reports its state, so that is taken to be transmit. Unlike a source that fails, this is no fault."""
    isolated: bool = False
    """The owner says that it is switched off, and nothing shows that it has power.

    Its state is then standby, so that "Do not transmit" is still shown for anyone who is at it.
    """
    unpowered: bool = False
    """Its breaker shows that it has no power. A radar that only reports "off" can be woken by a plotter."""
    unconfirmed: bool = False
    """Its breaker has yet to report, or shows no power while the radar still reports.

    That is no fault so far, but the status is not clear.
    """

    @property
    def is_off(self) -> bool:
        return self.isolated or self.state == RadarState.OFF


def unknown(source: str, why: str, cause: str = UNKNOWN) -> RadarView:
    return RadarView(RadarState.UNKNOWN, source, why, fault=Explanation(cause, why))
