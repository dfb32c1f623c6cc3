"""The settings that decide a distance, a zone, a limit or an input, and how to say that they have changed."""

import math
import re
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from signalk_radsafe.config.radar import RadarApi, RadarNetwork
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.source import Source
from signalk_radsafe.text import METRES_PER_FOOT, Units, capitalised

SettingValues = dict[str, Any]
"""Values by their keys in the file, which are joined with dots."""
Snapshot = dict[str, tuple[str, SettingValues]]
"""For each radar, zone and person, and for the boat: what to call it, and its values."""
Change = tuple[str, SettingValues | None, SettingValues | None]
"""What it is called, and the values that differ as they were and as they are. None if it was added or removed."""

_LENGTH = re.compile(r"(.*\.)?(forward|starboard|up|radius|at_\d+|\w+_m|\w+_up|\w+_forward)")
_LABELS = {
    "position.up": "antenna height",
    "position.forward": "antenna position forward",
    "position.starboard": "antenna position to starboard",
    "public_m": "safe distance for the public",
    "crew_m": "safe distance for crew",
    "state": "source of its state",
    "powered": "breaker",
    "position": "tag",
    "hold_s": "wait before it is clear, in seconds,",
    "lost_after_s": "wait before the tag is lost, in seconds,",
    **{f"safe_distance.at_{level}": f"handbook distance to {level} W/m²" for level in (10, 50, 100)},
}


def radar_names(config: Config) -> dict[str, str]:
    """Each radar's name, by its id. Two that have the same name get their ids added."""
    names = [config.name_of("radars", key) for key in config.radars]
    return {
        key: name if names.count(name) == 1 else f"{name} ({key})"
        for key, name in zip(config.radars, names, strict=True)
    }


def snapshot(config: Config) -> Snapshot:
    """It takes only each broker's address, so it holds no password."""
    limits = config.limit_set
    boat = {
        "exposure limits": f"{limits.name} ({limits.public:g} and {limits.occupational:g} W/m²)",
        "Signal K server": config.signalk.url,
        "mayara": config.mayara and config.mayara.url,
        "GPS antenna": config.gnss_antenna,
        "hull": config.hull,
    } | {f"broker {name}": "{}:{}".format(*broker.address) for name, broker, _ in config.brokers_read()}
    found = {"boat": ("the boat", dict(_flat(boat)))}
    for key, name in radar_names(config).items():
        radar = config.radars[key]
        antenna = radar.antenna()
        # A new release can alter these with no change to the file.
        distances = {
            "public_m": round(antenna.enforced(limits, "passenger").metres, 2),
            "crew_m": round(antenna.enforced(limits, "crew").metres, 2),
        }
        found[f"radars.{key}"] = name, dict(_flat(dict(radar) | distances))
    for key, zone in config.zones.items():
        sensors = {f"sensor {n}": each for n, each in enumerate(zone.occupied_when, 1)}
        values = dict(zone) | {"occupied_when": None} | sensors
        found[f"zones.{key}"] = f"the zone {config.name_of('zones', key)}", dict(_flat(values))
    for key, person in config.people.items():
        found[f"people.{key}"] = config.name_of("people", key), dict(_flat(dict(person)))
    return found


def _flat(values: SettingValues, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if key == "name" or value is None or value == ():
            continue
        if isinstance(value, Source | RadarApi | RadarNetwork):
            yield prefix + key, _in_words(value.model_dump(mode="json", exclude_defaults=True))
        elif isinstance(value, BaseModel):
            yield from _flat(dict(value), f"{prefix}{key}.")
        elif isinstance(value, tuple):
            yield prefix + key, [_in_words(dict(x)) if isinstance(x, BaseModel) else x for x in value]
        else:
            yield prefix + key, value


def changes(before: Snapshot, after: Snapshot) -> list[Change]:
    found: list[Change] = []
    for key, (name, _) in (before | after).items():
        old, new = (each[key][1] if key in each else None for each in (before, after))
        if old is None or new is None:
            found.append((name, old and _said(old), new and _said(new)))
        elif differing := [each for each in old | new if _said(old).get(each) != _said(new).get(each)]:
            found.append((name, {k: old.get(k) for k in differing}, {k: new.get(k) for k in differing}))
    return found


def _said(values: SettingValues) -> SettingValues:
    """A release may add a key that is false unless the file says otherwise."""
    return {key: value for key, value in values.items() if value is not False}


def described(found: list[Change], units: Units) -> str:
    sentences = []
    for name, old, new in found:
        if old is not None and new is not None:
            said = (f"{_label(k)} from {_shown(k, old[k], units)} to {_shown(k, new[k], units)}" for k in old)
            sentences.append(f"For {name}, changed {'; '.join(said)}.")
        else:
            said = (f"{_label(k)} {_shown(k, value, units)}" for k, value in (old or new or {}).items())
            sentences.append(f"{capitalised(name)} was {'removed' if old else 'added'}: {'; '.join(said)}.")
    return " ".join(sentences)


def _label(key: str) -> str:
    return _LABELS.get(key) or re.sub("[._]", " ", key.removesuffix("_m"))


def _shown(key: str, value: Any, units: Units) -> str:
    if value is None or not _LENGTH.fullmatch(key) or isinstance(value, str):
        return _in_words(value)
    size, unit = (METRES_PER_FOOT, "ft") if units == "feet" else (1, "m")
    figures = [f"{round(each / size, 2):g}" for each in (value if isinstance(value, list) else [value])]
    return f"{figures[0]} {unit}" if len(figures) == 1 else f"({' to '.join(figures)} {unit})"


def _in_words(value: Any) -> str:
    match value:
        case None:
            return "none"
        case bool():
            return "yes" if value else "no"
        case float() if math.isfinite(value):
            return f"{value:g}"
        case dict():
            return f"({', '.join(f'{key} {_in_words(each)}' for key, each in value.items())})"
        case list() | tuple():
            return " and ".join(map(_in_words, value))
    return str(value)
