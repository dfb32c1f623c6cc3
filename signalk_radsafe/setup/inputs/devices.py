"""The devices that the manual has recipes for, known by their topics and by what they send."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from signalk_radsafe.config.base import folded
from signalk_radsafe.config.signal import Availability
from signalk_radsafe.config.source import DEFAULT_BROKER
from signalk_radsafe.intake import paths
from signalk_radsafe.intake.payload import pick
from signalk_radsafe.setup.inputs.moments import Channel, Moment


class Device(NamedTuple):
    name: str
    topic: str
    """A pattern, whose group is the part that names the device."""
    alive_at: tuple[str, ...] = ()
    """Its availability topics, its own first, with that part in place of the braces."""


DEVICES = (
    Device("Zigbee2MQTT", r"zigbee2mqtt/(.+)", ("zigbee2mqtt/{}/availability", "zigbee2mqtt/bridge/state")),
    Device("ESPHome", r"(.+)/(?:binary_sensor|sensor|switch)/[^/]+/state", ("{}/status",)),
    Device("Tasmota", r"(?:stat|tele)/([^/]+)/.+", ("tele/{}/LWT",)),
    Device("Frigate", r"frigate/([^/]+)/person", ("frigate/available",)),
    Device("ESPresense", r"espresense/devices/(.+)"),
)
TAG_KEYS = "path", "topic", "tag"
"""They tell one tag of a system from another."""
_COMMAND = re.compile(r"(^|/)(set|cmnd|command)(/|$)")


class Tag(NamedTuple):
    system: str
    id: str
    position: dict[str, Any]


def source_keys(channel: Channel) -> dict[str, Any]:
    if channel.broker is None:
        return {"path": channel.address}
    return {"topic": channel.address} | (
        {} if channel.broker == DEFAULT_BROKER else {"broker": channel.broker}
    )


def is_a_command(channel: Channel) -> bool:
    """It says what a device was told to do, and nothing of a switch that is worked by hand."""
    return bool(channel.broker and _COMMAND.search(channel.address))


def moved(topic: str, old_address: str, new_address: str) -> str:
    """A device's name is in each of its topics, so its availability moves with it."""
    for device in DEVICES:
        old, new = (re.fullmatch(device.topic, each) for each in (old_address, new_address))
        if old and new:
            return {each.format(old[1]): each.format(new[1]) for each in device.alive_at}.get(topic, topic)
    if old_address.count("/") != new_address.count("/"):
        return topic
    renamed = dict(zip(old_address.split("/"), new_address.split("/"), strict=True))
    return "/".join(renamed.get(part, part) for part in topic.split("/"))


def recognise(channel: Channel, moment: Moment, *, needs_its_own: bool) -> tuple[str, list[dict[str, Any]]]:
    """What kind of device it is, and those of its availability signals that say that it is alive.

    `needs_its_own`: give none unless the device's own is among them, since its bridge outlives it.
    """
    for device in DEVICES if channel.broker else ():
        if found := re.fullmatch(device.topic, channel.address):
            others = [channel._replace(address=each.format(found[1])) for each in device.alive_at]
            if needs_its_own and others and not _says_alive(others[0], moment):
                return device.name, []
            return device.name, [source_keys(each) for each in others if _says_alive(each, moment)]
    return "", []


def _says_alive(channel: Channel, moment: Moment) -> bool:
    reports = moment.heard.get(channel)
    return bool(reports and Availability(topic=channel.address).read(reports[-1].value))


def tag_system(position: Any) -> tuple[object, ...]:
    """The same for tags that share their anchors, and so their frame."""
    keys = position if isinstance(position, dict) else {}
    return (
        "topic" in keys,
        "context" in keys,
        keys.get("broker", DEFAULT_BROKER),
        folded(keys.get("format", "json")),
    )


def tags_in(channel: Channel, value: Any) -> Iterator[Tag]:
    keys, last_part = source_keys(channel), channel.address.rpartition("/")[2]
    if channel.broker is None:
        if (crew := paths.CREW_POSITION.fullmatch(channel.address)) and isinstance(value, dict):
            yield Tag("Signal K", crew[1], keys)
    elif isinstance(value, list):
        ids = (pick(each, "tagId") for each in value)
        for tag in (str(each) for each in ids if isinstance(each, str | int)):
            yield Tag("Pozyx", tag, keys | {"format": "pozyx", "tag": tag})
    elif node := re.fullmatch(r"dwm/node/([^/]+)/uplink/location", channel.address):
        yield Tag("DWM1001", node[1], keys | {"format": "dwm1001"})
    elif pick(value, "_type") == "location":
        yield Tag("OwnTracks", channel.address.partition("/")[2], keys | {"format": "owntracks"})
    elif isinstance(value, dict) and {"x", "y"} <= value.keys():
        yield Tag("MQTT", last_part, keys)
