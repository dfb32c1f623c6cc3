"""Holds what the outputs show against what is really so."""

import asyncio
import contextlib
import math
import time

RECOVERY_S = 4
"""How long a route must have been whole before an alarm is owed on it."""
RAISE_S, CLEAR_S = 1.5, 5


class Judge:
    """An alarm is owed on an output while that output, the service and the person's source are all up."""

    def __init__(self, walkers, radar, shows_alarm):
        self.walkers, self.radar, self.shows_alarm = walkers, radar, shows_alarm
        self.up_since = dict.fromkeys(("service", *shows_alarm), time.monotonic())
        self.owed, self.missed, self.due_to_clear, self.stuck = set(), set(), set(), set()
        self.last_faults = []

    @contextlib.contextmanager
    def down(self, part):
        self.up_since[part] = math.inf
        yield
        self.up_since[part] = time.monotonic()

    async def run(self):
        while True:
            await asyncio.sleep(0.1)
            for walker in self.walkers:
                for output, shows in self.shows_alarm.items():
                    self._judge(walker, output, shows(walker.name))

    def _judge(self, walker, output, alarmed):
        radar, now = self.radar, time.monotonic()
        whole_since = max(self.up_since[part] for part in (output, "service", walker.source)) + RECOVERY_S
        safe_since = min(
            walker.since if walker.inside is False else math.inf,
            max(radar.since, self.up_since["server"] + RECOVERY_S) if radar.live is False else math.inf,
        )
        if walker.inside and radar.live and now >= max(whole_since, max(walker.since, radar.since) + RAISE_S):
            judged, wrong = self.owed, None if alarmed else self.missed
        elif now >= max(whole_since, safe_since) + CLEAR_S:
            judged, wrong = self.due_to_clear, self.stuck if alarmed else None
        else:
            return
        case = walker.name, walker.moves, radar.changes, output
        judged.add(case)
        if wrong is not None and case not in wrong:
            wrong.add(case)
            verdict = "STUCK" if alarmed else "MISSED"
            when = f"{now - walker.since:.1f} s after the move, and after"
            print(time.strftime("%X"), verdict, case, when, self.last_faults[-3:], flush=True)
