"""Judges what the service shows by the world's truth. None of the monitor's logic is here."""

import math
from collections import Counter
from dataclasses import dataclass, field

from tests.simulation.devices import SAID_OFF
from tests.simulation.world import World

EXPOSED_S = 3
BUSY_S = 900
RANK = {"clear": 0, "unknown": 1, "caution": 2, "warning": 3, "alarm": 4}


class Broken(Exception):
    """Its arguments are the property, and how it was broken."""


@dataclass
class Tally:
    busy_s: float = 0
    dock_s: float = 0
    exposed_s: int = 0
    entries: int = 0
    compared_s: int = 0
    excused_s: Counter = field(default_factory=Counter)

    def add(self, other):
        for key, value in vars(other).items():
            setattr(self, key, getattr(self, key) + value)


class Judge:
    def __init__(self, world):
        self.world, self.tally = world, Tally()
        self._heard = set()
        self._behind_since = None
        self._contradicted_since = None
        self._breaker_shown_wrong = False

    def watch(self):
        world, service = self.world, self.world.service
        self._watch_the_breaker()
        if not service.running:
            return
        if service.twin:
            self._rule_14(service.run.status(), service.twin.status())
        if world.radar == "transmit" and world.t - world.radar_since >= EXPOSED_S:
            for person in world.people:
                if person.inside and world.t - person.inside_since >= EXPOSED_S:
                    self._exposed(person)

    def _exposed(self, person):
        world = self.world
        means = [each for each in (person.tag, world.gate, world.presence) if each]
        if not (means or person.has_marked):
            return
        self.tally.exposed_s += 1
        shown, of_radar = world.service.run.status(), self._radar_s_excuse()
        excuses = [] if person.has_marked else [each.excuse() for each in means]
        if shown.summary in ("clear", "caution") and not shown.cannot_tell:
            if not (excuse := of_radar or (excuses and all(excuses) and excuses[0])):
                raise Broken("Safe", f"{person.name} is in the beam, and the status is {shown.summary}")
            self.tally.excused_s[excuse] += 1
        elif (
            not of_radar and self._radar_is_reported() and (person, person.climbing_since) not in self._heard
        ):
            self._must_have_sounded(person, shown)

    def _must_have_sounded(self, person, shown):
        world, gate, since = self.world, self.world.gate, person.climbing_since
        owed = []
        if person.tag and person.tag.shows_danger and person.was_seen_down:
            owed.append(f"exposure.{person.name}")
        if gate and gate.opened_at >= since and gate.shows_danger and gate.opening_told_live:
            owed.append("exposure.top")
        sounding = {each.key for each in shown.notifications if each.sounding}
        for key in owed:
            if world.service.sounded_at.get(key, -math.inf) < since and key not in sounding:
                raise Broken("Heard", f"{person.name} has climbed, and {key} has not sounded")
        if owed:
            self._heard.add((person, since))
            self.tally.entries += 1

    def _radar_is_reported(self):
        """An alarm is owed only where nothing at all says that the radar is safe."""
        source, breaker = self.world.state_source, self.world.breaker
        return all(each is None or each.shows_danger for each in (source, breaker))

    def _radar_s_excuse(self):
        world, source, breaker = self.world, self.world.state_source, self.world.breaker
        reported = any(each and each.shows_danger for each in (source, breaker))
        if world.said_off and not reported:
            return SAID_OFF
        if source and (excuse := source.excuse()):
            return excuse
        if breaker and not self._breaker_shown_wrong and not self._contradicted_since:
            return breaker.excuse()
        return None

    def _watch_the_breaker(self):
        world, source, breaker = self.world, self.world.state_source, self.world.breaker
        if not (source and breaker) or breaker.told:
            self._contradicted_since, self._breaker_shown_wrong = None, False
            return
        says_off = breaker.told is False and breaker.mode == "lying" and breaker.carrier.delivers
        if says_off and source.shows_danger and source.mode == "sound" and world.radar == "transmit":
            self._contradicted_since = self._contradicted_since or world.t
            # For less time than this, it may be mayara that is out of date.
            self._breaker_shown_wrong |= world.t - self._contradicted_since > 50
        else:
            self._contradicted_since = None

    def _rule_14(self, shown, otherwise):
        world, service = self.world, self.world.service
        self.tally.compared_s += 1
        # The owner's word may have lapsed, and a boot takes a relay's retained "off". Both may then show it truly off.
        is_anew = otherwise.radars["main"].isolation or world.booted_at == service.run.started_at
        has_lapsed = (
            is_anew
            and shown.radars["main"].state == "off"
            and (world.radar == "off" or world.breaker.excuse())
        )
        may_differ = has_lapsed or self._boot_may_differ(otherwise) or self._new_track_may_differ(otherwise)
        if RANK[shown.summary] >= RANK[otherwise.summary] or may_differ:
            self._behind_since = None
        elif self._behind_since is None or self._behind_since < service.run.started_at:
            self._behind_since = world.t
        elif world.t - self._behind_since >= EXPOSED_S:
            lacks = {each.key for each in otherwise.notifications} - {
                each.key for each in shown.notifications
            }
            what = f"after a {service.twin_of} it is {shown.summary}, not {otherwise.summary}"
            raise Broken("Rule 14", f"{what}, and lacks {', '.join(sorted(lacks))}")

    def _boot_may_differ(self, otherwise):
        """An ordinary boot raises no fault for what a sensor that reports only changes may have missed."""
        quiet = [each for each in (self.world.gate, self.world.presence) if each and not each.period_s]
        keys = {each.key for each in otherwise.notifications}
        is_boot = self.world.booted_at == self.world.service.run.started_at
        return is_boot and quiet and otherwise.summary == "unknown" and keys == {"fault.sensor.top"}

    def _new_track_may_differ(self, otherwise):
        """A restart forgets a tag's jitter and speed, by which the twin may alarm before its wearer is in the beam."""
        service = self.world.service
        worst = {
            each.key for each in otherwise.notifications if each.key.startswith(("exposure.", "approach."))
        }
        fell_silent_at_once = {
            f"{kind}.{tag.person.name}"
            for tag in self.world.tags
            for kind in ("exposure", "approach")
            if 0 <= tag.moved_at - service.run.started_at < 2 and not tag.shows_danger
        }
        return service.twin_of != "reload" and worst and worst <= fell_silent_at_once - service.raised_before

    def it_ends(self):
        """The faults have stopped. The owner tries each device and the radar, switches it off, and looks round."""
        world = self.world
        world.gate_is_open = False
        world.server.kept.clear()  # Restarting the server is how to be rid of a source that has gone.
        for device in world.reporters:
            device.report()
        for state, seconds in (("standby", 20), ("off", 100)):
            world.switch(state)
            world.pass_time(seconds)
        world.say_off(True)
        world.say_off(False)
        world.switch("standby")
        world.pass_time(70)
        world.look()
        world.pass_time(20)
        shown = world.service.run.status()
        if shown.notifications or shown.summary != "clear":
            raise Broken(
                "It ends", f"it is {shown.summary}: {[each.message for each in shown.notifications]}"
            )

    def stays_quiet_at_the_dock(self, seconds):
        world, service = self.world, self.world.service
        world.switch("off")
        world.at_the_dock = True
        world.pass_time(60)
        world.look()
        since = world.t
        world.pass_time(seconds / 2)
        world.spawn(service.restart(30, power_cut=True))
        world.pass_time(31)
        service.twin = None
        world.pass_time(seconds / 2)
        self.tally.dock_s += world.t - since
        if sounded := [key for key, at in service.sounded_at.items() if at >= since]:
            raise Broken("It ends", f"{sounded} sounded at the dock")
        # With nothing to show that it has no power, a radar that mayara cannot hear is rightly unknown.
        allowed = {"fault.radar.main"} if world.api and not world.breaker else set()
        if shown := [each.message for each in service.run.status().notifications if each.key not in allowed]:
            raise Broken("It ends", f"at the dock: {shown}")


def simulate(world: World, dock_s):
    """Raises Broken."""
    judge = Judge(world)
    world.begin()
    while world.faults_at_work or not all(each.is_done for each in world.people):
        world.pass_time(1)
        judge.watch()
        world.is_busy = world.t < BUSY_S
    judge.it_ends()
    judge.tally.busy_s = world.t
    judge.stays_quiet_at_the_dock(dock_s)
    return judge.tally
