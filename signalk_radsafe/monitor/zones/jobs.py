"""Each person aloft has a job of their own, as each worker at a lock-out has their own lock."""

from collections import deque
from collections.abc import Iterator

from signalk_radsafe.monitor import events
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.remarks import Remark
from signalk_radsafe.monitor.zones.occupancy import Job, Occupancy
from signalk_radsafe.text import at_place, printable

MOST_JOBS = 32
LONGEST_NAME = 24


class Jobs:
    """They are kept with their zones, so they outlive whatever a mark outlives."""

    def __init__(self, zones: dict[str, Occupancy], places: Places, remarks: deque[Remark]) -> None:
        self._zones, self._places, self._remarks = zones, places.by_id, remarks

    def __iter__(self) -> Iterator[tuple[str, str, Job]]:
        """The id of each, the id of its zone, and the job."""
        for zone_id, zone in self._zones.items():
            for job_id, job in zone.state.jobs.items():
                yield job_id, zone_id, job

    def __bool__(self) -> bool:
        return any(zone.state.jobs for zone in self._zones.values())

    def record(self, t: float, event: events.Job) -> None:
        if event.ended:
            for zone_id in self._zones:
                self._end(
                    t, zone_id, event.id, "was ended by someone else" if event.by_another else "is over"
                )
        elif event.zone in self._zones and event.id not in self._zones[event.zone].state.jobs:
            self._start(t, event.zone, event.id, printable((event.who or "").strip(), LONGEST_NAME))

    def mark(self, t: float, event: events.Mark) -> None:
        zone = self._zones[event.zone]
        for job_id in [] if event.occupied else list(zone.state.jobs):
            self._end(t, event.zone, job_id, "was ended by marking the zone clear")
        zone.mark(t, occupied=event.occupied)

    def _start(self, t: float, zone_id: str, job_id: str, who: str) -> None:
        if sum(1 for _ in self) >= MOST_JOBS:
            self._zones[zone_id].mark(t, occupied=True)
            return
        self._zones[zone_id].start_job(job_id, Job(who, t))
        self._remarks.append(
            Remark(t, "job", zone_id, f"{who or 'Someone'} started a job {self._at(zone_id)}")
        )

    def _end(self, t: float, zone_id: str, job_id: str, how: str) -> None:
        if job := self._zones[zone_id].end_job(t, job_id):
            whose = f"{job.who}'s" if job.who else "A"
            message = f"{whose} job {self._at(zone_id)} {how}"
            self._remarks.append(Remark(t, "job ended", zone_id, message, job.lasted_s(t)))

    def _at(self, zone_id: str) -> str:
        return at_place(self._places[zone_id].name)
