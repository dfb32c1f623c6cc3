"""The real pipeline, started, reloaded and stopped as the service does it, on the world's clock."""

import copy
import json
import math

from signalk_radsafe.config.inputs import input_keys
from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.events import Link
from signalk_radsafe.monitor.status import status
from signalk_radsafe.pipeline import Pipeline
from signalk_radsafe.storage.commissioning import Commissioning, Proof
from signalk_radsafe.storage.presence import Presence, Uptime

TWIN_S = 90


def _read(kind, text):
    try:
        return kind.model_validate_json(text)
    except ValueError:
        return kind.salvaged(text.encode())


def distrusted_breakers(shown):
    return {each.key for each in shown.notifications if "said that it has no power" in each.fix}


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
        self.raised_since = set()
        self.distrusted_before = set()
        self.sounded_at, self.answered_at = {}, {}
        self.stored, self.failed = Presence().model_dump_json(), Commissioning().model_dump_json()
        self.disk_is_full = False
        self.forgot_at = self.started_at = -math.inf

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
        self.run, self.answered_at, self.started_at = Run(self.world, self.config), {}, self.world.t
        self.raised_since = set()
        self.feed_one(_read(Presence, self.stored).model_copy(update={"loaded": self._uptime()}))
        self._distrust(_read(Commissioning, self.failed).in_force(self.config))
        for carrier in self.world.carriers:
            self.feed_one(Link(carrier.name, up=False))
            carrier.outage.has_boot |= booted
            carrier.connect() if carrier.reachable else carrier.report_the_loss()

    def restart(self, away_s, *, power_cut, damages=False):
        if not self.running:
            return
        self.world.note("power cut" if power_cut else "restart", away_s)
        self.tick()
        if not self.disk_is_full:
            self._save()
        self.raised_before = {each.key for each in self.run.status().notifications}
        self.distrusted_before = distrusted_breakers(self.run.status())
        self.twin, self.run = self.run, None
        self.twin_until, self.twin_of = self.world.t + away_s + TWIN_S, "boot" if power_cut else "restart"
        if damages:
            self._damage_a_file()
        if damages or self.disk_is_full:
            self.twin, self.forgot_at = None, self.world.t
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

    def commission(self, radar, *, failed):
        self.world.note("commissioned", radar.name, "FAIL" if failed else "PASS")
        radar.failed_commissioning, radar.commissioned_at, self.twin = failed, self.world.t, None
        key = input_keys(self.config)["radars", radar.name, "powered"]
        self._distrust(
            _read(Commissioning, self.failed).in_force(self.config).noting(key, None if failed else Proof())
        )

    def pass_commissioning(self):
        self._distrust(Commissioning())

    def edit_the_breaker(self, radar):
        """In a way that does not change what it means."""
        radars = copy.deepcopy(self.settings["radars"])
        if radar.breaker.max_age_s:
            radars[radar.name]["powered"]["max_age_s"] = round(self.world.rng.uniform(50, 60), 2)
            self.reload(radars=radars)
            self.twin = None

    def fill_the_disk(self):
        """The next write fails, and the service then cuts the old file short."""
        self._save()
        self.disk_is_full, self.stored = True, self.stored[:-1]

    def _distrust(self, commissioning):
        self.failed = commissioning.model_dump_json()
        if self.run:
            self.feed_one(commissioning.for_the_monitor())

    def _save(self):
        self.stored = Presence.of(
            self.run.pipeline.monitor.state, self.run.t, self._uptime()
        ).model_dump_json()

    def _damage_a_file(self):
        rng = self.world.rng
        self.world.note("damaged:", how := rng.choice(["cut short", "a bad key", "commissioning"]))
        if how == "commissioning":
            self.failed = self.failed[: rng.randrange(len(self.failed))]
        elif how == "cut short" or not self.stored.endswith("}") or self.disk_is_full:
            self.stored = self.stored[: rng.randrange(len(self.stored) + 1) - 1]
        else:
            stored = json.loads(self.stored)
            stored["state"][rng.choice(["signals", "radars", "people", "zones"])] = "rubbish"
            self.stored = json.dumps(stored)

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
            self.raised_since.add(change.key)
            if change.sounding:
                self.sounded_at[change.key] = self.world.t
            if not change.response:
                self.answered_at.pop(change.key, None)
            elif self.answered_at.get(change.key, (None,))[0] != change.response:
                self.answered_at[change.key] = change.response, self.world.t
