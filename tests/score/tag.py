"""Lays errors over a route, and gives the reports that reach the monitor."""

import bisect
from dataclasses import dataclass
from typing import NamedTuple

from tests.score.boat import Body

# The monitor's defaults. It is never told how tall someone really is, or where they wear the tag.
NOMINAL_HEIGHT_M, NOMINAL_TAG_M = 1.8, 1.2
FIRST_REPORT_S = 0.05
"""Midway between two recorded errors, so that their uneven times skip none."""
ARM_MOVES_S = 0.7


class Report(NamedTuple):
    t: float
    """When it arrives."""
    position: tuple[float, float, float]

    @property
    def body(self):
        forward, starboard, up = self.position
        return Body(forward, starboard, up - NOMINAL_TAG_M, up - NOMINAL_TAG_M + NOMINAL_HEIGHT_M)


@dataclass(frozen=True)
class Outages:
    mean_gap_s: float
    lasting_s: tuple[float, float]
    delivers_late: bool
    """Otherwise, the reports of an outage are lost."""

    def applied_to(self, reports, rng):
        delivered, start, end = [], 0, 0
        for report in reports:
            while end <= report.t:
                start = end + rng.expovariate(1 / self.mean_gap_s)
                end = start + rng.uniform(*self.lasting_s)
            if report.t < start:
                delivered.append(report)
            elif self.delivers_late:
                delivered.append(report._replace(t=end))
        return delivered


@dataclass(frozen=True)
class Tag:
    worn_at_m: tuple[float, ...] = (NOMINAL_TAG_M,)
    """Above the feet. Given several, it moves to any of them every few seconds."""
    reads_low_m: float = 0
    reports_a_second: float = 10
    outages: Outages | None = None

    def reports(self, route, errors, rng):
        """Each takes the latest of the timed `errors`. None is used twice, so a gap in them is a silence."""
        reports, used = [], None
        for t, worn_at in self._moments(route.end.t, rng):
            latest = bisect.bisect(errors, t, key=lambda each: each[0]) - 1
            if latest == used:
                continue
            used, body = latest, route.body_at(t)
            true = body.forward, body.starboard, body.feet + worn_at - self.reads_low_m
            measured = tuple(round(a + b, 3) for a, b in zip(true, errors[latest][1], strict=True))
            reports.append(Report(t, measured))
        return self.outages.applied_to(reports, rng) if self.outages else reports

    def _moments(self, seconds, rng):
        """The time of each report, and how high the tag is then worn."""
        before = after = rng.choice(self.worn_at_m)
        moved_at, next_move = 0, 0
        for n in range(int(seconds * self.reports_a_second)):
            t = round(FIRST_REPORT_S + n / self.reports_a_second, 3)
            if t >= next_move:
                before, after = after, rng.choice(self.worn_at_m)
                moved_at, next_move = t, t + ARM_MOVES_S + rng.uniform(2, 8)
            yield t, before + (after - before) * min((t - moved_at) / ARM_MOVES_S, 1)
