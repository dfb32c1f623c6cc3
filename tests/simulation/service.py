"""The real pipeline, started, reloaded and stopped as the service does it, on the world's clock."""

import copy

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.presence import Presence, Uptime
from signalk_radsafe.monitor.events import Link
from signalk_radsafe.monitor.status import status
from signalk_radsafe.pipeline import Pipeline

TWIN_S = 90


class Run:
    """One process."""

    def __init__(self, world, config):
        self.world, self.started_at, self.pipeline = world, world.t, Pipeline(config)

    @property
    def t(self):
        return self.world.t - self.started_at

    def feed(self, item):
        return self.pipeline.feed(self.t, item)

    def tick(self):
        return self.pipeline.monitor.advance(self.t)

    def status(self):
        return status(self.pipeline.monitor)


class Service:
    def __init__(self, world, settings):
        self.world, self.settings = world, settings
        self.config = Config.model_validate(settings)
        self.run = None
        self.twin, self.twin_until, self.twin_of = None, 0, ""
        """The run that a restart or a reload replaced. It goes on, and hears all that its successor hears."""
        self.raised_before = set()
        """The notifications that stood at the last restart."""
        self.sounded_at = {}
        self.stored = Presence().model_dump_json()

    @property
    def running(self):
        return self.run is not None

    def feed(self, item):
        if self.twin:
            self.twin.feed(item)
        if self.run:
            self.feed_one(item)

    def feed_one(self, item):
        """The twin does not hear it."""
        self._announce(self.run.feed(item))

    def tick(self):
        if self.world.t > self.twin_until:
            self.twin = None
        if self.twin:
            self.twin.tick()
        if self.run:
            self._announce(self.run.tick())

    def start(self, *, booted):
        self.run = Run(self.world, self.config)
        self.feed_one(Presence.model_validate_json(self.stored).model_copy(update={"loaded": self._uptime()}))
        for carrier in self.world.carriers:
            self.feed_one(Link(carrier.name, up=False))
            carrier.outage.has_boot |= booted
            carrier.connect() if carrier.reachable else carrier.report_the_loss()

    def restart(self, away_s, *, power_cut):
        if not self.running:
            return
        self.world.note("power cut" if power_cut else "restart", away_s)
        self.tick()
        self.stored = Presence.of(
            self.run.pipeline.monitor.state, self.run.t, self._uptime()
        ).model_dump_json()
        self.raised_before = {each.key for each in self.run.status().notifications}
        self.twin, self.run = self.run, None
        self.twin_until, self.twin_of = self.world.t + away_s + TWIN_S, "boot" if power_cut else "restart"
        for carrier in self.world.carriers:
            carrier.disconnect()
            self.feed(Link(carrier.name, up=False))
        yield away_s
        if power_cut:
            self.world.boot()
        self.start(booted=power_cut)

    def reload(self, **changes):
        if not self.running:
            return
        self.tick()
        shared = {id(each): each for each in (self.world, self.config)}
        self.twin, self.twin_until, self.twin_of = (
            copy.deepcopy(self.run, shared),
            self.world.t + 20,
            "reload",
        )
        self.settings = self.settings | {"name": f"Boat {self.world.t:.0f}"} | changes
        self.config = Config.model_validate(self.settings)
        self._announce(self.run.pipeline.reconfigure(self.config))

    def move_the_broker(self, *, misdirected):
        broker = self.world.broker
        self.reload(mqtt={"url": "mqtt://other" if misdirected else "mqtt://boat"})
        broker.disconnect()
        self.feed(Link(broker.name, up=False, replaced=True))
        broker.misdirected = misdirected
        broker.connect()

    def _uptime(self):
        return Uptime(boot=str(self.world.booted_at), seconds=self.world.t)

    def _announce(self, changes):
        for change in changes:
            self.world.note(change.key, change.state, change.message, "SOUND" * change.sounding)
            if change.sounding:
                self.sounded_at[change.key] = self.world.t
