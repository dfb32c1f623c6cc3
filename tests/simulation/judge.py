"""Judges what the service shows by the world's truth. None of the monitor's logic is here."""

import math
from collections import Counter
from dataclasses import dataclass, field

from signalk_radsafe.config.inputs import FORGOTTEN
from tests.simulation.devices import LYING, MISTAKEN, SAID_OFF
from tests.simulation.twin import OUT_OF_DATE_S, Comparison
from tests.simulation.world import World

EXPOSED_S = 3
BUSY_S = 900
QUIET_S = {"silenced": 30, "acknowledged": 360}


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
        self._contradicted_since = {}
        self._shown_wrong_at = {}
        self._comparison = Comparison(world, self._radar_s_excuse)

    def watch(self):
        world, service = self.world, self.world.service
        for radar in world.radars:
            self._watch_the_breaker(radar)
        if not service.running:
            return
        if service.twin:
            self.tally.compared_s += 1
            if shortfall := self._comparison.shortfall(service.run.status(), service.twin.status()):
                raise Broken("Rule 14", shortfall)
        for key, (response, at) in service.answered_at.items():
            if key.startswith("exposure.") and world.t - at > QUIET_S[response] + 1:
                raise Broken("Heard", f"an alarm was {response}, and {key} has not sounded again")
        live = [
            each for each in world.radars if each.state == "transmit" and world.t - each.since >= EXPOSED_S
        ]
        for person in world.people:
            radars = [each for each in live if each.place == person.goal]
            if radars and person.inside and world.t - person.inside_since >= EXPOSED_S:
                self._exposed(person, radars)

    def _exposed(self, person, radars):
        world = self.world
        if not (person.tag or person.sensors or person.job or person.has_marked):
            return
        self.tally.exposed_s += 1
        shown = world.service.run.status()
        of_radars = [self._radar_s_excuse(each) for each in radars]
        if self._alarms_for(person) & {each.key for each in shown.notifications}:
            for radar, excuse in zip(radars, of_radars, strict=True):
                if not excuse and all(
                    each is None or each.shows_danger for each in (radar.source, radar.breaker)
                ):
                    self._must_have_sounded(person, radar, shown)
        elif not self._owns_up(person, radars, shown):
            of_means = self._excuses_of_the_means(person)
            if not (excuse := next((each[0] for each in (of_radars, of_means) if all(each)), None)):
                raise Broken("Safe", f"{person.name} is in the beam, and the status is {shown.summary}")
            self.tally.excused_s[excuse] += 1

    def _alarms_for(self, person):
        return {f"exposure.{each}" for each in (person.goal, person.name, person.tag and person.tag.name)}

    def _excuses_of_the_means(self, person):
        if person.job or person.has_marked:
            return [None]
        of_sensors = [each.excuse(person) for each in person.sensors]
        return of_sensors + ([person.tag.excuse()] if person.tag else [])

    def _owns_up(self, person, radars, shown):
        """With no alarm, only a fault or a wait that is about this very person, place or radar will do."""
        world, tag, sensors = self.world, person.tag, person.sensors
        faults = {each.key.removeprefix("fault.") for each in shown.notifications}
        if "the radar's state" in shown.awaited and world.t - world.service.run.started_at <= 2:
            return True
        lied_about = {f"radar.{each.name}" for each in radars if each.breaker and each.breaker.excuse()}
        if lied_about & faults or (lied_about and "the radar's state" in shown.awaited):
            return True
        is_announced = (person.job or person.has_marked) and person.announced_at > world.service.forgot_at
        if is_announced or (tag and tag.shows_danger and tag.moved_at - world.service.forgot_at > EXPOSED_S):
            return False
        if shown.zones[person.goal].forgotten and "damaged.presence" in faults:
            return True
        about = {each.carrier.name for each in [*sensors, *filter(None, [tag])]}
        about |= {f"sensor.{person.goal}", f"tag.{tag and tag.name}"}
        waits = {f"{tag and tag.name}'s tag", f"the sensor at {person.goal}"}
        return bool(about & faults or waits & set(shown.awaited))

    def _must_have_sounded(self, person, radar, shown):
        """Each key is owed a sound since the time that is given for it."""
        world, gate, tag, since = self.world, self.world.gate, person.tag, person.climbing_since
        zone, owed = f"exposure.{person.goal}", {}
        is_tracked = tag and tag.shows_danger and tag.moved_at > world.service.forgot_at
        if is_tracked and person.was_seen_down and not tag.is_shared and tag.shared_at < since:
            owed[f"exposure.{tag.name}"] = person.last_stage_since if world.upset_at < since else since
        if (
            gate in person.sensors
            and gate.opened_at >= max(since, world.service.forgot_at)
            and gate.shows_danger
            and gate.opening_told_live
        ):
            owed |= {} if person.was_overlooked else {zone: since}
        if person.job and person.announced_at > world.service.forgot_at:
            owed[zone] = since
        active = {each.key: each for each in shown.notifications}
        # With nothing to tell the radars apart, the first to transmit stands for them all.
        is_known = not (radar.is_guessed and len(world.radars) > 1) and FORGOTTEN not in world.service.failed
        if radar.was_reported_safe and is_known and world.upset_at < radar.since and zone in active:
            owed[zone] = max(owed.get(zone, radar.since), radar.since)
        for key in self._alarms_for(person) & active.keys():  # Whatever raised it, it has sounded.
            owed.setdefault(key, world.service.run.started_at)
        for key, due in owed.items():
            if world.service.sounded_at.get(key, -math.inf) < due and not (
                key in active and active[key].sounding
            ):
                what = "a radar has started" if due == radar.since else f"{person.name} has climbed"
                raise Broken("Heard", f"{what}, and {key} has not sounded")
        self.tally.entries += (person, since) not in self._heard
        self._heard.add((person, since))

    def _radar_s_excuse(self, radar):
        source, breaker = radar.source, radar.breaker
        if radar.said_off and not any(
            each and each.shows_danger and each.mode == "sound" for each in (source, breaker)
        ):
            return SAID_OFF
        if source and (excuse := source.excuse()):
            return excuse
        others = [each for each in self.world.radars if each is not radar and self._may_be_reported(each)]
        if (
            radar.is_guessed
            and source.mode != "sound"
            and any(each.breaker and each.breaker.excuse() == LYING for each in others)
        ):
            return MISTAKEN
        trusted_at = max(self.world.service.forgot_at, radar.commissioned_at)
        is_shown_wrong = self._shown_wrong_at.get(radar, -math.inf) > trusted_at
        if breaker and not (
            radar.failed_commissioning or is_shown_wrong or radar in self._contradicted_since
        ):
            return breaker.excuse()
        return None

    def _may_be_reported(self, radar):
        """mayara goes on reporting a radar for a while after its power is cut."""
        return radar.state != "off" or self.world.t - radar.since <= OUT_OF_DATE_S

    def _watch_the_breaker(self, radar):
        t, source, breaker = self.world.t, radar.source, radar.breaker
        if not (source and breaker) or breaker.told:
            self._shown_wrong_at.pop(radar, None)
        is_heard = (
            source and self.world.service.running and source.told_at > self.world.service.run.started_at
        )
        says_off = breaker and breaker.told is False and breaker.mode == "lying" and breaker.carrier.delivers
        if not (
            says_off
            and is_heard
            and source.shows_danger
            and source.mode == "sound"
            and radar.state == "transmit"
        ):
            self._contradicted_since.pop(radar, None)
        elif t - self._contradicted_since.setdefault(radar, t) > OUT_OF_DATE_S:
            outage = breaker.carrier.outage
            # After a restart, a retained "off" is not believed, so nothing shows it to be wrong.
            if breaker.told_at >= outage.end or outage.has_boot:
                self._shown_wrong_at[radar] = t

    def it_ends(self):
        """The faults have stopped. The owner tries each device and the radars, switches them off, and looks round."""
        world = self.world
        world.gate_is_open = False
        world.server.kept.clear()  # Restarting the server is how to be rid of a source that has gone.
        for device in world.reporters:
            device.report()
        world.service.pass_commissioning()
        for listing in world.mayara.listings if world.mayara else ():
            listing.is_dropped = False
        self._switch_all("standby", 20)
        self._switch_all("off", 100)
        for radar in world.radars:
            world.owner.say_off(radar, True)
            world.owner.say_off(radar, False)
        self._switch_all("standby", 70)
        world.owner.look()
        world.pass_time(20)
        shown = world.service.run.status()
        if shown.notifications or shown.summary != "clear":
            raise Broken(
                "It ends", f"it is {shown.summary}: {[each.message for each in shown.notifications]}"
            )

    def _switch_all(self, state, seconds):
        for radar in self.world.radars:
            radar.switch(state)
        self.world.pass_time(seconds)

    def stays_quiet_at_the_dock(self, seconds):
        world, service = self.world, self.world.service
        world.at_the_dock = True
        self._switch_all("off", 60)
        world.owner.look()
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
        allowed = {f"fault.radar.{each.name}" for each in world.radars if each.listing and not each.breaker}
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


def outcome(dock_s, seed):
    try:
        return seed, simulate(World(seed), dock_s)
    except Broken as broken:
        return seed, ": ".join(broken.args)
