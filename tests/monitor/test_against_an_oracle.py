"""The alarm rules, restated with none of the monitor's code, against random days aboard."""

import math
import random
from datetime import UTC, datetime, timedelta

import pytest

from signalk_radsafe.monitor.events import Answer, Isolate, Link
from tests.support.timeline import FAR, INSIDE, RADAR, STATE, Timeline, position


class Person:
    """What the rules say of one person. `must` is True for inside, False for clear, None where either will do."""

    def __init__(self):
        self.must = False
        self.clear_fixes = []
        self.alarmed = False
        self.confirmed = False
        self.quiet_until = -math.inf
        self.acknowledged = False

    def seen(self, t, inside):
        self.clear_fixes = [] if inside else [*self.clear_fixes, t]
        self.must = True if inside else self.must

    def update(self, t):
        if self.must is not False and len(self.clear_fixes) > 1:
            settled = self.clear_fixes[-1] - self.clear_fixes[0] >= 1 and t - self.clear_fixes[0] >= 5
            self.must = False if settled else None


class Boat:
    def __init__(self):
        # The second radar stands far off. Nothing is ever heard of it, nor of the first one's breaker.
        unheard = RADAR | {"position": position(-100), "state": {"path": "never"}}
        self.line = Timeline(radars={"main": RADAR | {"powered": {"path": "nor.this"}}, "unheard": unheard})
        self.line.fix(-101, who="rigger")
        self.people = {"ann": Person(), "bob": Person()}
        self.sources = {}
        """The last that each said, and when."""
        self.dangerous = set()
        """Those whose last usable word was transmit."""
        self.disputed = False
        self.word_since = None
        """When the owner said that the main radar is switched off, while that holds."""
        self.alive_at = {}
        """When each source last showed that it has power."""
        self.wall_clock = datetime(2026, 1, 1, tzinfo=UTC)

    @property
    def stamp(self):
        return (self.wall_clock + timedelta(seconds=self.line.t)).isoformat()

    def fixes(self, who, inside, count):
        for _ in range(count):
            self.time_passes(1)
            self.line.fix(INSIDE if inside else FAR, who=who, timestamp=self.stamp)
            self.people[who].seen(self.line.t, inside)
            self.rules_hold()

    def useless_fixes(self, who):
        self.line.fix(math.nan, who=who)
        self.line.fix(FAR, who=who, cached=True, timestamp=self.stamp)

    def radar_says(self, state, source):
        before = self.radar_state()
        self.line.send({STATE: state}, timestamp=self.stamp, **{"$source": source})
        self.sources.pop(source, None)
        self.sources[source] = state, self.line.t
        if state != "rubbish":
            self.alive_at[source], self.word_since = self.line.t, None
        self.dangerous = {"transmit": self.dangerous | {source}, "standby": self.dangerous - {source}}.get(
            state, self.dangerous
        )
        if self.radar_state() == "transmit" != before:
            for person in (each for each in self.people.values() if not each.confirmed):
                person.quiet_until, person.acknowledged = -math.inf, False

    def owner_says(self, off):
        t = self.line.t
        self.line.feed(Isolate("main", off))
        alive = any(t - at <= 60 for at in self.alive_at.values())
        if not off:
            self.word_since = None
        elif not alive and self.word_since is None:
            self.word_since = t

    def link_drops(self):
        self.line.feed(Link("signalk", up=False))
        self.line.feed(Link("signalk", up=True))
        self.sources = {}
        self.dangerous = self.dangerous if self.disputed else set()

    def someone_answers(self, who, acknowledge):
        self.line.feed(Answer("acknowledged" if acknowledge else "silenced", f"exposure.{who}"))
        person, t = self.people[who], self.line.t
        quiet = t < person.quiet_until
        if person.alarmed and (not quiet or (acknowledge and not person.acknowledged)):
            person.quiet_until, person.acknowledged = t + (360 if acknowledge else 30), acknowledge

    def wall_clock_jumps(self, days):
        self.wall_clock += timedelta(days=days)

    def time_passes(self, seconds):
        for _ in range(seconds):
            self.line.wait(1)
            self.rules_hold()

    def radar_state(self):
        t, said = self.line.t, self.sources.values()
        fresh = {state for state, at in said if t - at <= 60}
        if self.dangerous and "standby" in fresh:
            self.disputed = True
            return "transmit"
        self.disputed &= bool(self.dangerous) and "transmit" not in fresh
        if "transmit" in fresh:
            return "transmit"
        return "standby" if fresh == {"standby"} else "unknown"

    def rules_hold(self):
        t, radar = self.line.t, self.radar_state()
        # The rigger never leaves a zone, so only the 8 hours can make the word lapse.
        if self.word_since is not None and t - self.word_since >= 8 * 3600:
            self.word_since = None
        if self.word_since is not None:
            assert radar == "unknown"
            radar = "standby"
        assert (self.line.status.radars["main"].isolation is None) == (self.word_since is None)
        assert "unknown" in self.line.active["exposure.rigger"].message
        assert t < 60 or "fault.radar.unheard" in self.line.keys
        assert t < 60 or ("fault.radar.main" in self.line.keys) == (self.word_since is None)
        for who, person in self.people.items():
            person.update(t)
            alarm, caution = self.line.active.get(f"exposure.{who}"), self.line.active.get(f"standby.{who}")
            assert not (caution if radar != "standby" else alarm)
            assert person.must in (None, bool(alarm or caution))
            person.alarmed = bool(alarm)
            person.confirmed = person.alarmed and (person.confirmed or radar == "transmit")
            if alarm:
                assert ("unknown" in alarm.message) == (radar == "unknown")
                assert ("sound" in alarm.method) == (t >= person.quiet_until)
            else:
                person.quiet_until = -math.inf


@pytest.mark.parametrize("seed", range(10))
def test_the_rules_hold(seed):
    boat, rng = Boat(), random.Random(seed)
    either, sources = (True, False), "ab"[: 1 + seed % 2]
    steps = [
        lambda who: boat.fixes(who, rng.choice(either), rng.randint(1, 7)),
        lambda who: boat.useless_fixes(who),
        lambda who: boat.radar_says(
            rng.choice(["transmit", "standby", "standby", "rubbish"]), rng.choice(sources)
        ),
        lambda who: boat.link_drops(),
        lambda who: (boat.time_passes(rng.choice([0, 61])), boat.owner_says(rng.random() < 0.8)),
        lambda who: boat.someone_answers(who, rng.choice(either)),
        lambda who: boat.wall_clock_jumps(rng.choice([-7000, -1, 1])),
        lambda who: boat.time_passes(rng.choice([1, 1, 7, 7, 31, 61, 361])),
    ]
    for step in rng.choices(steps, weights=[4, 1, 3, 1, 2, 3, 1, 2], k=300):
        step(rng.choice(list(boat.people)))
        boat.rules_hold()
