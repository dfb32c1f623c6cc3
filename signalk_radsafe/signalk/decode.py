"""Signal K messages to the monitor's events."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

from signalk_radsafe.config.schema import Config
from signalk_radsafe.inputs import SignalKMessage, readings
from signalk_radsafe.monitor.events import Attitude, Event, Fix, RadarDelta, Speed
from signalk_radsafe.payload import number, pick
from signalk_radsafe.physics.antenna import Tilt
from signalk_radsafe.physics.geometry import Point
from signalk_radsafe.positions import coordinates, stranger_id
from signalk_radsafe.signalk import paths
from signalk_radsafe.signalk.clock import ServerClock
from signalk_radsafe.signalk.deltas import Json, entries
from signalk_radsafe.signalk.radar_format import control_value

Handler = Callable[[Any, float], list[Event]]
"""Takes a value and its age, which is 0 unless it is cached."""


class SignalKDecoder:
    def __init__(self, config: Config) -> None:
        self.malformed = 0
        self._config = config
        self._self: str | None = None
        self._clock = ServerClock()
        self._handlers: defaultdict[str, list[Handler]] = defaultdict(list)
        for signal in config.signals():
            self._handlers[signal.path].append(partial(readings, signal))
        for person_id, person in config.people.items():
            if person.position:
                self._handlers[person.position.path].append(partial(self._position, person_id))
        if any(radar.self_levelling for radar in config.radars.values()):
            self._handlers[paths.ATTITUDE].append(_attitude)
        if any(radar.interlock == "stationary" for radar in config.radars.values()):
            self._handlers[paths.SPEED].append(_speed)

    def subscriptions(self) -> list[Json]:
        """Only what is needed, and each path once. Radars come first, so that their cached state does too."""
        wanted = [path for path in self._handlers if not paths.CREW_POSITION.fullmatch(path)]
        if self._config.uses_radar_api:
            wanted = [path for path in wanted if not paths.RADAR_CONTROL.fullmatch(path)]
            wanted += [f"radars.*.controls.{control}" for control in paths.RADAR_CONTROLS]
        return [
            {"context": paths.SELF, "subscribe": [{"path": path} for path in [*wanted, paths.CREW_POSITIONS]]}
        ]

    def decode(self, t: float, message: SignalKMessage) -> list[Event]:
        body = message.body
        if not isinstance(body, dict):
            self.malformed += 1
            return []
        if isinstance(body.get("self"), str):
            self._self = "vessels." + body["self"].removeprefix("vessels.")
            self._clock.set(t, body.get("timestamp"))
        if body.get("context", paths.SELF) not in (paths.SELF, self._self):
            return []
        events: list[Event] = []
        for entry in entries(body):
            if entry is None:
                self.malformed += 1
                continue
            path, value, update = entry
            # However young a cached value is, its age is not 0: it is no fresh observation.
            age_s = self._clock.age_s(t, update.get("timestamp")) + 0.001 if message.cached else 0
            events += self._decode_value(path, value, age_s)
        return events

    def _decode_value(self, path: str, value: Any, age_s: float) -> list[Event]:
        events = []
        if handlers := self._handlers.get(path):
            events = [event for handler in handlers for event in handler(value, age_s)]
        elif crew := paths.CREW_POSITION.fullmatch(path):
            return self._position(stranger_id(crew[1], self._config.zones), value, age_s)
        if not age_s and (radar := paths.RADAR_CONTROL.fullmatch(path)):
            api_id, control = radar.groups()
            if (figure := control_value(control, value)) is not None and api_id.isprintable():
                events.append(RadarDelta(api_id, control, figure))
        return events

    def _position(self, person_id: str, value: Any, age_s: float) -> list[Event]:
        if isinstance(value, dict) and (
            found := coordinates(value.get("forward"), value.get("starboard"), value.get("up"))
        ):
            forward, starboard, up = found
            return [Fix(person_id, Point(forward, starboard, up or 0), up is not None, stale=age_s > 0)]
        self.malformed += value is not None
        return []


def _attitude(value: Any, age_s: float) -> list[Event]:
    roll, pitch = number(pick(value, "roll")), number(pick(value, "pitch"))
    if age_s or roll is None or pitch is None or max(abs(roll), abs(pitch)) > math.pi:
        return [Attitude(None)]
    # Whole degrees spare a recalculation for every ripple.
    return [Attitude(Tilt(round(math.degrees(roll)), round(math.degrees(pitch))))]


def _speed(value: Any, age_s: float) -> list[Event]:
    return [Speed(None if age_s else number(value))]
