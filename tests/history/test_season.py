"""Whole days aboard, and inputs that flap, judged by what truly happened."""

import itertools
import random

import pytest

from signalk_radsafe.history import room
from signalk_radsafe.history.backlog import ALIKE_AT_ONCE, ALIKE_EVERY_S
from signalk_radsafe.history.period import Period
from signalk_radsafe.history.reader import reading
from signalk_radsafe.history.records import Episode, Run, Span
from signalk_radsafe.history.runs import placed
from signalk_radsafe.history.store import LOST, Store
from signalk_radsafe.history.totals import omissions
from signalk_radsafe.history.writer import ALIVE_EVERY_S
from signalk_radsafe.monitor.events import Job, Mark
from signalk_radsafe.survey.statement import statement
from tests.support.logbook import DAY, HOUR, JUNE, Logbook
from tests.support.timeline import STATE, position

CLOCK_NEVER_SET, CLOCK_SET_LATE, CLOCK_AHEAD, FILE_CHANGED = 3, 6, 9, 12
"""The weeks in which each happens."""


class Season:
    """A trip each week, of which every third ends in a power cut."""

    def __init__(self, folder, seed):
        self.book, self.rng = Logbook(folder), random.Random(seed)
        self.truth, self.cuts = [], []

    async def sail(self, weeks):
        book = self.book
        for week in range(weeks):
            await book.wait(JUNE + week * 7 * DAY + 9 * HOUR - book.now)
            errors = {CLOCK_NEVER_SET: -book.now, CLOCK_SET_LATE: -6 * DAY, CLOCK_AHEAD: 1024 * 7 * DAY}
            book.clock_error_s, book.values = errors.get(week, 0), {STATE: "standby"}
            if week == FILE_CHANGED:
                book.configure({"position": position(0, up=4.5)})
            await book.start()
            await self._trip(week)
            if week % 3 == 2:
                self.cuts.append(book.now)
                book.cut_the_power()
            else:
                await book.stop()

    async def _trip(self, week):
        book = self.book
        book.press(Job("a", "top", "Ann"))
        await self._spend("standby")
        book.press(Job("a", ended=True))
        book.clock_error_s *= week != CLOCK_SET_LATE
        for state in ("transmit", "standby", "?", "standby"):
            await self._spend(state)
        if week % 5 == 0:
            book.press(Mark("top", True))
            await self._spend("transmit")
            book.press(Mark("top", False))
        await self._spend("transmit")

    async def _spend(self, state):
        start = self.book.now
        await self.book.radar(state, self.rng.randrange(200, 900, 4))
        self.truth.append((state, start, self.book.now))

    def true_s(self, period, *states):
        return sum(period.overlap_s(start, end) for state, start, end in self.truth if state in states)


async def test_a_season_s_hours_agree_with_the_truth(tmp_path):
    season = Season(tmp_path, seed=1)
    await season.sail(weeks=16)
    book = season.book
    mid_trip = JUNE + 13 * 7 * DAY + 9.5 * HOUR
    for period in (
        Period(JUNE, book.now),
        Period(JUNE + 33 * DAY, mid_trip),
        Period(mid_trip, mid_trip + 900),
    ):
        found = book.totals(period.since, period.until)
        lost_s = ALIVE_EVERY_S * sum(period.since < each <= period.until for each in season.cuts)
        assert 0 <= season.true_s(period, "standby", "transmit", "?") - found.monitored_s <= lost_s
        assert 0 <= season.true_s(period, "transmit") - found.transmit_s.get(("main", False), 0) <= lost_s
        assert found.transmit_s.get(("main", True), 0) == found.cannot_tell_s == season.true_s(period, "?")
        assert found.monitored_s + found.unmonitored_s == period.until - period.since

    with reading(book.file, book.now) as log:
        stated = statement(log, Period(JUNE), book.config, {})
    assert list(stated.counts.values()) == [4, 16, 1, 0]
    never_had, wrong_clock = stated.omissions
    assert ("nothing from before" in never_had, "clock was wrong" in wrong_clock) == (True, True)
    assert [index for index, job in enumerate(book.entries("job")) if job.clock_wrong] == [
        CLOCK_NEVER_SET,
        CLOCK_AHEAD,
    ]


@pytest.mark.parametrize(
    ("days", "wrong"),
    [
        ([1, 2, 3], []),
        ([2, 1], [1]),
        ([1, -20000, 3], [1]),
        ([-20000, 2], [0]),
        ([1, 40, 3, 4, 5], [1]),
        ([1, 900], [1]),
        ([5, 6, 1, 2, 7], [2, 3]),
        ([-20000, -20000], [0, 1]),
        ([400, 401, 402, 50], [3]),
    ],
)
def test_the_fewest_runs_are_taken_to_have_had_a_wrong_clock(days, wrong):
    found = placed([Run(str(n), JUNE + day * DAY, HOUR) for n, day in enumerate(days)], JUNE + 50 * DAY)
    assert [index for index, each in enumerate(found) if each.clock_wrong] == wrong
    assert all(one.end <= following.start for one, following in itertools.pairwise(found))


