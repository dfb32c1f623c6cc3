"""The whole configuration. docs/configuration.md is its reference."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from signalk_radsafe.config.base import CertificateFile, Id, Name, Section, plausible, split_url
from signalk_radsafe.config.person import Person
from signalk_radsafe.config.problems import mistake
from signalk_radsafe.config.radar import Radar, RadarApi
from signalk_radsafe.config.signal import Signal
from signalk_radsafe.config.zone import Zone
from signalk_radsafe.physics.limits import LIMIT_SETS, Limits

MOST_RADARS = 8
MOST_ZONES = 64
MOST_PEOPLE = 512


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


Level = Annotated[float, plausible(0.01, 200, "W/m²", "Give it in W/m²: 1 mW/cm² is 10.")]


class CustomLimits(Section):
    public: Level
    occupational: Level

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.public > self.occupational:
            cause = "The public limit is above the occupational one: they look swapped."
            raise mistake(cause, "The public limit is the lower.", "public")
        return self


def _known_limits(name: Any) -> str:
    if (folded := str(name).lower()) not in LIMIT_SETS:
        fix = f"Use one of {', '.join(LIMIT_SETS)}; or {{public: ..., occupational: ...}} in W/m²."
        raise mistake(f"Unknown limits '{name}'.", fix)
    return folded


LimitsChoice = Annotated[
    Annotated[CustomLimits, Tag("<custom>")] | Annotated[str, BeforeValidator(_known_limits), Tag("<named>")],
    Discriminator(lambda value: "<custom>" if isinstance(value, dict | CustomLimits) else "<named>"),
]
_may_be_empty = BeforeValidator(lambda value: {} if value is None else value)


class Config(Section):
    name: Name | None = None
    signalk: SignalK = Field(default_factory=SignalK)
    limits: LimitsChoice = "icnirp"
    radars: Annotated[dict[Id, Radar], Field(min_length=1, max_length=MOST_RADARS), _may_be_empty]
    zones: Annotated[dict[Id, Zone], Field(max_length=MOST_ZONES), _may_be_empty] = Field(default={})
    people: Annotated[dict[Id, Person], Field(max_length=MOST_PEOPLE), _may_be_empty] = Field(default={})

    @property
    def limit_set(self) -> Limits:
        if isinstance(self.limits, str):
            return LIMIT_SETS[self.limits]
        return Limits("custom", self.limits.public, self.limits.occupational)

    @property
    def uses_radar_api(self) -> bool:
        return any(isinstance(radar.state, RadarApi) for radar in self.radars.values())

    def signals(self) -> list[Signal]:
        """Every signal that the configuration uses, each once."""
        used = [source for radar in self.radars.values() for source in (radar.state, radar.powered)]
        return list(dict.fromkeys(source for source in used if isinstance(source, Signal)))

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
