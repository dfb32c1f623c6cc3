"""`presence.json`, in which the monitor's state outlives a restart.

Its outer keys are version 1, which has only who was where. They are still written, since a failed upgrade falls back
to a release that reads no more. That release drops `state` when it writes, so a stale one is never loaded.
"""

from functools import cache
from typing import Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, TypeAdapter, model_validator

from signalk_radsafe.monitor.events import Fix
from signalk_radsafe.monitor.people.person import PersonState
from signalk_radsafe.monitor.people.proximity import Level, Proximity
from signalk_radsafe.monitor.radars.api import ApiRadar
from signalk_radsafe.monitor.state import Restore, State
from signalk_radsafe.monitor.tags.tag import Health, Tag
from signalk_radsafe.monitor.zones.occupancy import ZoneState
from signalk_radsafe.monitor.zones.sensor import SensorState
from signalk_radsafe.physics.geometry import Point
from signalk_radsafe.storage.salvage import readable_start, without_mistakes

PRESENCE_FILE = "presence.json"
STATE_VERSION = 3
_KINDS_OF_VERSION_2 = {"RadarSignal": "radar", "Sensor": "sensor", "Availability": "available"}


class _Zone(BaseModel):
    marked: bool = False
    latched: bool = False
    sensed: list[str] = []
    """The paths and topics of the sensors that last showed someone there."""


class _Person(BaseModel):
    """Each entry lists radars whose beams, added up, had this person inside their zone or near it."""

    inside: list[list[str]] = []
    near: list[list[str]] = []


class _Dismissal(BaseModel):
    at: tuple[float, float, float]
    frozen: bool = False


class Uptime(BaseModel):
    """A moment by the computer's own clock, which no setting of the date can move."""

    model_config = ConfigDict(allow_inf_nan=False)

    boot: str
    seconds: float


class Presence(BaseModel):
    ALWAYS_WRITTEN: ClassVar[set[str]] = {"version"}

    version: Literal[1] = 1
    disproved: list[str] = []
    """Breakers that were shown to be wrong. They come first, so that a file which is cut short keeps them."""
    zones: dict[str, _Zone] = {}
    people: dict[str, _Person] = {}
    dismissed: dict[str, _Dismissal] = {}
    unstopped: list[str] = []
    """Radar API ids that were not seen to stop transmitting."""

    state: dict[str, Any] | None = None
    saved_at: float = 0
    """By the monitor's clock."""
    uptime: Uptime | None = None
    """When it was saved."""
    loaded: Uptime | None = None
    """When it was loaded. This is set only for the monitor, and in recordings."""
    incomplete: bool = False
    """It was damaged, or may be out of date. This too is set only there."""

    @classmethod
    def salvaged(cls, content: bytes) -> Self:
        found = readable_start(content)
        state = migrated(found.pop("state", None))
        kept = cls.model_validate(without_mistakes(found, cls.model_validate))
        return kept.model_copy(
            update={
                "state": state and without_mistakes(state, _adapter().validate_python),
                "incomplete": True,
            }
        )

    @classmethod
    def of(cls, state: State, t: float, uptime: Uptime | None) -> Self:
        people = {key: _person(each) for key, each in state.people.items()}
        tags = {key: each.tag for key, each in state.people.items() if each.tag.health is Health.DISMISSED}
        return cls(
            disproved=sorted(state.radars.disproved),
            zones={key: _zone(each) for key, each in state.zones.items() if each.occupied_by},
            people={key: each for key, each in people.items() if each.inside or each.near},
            dismissed={
                key: _Dismissal(at=tag.last_sent.at, frozen=tag.jitters)
                for key, tag in tags.items()
                if tag.last_sent
            },
            unstopped=[
                key
                for key, each in state.radars.api.by_id.items()
                if each.history == "live" and each.listing != "cached"
            ],
            state=saved(state),
            saved_at=t,
            uptime=uptime,
        )

    def restore(self) -> Restore:
        then, now = self.uptime, self.loaded
        away_s = now.seconds - then.seconds if then and now and then.boot == now.boot else None
        away_s = away_s if away_s is None or away_s >= 0 else None
        state, incomplete = self._state(), self.incomplete
        if self.state is not None and self.state.get("version") == STATE_VERSION:
            incomplete |= _has_a_misspelt_key(self.state, saved(_adapter().validate_python(self.state)))
        elif self.state is not None:
            incomplete |= not migrated(self.state)
        return Restore(state, self.saved_at, away_s, incomplete)

    @model_validator(mode="after")
    def _check_state(self) -> Self:
        self._state()
        return self

    def _state(self) -> State:
        # Of a later release's state, the outer keys are all that we can read.
        if not (stored := migrated(self.state)):
            return self._from_the_outer_keys()
        state = _adapter().validate_python(stored)
        # Damage can leave a valid state that has lost someone. The outer keys are a second copy of who is where.
        outer = self._from_the_outer_keys()
        for key, zone in outer.zones.items():
            if not state.zones.get(key, ZoneState()).occupied_by:
                state.zones[key] = zone
        for key, person in outer.people.items():
            if key not in state.people or person.may_be_exposed > state.people[key].may_be_exposed:
                state.people[key] = person
        for key, radar in outer.radars.api.by_id.items():
            state.radars.api.by_id.setdefault(key, radar).history = radar.history
        state.radars.disproved |= outer.radars.disproved
        return state

    def _from_the_outer_keys(self) -> State:
        state = State()
        for key, zone in self.zones.items():
            sensors = {address: SensorState(address, holds=True) for address in zone.sensed}
            state.zones[key] = ZoneState(zone.marked, zone.latched, sensors)
        for key, dismissal in self.dismissed.items():
            last_sent = Fix(key, Point(*dismissal.at))
            state.people[key] = PersonState(Tag(Health.DISMISSED, None, dismissal.frozen, last_sent))
        for key, person in self.people.items():
            levels = (Level.NEAR, person.near), (Level.INSIDE, person.inside)
            proximities = {frozenset(ids): Proximity(level) for level, groups in levels for ids in groups}
            state.people[key] = PersonState(proximities=proximities)
        state.radars.api.by_id = {api_id: ApiRadar("gone", "live") for api_id in self.unstopped if api_id}
        state.radars.disproved = set(self.disproved)
        return state


