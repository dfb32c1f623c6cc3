"""Each person aloft has a job of their own, as each worker at a lock-out has their own lock."""

from collections.abc import Iterator

from signalk_radsafe.monitor import events
from signalk_radsafe.monitor.zones.occupancy import JobState, Occupancy
from signalk_radsafe.text import printable

MOST_JOBS = 32
LONGEST_NAME = 24


class Jobs:
    """They are kept with their zones, so they outlive whatever a mark outlives."""

    def __init__(self, zones: dict[str, Occupancy]) -> None:
        self._zones = zones

    def __iter__(self) -> Iterator[tuple[str, str, JobState]]:
        """The id of each, the id of its zone, and the job."""
        for zone_id, zone in self._zones.items():
            for job_id, job in zone.state.jobs.items():
                yield job_id, zone_id, job

    def __bool__(self) -> bool:
        return any(zone.state.jobs for zone in self._zones.values())

    def record(self, t: float, event: events.Job) -> None:
        if event.ended:
            for zone in self._zones.values():
                zone.end_job(t, event.id)
        elif event.zone in self._zones and event.id not in self._zones[event.zone].state.jobs:
            self._start(t, event.zone, event.id, printable((event.who or "").strip(), LONGEST_NAME))

    def mark(self, t: float, event: events.Mark) -> None:
        zone = self._zones[event.zone]
        for job_id in [] if event.occupied else list(zone.state.jobs):
            zone.end_job(t, job_id)
        zone.mark(t, occupied=event.occupied)

    def _start(self, t: float, zone_id: str, job_id: str, who: str) -> None:
        if sum(1 for _ in self) >= MOST_JOBS:
            self._zones[zone_id].mark(t, occupied=True)
            return
        self._zones[zone_id].start_job(job_id, JobState(who, t))
