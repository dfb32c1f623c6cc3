"""The buttons that the owner presses, which are now and then the wrong ones."""

import math

from signalk_radsafe.monitor.events import Answer, Dismiss, Isolate, Job, Mark


class Owner:
    def __init__(self, world):
        self.world = world
        self.slips = world.rng.random() < 0.3
        self.dismissed = set()
        """The names that have been dismissed, and under which no tag has spoken since."""
        self.cleared_at = self.looked_at = -math.inf
        """When the top was last marked clear, and when it was last cleared by that or by the end of a job."""

    def press_buttons(self):
        world, rng = self.world, self.world.rng
        while True:
            yield rng.uniform(3, 40)
            if not world.is_busy:
                return
            if not world.service.running:
                continue
            world.service.feed(Answer(rng.choice(["acknowledged", "acknowledged", "silenced"])))
            if rng.random() < 0.3:
                self.look()
            if (radar := rng.choice(world.radars)).state == "off" and rng.random() < 0.3:
                self.say_off(radar, True)
            if self.slips and rng.random() < 0.2:
                self._slip()

    def look(self):
        world = self.world
        world.note("look")
        world.service.twin = (
            None  # The two runs may differ in what they accept, and it would be true in both.
        )
        climbers = [person for person in world.people if person.climbing_since is not None]
        for zone in world.service.config.zones:
            if not any(zone in (person.goal, "ladder") for person in climbers):
                self._mark_clear(zone)
        for name, shown in world.service.run.status().people.items():
            wearers = [tag.person for tag in world.tags if tag.name == name]
            if shown.lost and not any(each in climbers for each in wearers):
                self._dismiss(name)

    def say_off(self, radar, isolated):
        self.world.note("said off", radar.name, isolated)
        radar.said_off, self.world.service.twin = isolated, None
        self.world.service.feed(Isolate(radar.name, isolated))

    def _slip(self):
        world, rng = self.world, self.world.rng
        person, button = rng.choice(world.people), rng.choice(["clear", "end", "off", "dismiss"])
        world.note("slip:", button, person.name)
        world.service.twin = None
        if button == "clear":
            self._mark_clear(person.goal)
        elif button == "end" and person.job:
            self.end_job(person, by_another=True)
        elif button == "off":
            self.say_off(rng.choice(world.radars), True)
        elif person.tag and (shown := world.service.run.status().people.get(person.tag.name)) and shown.lost:
            self._dismiss(person.tag.name)

    def end_job(self, person, *, by_another=False):
        """The last one down speaks for the zone's sensors, and cannot know of someone who is on their way up."""
        world = self.world
        world.service.twin = None
        world.service.feed(Job(person.job, ended=True, by_another=by_another))
        person.job = None
        others = [each for each in world.people if each.goal == person.goal]
        if not any(each.job or each.has_marked for each in others):
            self._overrule_the_sensors(person.goal)

    def _mark_clear(self, zone):
        for person in self.world.people:
            if person.goal == zone:
                person.job, person.has_marked = None, False
        self._overrule_the_sensors(zone)
        self.cleared_at = self.world.t if zone == "top" else self.cleared_at
        self.world.service.feed(Mark(zone, False))

    def _overrule_the_sensors(self, zone):
        self.looked_at = self.world.t if zone == "top" else self.looked_at
        for person in self.world.people:
            person.was_overlooked |= person.goal == zone and person.climbing_since is not None

    def _dismiss(self, name):
        self.dismissed.add(name)
        for tag in self.world.tags:
            if tag.name == name:
                tag.dismiss()
        self.world.service.feed(Dismiss(name))
