"""The real hub and log writer on a simulated clock, with a boat's computer that is started and stopped."""

from signalk_radsafe.config.schema import Config
from signalk_radsafe.history.period import Period
from signalk_radsafe.history.reader import reading
from signalk_radsafe.history.store import LOG_FILE
from signalk_radsafe.history.totals import totals
from signalk_radsafe.history.writer import WRITE_EVERY_S, History
from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.monitor.events import Link
from signalk_radsafe.runtime.hub import Hub
from signalk_radsafe.storage.presence import Presence, Uptime
from tests.support.timeline import STATE, TOP, boat, message

JUNE = 1_780_272_000  # 2026-06-01T00:00:00Z
HOUR, DAY = 3600, 86400


class SteppedHub(Hub):
    t = 0.0

    def now(self):
        return self.t


class Logbook:
    def __init__(self, folder, radar=None, **sections):
        self.file = folder / LOG_FILE
        self.now = JUNE
        """The true time."""
        self.clock_error_s = self.writes = 0
        self.values = {}
        """What the boat's devices report at every step."""
        self.hub = self._memory = None
        self.configure(radar, **sections)

    def configure(self, radar=None, **sections):
        self.config = Config.model_validate(boat(radar, **{"zones": {"top": TOP}} | sections))
        if self.hub:
            self.hub.reconfigure(self.config)

    async def start(self):
        self.hub = hub = SteppedHub(self.config)
        if self._memory:
            hub.submit(self._memory.model_copy(update={"loaded": Uptime(boot=hub.run_id, seconds=30)}))
        self.history = History(hub, self.file, lambda: self.now + self.clock_error_s)
        write = self.history._store.write
        self.history._store.write = lambda *arguments: self._count() or write(*arguments)
        hub.listen("history", self.history.note, late=True)
        hub.taps.append(self.history.note_button)
        hub.submit(Link("signalk", up=True))
        await self.wait(0)
        await self.history.write_if_due()

    async def stop(self):
        await self.history.write()
        self.cut_the_power()

    def cut_the_power(self):
        saved = Presence.of(self.hub.monitor.state, self.hub.t, Uptime(boot=self.hub.run_id, seconds=1))
        self._memory, self.hub = Presence.model_validate_json(saved.model_dump_json()), None

    def press(self, event):
        self.hub.submit(event)
        self.history.tick(self.hub.t)

    async def radar(self, state, seconds, step_s=WRITE_EVERY_S):
        self.values[STATE] = state
        await self.wait(seconds, step_s)

    async def wait(self, seconds, step_s=WRITE_EVERY_S):
        if not self.hub:
            self.now += seconds
            return
        self._report()
        end = self.hub.t + seconds
        while self.hub.t < end:
            passed_s = min(step_s, end - self.hub.t)
            self.hub.t += passed_s
            self.now += passed_s
            self._report()
            if self.hub.t % WRITE_EVERY_S < passed_s:
                await self.history.write_if_due()

    def entries(self, *kinds, **options):
        with reading(self.file, self.now) as log:
            return list(log.entries(Period(), kinds, **options))

    def totals(self, *period):
        with reading(self.file, self.now) as log:
            return totals(log, Period(*period))

    def _report(self):
        self.hub.submit(SignalKMessage(message(self.values)))
        self.history.tick(self.hub.t)

    def _count(self):
        self.writes += 1
