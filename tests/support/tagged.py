"""A timeline with one tag, on any kind of source."""

import random

from tests.support.timeline import Timeline, position

SOURCES = {
    "signalk": (None, lambda x, y, z: position(x, -y, z)),
    "dwm1001": ({"format": "dwm1001"}, lambda x, y, z: {"position": {"x": x, "y": y, "z": z, "quality": 0}}),
    "pozyx": (
        {"format": "pozyx", "tag": "7"},
        lambda x, y, z: [
            {"tagId": "8", "success": True, "data": {"coordinates": {"x": 1, "y": 1, "z": 4000}}},
            {
                "tagId": "7",
                "success": True,
                "data": {"coordinates": {"x": x * 1000, "y": y * 1000, "z": z * 1000}},
            },
        ],
    ),
    "json": (
        {"fields": {"x": "at.0", "y": "at.1", "z": "at.2"}, "unit": "cm"},
        lambda x, y, z: {"at": [x * 100, y * 100, z * 100]},
    ),
}


class Tagged(Timeline):
    def __init__(self, kind, sections=None, person=None, **source):
        self.rng = random.Random(1)
        keys, self.shape = SOURCES[kind]
        self.over_mqtt = keys is not None
        guest = ({"position": {"topic": "t"} | keys | source} if keys else {}) | (person or {})
        super().__init__({"state": "always"}, people={"guest": guest}, **sections or {})

    def raw(self, value, cached=False):
        return (
            self.mqtt("t", value, cached)
            if self.over_mqtt
            else self.send({"crew.guest.position": value}, cached)
        )

    def fix(self, forward, starboard=0, up=4, cached=False):
        return self.raw(self.shape(forward, -starboard, up), cached)

    def jitter(self, forward, seconds, every=0.1, up=4, scale=1):
        about = (forward, 0, up)
        self.wait(seconds, lambda: self.fix(*(self.rng.gauss(each, 0.05) * scale for each in about)), every)
