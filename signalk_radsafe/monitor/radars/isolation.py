"""The owner says that a radar is switched off. That outranks what is assumed or unknown, and it lapses."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from signalk_radsafe.monitor.remarks import Remark, RemarkKind, no_remarks
from signalk_radsafe.monitor.saving import Unsaved

IDLE_S = 5 * 60
LONGEST_S = 8 * 3600
LONGEST_RESTART_S = 120
EVERYONE_IS_DOWN = "The last job has ended."


class Lapse(NamedTuple):
    in_s: float
    """How long until it lapses, if nobody comes or goes."""
    at_the_limit: bool


@dataclass
class Isolation:
    given_at: float
    idle_since: float | None
    """None while someone is in or near a zone, unless the job that it was for is over."""
    for_a_job: bool = False
    """Then it ends as soon as everyone is down, since the radar is likely to be switched on again."""
    entries: Unsaved[int] = 0
    """The count of entries into zones. Someone who comes in after the last job has not checked the radar."""

    def lapse(self, t: float) -> Lapse:
        at_the_limit = Lapse(self.given_at + LONGEST_S - t, True)
        if self.idle_since is None:
            return at_the_limit
        return min(at_the_limit, Lapse(self.idle_since + IDLE_S - t, False))


@dataclass
class Isolations:
    in_force: dict[str, Isolation] = field(default_factory=dict)
    latest: Unsaved[dict[str, Remark]] = field(default_factory=dict)
    remarks: Unsaved[deque[Remark]] = field(default_factory=no_remarks)
    """For the caller to take and log."""

    def give(self, t: float, radar_id: str, sign_of_life: str | None) -> None:
        if sign_of_life:
            self._remark(t, "isolation refused", radar_id, f"It is not off: {sign_of_life}.")
        elif radar_id in self.in_force:  # Said again, it still ends within 8 hours of the first time.
            self.in_force[radar_id].idle_since, self.in_force[radar_id].for_a_job = t, False
        else:
            self.in_force[radar_id] = Isolation(t, t)
            self._remark(t, "isolated", radar_id, "Someone said that it is switched off.")

    def end(self, t: float, radar_id: str, why: str) -> None:
        if self.in_force.pop(radar_id, None):
            self._remark(t, "isolation ended", radar_id, why)

    def end_all(self, t: float, why: str) -> None:
        for radar_id in list(self.in_force):
            self.end(t, radar_id, why)

    def end_those_whose_jobs_are_over(
        self, t: float, *, someone_near: bool, on_a_job: bool, entries: int
    ) -> bool:
        """Whether any has ended. A sensor or a tag may go on showing someone for a little after they are down."""
        count = len(self.in_force)
        for radar_id, each in list(self.in_force.items()):
            each.for_a_job |= on_a_job
            is_over = each.for_a_job and not on_a_job
            if someone_near and not is_over:
                each.idle_since = None
            elif each.idle_since is None:
                each.idle_since = t
            if is_over and (not someone_near or entries > each.entries):
                self.end(t, radar_id, EVERYONE_IS_DOWN)
            each.entries = entries
        return len(self.in_force) < count

    def review(self, t: float, radar_id: str, sign_of_life: str | None) -> None:
        lapse = self.in_force[radar_id].lapse(t)
        if sign_of_life:
            self.end(t, radar_id, f"It came to life: {sign_of_life}.")
        elif lapse.in_s <= 0 and lapse.at_the_limit:
            self.end(t, radar_id, f"It lapsed after {LONGEST_S // 3600} hours.")
        elif lapse.in_s <= 0 and self.in_force[radar_id].for_a_job:
            self.end(t, radar_id, EVERYONE_IS_DOWN)
        elif lapse.in_s <= 0:
            self.end(t, radar_id, f"It lapsed: nobody was near a zone for {IDLE_S // 60} minutes.")

    def resume(self, t: float, saved_at: float, away_s: float | None) -> None:
        """After a restart. Over a long one, nobody knows what was switched meanwhile."""
        if away_s is None:
            self.end_all(t, "The computer was restarted.")
        elif away_s > LONGEST_RESTART_S:
            self.end_all(t, f"The monitor was stopped for over {LONGEST_RESTART_S // 60} minutes.")
        else:
            shift_s = t - away_s - saved_at
            for each in self.in_force.values():
                each.given_at += shift_s
                each.idle_since = None if each.idle_since is None else each.idle_since + shift_s

    def _remark(self, t: float, kind: RemarkKind, radar_id: str, message: str) -> None:
        self.latest[radar_id] = Remark(t, kind, radar_id, message)
        self.remarks.append(self.latest[radar_id])
