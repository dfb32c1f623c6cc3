"""The records that are waiting to be written."""

import itertools
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import TypeVar, cast

from signalk_radsafe.history.records import DROPPED, Episode, Happening, Record, Span, is_evidence
from signalk_radsafe.storage.quota import Quota

MOST_WAITING = 5000
ALIKE_AT_ONCE, ALIKE_EVERY_S = 60, 15 * 60
"""How many entries about one thing the log takes, so that a flapping input cannot fill it."""

Repeatable = TypeVar("Repeatable", Episode, Happening, Span)


class Backlog:
    def __init__(self) -> None:
        self._numbers = itertools.count(1)
        self._waiting: dict[int, Record] = {}
        self._quota = Quota(ALIKE_AT_ONCE, ALIKE_EVERY_S)
        self._latest: dict[Hashable, Record] = {}

    def __bool__(self) -> bool:
        return bool(self._waiting)

    @property
    def has_evidence(self) -> bool:
        return any(map(is_evidence, self._waiting.values()))

    def number(self) -> int:
        return next(self._numbers)

    def begin(self, t: float, key: Hashable, make: Callable[[int], Repeatable]) -> Repeatable:
        """A new record. Past the quota for its key it is the last one again, with its `times` raised."""
        if self._quota.take(t, key):
            record = self._latest[key] = make(self.number())
        else:
            record = cast("Repeatable", self._latest[key])
            record.times += 1
        return record

    def keep(self, record: Record) -> None:
        """If the log cannot be written for a long time, routine records are given up first."""
        most = MOST_WAITING * (2 if is_evidence(record) else 1)
        if len(self._waiting) < most or record.number in self._waiting:
            self._waiting[record.number] = record
        else:
            self._waiting[0] = Happening(
                0, record.start_s, DROPPED, "", "Some entries could not be written, and were lost"
            )

    def take(self, t: float) -> list[Record]:
        """Copies, since they are written by another thread."""
        for key in self._quota.forget_restored(t):
            del self._latest[key]
        waiting, self._waiting = self._waiting, {}
        return [replace(each) for each in waiting.values()]

    def give_back(self, records: list[Record]) -> None:
        """What could not be written, unless there is newer word of it."""
        self._waiting = {each.number: each for each in records} | self._waiting
