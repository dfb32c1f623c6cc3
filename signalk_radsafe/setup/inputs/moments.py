"""What was heard while the owner held the boat in one known state."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from signalk_radsafe.config.signal import Signal
from signalk_radsafe.config.source import Source
from signalk_radsafe.intake.messages import count_in, field_of
from signalk_radsafe.intake.payload import MISSING
from signalk_radsafe.monitor.signals.signal import Belief


class Channel(NamedTuple):
    broker: str | None
    """None for Signal K."""
    address: str
    source: str = ""

    def carries(self, source: Source) -> bool:
        chosen = source.source if isinstance(source, Signal) else None
        broker = source.broker if source.topic else None
        return (self.broker, self.address) == (broker, source.address) and chosen in (None, self.source)


class TimedValue(NamedTuple):
    t: float
    """Minus infinity if it was cached or retained."""
    value: Any
    serial: float | None = None
    """What its counter read, once a signal that has one has picked from it."""


@dataclass(frozen=True)
class Moment:
    name: str
    heard: Mapping[Channel, Sequence[TimedValue]]
    since: float = math.inf
    """When a current began to be measured or, if `brief`, when the owner was asked."""
    brief: bool = False
    """What was asked for may have come and gone, like the opening of a gate."""
    beliefs: Mapping[Signal, Belief] = field(default_factory=dict)
    """What the monitor made of each signal."""
    powers: Mapping[str, float | None] = field(default_factory=dict)
    """The power of each id in the Radar API."""
    network_powers: Mapping[str, float | None] = field(default_factory=dict)
    """The power of each radar that is heard on the network, by its id."""
    units: Mapping[str, str] = field(default_factory=dict)
    """The units of each Signal K path that has any."""

    def only(self, channel: Channel) -> "Moment":
        heard = {channel: self.heard[channel]} if channel in self.heard else {}
        return Moment(self.name, heard, self.since, self.brief, units=self.units)

    def values(self, signal: Signal) -> list[Any]:
        """From each source: all that count, or else the last."""
        found = []
        for reports in self.reports(signal):
            counted = [each for each in reports if each.t >= self.since and (self.brief or signal.settles)]
            found += [each.value for each in counted or reports[-1:]]
        return found

    def reports(self, signal: Signal) -> list[list[TimedValue]]:
        """From each source, with the signal's field picked out."""
        return [
            [each for each in (_picked(signal, one) for one in reports) if each.value is not MISSING]
            for channel, reports in self.heard.items()
            if channel.carries(signal)
        ]


def _picked(signal: Signal, heard: TimedValue) -> TimedValue:
    if signal.field and not isinstance(heard.value, dict | list):
        return heard._replace(value=MISSING)
    return TimedValue(heard.t, field_of(signal, heard.value), count_in(signal, heard.value))
