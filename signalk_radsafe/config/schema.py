"""The whole configuration. docs/configuration.md is its reference."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, PrivateAttr, Tag, model_validator

from signalk_radsafe.config.base import (
    IN_METRES,
    CertificateFile,
    Id,
    Name,
    Position,
    Section,
    folded,
    plausible,
    split_url,
)
from signalk_radsafe.config.hull import TALLEST_PER_LENGTH, Hull
from signalk_radsafe.config.mqtt import Broker, Mqtt
from signalk_radsafe.config.outputs import Gpio, Nmea2000, Web
from signalk_radsafe.config.person import Person
from signalk_radsafe.config.problems import KeyPath, mistake
from signalk_radsafe.config.radar import Radar, RadarApi, RadarNetwork
from signalk_radsafe.config.signal import Signal
from signalk_radsafe.config.source import Source
from signalk_radsafe.config.zone import Sensor, Zone
from signalk_radsafe.physics.limits import LIMIT_SETS, Limits
from signalk_radsafe.text import Units

MOST_RADARS = 8
MOST_ZONES = 64
MOST_PEOPLE = 512
MAYARA_PORT = 6502


def _server_url(url: str) -> str:
    """Any way of writing the server's address, as ws(s)://host:port with any proxy's prefix."""
    parts = split_url(url, ("ws", "wss", "http", "https"), "ws://localhost:3000")
    if "@" in parts.netloc:
        fix = "Remove them. The service asks the server for access, and you approve it there."
        raise mistake("The address holds a user name or a password.", fix)
    scheme = "wss" if parts.scheme in ("wss", "https") else "ws"
    port = ":3000" if "://" not in url and parts.port is None else ""
    prefix = parts.path.partition("/signalk")[0].partition("/admin")[0].rstrip("/")
    return f"{scheme}://{parts.netloc}{port}{prefix}"


class SignalK(Section):
    url: Annotated[str, AfterValidator(_server_url)] = "ws://localhost:3000"
    ca_file: CertificateFile | None = None

    @property
    def http_url(self) -> str:
        return "http" + self.url.removeprefix("ws")


def _mayara_url(url: str) -> str:
    """Any way of writing mayara's address, as http(s)://host:port with any proxy's prefix."""
    parts = split_url(url, ("http", "https", "ws", "wss"), f"http://localhost:{MAYARA_PORT}")
    if "@" in parts.netloc:
        raise mistake("The address holds a user name or a password.", "Remove them: mayara needs none.")
    scheme = "https" if parts.scheme in ("wss", "https") else "http"
    port = f":{MAYARA_PORT}" if "://" not in url and parts.port is None else ""
    prefix = parts.path.partition("/signalk")[0].partition("/gui")[0].rstrip("/")
    return f"{scheme}://{parts.netloc}{port}{prefix}"


class Mayara(Section):
    url: Annotated[str, AfterValidator(_mayara_url)] = f"http://localhost:{MAYARA_PORT}"
    ca_file: CertificateFile | None = None

    @property
    def http_url(self) -> str:
        return self.url


PowerDensity = Annotated[float, plausible(0.01, 200, "W/m²", "Give it in W/m²: 1 mW/cm² is 10.")]


class CustomLimits(Section):
    public: PowerDensity
    occupational: PowerDensity

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.public > self.occupational:
            cause = "The public limit is above the occupational one: they look swapped."
            raise mistake(cause, "The public limit is the lower.", "public")
        return self


def _known_limits(name: Any) -> str:
    if (word := str(folded(name))) not in LIMIT_SETS:
        fix = f"Use one of {', '.join(LIMIT_SETS)}; or {{public: ..., occupational: ...}} in W/m²."
        raise mistake(f"Unknown limits '{name}'.", fix)
    return word


LimitsChoice = Annotated[
    Annotated[CustomLimits, Tag("<custom>")] | Annotated[str, BeforeValidator(_known_limits), Tag("<named>")],
    Discriminator(lambda value: "<custom>" if isinstance(value, dict | CustomLimits) else "<named>"),
]


def _spelt_our_way(units: Any) -> Any:
    word = folded(units)
    return "metres" if word in ("m", "meters") else "feet" if word == "ft" else word


_may_be_empty = BeforeValidator(lambda value: {} if value is None else value)


class Config(Section):
    name: Name | None = None
    signalk: SignalK = Field(default_factory=SignalK)
    mayara: Mayara | None = None
    units: Annotated[Units, BeforeValidator(_spelt_our_way)] = "metres"
    limits: LimitsChoice = "icnirp"
    radars: Annotated[dict[Id, Radar], Field(min_length=1, max_length=MOST_RADARS), _may_be_empty]
    zones: Annotated[dict[Id, Zone], Field(max_length=MOST_ZONES), _may_be_empty] = Field(default={})
    people: Annotated[dict[Id, Person], Field(max_length=MOST_PEOPLE), _may_be_empty] = Field(default={})
    gnss_antenna: Position | None = None
    hull: Hull | None = None
    mqtt: Mqtt = Field(default_factory=Mqtt)
    web: Web = Field(default_factory=Web)
    nmea2000: Nmea2000 | None = None
    gpio: Gpio | None = None

    _remarks: list[str] = PrivateAttr(default_factory=list)

    @property
    def remarks(self) -> list[str]:
        """On how the file was typed, for `check`."""
        return self._remarks

    @property
    def limit_set(self) -> Limits:
        if isinstance(self.limits, str):
            return LIMIT_SETS[self.limits]
        return Limits("custom", self.limits.public, self.limits.occupational)

    @property
    def uses_radar_network(self) -> bool:
        return any(isinstance(radar.state, RadarNetwork) for radar in self.radars.values())

    @property
    def uses_radar_api(self) -> bool:
        return any(isinstance(radar.state, RadarApi) for radar in self.radars.values())

    def name_of(self, section: str, key: str) -> str:
        """What people are shown for one of the radars, zones or people."""
        entry: Radar | Zone | Person = getattr(self, section)[key]
        return entry.name or (f"{key} radar" if section == "radars" and "radar" not in key.lower() else key)

    def sources(self) -> Iterator[tuple[KeyPath, Source]]:
        """Every path and topic that the configuration names, with where it does so."""
        for key, radar in self.radars.items():
            for name, signal in radar.signals.items():
                for each in (*signal.available, signal):
                    yield ("radars", key, name), each
        for key, zone in self.zones.items():
            for index, sensor in enumerate(zone.occupied_when):
                for each in (*sensor.available, sensor):
                    yield ("zones", key, "occupied_when", index), each
        for key, person in self.people.items():
            if person.position:
                yield ("people", key, "position"), person.position

    def signals(self) -> list[Signal]:
        return list(dict.fromkeys(source for _, source in self.sources() if isinstance(source, Signal)))

    def brokers_read(self) -> Iterator[tuple[str, Broker, list[str]]]:
        """Each broker that something is read from: its name, its settings and those topics."""
        for name, broker in self.mqtt.all_brokers().items():
            if topics := sorted(
                {source.topic for _, source in self.sources() if source.topic and source.broker == name}
            ):
                yield name, broker, topics

    def latching_topics(self, broker: str) -> set[str]:
        """Those read by gates and buttons alone. A late message is still of use there, and can clear nothing."""
        latching: set[str] = set()
        others: set[str] = set()
        gates = {
            place: each.topic for place, each in self.sources() if isinstance(each, Sensor) and each.latches
        }
        for place, source in self.sources():
            if source.topic and source.broker == broker:
                latches = (
                    gates.get(place) == source.topic
                )  # A gate may report its battery in the same message.
                (latching if latches else others).add(source.topic)
        return latching - others

    @model_validator(mode="after")
    def _check_brokers(self) -> Self:
        known = self.mqtt.all_brokers()
        for place, source in self.sources():
            if source.broker not in known:
                fix = f"Add it under mqtt.brokers, or use one of: {', '.join(known)}."
                raise mistake(f"Unknown broker '{source.broker}'.", fix, *place, "broker")
        return self

    @model_validator(mode="after")
    def _check_ids(self) -> Self:
        for shared in self.people.keys() & self.zones.keys():
            cause = "A person and a zone have this id, so their alarms would share a path."
            raise mistake(cause, "Rename one of them.", "people", shared)
        return self

    @model_validator(mode="after")
    def _check_interlocks(self) -> Self:
        on_api = {key: radar.state for key, radar in self.radars.items() if isinstance(radar.state, RadarApi)}
        for key, state in on_api.items():
            if len(on_api) > 1 and state.ids is None and self.radars[key].interlock != "never":
                cause = "With radar_api: auto and several radars, the interlock could stop the wrong one."
                raise mistake(
                    cause, "Give this radar its own id: state: {radar_api: ID}.", "radars", key, "interlock"
                )
        return self

    @model_validator(mode="after")
    def _check_heights(self) -> Self:
        for key, radar in self.radars.items():
            if (
                self.hull
                and radar.position.up - self.hull.waterline_up > TALLEST_PER_LENGTH * self.hull.length_m
            ):
                cause = f"{radar.position.up:g} m up on a hull of {self.hull.length_m:g} m looks like the wrong unit."
                raise mistake(cause, IN_METRES, "radars", key, "position", "up")
        return self
