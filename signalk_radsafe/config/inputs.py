"""The inputs that commissioning tries, each known by what it reads and what it takes that to mean."""

import contextlib
import re

from signalk_radsafe.config.problems import Place
from signalk_radsafe.config.radar import RadarApi, RadarNetwork
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import RadarSignal
from signalk_radsafe.config.zone import Sensor

FORGOTTEN = "forgotten "
"""Before a key, it says that the input's result was lost."""

_OF_VERSION_1 = re.compile(r"(?:(state|powered) RadarSignal|Sensor) (\{.*\})")


def input_keys(config: Config) -> dict[Place, str]:
    """A key changes only with its input's meaning, and not when its radar or its zone is renamed."""
    keys: dict[Place, str] = {}
    for radar_id, radar in config.radars.items():
        if isinstance(radar.state, RadarApi):
            keys["radars", radar_id, "state"] = f"radar_api {' '.join(radar.state.ids or ['auto'])}"
        if isinstance(radar.state, RadarNetwork):
            keys["radars", radar_id, "state"] = f"network {radar.state.network}"
        for role, signal in radar.signals.items():
            keys["radars", radar_id, role] = f"{role} {signal.identity}"
    for zone_id, zone in config.zones.items():
        for index, sensor in enumerate(zone.occupied_when):
            keys["zones", zone_id, "occupied_when", index] = f"sensor {sensor.identity}"
    for person_id, person in config.people.items():
        source = person.source(person_id).model_dump_json(exclude_defaults=True)
        keys["people", person_id, "position"] = f"tag {source} {person.accuracy_m}"
    return keys


def current_key(key: str) -> str:
    """Version 1 of `commissioning.json` knew a signal by all of its settings."""
    if found := _OF_VERSION_1.fullmatch(key):
        with contextlib.suppress(ValueError):
            signal = (RadarSignal if found[1] else Sensor).model_validate_json(found[2])
            return f"{found[1] or 'sensor'} {signal.identity}"
    return key
