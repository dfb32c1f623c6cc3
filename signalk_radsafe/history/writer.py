"""Writes the running service's log, seldom and in the background."""

import asyncio
import math
import sqlite3
import time
from pathlib import Path

from signalk_radsafe.failures import Explained, detail, in_plain_words
from signalk_radsafe.history.entries import Entry, latest_episodes
from signalk_radsafe.history.observer import Observer
from signalk_radsafe.history.records import Run
from signalk_radsafe.history.store import Store
from signalk_radsafe.intake.messages import Input
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.events import Dismiss, Mark, Trouble
from signalk_radsafe.monitor.remarks import Remark
from signalk_radsafe.runtime.hub_api import HubApi
from signalk_radsafe.storage.folder import DAMAGE_FAULT_S

WRITE_EVERY_S = 4
"""While there is anything to write. It bounds what a power cut loses."""
ALIVE_EVERY_S = 300
"""With nothing to write. After a power cut, the unmonitored span is counted from the last of these."""
CLOCK_JUMP_S = 5
STUCK_AFTER_S = 20
RECENT = 5


class History:
    def __init__(self, hub: HubApi, file: Path) -> None:
        self._hub = hub
        self._store = Store(file)
        self._observer = Observer(hub.sample)
        self._written = Run(hub.run_id, 0, -math.inf)
        self._writing = asyncio.Lock()
        self._failing = False
        self._recent: list[Entry] = []

    def note(self, notification: Notification) -> None:
        self._observer.note(notification)

    def note_button(self, t: float, item: Input) -> None:
        """What a person has said can end an alarm, so it is on record."""
        if isinstance(item, Mark) and item.zone in self._hub.config.zones:
            word = "occupied" if item.occupied else "clear"
            self._observer.happened(t, "marked", item.zone, f"Marked {item.zone} {word}")
        elif isinstance(item, Dismiss):
            self._observer.happened(t, "dismissed", item.person, f"Dismissed the tag of {item.person}")

    def note_remark(self, remark: Remark) -> None:
        t, kind, subject, message, duration_s = remark
        named = f"{subject}: {message}" if kind.startswith("isolat") else message
        self._observer.happened(t, kind, subject, named, duration_s)

    def note_command(self, radar: str, what: str) -> None:
        self._observer.happened(self._hub.now(), "interlock", radar, what)

    def tick(self, t: float) -> None:
        self._observer.tick(t)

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
            writing = asyncio.create_task(self._write(even_if_idle=False))
            if not (await asyncio.wait([writing], timeout=STUCK_AFTER_S))[0]:
                self._report_failure(Explained("the disk does not answer"))
            await asyncio.shield(writing)
            await self._hub.pause(WRITE_EVERY_S)

    async def close(self) -> None:
        await self._write(even_if_idle=True)

    async def _write(self, *, even_if_idle: bool) -> None:
        async with self._writing:
            now = self._hub.now()
            run, records = Run(self._hub.run_id, time.time() - now, now), self._observer.take()
            due = (
                now - self._written.alive_s >= ALIVE_EVERY_S
                or abs(run.started_at - self._written.started_at) >= CLOCK_JUMP_S
            )
            if not (records or due or even_if_idle or self._failing):
                return
            try:
                damaged = await asyncio.to_thread(self._store.write, run, records)
                self._recent = await asyncio.to_thread(latest_episodes, self._store.file, RECENT)
            except (OSError, sqlite3.Error) as error:
                self._store.check_again()
                self._observer.give_back(records)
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
