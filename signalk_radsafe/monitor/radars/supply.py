"""A radar's `powered` signal. False proves the radar off, unless the radar's own reports have disproved it."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from signalk_radsafe.errors import Explanation
from signalk_radsafe.monitor.radars.api import RadarState
from signalk_radsafe.monitor.radars.view import UNKNOWN, RadarView, unknown
from signalk_radsafe.monitor.signals.problems import explain
from signalk_radsafe.monitor.signals.signal import WatchedSignal

FALLS_SILENT_S = 45
"""mayara goes on reporting a radar's last state for 30 s after the power is cut."""
ALREADY_ON_S = 5
"""At a start, a radar and its breaker are heard in any order, so a shorter lead shows no cut."""


class OwnReport(NamedTuple):
    """What a radar's `state` source really says. An assumed state, and timed transmit, do not count."""

    doing: Literal["transmit", "standby", "other"] | None = None
    is_live: bool = False
    """It has just been heard, and not from a cache."""
    holds_at: float = -math.inf
    """The latest time at which the report is sure to have been true."""


@dataclass
class Supply:
    phase: Literal["unheard", "on", "cut in transmit", "cut", "off"] = "unheard"
    """After a cut that was seen, the radar's reports may be out of date for a while."""
    off_since: float = -math.inf
    transmits_since: float = math.inf
    on_since: float = math.inf

    def update(self, t: float, powered: WatchedSignal, report: OwnReport) -> bool:
        """Whether the report disproves the signal."""
        transmits = report.doing == "transmit"
        self.transmits_since = min(self.transmits_since, t) if transmits else math.inf
        self.on_since = min(self.on_since, t) if powered.belief.value else math.inf
        if powered.belief.value is not False:
            if powered.belief.value or self.phase == "on":
                self.phase = "on" if powered.belief.value else "unheard"
            return False
        if self.phase in ("unheard", "on"):
            # A first reading that was cached may be from long before the radar began.
            seen = self.phase == "on" or self.transmits_since < (powered.heard_at or -math.inf) - ALREADY_ON_S
            cut: Literal["cut in transmit", "cut"] = "cut in transmit" if transmits else "cut"
            self.phase, self.off_since = cut if seen else "off", t
        if self.phase == "cut in transmit" and report.doing in ("standby", "other"):
            self.phase = "cut"
        if report.holds_at > self.off_since or (t - self.off_since >= FALLS_SILENT_S and not transmits):
            self.phase = "off"
        if transmits:
            return report.is_live and self.phase != "cut in transmit"
        return report.doing == "standby" and report.holds_at > self.off_since

    def view(
        self, t: float, powered: WatchedSignal, said: RadarView, report: OwnReport, *, disproved: bool
    ) -> RadarView:
        """Combines the breaker with `said`, which is what the radar's `state` source says alone."""
        belief, address = powered.belief, powered.config.address
        if belief.value is not False:
            if belief.value and said.assumed:
                said = said._replace(source=address, why="Its power is on, so it counts as transmitting.")
            if belief.is_fault(t) and not said.fault:
                return said._replace(fault=explain(powered.config, belief, "its power signal"))
            return said._replace(unconfirmed=True) if belief.is_awaited(t) else said
        if disproved or (report.doing == "transmit" and self.phase != "cut in transmit"):
            why = f"It was running while {address} said that it has no power. Check that signal."
            if said.state.live:
                return unknown(said.source, why, f"{UNKNOWN}: on with its power off")
            return said._replace(fault=Explanation("its power signal may be wrong", why))
        if report.doing == "standby" and self.phase == "off":
            return said._replace(unconfirmed=True)
        if report.doing == "transmit":
            return RadarView(RadarState.OFF, address, fault=said.fault, unpowered=True, unconfirmed=True)
        return RadarView(RadarState.OFF, address, unpowered=True)
