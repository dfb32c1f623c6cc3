"""Turns what the monitor does into records. It has no I/O and no clock."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

from signalk_radsafe.history.records import Episode, Happening
from signalk_radsafe.monitor.annunciator import Notification
from signalk_radsafe.monitor.exposure import Exposure
from signalk_radsafe.monitor.monitor import Monitor
from signalk_radsafe.monitor.radar_api import RadarState
from signalk_radsafe.physics.dose import Received, RunningMean, received

MOST_WAITING = 5000
STALL_S = 5


@dataclass
class _Dose:
    """Outlives an episode, since entries that fall within one averaging time add up."""

    stopped: RunningMean
    turning: RunningMean
    forget_at: float


@dataclass
class _Open:
    episode: Episode
    sampled_at: float
    rate: Received | None = None
    turning_known: bool = True


class Observer:
    def __init__(self) -> None:
        self._numbers = itertools.count(1)
        self._open: dict[str, _Open] = {}
        self._doses: dict[str, _Dose] = {}
        self._last: dict[str, Notification] = {}
        self._waiting: dict[int, Episode | Happening] = {}
        self._ticked_at = 0.0

    def note(self, notification: Notification, monitor: Monitor) -> None:
        t, key = notification.t, notification.key
        kind, _, subject = key.partition(".")
        before = self._last.pop(key, None)
        if notification.active:
            self._last[key] = notification
        if notification.response and notification.response != (before and before.response):
            self.happened(t, notification.response, subject, notification.message)
        if kind == "exposure" and not notification.active and subject in self._open:
            self._finish(t, subject)
        elif kind == "exposure" and not before and (exposure := monitor.exposure_of(subject)):
            self._begin(t, exposure, monitor)
        elif kind in ("fault", "interlock", "test") and not before:
            self.happened(t, kind, subject, notification.message)
        elif kind == "fault" and not notification.active:
            self.happened(t, "fault ended", subject, notification.message)

    def happened(
        self, t: float, kind: str, subject: str, message: str, duration_s: float | None = None
    ) -> None:
        self.keep(Happening(next(self._numbers), t, kind, subject, message, duration_s))

    def tick(self, monitor: Monitor) -> None:
        t = monitor.t
        if t - self._ticked_at >= STALL_S:
            self.happened(self._ticked_at, "unmonitored", "", "The service was stalled", t - self._ticked_at)
        self._ticked_at = t
        for subject, current in list(self._open.items()):
            self._accumulate(t, subject)
            if (exposure := monitor.exposure_of(subject)) is None:
                continue
            if _limit(subject, monitor) == (current.episode.limit_w_m2, current.episode.averaging_s):
                self._sample(current, exposure, monitor)
            else:  # A reload has changed their limit, and an episode has only one.
                self._finish(t, subject)
                del self._doses[subject]
                self._begin(t, exposure, monitor)
        if self._doses:
            self._doses = {
                key: dose for key, dose in self._doses.items() if key in self._open or t < dose.forget_at
            }

    def keep(self, record: Episode | Happening) -> None:
        """Holds a record until it is taken. If the store stays broken, episodes are the last to be given up."""
        if len(self._waiting) < MOST_WAITING * (2 if isinstance(record, Episode) else 1):
            self._waiting.setdefault(record.number, record)

    def take(self) -> list[Episode | Happening]:
        """All that is new, and every open episode as it now stands."""
        waiting, self._waiting = self._waiting, {}
        return list(
            (waiting | {each.episode.number: replace(each.episode) for each in self._open.values()}).values()
        )

    def give_back(self, records: list[Episode | Happening]) -> None:
        """What could not be written, unless there is newer word of it."""
        for record in records:
            if not isinstance(record, Episode) or record.finished:
                self.keep(record)

    def _begin(self, t: float, exposure: Exposure, monitor: Monitor) -> None:
        level, window_s = _limit(exposure.subject, monitor)
        episode = Episode(
            next(self._numbers), t, exposure.subject, exposure.who, exposure.where, level, window_s
        )
        self._doses.setdefault(exposure.subject, _Dose(RunningMean(window_s), RunningMean(window_s), t))
        self._open[exposure.subject] = _Open(episode, t)
        self._sample(self._open[exposure.subject], exposure, monitor)

    def _finish(self, t: float, subject: str) -> None:
        self._accumulate(t, subject)
        self.keep(replace(self._open.pop(subject).episode, finished=True))

    def _accumulate(self, t: float, subject: str) -> None:
        """Counts the last sample as having held until now."""
        current, dose = self._open[subject], self._doses[subject]
        episode, rate, since = current.episode, current.rate, current.sampled_at
        if t <= since:
            return
        current.sampled_at, episode.duration_s, dose.forget_at = (
            t,
            t - episode.start_s,
            t + episode.averaging_s,
        )
        if rate:
            episode.mean_stopped = max(episode.mean_stopped or 0, dose.stopped.add(since, t, rate.stopped))
            # Where it cannot be computed, a turning antenna counts as a stopped one towards later episodes.
            turning = dose.turning.add(since, t, rate.stopped if rate.turning is None else rate.turning)
            current.turning_known &= rate.turning is not None
            episode.mean_turning = max(episode.mean_turning or 0, turning) if current.turning_known else None

    def _sample(self, current: _Open, exposure: Exposure, monitor: Monitor) -> None:
        episode, person = current.episode, monitor.people.by_id.get(exposure.subject)
        episode.radars = ", ".join(sorted(exposure.radars.union(filter(None, episode.radars.split(", ")))))
        views = [monitor.radars.views[radar] for radar in exposure.radars]
        unknown = any(view.state == RadarState.UNKNOWN or view.assumed for view in views)
        episode.uncertain |= unknown or bool(person and person.lost)
        if each := list(_received(exposure, episode.limit_w_m2, monitor)):
            turning = [one.turning for one in each if one.turning is not None]
            current.rate = Received(
                sum(one.stopped for one in each),
                sum(turning) if len(turning) == len(each) else None,
                min(one.distance_m for one in each),
            )
            episode.peak = max(episode.peak or 0, current.rate.stopped)
            closest = episode.closest_m
            episode.closest_m = (
                current.rate.distance_m if closest is None else min(closest, current.rate.distance_m)
            )


def _limit(subject: str, monitor: Monitor) -> tuple[float, float]:
    """In W/m², and the seconds over which it is averaged."""
    person, limits = monitor.people.by_id.get(subject), monitor.config.limit_set
    role = person.config.role if person else "passenger"
    return limits.level(role), limits.average_s(role)


def _received(exposure: Exposure, level: float, monitor: Monitor) -> Iterator[Received]:
    """From each live radar. Nothing for someone whose position was never seen."""
    person, beams = monitor.people.by_id.get(exposure.subject), monitor.radars.beams
    target = person.body if person else monitor.places.by_id[exposure.subject].shape
    if target:
        for radar in monitor.radars.live:
            yield received(
                beams.antennas[radar], level, target, beams.ranges_m.get(radar, ()), beams.attitude
            )
