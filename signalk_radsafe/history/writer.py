"""Writes the running service's log, seldom and in the background."""

import asyncio
import math
import sqlite3
import time
from collections.abc import Callable
from pathlib import Path

from signalk_radsafe.failures import Explained, detail, in_plain_words
from signalk_radsafe.history.backlog import Backlog
from signalk_radsafe.history.entries import Entry
from signalk_radsafe.history.observer import Observer
from signalk_radsafe.history.reader import latest_episodes
from signalk_radsafe.history.records import Happening, Run, Settings
from signalk_radsafe.history.settings import snapshot
from signalk_radsafe.history.spans import Spans
from signalk_radsafe.history.store import Store
from signalk_radsafe.intake.messages import Input
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.events import Dismiss, Job, Mark, Trouble
from signalk_radsafe.monitor.remarks import Remark
from signalk_radsafe.runtime.hub_api import HubApi
from signalk_radsafe.storage.folder import DAMAGE_FAULT_S
from signalk_radsafe.storage.quota import Quota

WRITE_EVERY_S = 4
"""While there is anything to write. It bounds what a power cut loses."""
WRITES_OF_EVIDENCE, ROUTINE_WRITES = (900, 60), (60, 900)
"""How many writes may come that fast, and the seconds between any more. This bounds the wear on an SD card."""
ALIVE_EVERY_S = 300
"""With nothing to write. After a power cut, the unmonitored span is counted from the last of these."""
CLOCK_JUMP_S = 5
STALL_S = 5
STUCK_AFTER_S = 20
RECENT = 5


class History:
    def __init__(self, hub: HubApi, file: Path, wall_clock: Callable[[], float] = time.time) -> None:
        self._hub, self._wall_clock = hub, wall_clock
        self._store = Store(file)
        self._backlog = Backlog()
        self._observer = Observer(self._backlog, hub.sample)
        self._spans = Spans(self._backlog)
        self._config = hub.config
        self._note_settings(0, at_the_start=True)
        self._ticked_at = 0.0
        self._written = Run(hub.run_id, 0, -math.inf)
        self._writes = {True: Quota(*WRITES_OF_EVIDENCE), False: Quota(*ROUTINE_WRITES)}
        self._writing = asyncio.Lock()
        self._failing = False
        self._recent: list[Entry] = []

    def note(self, notification: Notification) -> None:
        self._observer.note(notification)

    def note_button(self, t: float, item: Input) -> None:
        """What a person has said can end an alarm, so it is on record. The monitor has not yet heard it."""
        if isinstance(item, Job):
            self._follow(t)
            if item.ended:
                self._spans.note_ending(item.id, by_another=item.by_another)
        elif isinstance(item, Mark) and item.zone in self._hub.config.zones:
            word = "occupied" if item.occupied else "clear"
            self._observer.happened(t, "marked", item.zone, f"Marked {item.zone} {word}")
            if not item.occupied:
                self._follow(t)
                self._spans.note_clearing(item.zone)
        elif isinstance(item, Dismiss):
            self._observer.happened(t, "dismissed", item.person, f"Dismissed the tag of {item.person}")

    def note_remark(self, remark: Remark) -> None:
        self._observer.happened(remark.t, remark.kind, remark.subject, f"{remark.subject}: {remark.message}")

    def note_command(self, radar: str, what: str) -> None:
        self._observer.happened(self._hub.now(), "interlock", radar, what)

    def tick(self, t: float) -> None:
        self._observer.tick(t)
        self._follow(t)

    def _follow(self, t: float) -> None:
        since, self._ticked_at = self._ticked_at, max(t, self._ticked_at)
        if t - since >= STALL_S:
            number = self._backlog.number()
            self._backlog.keep(
                Happening(number, since, "unmonitored", "", "The service was stalled", t - since)
            )
            self._spans.note_stall()
        if self._hub.config is not self._config:
            self._config = self._hub.config
            self._note_settings(t, at_the_start=False)
        self._spans.follow(self._ticked_at, self._hub.glance(), self._config)

    def _note_settings(self, t: float, *, at_the_start: bool) -> None:
        self._backlog.keep(Settings(self._backlog.number(), t, snapshot(self._config), at_the_start))

    def recent(self) -> list[dict[str, str]]:
        return [
            {
                "title": each.summary,
                "detail": f"{each.when}, for {each.lasted}. {each.estimates(self._hub.config.units)}",
            }
            for each in self._recent
        ]

    async def run(self) -> None:
        while True:
            writing = asyncio.create_task(self.write_if_due())
            if not (await asyncio.wait([writing], timeout=STUCK_AFTER_S))[0]:
                self._report_failure(Explained("the disk does not answer"))
            await asyncio.shield(writing)
            await self._hub.pause(WRITE_EVERY_S)

    async def write_if_due(self) -> None:
        now = self._hub.now()
        if (
            self._failing
            or now - self._written.alive_s >= ALIVE_EVERY_S
            or abs(self._wall_clock() - now - self._written.started_at) >= CLOCK_JUMP_S
            or (self._backlog and self._writes[self._backlog.has_evidence].take(now))
        ):
            await self.write()

    async def write(self) -> None:
        async with self._writing:
            now = self._hub.now()
            self._follow(now)
            self._spans.keep_those_open()
            run, records = Run(self._hub.run_id, self._wall_clock() - now, now), self._backlog.take(now)
            try:
                damaged = await asyncio.to_thread(self._store.write, run, records)
                self._recent = await asyncio.to_thread(latest_episodes, self._store.file, RECENT)
            except (OSError, sqlite3.Error) as error:
                self._store.check_again()
                self._backlog.give_back(records)
                self._report_failure(error)
                return
            self._written = run
            if damaged:
                fix = f"A new log has been started. The old one is kept as {damaged}."
                self._hub.submit(
                    Trouble("damaged.log", "Check storage: the log was damaged", fix, DAMAGE_FAULT_S)
                )
            if self._failing:
                self._failing = False
                self._hub.submit(Trouble("store.log"))

    def _report_failure(self, error: Exception) -> None:
        if not self._failing:
            self._failing, reason = True, in_plain_words(error)
            fix = f"Cannot write {self._store.file}: {reason}. Free some space, or check the card. Alarms still work."
            self._hub.submit(
                Trouble("store.log", "Check storage: cannot write the log", fix, detail=detail(error))
            )
