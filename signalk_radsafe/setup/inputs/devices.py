"""The devices that the manual has recipes for, known by their topics and by what they send."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from signalk_radsafe.config.base import folded
from signalk_radsafe.config.signal import Availability
from signalk_radsafe.config.source import DEFAULT_BROKER
from signalk_radsafe.intake import paths
from signalk_radsafe.intake.payload import MISSING, pick
from signalk_radsafe.setup.inputs.moments import Channel, Moment, TimedValue


class Device(NamedTuple):
    name: str
    topic: str
    """A pattern, whose group is the part that names the device. Owners change the prefix before it."""
    wills: tuple[str, ...] = ()
    """Where it may say that it is alive, with that part in place of the braces."""
    bridges: tuple[str, ...] = ()
    """The same, for something that outlives it."""
    batteries: tuple[str, ...] = ()
    """If it reports at one of these, it sleeps, and then says that it is offline."""


# Owners call things "relay" and "input" too, so a pattern must fit all that follows the device's name.
DEVICES = (
    Device(
        "Shelly",
        r"(.+)/(?:status/\w+:\d+|events/rpc|(?:relay|input|input_event)/\d+(?:/\w+)?)",
        ("{}/online",),
        batteries=("{}/sensor/battery", "{}/status/devicepower:0"),
    ),
    Device("Home Assistant", r"(homeassistant)/\w+/[^/]+/state", ("{}/status",)),
    Device(
        "ESPHome", r"(.+)/(?:binary_sensor|sensor|switch|light|cover|lock|event)/[^/]+/state", ("{}/status",)
    ),
    Device("Frigate", r"(.+)/[^/]+/person", (), ("{}/available",)),
    Device("ESPresense", r"espresense/devices/(.+)"),
    Device("", r"(.+)/state", ("{}/availability", "{}/online", "{}/status", "{}/LWT")),
    Device("", r"(.+)", ("{}/availability",)),
)
_TASMOTA_PREFIXES = {"stat", "tele"}
TAG_KEYS = "path", "topic", "tag"
"""They tell one tag of a system from another."""


class FoundTag(NamedTuple):
    system: str
    id: str
    position: dict[str, Any]


def source_keys(channel: Channel) -> dict[str, Any]:
    if channel.broker is None:
        return {"path": channel.address}
    return {"topic": channel.address} | (
        {} if channel.broker == DEFAULT_BROKER else {"broker": channel.broker}
    )


def moved(topic: str, old_address: str, new_address: str) -> str:
    """A device's name is in each of its topics, so its availability moves with it."""
    for device in DEVICES:
        old, new = (re.fullmatch(device.topic, each) for each in (old_address, new_address))
        for will in device.wills if old and new else ():
            if old and new and topic == will.format(old[1]):
                return will.format(new[1])
    if old_address.count("/") != new_address.count("/"):
        return topic
    renamed = dict(zip(old_address.split("/"), new_address.split("/"), strict=True))
    return "/".join(
        part if part in _TASMOTA_PREFIXES else renamed.get(part, part) for part in topic.split("/")
    )


class Recognised(NamedTuple):
    name: str
    """Empty unless the manual has a recipe for it."""
    wills: list[dict[str, Any]]
    """Its availability signals, its own first."""
    has_its_own_will: bool


def recognise(channel: Channel, field: str | None, moment: Moment) -> Recognised:
    """Only a topic that has said that it is alive, and never otherwise, counts as a will."""
    if channel.broker is None:
        return Recognised("", [], False)

    def alive(topics: Iterable[str]) -> list[dict[str, Any]]:
        others = (channel._replace(address=each) for each in topics)
        return [source_keys(each) for each in others if _is_always_alive(each, moment)]

    if will := _tasmota_will(channel, moment):
        is_its_own = not _is_relayed(field or "", moment.heard[channel])
        return Recognised("Tasmota", alive([will]), bool(alive([will])) and is_its_own)
    device, found = next(
        (each, found) for each in DEVICES if (found := re.fullmatch(each.topic, channel.address, re.S))
    )
    own, others = (
        alive(each.format(found[1]) for each in topics) for topics in (device.wills, device.bridges)
    )
    if any(channel._replace(address=each.format(found[1])) in moment.heard for each in device.batteries):
        own = []
    parts = channel.address.split("/")
    zigbee = alive("/".join([*parts[:depth], "bridge/state"]) for depth in range(1, len(parts)))[-1:]
    if zigbee and not (own or field):  # It can give each of a device's values a topic of its own.
        own = alive(["/".join([*parts[:-1], "availability"])])
    name = "Zigbee2MQTT" if zigbee or parts[0] == "zigbee2mqtt" else device.name
    return Recognised(name, own[:1] + others + zigbee, bool(own))


def _is_relayed(field: str, reports: Iterable[TimedValue]) -> bool:
    """Whether a Tasmota passes it on from another device. A Zigbee bridge may be set to drop "ZbReceived"."""
    beside = ".".join([*field.split(".")[:-1], "Device"])
    return "Received." in field or any(pick(each.value, beside) is not MISSING for each in reports)


def _tasmota_will(channel: Channel, moment: Moment) -> str | None:
    """It differs from the device's other topics only in its prefix, which owners rename and move."""
    *parts, last = channel.address.split("/")
    by_differences: list[list[str]] = [[], []]
    for other in moment.heard if last.isupper() else ():
        *others, word = other.address.split("/")
        if (other.broker, word, len(others)) == (channel.broker, "LWT", len(parts)):
            shared = [one for one, its in zip(parts, others, strict=True) if one == its]
            is_a_neighbour = parts[-1:] != others[-1:] and not others[-1].startswith("tele")
            if len(parts) - len(shared) <= 1 and {*shared} - _TASMOTA_PREFIXES and not is_a_neighbour:
                by_differences[len(parts) - len(shared)].append(other.address)
    nearest = by_differences[0] or by_differences[1]
    return nearest[0] if len(nearest) == 1 else None


def _is_always_alive(channel: Channel, moment: Moment) -> bool:
    reports = moment.heard.get(channel)
    return bool(reports) and all(Availability(path="any").read(each.value) for each in reports or ())


def tag_system(position: Any) -> tuple[object, ...]:
    """The same for tags that share their anchors, and so their frame."""
    keys = position if isinstance(position, dict) else {}
    return (
        "topic" in keys,
        "context" in keys,
        keys.get("broker", DEFAULT_BROKER),
        folded(keys.get("format", "json")),
    )


def tags_in(channel: Channel, value: Any) -> Iterator[FoundTag]:
    keys, last_part = source_keys(channel), channel.address.rpartition("/")[2]
    if channel.broker is None:
        if (crew := paths.CREW_POSITION.fullmatch(channel.address)) and isinstance(value, dict):
            yield FoundTag("Signal K", crew[1], keys)
    elif isinstance(value, list):
        ids = (pick(each, "tagId") for each in value)
        for tag in (str(each) for each in ids if isinstance(each, str | int)):
            yield FoundTag("Pozyx", tag, keys | {"format": "pozyx", "tag": tag})
    elif node := re.fullmatch(r"dwm/node/([^/]+)/uplink/location", channel.address):
        yield FoundTag("DWM1001", node[1], keys | {"format": "dwm1001"})
    elif pick(value, "_type") == "location":
        yield FoundTag("OwnTracks", channel.address.partition("/")[2], keys | {"format": "owntracks"})
    elif isinstance(value, dict) and {"x", "y"} <= value.keys():
        yield FoundTag("MQTT", last_part, keys)
