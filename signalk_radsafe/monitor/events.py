"""All that the monitor can be told."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from signalk_radsafe.config.signal import Signal
from signalk_radsafe.physics.antenna import Tilt
from signalk_radsafe.physics.geometry import Point

Response = Literal["acknowledged", "silenced"]
Problem = Literal[
    "unheard",
    "expired",
    "missed",
    "replaced",
    "checked",
    "offline",
    "null",
    "unreadable",
    "fieldless",
    "other source",
    "sign",
    "disputed",
    "overruled",
    "stuck",
]
"""Why a signal cannot be believed. `signals/problems.py` says what each means."""
Flaw = Literal["unit", "zero", "repeated", "coarse", "unplaced"]


@dataclass(slots=True)
class Fix:
    """Where a person's tag is, in the boat's frame."""

    person: str
    at: Point
    height_known: bool = True
    accuracy_m: float = 0
    stale: bool = False
    """Cached, retained or otherwise in doubt: it may raise an alarm, never clear one."""
    flaw: Flaw | None = None
    """Why it is in doubt, where the owner should be told."""


@dataclass(slots=True)
class NoFix:
    """A tag has spoken, and what it said cannot be used."""

    person: str
    flaw: Flaw
    detail: str = ""


@dataclass(slots=True)
class Reading:
    """What one signal says now, such as a breaker, a gate or a radar's state."""

    signal: Signal
    value: bool | None
    age_s: float = 0
    """Infinite for a cached value of unknown age."""
    source: str = ""
    """Signal K's `$source`."""
    problem: Problem | None = None
    """Why there is no value."""
    text: str = ""
    """What could not be read, if it is short enough to show."""
    marginal: bool = False
    shows_power: bool = False
    """Whatever its truth, it shows that a radar has power: standby, or a current of either sign."""
    count: float | None = None
    """The event's number, if the device numbers them."""


@dataclass(slots=True)
class RadarDelta:
    """A change to one control of one Radar API id."""

    api_id: str
    control: str
    value: float
    cached: bool = False


@dataclass(slots=True)
class RadarPoll:
    """The ids that the Radar API offers, with the controls that each gave: none if it did not answer."""

    took_s: float
    radars: Mapping[str, Mapping[str, float]]


@dataclass(slots=True)
class RadarBeacon:
    """A radar on the network says who it is."""

    make: str
    radar_id: str
    groups: tuple[str, ...]
    """Where each of its ranges reports. Empty if it cannot be heard."""
    addresses: tuple[str, ...]
    model: str = ""


@dataclass(slots=True)
class RadarReport:
    """A radar on the network gives its power, its timed transmit or its model. It does not say who it is."""

    make: str
    group: str
    source: str
    interface: str
    default_groups: tuple[str, ...]
    """The groups that any radar of its make may use, range A first."""
    power: int | None = None
    timed: bool | None = None
    model: str = ""


@dataclass(slots=True)
class Interfaces:
    """The computer's network interfaces, by name."""

    linked: list[str]
    wired: list[str]


@dataclass(slots=True)
class Attitude:
    """The boat's heel and pitch, which tilt the beams."""

    tilt: Tilt | None


@dataclass(slots=True)
class Speed:
    """It shows whether the boat is under way, as do `NavigationState` and `Anchor`."""

    metres_per_second: float | None


@dataclass(slots=True)
class NavigationState:
    state: str | None


@dataclass(slots=True)
class Anchor:
    is_down: bool


@dataclass(slots=True)
class Link:
    """The connection to the Signal K server, or to an MQTT broker, has been made or lost."""

    name: str
    up: bool
    replaced: bool = False
    """It is down because the file now names another server."""


@dataclass(slots=True)
class Trouble:
    """A fault found outside the monitor. With no message, it has ended."""

    what: str
    message: str = ""
    fix: str = ""
    lasts_s: float | None = None
    """Where set, it ends by itself unless it is reported again."""
    blinding: bool = False
    """It keeps us from seeing, so it sounds while someone is near a radar that may transmit."""
    detail: str = ""
    """The error behind it, which is logged and never shown."""


@dataclass(slots=True)
class EarlierAlarm:
    """The server still holds an earlier run's notification: this person, or this zone, was in a beam or near one."""

    subject: str
    inside: bool


@dataclass(slots=True)
class Answer:
    """Someone has responded to one notification or, with no key, to all."""

    response: Response
    key: str | None = None


@dataclass(slots=True)
class Mark:
    """Someone says that a zone is occupied, or that they have looked and it is clear."""

    zone: str
    occupied: bool


@dataclass(slots=True)
class Job:
    """Someone starts a job in a zone, or the job ends."""

    id: str
    zone: str | None = None
    who: str | None = None
    ended: bool = False
    by_another: bool = False
    """It was not ended by whoever started it."""

    def __post_init__(self) -> None:
        if not (self.ended or self.zone):
            raise ValueError("a job needs a zone")


@dataclass(slots=True)
class Isolate:
    """Someone says that a radar is switched off, or takes that back."""

    radar: str
    isolated: bool


@dataclass(slots=True)
class Dismiss:
    """Someone says that the wearer of a lost tag is safe."""

    person: str


@dataclass(slots=True)
class Drill:
    """Starts or ends the test alarm."""

    on: bool


@dataclass(slots=True)
class Distrust:
    """All the inputs that commissioning has proved wrong, by the keys of `config/inputs.py`."""

    inputs: list[str]
    proved: dict[str, float | None] = field(default_factory=dict)
    """All that have passed, each with what its counter read then, if it has one."""


Event = (
    Fix
    | NoFix
    | Reading
    | RadarDelta
    | RadarPoll
    | RadarBeacon
    | RadarReport
    | Interfaces
    | Attitude
    | Speed
    | NavigationState
    | Anchor
    | Link
    | Trouble
    | EarlierAlarm
    | Answer
    | Mark
    | Job
    | Isolate
    | Dismiss
    | Drill
    | Distrust
)