@pytest.mark.parametrize(("someone_is_there", "most_writes"), [(False, 60 + 3 * 16), (True, 900 + 3 * 76)])
async def test_a_flapping_input_adds_few_entries_and_few_writes_and_its_hours_hold(
    tmp_path, someone_is_there, most_writes
):
    book, hours = Logbook(tmp_path), 3
    await book.start()
    book.press(Mark("top", someone_is_there))
    for _ in range(hours * HOUR // 12):
        for state in ("transmit", "?", "standby"):
            await book.radar(state, 4)
    writes = book.writes
    await book.stop()
    assert writes <= most_writes
    about = [(each.kind, each.id, each.uncertain and each.kind == "transmit") for each in book.entries()]
    assert max(map(about.count, about)) <= ALIKE_AT_ONCE + hours * HOUR / ALIKE_EVERY_S
    found = book.totals()
    assert sum(found.transmit_s.values()) == pytest.approx(hours * HOUR * 2 / 3, abs=8)
    exposures = book.entries("exposure")
    assert sum(each.duration_s for each in exposures) == pytest.approx(
        hours * HOUR * 2 / 3 * someone_is_there, abs=8
    )
    assert sum(each.times for each in exposures) == hours * HOUR // 12 * someone_is_there


def test_a_full_log_drops_routine_entries_first_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(room, "MOST_BYTES", 400_000)
    book, numbers = Logbook(tmp_path), iter(range(1, 10**6))
    store, run = Store(book.file), Run("a", JUNE, 100 * HOUR)
    book.now += run.alive_s
    evidence = [Episode(next(numbers), 0, "ann", "Ann", "top", 10, 1800) for _ in range(700)]
    store.write(run, evidence + [Span(next(numbers), 0, "job", "top") for _ in range(700)])
    for hour in range(100):
        store.write(
            run, [Span(next(numbers), hour * HOUR, "transmit", "main", "x" * 30, 1) for _ in range(100)]
        )
    assert book.file.stat().st_size <= 400_000
    assert (len(book.entries("exposure")), len(book.entries("job"))) == (700, 700)
    with reading(book.file, book.now) as log:
        (dropped,) = omissions(log, Period())
        assert "dropped its 'transmit' entries" in dropped
        assert dict(statement(log, Period(), book.config, {}).hours)[
            "Main radar, known to transmit"
        ].endswith("or more")
        assert omissions(log, Period(JUNE + 99 * HOUR)) == []


def test_restarts_without_end_cannot_overfill_it(tmp_path, monkeypatch):
    monkeypatch.setattr(room, "MOST_BYTES", 100_000)
    book = Logbook(tmp_path)
    for count in range(200):
        Store(book.file).write(Run(f"{count:0100}", JUNE + count * 10, 1), [])
    assert book.file.stat().st_size <= 100_000
    assert [each.id for each in book.entries("dropped")] == ["runs"]


@pytest.mark.parametrize("fate", ["deleted", "damaged", "put back from a copy"])
async def test_a_log_that_is_lost_in_mid_run_says_so_and_misses_no_later_change(tmp_path, fate):
    book = Logbook(tmp_path)
    await book.start()
    copy = book.file.read_bytes()
    book.press(Mark("top", True))
    await book.radar("transmit", 60)
    await book.radar("standby", 60)
    book.file.unlink()
    if fate != "deleted":
        book.file.write_bytes(b"x" * 5000 if fate == "damaged" else copy)
    await book.wait(ALIVE_EVERY_S)
    book.configure({"position": position(0, up=9)})
    await book.stop()
    with reading(book.file, book.now) as log:
        stated = statement(log, Period(JUNE), book.config, {})
        assert omissions(log, Period(JUNE + 121)) == []
    assert [each.startswith(LOST) for each in stated.omissions] == [True]
    assert dict(stated.hours)["Main radar, known to transmit"] == "0 min or more"
    assert ["from 4 m to 9 m" in each.message for each in book.entries("configuration")] == [True]


async def test_a_log_that_is_found_damaged_at_the_start_says_so(tmp_path):
    book = Logbook(tmp_path)
    book.file.write_bytes(b"x" * 5000)
    await book.start()
    assert [each.message for each in book.entries("dropped")] == [LOST]


@pytest.mark.parametrize(
    ("period", "words"),
    [(Period(JUNE + DAY), "yet to start"), (Period(until=JUNE - DAY), "nothing from before")],
)
async def test_a_period_that_is_wholly_outside_the_log_says_so(tmp_path, period, words):
    book = Logbook(tmp_path)
    await book.start()
    with reading(book.file, book.now) as log:
        assert [words in each for each in omissions(log, period)] == [True]
