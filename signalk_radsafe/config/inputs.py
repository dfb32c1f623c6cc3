"""The inputs that commissioning tries, each known by what it reads and what it takes that to mean."""

import contextlib
import json
import re
from typing import NamedTuple

from signalk_radsafe.config.position import PositionSource
from signalk_radsafe.config.problems import KeyPath
from signalk_radsafe.config.radar import RadarApi, RadarNetwork
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import DeviceSignal, RadarSignal, Signal
from signalk_radsafe.config.zone import Sensor

FORGOTTEN = "forgotten "
"""Before a key, it says that the input's result was lost."""

NOUNS = {"powered": "breaker", "state": "state", "occupied_when": "sensor", "position": "tag"}
_LEVELS = {"above", "below"}
_USUAL_WORDS = {str(value): truth for value, truth in Signal.USUAL_WORDS.items()}
_OF_VERSION_1 = re.compile(r"(?:(state|powered) RadarSignal|Sensor) (\{.*\})")


class ConfiguredInput(NamedTuple):
    key: str
    """It changes only with the input's meaning, and not when its radar or its zone is renamed."""
    source: DeviceSignal | PositionSource | None = None
    """None for a radar's own reports."""


def inputs(config: Config) -> dict[KeyPath, ConfiguredInput]:
    found: dict[KeyPath, ConfiguredInput] = {}
    for radar_id, radar in config.radars.items():
        if isinstance(radar.state, RadarApi):
            found["radars", radar_id, "state"] = ConfiguredInput(
                f"radar_api {' '.join(sorted(radar.state.ids or ['auto']))}"
            )
        if isinstance(radar.state, RadarNetwork):
            found["radars", radar_id, "state"] = ConfiguredInput(f"network {radar.state.network}")
        for role, signal in radar.signals.items():
            found["radars", radar_id, role] = ConfiguredInput(f"{role} {signal.identity}", signal)
    for zone_id, zone in config.zones.items():
        for index, sensor in enumerate(zone.occupied_when):
            found["zones", zone_id, "occupied_when", index] = ConfiguredInput(
                f"sensor {sensor.identity}", sensor
            )
    for person_id, person in config.people.items():
        source = person.source(person_id)
        meaning = source.model_dump_json(exclude_defaults=True, exclude={"needs_proof"})
        found["people", person_id, "position"] = ConfiguredInput(f"tag {meaning} {person.accuracy_m}", source)
    return found


def input_keys(config: Config) -> dict[KeyPath, str]:
    return {place: each.key for place, each in inputs(config).items()}


def input_name(config: Config, place: KeyPath) -> str:
    """Such as "main radar's breaker"."""
    section, key, role = map(str, place[:3])
    return f"{config.name_of(section, key)}'s {NOUNS[role]}"


def may_mean_the_same(key: str, failed: str) -> bool:
    """Whether the input `key` may be the device that failed as `failed`, and may be wrong in the same way."""
    (kind, _, what), (other_kind, _, other_what) = key.partition(" "), failed.partition(" ")
    if kind in ("radar_api", "network"):
        ids, other_ids = set(what.split()), set(other_what.split())
        return kind == other_kind and (not ids.isdisjoint(other_ids) or "auto" in ids | other_ids)
    try:
        first, second = dict(json.loads(what)), dict(json.loads(other_what))
        words, failed_words = dict(first.pop("reads", {})), dict(second.pop("reads", {}))
    except (TypeError, ValueError, RecursionError):
        return False
    if not _only_lists_more(words, failed_words):
        return False
    # A broker may have been renamed, and a source that is now named may always have been the only one.
    left_out = {"link"} if "source" in first and "source" in second else {"link", "source"}
    if not second.keys() & _LEVELS:  # Whatever level is added, a 0 that was wrong is still a 0.
        left_out |= _LEVELS
    return all(first.get(part) == second.get(part) for part in (first.keys() | second.keys()) - left_out)


def _only_lists_more(words: dict[str, bool | None], earlier: dict[str, bool | None]) -> bool:
    """Each word that was listed as true still is, and nothing that was read as false has become true."""
    now = _USUAL_WORDS | words
    keeps_the_true = all(now.get(word) for word, truth in earlier.items() if truth)
    return keeps_the_true and not any(
        now.get(word) for word, truth in (_USUAL_WORDS | earlier).items() if truth is False
    )


def current_key(key: str) -> str:
    """Earlier releases knew a signal by all of its settings, and a radar's ids in the order of the file."""
    before, api, ids = key.partition("radar_api ")
    if api and before in ("", FORGOTTEN):
        return before + api + " ".join(sorted(ids.split(" ")))
    if found := _OF_VERSION_1.fullmatch(key):
        with contextlib.suppress(ValueError):
            signal = (RadarSignal if found[1] else Sensor).model_validate_json(found[2])
            return f"{found[1] or 'sensor'} {signal.identity}"
    return key
