"""Drives the real decoders and monitor through time, with no waiting."""

import json

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.messages import MqttMessage, SignalKMessage
from signalk_radsafe.intake.radar_format import controls
from signalk_radsafe.monitor.events import Link, RadarPoll
from signalk_radsafe.monitor.status import status
from signalk_radsafe.pipeline import Pipeline
from signalk_radsafe.storage.presence import Presence, Uptime

STATE = "radar.state"

# A ball of 3 m for the public, and of 1.34 m for crew, around a point 4 m up.
RADAR = {
    "position": {"forward": 0, "starboard": 0, "up": 4},
    "safe_distance": {"at_10": 3},
    "state": {"path": STATE},
}
INSIDE, NEAR, FAR = 1.5, 3.4, 12.0
TOP = {"box": {"forward": [1, 3], "starboard": [-1, 1], "up": [3, 5]}}


def boat(radar=None, **sections):
    return {"radars": {"main": RADAR | (radar or {})}, **sections}


def position(forward, starboard=0, up=4):
    return {"forward": forward, "starboard": starboard, "up": up}


def message(values, context="vessels.self", **update):
    entries = [{"path": path, "value": value} for path, value in values.items()]
    return {"context": context, "updates": [{"values": entries, **update}]}


class Timeline:
    def __init__(self, radar=None, **sections):
        self.config = Config.model_validate(boat(radar, **sections))
        self.pipeline = Pipeline(self.config)
        self.monitor = self.pipeline.monitor
        self.t = 0.0
        self.history = []

    def stored(self, away_s=None):
        """As it is loaded after `away_s`, or else after a boot."""
        text = Presence.of(self.monitor.state, self.t, Uptime(boot="a", seconds=1000)).model_dump_json()
        loaded = Uptime(boot="b" if away_s is None else "a", seconds=1000 + (away_s or 0))
        return Presence.model_validate_json(text).model_copy(update={"loaded": loaded})

    def restart(self, away_s=None, connects=True):
        """Only what the monitor had saved is left. With no `away_s`, it is a power cut."""
        stored, self.t = self.stored(away_s), self.t + (away_s or 0)
        self.pipeline = Pipeline(self.config, self.t)
        self.monitor = self.pipeline.monitor
        self.feed(stored)
        for link in {each.link for each in self.config.signals()} if connects else ():
            self.feed(Link(link, up=True))

    def reload(self, radar=None, **sections):
        self.config = Config.model_validate(boat(radar, **sections))
        changes = self.pipeline.reconfigure(self.config)
        self.history += changes
        return changes

    def feed(self, item):
        changes = self.pipeline.feed(self.t, item)
        self.history += changes
        return changes

    def send(self, values, cached=False, **more):
        return self.feed(SignalKMessage(message(values, **more), cached))

    def mqtt(self, topic, payload, retain=False):
        return self.feed(
            MqttMessage(topic, payload if isinstance(payload, str) else json.dumps(payload), retain)
        )

    def radar(self, state):
        return self.send({STATE: state})

    def fix(self, forward, starboard=0, up=4, who="guest", **more):
        return self.send({f"crew.{who}.position": position(forward, starboard, up)}, **more)

    def wait(self, seconds, each=None, every=1.0):
        """Lets time pass, calling `each` after every step of it."""
        for _ in range(round(seconds / every) if each else 1):
            self.t = round(self.t + (every if each else seconds), 6)
            self.history += self.monitor.advance(self.t)
            if each:
                each()

    def stay(self, forward, seconds, every=0.1, **where):
        self.wait(seconds, lambda: self.fix(forward, **where), every)

    def walk(self, start, end, speed=1.0, **where):
        steps = round(abs(end - start) / speed / 0.1)
        for step in range(1, steps + 1):
            self.stay(start + (end - start) * step / steps, 0.1, **where)

    @property
    def active(self):
        return self.monitor.annunciator.active

    @property
    def keys(self):
        return set(self.active)

    @property
    def sounding(self):
        return {key for key, notification in self.active.items() if "sound" in notification.method}

    @property
    def status(self):
        return status(self.monitor)

    def shown(self, radar_id="main"):
        radar = self.status.radars[radar_id]
        return "assumed" if radar.assumed else "isolated" if radar.isolation else radar.state.value

    def states(self, key):
        return [change.state for change in self.history if change.key == key]


class ApiTimeline(Timeline):
    def __init__(self, radar=None, **sections):
        super().__init__({"state": {"radar_api": "auto"}} | (radar or {}), **sections)

    def poll(self, **radars):
        """Takes a power, or all the controls, for each id."""
        answers = {
            key: value if isinstance(value, dict) else {"power": value} for key, value in radars.items()
        }
        self.t = round(self.t + 0.001, 6)
        return self.feed(RadarPoll(0, {key: controls(answer) for key, answer in answers.items()}))


class NetworkTimeline(Timeline):
    def __init__(self, radar=None, **sections):
        super().__init__({"state": {"network": "auto"}} | (radar or {}), **sections)

    def hear(self, *radars, seconds=0):
        """Now, and then once a second."""

        def speak():
            for datagram in (each for radar in radars for each in radar.datagrams()):
                self.feed(datagram)

        speak()
        self.wait(seconds, speak)
