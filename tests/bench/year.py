"""A year of a busy boat's log, which nearly fills it."""

import itertools
import time

from signalk_radsafe.history.records import Episode, Happening, Run, Span
from signalk_radsafe.history.store import Store

DAY = 86400


def fill(file):
    store, today = Store(file), time.time()
    for day in range(365):
        numbers = itertools.count(1)
        records = [
            *(
                Episode(
                    next(numbers), n * 900, "ann", "Ann", "hardtop", 10, 1800, "main", 20, 1, 4, 0.1, 0.01
                )
                for n in range(10)
            ),
            Span(
                next(numbers),
                60,
                "job",
                "hardtop",
                "Main radar was said to be switched off.",
                600,
                "Bo",
                "top",
            ),
            *(
                Span(next(numbers), n * 900, "transmit", "main", "Main radar transmitted", 600)
                for n in range(30)
            ),
            *(
                Happening(next(numbers), n * 100, "fault", "tag.ann", "Check on Ann: no position from tag")
                for n in range(270)
            ),
        ]
        store.write(Run(f"{day:016x}", today - (366 - day) * DAY, DAY / 2), records)
