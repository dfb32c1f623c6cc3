"""Turns the monitor's notifications into records. It has no I/O and no clock."""

from collections.abc import Callable
from dataclasses import dataclass

from signalk_radsafe.history.backlog import Backlog
from signalk_radsafe.history.records import Episode, Happening
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.sample import Sample
from signalk_radsafe.physics.dose import Received, RunningMean
from signalk_radsafe.physics.limits import LOCAL_AVERAGE_S


class _Means:
    """Against one limit."""

    def __init__(self, window_s: float) -> None:
        self._stopped, self._turning = RunningMean(window_s), RunningMean(window_s)

    def add(self, start: float, end: float, rate: Received) -> tuple[float, float]:
        """Returns both means. Where it cannot be computed, a turning antenna counts as a stopped one."""
        turning = rate.stopped if rate.turning is None else rate.turning
        return self._stopped.add(start, end, rate.stopped), self._turning.add(start, end, turning)


@dataclass
class _Dose:
    """Outlives an episode, since entries that fall within one averaging time add up."""

    whole_body: _Means
    local: _Means
    forget_at: float


@dataclass
class _Open:
    episode: Episode
    sampled_at: float
    counted_from: float
    """Its start, or earlier by the length of those that it has been joined to."""
    rate: Received | None = None
    local_rate: Received | None = None
    turning_known: bool = True

    def take(self, sample: Sample) -> None:
        episode, rate = self.episode, sample.rate
        episode.radars = ", ".join(
            sorted(sample.exposure.radars.union(filter(None, episode.radars.split(", "))))
        )
        episode.uncertain |= sample.uncertain
        episode.assumed = sample.assumed or episode.assumed
        if rate:
            self.rate, self.local_rate, closest = rate, sample.local_rate, episode.closest_m
            episode.peak = max(episode.peak or 0, rate.stopped)
            episode.closest_m = rate.distance_m if closest is None else min(closest, rate.distance_m)


class Observer:
    def __init__(self, backlog: Backlog, sample: Callable[[str], Sample | None]) -> None:
        self._backlog = backlog
        self._sample = sample
        self._open: dict[str, _Open] = {}
        self._doses: dict[str, _Dose] = {}
        self._last: dict[str, Notification] = {}

    def note(self, notification: Notification) -> None:
        t, key = notification.t, notification.key
        kind, _, subject = key.partition(".")
        before = self._last.pop(key, None)
        if notification.active:
            self._last[key] = notification
        if notification.response and notification.response != (before and before.response):
            self.happened(t, notification.response, subject, notification.message)
        if kind == "exposure" and not notification.active and subject in self._open:
            self._finish(t, subject)
        elif kind == "exposure" and not before and (sample := self._sample(subject)):
            self._begin(t, sample)
        elif kind in ("fault", "interlock", "power", "reminder", "test") and not before:
            cause = f" ({notification.detail})" if notification.detail else ""
            self.happened(t, kind, subject, notification.message + cause)
        elif kind == "fault" and not notification.active:
            self.happened(t, "fault ended", subject, notification.message)

    def happened(self, t: float, kind: str, subject: str, message: str) -> None:
        """Where several are joined, the entry has the last message, since that says how things were left."""
        record = self._backlog.begin(
            t, (kind, subject), lambda number: Happening(number, t, kind, subject, "")
        )
        record.start_s, record.message = t, message
        self._backlog.keep(record)

    def tick(self, t: float) -> None:
        for subject, current in list(self._open.items()):
            self._accumulate(t, subject)
            self._backlog.keep(current.episode)
            if (sample := self._sample(subject)) is None:
                continue
            episode = current.episode
            if (sample.limit_w_m2, sample.averaging_s) == (episode.limit_w_m2, episode.averaging_s):
                current.take(sample)
            else:  # A reload has changed their limit, and an episode has only one.
                self._finish(t, subject)
                del self._doses[subject]
                self._begin(t, sample)
        if self._doses:
            self._doses = {
                key: dose for key, dose in self._doses.items() if key in self._open or t < dose.forget_at
            }

    def _begin(self, t: float, sample: Sample) -> None:
        exposure, window_s = sample.exposure, sample.averaging_s
        about = exposure.subject, exposure.who, exposure.where, sample.limit_w_m2, window_s
        episode = self._backlog.begin(t, about, lambda number: Episode(number, t, *about))
        episode.finished = False
        self._doses.setdefault(exposure.subject, _Dose(_Means(window_s), _Means(LOCAL_AVERAGE_S), t))
        self._open[exposure.subject] = _Open(episode, t, counted_from=t - episode.duration_s)
        self._open[exposure.subject].take(sample)
        self._backlog.keep(episode)

    def _finish(self, t: float, subject: str) -> None:
        self._accumulate(t, subject)
        episode = self._open.pop(subject).episode
        episode.finished = True
        self._backlog.keep(episode)

    def _accumulate(self, t: float, subject: str) -> None:
        """Counts the last sample as having held until now."""
        current, dose = self._open[subject], self._doses[subject]
        episode, rate, since = current.episode, current.rate, current.sampled_at
        if t <= since:
            return
        current.sampled_at, episode.duration_s = t, t - current.counted_from
        dose.forget_at = t + episode.averaging_s
        if rate:
            current.turning_known &= rate.turning is not None
            stopped, turning = dose.whole_body.add(since, t, rate)
            episode.mean_stopped = max(episode.mean_stopped or 0, stopped)
            episode.mean_turning = max(episode.mean_turning or 0, turning) if current.turning_known else None
        if current.local_rate:
            stopped, turning = dose.local.add(since, t, current.local_rate)
            episode.local_stopped = max(episode.local_stopped or 0, stopped)
            episode.local_turning = (
                max(episode.local_turning or 0, turning) if current.turning_known else None
            )
