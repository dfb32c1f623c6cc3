"""Follows what lasts: each radar's transmission, each job, and the time in which the monitor cannot tell."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import partial

from signalk_radsafe.config.schema import Config
from signalk_radsafe.history.backlog import Backlog
from signalk_radsafe.history.records import CANNOT_TELL, Span
from signalk_radsafe.history.settings import radar_names
from signalk_radsafe.monitor.radars.api import TIMED_TRANSMIT, RadarState
from signalk_radsafe.monitor.radars.view import RadarView
from signalk_radsafe.monitor.status import Glance, JobStatus
from signalk_radsafe.text import capitalised, duration, in_a_row

TRANSMITTED = "transmitted"
_BY_STATE = {
    RadarState.OFF: "reported that it was off",
    RadarState.STANDBY: "was reported to be in standby",
    RadarState.UNKNOWN: "was in an unknown state",
    RadarState.TRANSMIT: TRANSMITTED,
}


def _conduct(view: RadarView) -> str:
    """What a radar did, and how that was known."""
    if view.unpowered:
        return "was shown by its breaker to have no power"
    if view.isolated:
        return "was said to be switched off"
    if view.assumed:
        return "was assumed to transmit"
    return "was on timed transmit" if view.why == TIMED_TRANSMIT else _BY_STATE[view.state]


def _is_a_guess(view: RadarView) -> bool:
    return view.state.live and _conduct(view) != TRANSMITTED


@dataclass
class _OpenJob:
    span: Span
    zone: str
    began_earlier: bool
    seconds: dict[str, dict[str, float]] = field(default_factory=lambda: defaultdict(dict))
    """For each radar's name, how long it did each thing."""
    ending: str = ""

    def describe(self) -> Span:
        sentences = ["It had begun before the monitor started."] if self.began_earlier else []
        for name, seconds in self.seconds.items():
            parts = [f"{what} for {duration(each)}" for what, each in seconds.items()]
            sentences.append(f"{capitalised(name)} {in_a_row(parts if len(parts) > 1 else list(seconds))}.")
        self.span.message = " ".join([*sentences, self.ending] if self.span.finished else sentences)
        return self.span


class Spans:
    """What one glance shows is counted as having held until the next."""

    def __init__(self, backlog: Backlog) -> None:
        self._backlog = backlog
        self._seen_at = 0.0
        self._open: dict[tuple[str, str, str], Span] = {}
        self._jobs: dict[str, _OpenJob] = {}
        self._conduct: dict[str, str] = {}
        self._is_first_glance = True

    def follow(self, t: float, glance: Glance, config: Config) -> None:
        self._count_until(t)
        self._conduct, going_on = {}, {}
        names = radar_names(config)
        for radar_id, view in glance.radars.items():
            name = names[radar_id]
            conduct = self._conduct[name] = _conduct(view)
            if view.state.live:
                going_on["transmit", radar_id, f"{capitalised(name)} {conduct}"] = _is_a_guess(view)
        if glance.cannot_tell:
            going_on[CANNOT_TELL, "", "The monitor could not tell whether everyone was safe"] = False
        for key in self._open.keys() - going_on.keys():
            self._finish(self._open.pop(key))
        for key, is_a_guess in going_on.items():
            if key not in self._open:
                self._open[key] = self._begin(t, key, uncertain=is_a_guess)
        if glance.jobs or self._jobs:
            self._follow_jobs(t, glance, config)
        self._is_first_glance = False

    def note_stall(self) -> None:
        """Nothing was seen since the last glance. A job goes on all the same."""
        while self._open:
            self._finish(self._open.popitem()[1])
        self._conduct = dict.fromkeys(self._conduct, "was not monitored")

    def note_ending(self, job_id: str, *, by_another: bool) -> None:
        if job := self._jobs.get(job_id):
            job.ending = "Someone else ended it." if by_another else "They ended it themselves."

    def note_clearing(self, zone_id: str) -> None:
        for job in self._jobs.values():
            if job.zone == zone_id:
                job.ending = "It was ended by marking the zone clear."

    def keep_those_open(self) -> None:
        for span in (*self._open.values(), *(job.describe() for job in self._jobs.values())):
            self._backlog.keep(span)

    def _count_until(self, t: float) -> None:
        passed_s, self._seen_at = t - self._seen_at, t
        for span in self._open.values():
            span.duration_s += passed_s
        for job in self._jobs.values():
            job.span.duration_s += passed_s
            for name, conduct in self._conduct.items():
                job.seconds[name][conduct] = job.seconds[name].get(conduct, 0) + passed_s

    def _begin(self, t: float, key: tuple[str, str, str], *, uncertain: bool) -> Span:
        kind, subject, message = key
        make = partial(Span, start_s=t, kind=kind, subject=subject, message=message, uncertain=uncertain)
        span = self._backlog.begin(t, key, make)
        span.finished = False
        self._backlog.keep(span)
        return span

    def _finish(self, span: Span) -> None:
        span.finished = True
        self._backlog.keep(span)

    def _follow_jobs(self, t: float, glance: Glance, config: Config) -> None:
        for job_id in self._jobs.keys() - {each.id for each in glance.jobs}:
            job = self._jobs.pop(job_id)
            job.span.finished = True
            if job.zone not in config.zones:
                job.ending = "Nobody ended it: its zone was removed from the boat's file."
            self._backlog.keep(job.describe())
        for each in glance.jobs:
            if each.id not in self._jobs:
                self._begin_job(t, each, config)
            self._jobs[each.id].span.uncertain |= any(map(_is_a_guess, glance.radars.values()))

    def _begin_job(self, t: float, job: JobStatus, config: Config) -> None:
        place = config.name_of("zones", job.zone)
        span = Span(self._backlog.number(), t, "job", job.zone, who=job.who, place=place)
        self._jobs[job.id] = _OpenJob(span, job.zone, began_earlier=self._is_first_glance)
        self._backlog.keep(span)