def saved(state: State) -> dict[str, Any]:
    """It differs only when something that matters has changed."""
    return {"version": STATE_VERSION, **_adapter().dump_python(state, mode="json")}


def migrated(state: Any) -> dict[str, Any] | None:
    """A saved state as this release saves it. None if its version is not known."""
    version = state.get("version") if isinstance(state, dict) else None
    if version not in (2, STATE_VERSION):
        return None
    current: dict[str, Any] = _with_the_kinds_renamed(state) if version == 2 else state
    return current | {"version": STATE_VERSION}


def _has_a_misspelt_key(stored: Any, as_read: Any) -> bool:
    """An earlier release's state only lacks keys, and a later one's only has more. Both at once is damage."""
    if not (isinstance(stored, dict) and isinstance(as_read, dict)):
        return False
    if stored.keys() - as_read.keys() and as_read.keys() - stored.keys():
        return True
    return any(_has_a_misspelt_key(value, as_read.get(key)) for key, value in stored.items())


def _with_the_kinds_renamed(data: Any) -> Any:
    """In version 2, a signal's key began with the name of its class."""
    if not isinstance(data, dict):
        return data
    renamed = {}
    for key, value in data.items():
        kind, brace, settings = key.partition(" {")
        renamed[_KINDS_OF_VERSION_2.get(kind, kind) + brace + settings if brace else key] = (
            _with_the_kinds_renamed(value)
        )
    return renamed


@cache
def _adapter() -> TypeAdapter[State]:
    return TypeAdapter(State)


def _zone(zone: ZoneState) -> _Zone:
    sensed = [each.address for each in zone.sensors.values() if each.holds]
    return _Zone(marked=zone.marked, latched=zone.latched, sensed=sensed)


def _person(person: PersonState) -> _Person:
    inside, near = (
        [sorted(group) for group, each in person.proximities.items() if each.level == level]
        for level in (Level.INSIDE, Level.NEAR)
    )
    return _Person(inside=inside, near=near)
