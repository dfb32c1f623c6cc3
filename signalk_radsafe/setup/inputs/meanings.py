"""What a value can be, going by its name and its units."""

import re
from typing import Any

from signalk_radsafe.config.signal import Signal
from signalk_radsafe.setup.inputs.moments import Channel
from signalk_radsafe.setup.inputs.signals import Kind

_COMMAND = re.compile(r"(^|/)(set|cmnd|command)(/|$)")
# These can follow by chance, or read "off" when only a network has gone.
_NO_INPUT = re.compile(r"^(navigation|radars|providers)\.")
_SIGNS_OF_LIFE = {"online", "connected", "availability", "available", "lwt"}
_HOUSEKEEPING = {
    *("battery", "charge", "linkquality", "quality", "rssi", "strength", "uptime", "update", "seen", "cnt"),
    "endpoint",
}
_QUANTITIES = {
    *("temperature", "humidity", "pressure", "energy", "level", "tilt"),
    *("illuminance", "illumination", "lux", "brightness"),
}
_SAYS_IT_IS_A_SWITCH = re.compile("/(binary_sensor|switch)/[^/]+/state$")
_NO_UNITS = {"", "bool", "boolean", "count", "enum"}
_ELECTRICAL = re.compile("current|amp|power|volt", re.I), {"A", "W", "V"}
_MEASURES: dict[Kind, tuple[re.Pattern[str], set[str]]] = {
    "breaker": _ELECTRICAL,
    "state": _ELECTRICAL,
    "motion": (re.compile("distance", re.I), {"m"}),
}
EVENTS = {"action", "event", "click"}
_RELAYED_EVENT = re.compile(r"Received\.(Data|.+\.Power)$")
_USUAL_NAMES: dict[Kind, str] = {
    "breaker": "radar|relay|switch|breaker|output",
    "state": "radar",
    "gate": "contact|door|gate|open|hatch",
    "motion": "occupancy|presence",
    "button": "button|push|press|single",
}


def may_be_an_input(channel: Channel) -> bool:
    """A command says what a device was told to do, and nothing of a switch that is worked by hand."""
    return not (_COMMAND.search(channel.address) if channel.broker else _NO_INPUT.search(channel.address))


def may_be_a_switch(address: str, field: str | None, units: str) -> bool:
    """A pressure, a temperature or a ratio is none, however few values it takes. A pressure mat is one."""
    word = _last_word(address, field)
    is_a_quantity = word in _QUANTITIES and (field or not _SAYS_IT_IS_A_SWITCH.search(address))
    return units.lower() in _NO_UNITS and not is_a_quantity and word not in _HOUSEKEEPING | _SIGNS_OF_LIFE


def is_a_measure(kind: Kind, address: str, field: str | None, units: str) -> bool:
    """Whether a level can be set on it, as on a current for a breaker."""
    if kind not in _MEASURES or _last_word(address, field) in _HOUSEKEEPING | _QUANTITIES | _SIGNS_OF_LIFE:
        return False
    names, its_units = _MEASURES[kind]
    return bool(names.search(f"{address} {field}")) and units in {"", *its_units}


def names_an_event(signal: Signal) -> bool:
    return _last_word(signal.address, signal.field) in EVENTS or bool(
        _RELAYED_EVENT.search(signal.field or "")
    )


def is_named_like(kind: Kind, signal: Signal) -> bool:
    words = (signal.address, signal.field, signal.equals, *signal.true_for)
    return bool(re.search(_USUAL_NAMES[kind], " ".join(map(str, words)), re.I))


def counter_of(signal: Signal, message: Any) -> str | None:
    """A device that repeats its last event numbers them, as in `event` and `event_cnt`."""
    named = (f"{signal.field}_{each}" for each in ("cnt", "count", "counter"))
    return next((each for each in named if isinstance(message, dict) and each in message), None)


def _last_word(address: str, field: str | None) -> str:
    """For `x/sensor/door_illuminance/state`, it is "illuminance"."""
    for name in (field or "", address):
        words = [each.lower() for each in re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)]
        if telling := [each for each in words if each not in ("state", "value", "type")]:
            return str(telling[-1])
        if field:  # A Zigbee device's `state` says nothing, and its topic is only the owner's name for it.
            return ""
    return ""
