"""A phone's or a tracker's latitude and longitude, judged and placed aboard."""

import math
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from signalk_radsafe.config.position import GNSS_ACCURACY_M
from signalk_radsafe.config.schema import MOST_PEOPLE
from signalk_radsafe.intake.clock import WRONG_CLOCK_S
from signalk_radsafe.intake.own_ship import EARTH_RADIUS_M, LONGEST_GAP_S, LatLon, OwnShip
from signalk_radsafe.intake.positions import COARSEST_M
from signalk_radsafe.monitor.events import Event, Fix, Flaw, NoFix, Trouble
from signalk_radsafe.text import both

REMEMBERED_PLACES = 8
DISAGREEMENT_FAULT_S = 20
UNITS_PER_DEGREE = 10**7
DECIMAL_GRIDS = (10**4, 10**5)
FINEST_BINARY_GRID = 2**11
"""In 1e-7 degrees. A good fix falls on a finer grid by chance too often."""


class Report(NamedTuple):
    person: str
    place: LatLon
    accuracy_m: float
    """0 if nobody has stated it."""
    stamped: float | None
    stale: bool
    stamped_when_taken: bool = False
    """Its time comes from the receiver, and not from whatever passed it on."""


@dataclass
class _Device:
    places: deque[LatLon] = field(default_factory=lambda: deque(maxlen=REMEMBERED_PLACES))
    stamped: float = -math.inf
    """The latest time that it has given."""
    advanced_at: float = 0
    last: float = -math.inf

    def is_old(self, t: float, report: Report) -> bool:
        """A live receiver never gives the very same place again, nor a time that has not moved on."""
        old = report.place in self.places
        if not old:
            self.places.append(report.place)
        if report.stamped_when_taken and report.stamped is not None:
            # A time that stays behind for this long is from a clock that has been put back.
            if report.stamped > self.stamped or (
                t - self.advanced_at > WRONG_CLOCK_S and report.stamped > self.last
            ):
                self.stamped, self.advanced_at = report.stamped, t
            else:
                old = True
            self.last = report.stamped
        return old


class Locator:
    def __init__(self) -> None:
        self.ship = OwnShip()
        self._devices: dict[str, _Device] = {}
        self._unplaced: dict[str, tuple[float, Report, Flaw | None]] = {}

    def locate(self, t: float, report: Report) -> list[Event]:
        if len(self._devices) > 2 * MOST_PEOPLE:
            self._devices.clear()
            self._unplaced.clear()
        old = self._devices.setdefault(report.person, _Device()).is_old(t, report)
        self._unplaced.pop(report.person, None)
        if report.accuracy_m > COARSEST_M:
            return [NoFix(report.person, "coarse")]
        flaw: Flaw | None = "repeated" if old else None
        accuracy_m, rounding_m = report.accuracy_m or GNSS_ACCURACY_M, _rounding_m(report.place)
        if rounding_m > COARSEST_M:
            flaw = flaw or "coarse"  # Round figures could be true, so they may still raise.
        else:
            accuracy_m = max(accuracy_m, rounding_m)
        report = report._replace(accuracy_m=accuracy_m)
        if fix := self._fix(t, report, flaw):
            return [fix]
        self._unplaced[report.person] = t, report, flaw
        return [NoFix(report.person, "unplaced")]

    def follow_the_boat(self, t: float) -> list[Event]:
        """Call when the boat's position has been heard."""
        if not self._devices:
            return []
        events: list[Event] = []
        # The next report may be many minutes away, so the last one is placed as soon as it can be.
        for heard_at, report, flaw in list(self._unplaced.values()):
            if t - heard_at > LONGEST_GAP_S:
                heard_at, report = t, report._replace(stale=True, stamped=None)
            if fix := self._fix(heard_at, report, flaw):
                del self._unplaced[report.person]
                events.append(fix)
        if rivals := self.ship.disagreement(t):
            names = both(*(name or "unnamed" for name in rivals))
            advice = (
                f"{' and '.join(rivals)} put the boat in different places. Each phone counts as being where it is "
                "nearest the radar. Mend the wrong one, or give navigation.position a source priority in the server."
            )
            events.append(
                Trouble("position", f"Check boat GPS: {names} disagree", advice, DISAGREEMENT_FAULT_S)
            )
        return events

    def _fix(self, t: float, report: Report, flaw: Flaw | None) -> Fix | None:
        if (aboard := self.ship.locate(t, report.place, report.stamped)) is None:
            return None
        at, error_m = aboard
        # GNSS height is too poor to tell the deck from the masthead, so it is never used.
        return Fix(report.person, at, False, report.accuracy_m + error_m, report.stale or bool(flaw), flaw)


def _rounding_m(place: LatLon) -> float:
    """How far out a place may be if it has been coarsened: to few decimals, or as Meshtastic does it."""
    latitude, longitude = (round(degrees * UNITS_PER_DEGREE) for degrees in place)
    grid = max((each for each in DECIMAL_GRIDS if latitude % each == longitude % each == 0), default=0)
    # Meshtastic sends the middle of a cell whose side is a power of two, so both end in the same bits.
    if (cell := 2 * (latitude & -latitude)) == 2 * (longitude & -longitude) >= FINEST_BINARY_GRID:
        grid = max(grid, cell)
    return math.radians(grid / UNITS_PER_DEGREE) * EARTH_RADIUS_M / math.sqrt(2)
