"""Rule 14: compares a run with its twin, which is the run that a restart or a reload replaced."""

from tests.simulation.service import distrusted_breakers
from tests.simulation.tags import LOST_TAG_S

BEHIND_S = 3
OUT_OF_DATE_S = 50
"""For this long after a radar's power is cut, it may be mayara that is wrong."""
SIGN_OF_POWER_S = 60
RANK = {"clear": 0, "unknown": 1, "caution": 2, "warning": 3, "alarm": 4}
DANGER = {"off": 0, "standby": 1, "transmit": 2}


def _lacks(shown, otherwise):
    return {each.key for each in otherwise.notifications} - {each.key for each in shown.notifications}


class Comparison:
    def __init__(self, world, radar_s_excuse):
        """`radar_s_excuse` gives the reason why no monitor could know a radar's state, if there is one."""
        self.world, self._radar_s_excuse = world, radar_s_excuse
        self._caught_early = set()
        self._behind_since = None
        self._lapsed_in = {}
        """For each radar, the start of the last run that began by ending the owner's word."""

    def shortfall(self, shown, otherwise):
        """How the run has been more reassuring than its twin for too long, if it has."""
        world, service = self.world, self.world.service
        for name, radar in otherwise.radars.items():
            if radar.isolation and not shown.radars[name].isolation:
                self._lapsed_in[name] = service.run.started_at
        # The owner's word may have lapsed, and a boot takes a relay's retained "off". Both may then show it truly off.
        has_lapsed = any(
            (otherwise.radars[each.name].isolation or world.booted_at == service.run.started_at)
            and shown.radars[each.name].state == "off"
            and (each.state == "off" or self._radar_s_excuse(each))
            for each in world.radars
        )
        # The twin takes the spell in which neither listened for the radar having been switched off.
        unheard = {f"power.{each.radar.name}" for each in world.cables}
        warnings = {
            each.key for each in otherwise.notifications if each.key.startswith(("power.", "approach."))
        }
        is_mistaken = otherwise.summary == "warning" and warnings <= unheard and service.twin_of != "reload"
        may_differ = (
            self._only_the_twin_has_caught_a_breaker(shown, otherwise)
            or has_lapsed
            or is_mistaken
            or self._believes_a_stuck_sensor(shown, otherwise)
            or self._is_right_where_the_twin_doubts(shown, otherwise)
            or self._boot_may_differ(otherwise)
            or self._came_after_the_word_lapsed(otherwise, warnings)
            or self._new_track_may_differ(shown, otherwise)
            or self._forgot_a_sign_of_power(shown, otherwise)
        )
        if RANK[shown.summary] >= RANK[otherwise.summary] or may_differ:
            self._behind_since = None
        elif self._behind_since is None or self._behind_since < service.run.started_at:
            self._behind_since = world.t
        elif world.t - self._behind_since >= BEHIND_S:
            what = f"after a {service.twin_of} it is {shown.summary}, not {otherwise.summary}"
            return f"{what}, and lacks {', '.join(sorted(_lacks(shown, otherwise)))}"
        return None

    def _believes_a_stuck_sensor(self, shown, otherwise):
        """It has the zone occupied, and will alarm for it, where the twin only doubts the sensor."""
        faults = {each.key: each.message for each in otherwise.notifications}
        is_stuck = faults.keys() == {"fault.sensor.top"} and "stuck" in faults["fault.sensor.top"]
        return is_stuck and shown.zones["top"].occupied_by == "sensor"

    def _is_right_where_the_twin_doubts(self, shown, otherwise):
        """Since the restart, only the twin has come to doubt a radar or a tag, and the run shows the truth or worse."""
        world, service = self.world, self.world.service
        since = max(service.run.started_at, world.t - LOST_TAG_S)
        right = {
            f"fault.tag.{tag.name}" for tag in world.tags if tag.mode != "wild" and tag.moved_at >= since
        }
        for radar in world.radars:
            if DANGER.get(shown.radars[radar.name].state, -1) >= DANGER[radar.state]:
                right.add(f"fault.radar.{radar.name}")
        lacks = _lacks(shown, otherwise)
        return service.twin_of != "reload" and lacks and lacks <= right - service.raised_before

    def _only_the_twin_has_caught_a_breaker(self, shown, otherwise):
        """Only the twin knew for how long it had read off, so the run allows for a radar that was just cut."""
        world, service = self.world, self.world.service
        caught = distrusted_breakers(otherwise) - service.distrusted_before
        if world.t - service.run.started_at <= OUT_OF_DATE_S:
            self._caught_early |= {(key, service.run.started_at) for key in caught}
        return service.twin_of != "reload" and any(
            (key, service.run.started_at) in self._caught_early for key in caught - distrusted_breakers(shown)
        )

    def _boot_may_differ(self, otherwise):
        """An ordinary boot raises no fault for what a sensor that reports only changes may have missed."""
        quiet = [each for each in (self.world.gate, self.world.presence) if each and not each.period_s]
        keys = {each.key for each in otherwise.notifications}
        is_boot = self.world.booted_at == self.world.service.run.started_at
        return is_boot and quiet and otherwise.summary == "unknown" and keys == {"fault.sensor.top"}

    def _came_after_the_word_lapsed(self, otherwise, warnings):
        """Only for the twin was the radar said to be off for them, so only it warns when the power comes back."""
        service = self.world.service
        lapsed = {
            f"power.{name}" for name, start in self._lapsed_in.items() if start == service.run.started_at
        }
        was_anyone_there = any(key.startswith("standby.") for key in service.raised_before)
        is_all_that_differs = otherwise.summary == "warning" and warnings <= lapsed
        return is_all_that_differs and service.twin_of != "reload" and not was_anyone_there

    def _forgot_a_sign_of_power(self, shown, otherwise):
        """Only the twin heard the radar's signal before it failed. Both count that radar as on."""
        world, service = self.world, self.world.service
        forgotten = {
            f"power.{each.name}"
            for each in world.radars
            if each.source and each.source.mode != "sound" and shown.radars[each.name].state == "unknown"
        }
        is_recent = service.twin_of != "reload" and world.t - service.run.started_at <= SIGN_OF_POWER_S
        lacks = _lacks(shown, otherwise)
        return is_recent and lacks and lacks <= forgotten - service.raised_before

    def _new_track_may_differ(self, shown, otherwise):
        """A restart forgets a tag's jitter and speed, by which the twin may alarm before its wearer is in the beam."""
        service = self.world.service
        worst = {
            each.key for each in otherwise.notifications if each.key.startswith(("exposure.", "approach."))
        }
        fell_silent_at_once = {
            tag.name
            for tag in self.world.tags
            if 0 <= tag.moved_at - service.run.started_at < 2 and not tag.shows_danger
        }
        has_a_smaller_margin = {
            name
            for name in shown.people.keys() & otherwise.people.keys()
            if shown.people[name].body
            and not shown.people[name].lost
            and shown.people[name].uncertainty_m < otherwise.people[name].uncertainty_m
        }
        excused = {
            f"{kind}.{name}"
            for name in fell_silent_at_once | has_a_smaller_margin
            for kind in ("exposure", "approach")
        }
        if worst and worst <= excused - service.raised_before:
            return service.twin_of != "reload"
        # What was raised again after the restart may end sooner by that margin, for someone who is just outside.
        outside = {each.name for each in self.world.people if not each.inside} & has_a_smaller_margin
        ended = {f"{kind}.{name}" for name in outside for kind in ("exposure", "standby", "approach")}
        lacks = _lacks(shown, otherwise)
        return service.twin_of != "reload" and lacks and lacks <= ended & service.raised_since
