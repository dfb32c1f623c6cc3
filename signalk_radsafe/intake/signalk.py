"""Signal K messages to the monitor's events."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from signalk_radsafe.config.person import Person
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import LONGEST_SOURCE, Signal
from signalk_radsafe.intake import own_ship, paths
from signalk_radsafe.intake.clock import ClockCheck, ServerClock, seconds
from signalk_radsafe.intake.deltas import Json, entries, timed_out
from signalk_radsafe.intake.geographic import Locator, Report
from signalk_radsafe.intake.messages import SignalKMessage, reading
from signalk_radsafe.intake.payload import MISSING, number, pick
from signalk_radsafe.intake.positions import Surroundings, signalk_coordinates, stranger_id
from signalk_radsafe.intake.radar_format import control_value
from signalk_radsafe.intake.rate import RateLimit
from signalk_radsafe.intake.rivals import RivalSources
from signalk_radsafe.monitor.events import (
    Anchor,
    Attitude,
    Event,
    Fix,
    NavigationState,
    NoFix,
    RadarDelta,
    Speed,
)
from signalk_radsafe.monitor.radars.api import Power
from signalk_radsafe.physics.antenna import Tilt
from signalk_radsafe.physics.geometry import Point


class Value(NamedTuple):
    t: float
    path: str
    content: Any
    timestamp: Any
    age_s: float
    """0 unless it is cached."""
    source: str


class SignalKDecoder:
    def __init__(self, config: Config, locator: Locator) -> None:
        self.malformed = 0
        self._self: str | None = None
        self._clock = ServerClock()
        self._clock_check = ClockCheck()
        self._rate = RateLimit("signalk")
        self._locator = locator
        self._stranger = Person()
        self._rivals = RivalSources()
        self.configure(config)

    def configure(self, config: Config) -> None:
        self._config = config
        self._surroundings = Surroundings(config)
        self._locator.ship.configure(config)
        handlers: defaultdict[tuple[str, str], list[Callable[[Value], list[Event]]]] = defaultdict(list)
        for signal in config.signals():
            if signal.path:
                handlers[paths.SELF, signal.path].append(partial(_signal, signal))
        for path in own_ship.PATHS:
            handlers[paths.SELF, path].append(self._navigation)
        if any(radar.self_levelling for radar in config.radars.values()):
            handlers[paths.SELF, paths.ATTITUDE].append(_attitude)
        reminds = any(radar.remind_when_moored for radar in config.radars.values())
        if reminds or any(radar.interlock == "stationary" for radar in config.radars.values()):
            handlers[paths.SELF, paths.SPEED].append(_speed)
        if reminds:
            handlers[paths.SELF, paths.NAVIGATION_STATE].append(_navigation_state)
            handlers[paths.SELF, paths.ANCHOR].append(_anchor)
        for person_id, person in config.people.items():
            source = person.source(person_id)
            if source.path:
                handlers[source.context or paths.SELF, source.path].append(
                    partial(self._position, person_id, person)
                )
        self._handlers = dict(handlers)

    def subscriptions(self) -> list[Json]:
        """Only what is needed, and each path once. Radars come first, so that their cached state does too."""
        patterns = [paths.CREW_POSITION, *([paths.RADAR_CONTROL] if self._config.uses_radar_api else [])]
        signal_paths = {signal.path for signal in self._config.signals()}
        wanted: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
        ours = wanted[paths.SELF, "all"]
        for context, path in self._handlers:
            if context != paths.SELF or not any(pattern.fullmatch(path) for pattern in patterns):
                # Source priorities would hide a rival. Only for the boat's own motion is that the owner's choice.
                preferred = (
                    context == paths.SELF and path.startswith("navigation.") and path not in signal_paths
                )
                wanted[context, "preferred" if preferred else "all"].append(path)
        if self._config.uses_radar_api:
            ours += [f"radars.*.controls.{control}" for control in paths.RADAR_CONTROLS]
        ours.append(paths.CREW_POSITIONS)
        return [
            {"context": context, "sourcePolicy": policy, "subscribe": [{"path": path} for path in each]}
            for (context, policy), each in wanted.items()
        ]

    def decode(self, t: float, message: SignalKMessage) -> list[Event]:
        body = message.body
        if not isinstance(body, dict) or not isinstance(context := body.get("context", paths.SELF), str):
            self.malformed += 1
            return self._rate.apply(t, "", [], users=0)
        if isinstance(body.get("self"), str):
            self._self = "vessels." + body["self"].removeprefix("vessels.")
            self._clock.set(t, body.get("timestamp"))
            self._clock_check.server_time(t, body.get("timestamp"), regular=False)
        if context == self._self:
            context = paths.SELF
        events: list[Event] = []
        for entry in entries(body):
            if entry is None:
                self.malformed += 1
                continue
            path, content, update = entry
            timestamp = update.get("timestamp")
            # However young a cached value is, its age is not 0: it is no fresh observation.
            age_s = self._clock.age_s(t, timestamp) + 0.001 if message.cached else 0
            if content is None and (last := timed_out(update, path)) is not None:
                # The server has blanked a quiet path. That is no news, but it may hide a cached sign of danger.
                if not message.cached:
                    continue
                content, timestamp = pick(last, "value"), pick(last, "timestamp")
                content, age_s = (
                    None if content is MISSING else content,
                    self._clock.age_s(t, timestamp) + 0.001,
                )
            source = update.get("$source")
            value = Value(
                t, path, content, timestamp, age_s, source[:LONGEST_SOURCE] if isinstance(source, str) else ""
            )
            handlers = self._handlers.get((context, path), ())
            found: list[Event] = []
            for handler in handlers:
                found += handler(value)
            if context == paths.SELF and (not handlers or path.startswith("radars.")):
                found += self._unlisted(value)
            events += self._rate.apply(t, f"{context} {path}"[:400], found, users=len(handlers))
        return events

    def _unlisted(self, value: Value) -> list[Event]:
        if crew := paths.CREW_POSITION.fullmatch(value.path):
            person_id = stranger_id(crew[1], self._config.zones)
            if person_id in self._config.people:
                # They have another source. Two that disagree must not cancel out, so this one may only raise.
                value = value._replace(age_s=math.inf)
            events = self._position(person_id, self._config.people.get(person_id, self._stranger), value)
            # What the server has cached of someone long gone is no fault.
            return [each for each in events if not isinstance(each, NoFix)] if value.age_s else events
        if radar := paths.RADAR_CONTROL.fullmatch(value.path):
            api_id, control = radar.groups()
            figure = control_value(control, value.content)
            # The server's cache outlives mayara, so it can show danger but never safety.
            # Where mayara is asked directly, all that the server says is as second-hand as that.
            cached = bool(value.age_s or self._config.mayara)
            believed = not cached or (control, figure) == ("power", Power.TRANSMIT)
            if believed and figure is not None and api_id.isprintable():
                return [RadarDelta(api_id, control, figure, cached=cached)]
        elif value.path == paths.HEARTBEAT and not value.age_s:
            return self._clock_check.server_time(value.t, value.timestamp, regular=True)
        return []

    def _navigation(self, value: Value) -> list[Event]:
        self._locator.ship.record(*value)
        return self._locator.follow_the_boat(value.t) if value.path == paths.POSITION else []

    def _position(self, person_id: str, person: Person, value: Value) -> list[Event]:
        content, stale = value.content, value.age_s > 0
        if not isinstance(content, dict):
            self.malformed += content is not None
            return []
        events = [] if stale else self._clock_check.source_time(value.t, value.timestamp, value.path)
        stale = stale or self._rivals.is_second(value.t, person_id, value.source)
        accuracy_m = person.accuracy_m or 0
        if "accuracy" in content:
            accuracy_m = max(accuracy_m, number(content["accuracy"]) or 0)
        if found := signalk_coordinates(content):
            x, y, z = found
            source = person.position
            has_height = z is not None and (source is None or source.has_height)
            # A unit and a frame belong to the source that the file names, and to no other.
            source = source if source and source.path == value.path else None
            at = source.to_boat(x, y, z) if source else Point(x, -y, z or 0)
            events.append(
                self._surroundings.judge(Fix(person_id, at, has_height, accuracy_m, stale), found, source)
            )
        elif place := own_ship.signalk_place(content):
            events += self._locator.locate(
                value.t, Report(person_id, place, accuracy_m, seconds(value.timestamp), stale)
            )
        else:
            self.malformed += 1
        return events


def _signal(signal: Signal, value: Value) -> list[Event]:
    return [reading(signal, value.content, value.age_s, value.source)]


def _attitude(value: Value) -> list[Event]:
    roll, pitch = number(pick(value.content, "roll")), number(pick(value.content, "pitch"))
    if value.age_s or roll is None or pitch is None or max(abs(roll), abs(pitch)) > math.pi:
        return [Attitude(None)]
    # Whole degrees spare a recalculation for every ripple.
    return [Attitude(Tilt(round(math.degrees(roll)), round(math.degrees(pitch))))]


def _navigation_state(value: Value) -> list[Event]:
    """An AIS transponder that has not been told its state says "default"."""
    word = value.content.strip().lower() if isinstance(value.content, str) else ""
    return [NavigationState(None if word in ("", "default") else word)]


def _anchor(value: Value) -> list[Event]:
    return [Anchor(own_ship.signalk_place(value.content) is not None)]


def _speed(value: Value) -> list[Event]:
    return [Speed(None if value.age_s else number(value.content))]
