"""What radars have said of themselves on the boat's network, and which of them said it."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from signalk_radsafe.monitor.events import Interfaces, RadarBeacon, RadarReport
from signalk_radsafe.monitor.radars.api import Power
from signalk_radsafe.monitor.saving import Unsaved

HEARD_FOR_S = 8
"""A HALO has been seen to leave 6 s between two reports."""
EVERY_RANGE_SPEAKS_S = 1.9
"""Each of a Navico's ranges reports every 2 s, at a moment of its own."""
MOST_RADARS = 8
MOST_ADDRESSES = 4
"""For one radar, which may have several at once."""

_SAFE = (Power.STANDBY, Power.OFF)
_WORST_FIRST = (Power.TRANSMIT, Power.FAULT, Power.PREPARING, Power.STANDBY, Power.OFF)


class Sender(NamedTuple):
    group: str
    address: str


@dataclass
class Spell:
    """When something was first and last heard, with no silence between."""

    since: float = -math.inf
    at: float = -math.inf

    def extend(self, t: float) -> None:
        self.since, self.at = self.since if self.is_fresh(t) else t, t

    def is_fresh(self, t: float) -> bool:
        return t - self.at <= HEARD_FOR_S


@dataclass
class Reports(Spell):
    """From one sender. Only its power extends the spell."""

    power: Power | None = None
    timed: bool = False


class Heard(NamedTuple):
    """What a radar says now."""

    power: Power
    """The worst of its ranges."""
    timed: bool
    on_every_range: bool
    at: float

    @property
    def is_safe(self) -> bool:
        return self.power in _SAFE and self.on_every_range and not self.timed


@dataclass
class NetworkRadar:
    make: str
    model: str = ""
    groups: list[str] = field(default_factory=list)
    """One for each range."""
    interface: str = ""
    """Where it was last heard."""
    has_rival: bool = False
    """It has been heard at the same time as another, so the boat has several."""
    addresses: Unsaved[list[str]] = field(default_factory=list)
    """The addresses that its beacons give. They are used only to tell apart radars that share a group."""
    may_have_more_ranges: Unsaved[bool] = False
    beacons: Unsaved[Spell] = field(default_factory=Spell)
    senders: Unsaved[dict[Sender, Reports]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return f"{self.make} {self.model or 'radar'}"

    @property
    def heard_at(self) -> float:
        return max((each.at for each in self.senders.values()), default=-math.inf)

    @property
    def has_been_heard(self) -> bool:
        """At some time, and not only by its beacon."""
        return bool(self.interface)

    def heard(self, t: float) -> Heard | None:
        """None while it is silent, and for the moment that its other range needs to be heard."""
        fresh = {key: each for key, each in self.senders.items() if each.is_fresh(t)}
        if not fresh:
            return None
        powers, groups = {each.power for each in fresh.values()}, {each.group for each in fresh}
        heard = Heard(
            power=next(each for each in _WORST_FIRST if each in powers),
            timed=any(each.timed for each in fresh.values()),
            on_every_range=groups.issuperset(self.groups),
            at=max(each.at for each in fresh.values()),
        )
        is_new = all(each.at - each.since < EVERY_RANGE_SPEAKS_S for each in fresh.values())
        is_awaited = is_new and (self.may_have_more_ranges or not heard.on_every_range)
        return None if is_awaited and heard.power in _SAFE else heard

    def has_power(self, t: float) -> bool:
        """One that is starting sends beacons just before its state. Those count only if no state follows them."""
        beacons = self.beacons
        return bool(self.heard(t)) or (beacons.is_fresh(t) and beacons.at - beacons.since > HEARD_FOR_S)

    def record(self, t: float, report: RadarReport) -> None:
        self.model = report.model or self.model
        reports = self.senders.setdefault(Sender(report.group, report.source), Reports())
        if report.timed is not None:
            reports.timed = report.timed
        if report.power is not None:
            reports.extend(t)
            reports.power = Power(report.power)
        if len(self.senders) > 2 * MOST_ADDRESSES:
            del self.senders[min(self.senders, key=lambda key: self._worth(t, key))]

    def _worth(self, t: float, sender: Sender) -> tuple[bool, float]:
        """So that a crowd of senders cannot push out one that transmits."""
        reports = self.senders[sender]
        return reports.is_fresh(t) and reports.power not in _SAFE, reports.at


@dataclass
class NetworkRadars:
    by_id: dict[str, NetworkRadar] = field(default_factory=dict)
    """One that has sent no beacon goes under the name of its make."""
    interfaces: Unsaved[Interfaces] = field(default_factory=lambda: Interfaces([], []))

    def groups(self) -> set[str]:
        return {group for radar in self.by_id.values() for group in radar.groups}

    def has_link(self, radar: NetworkRadar | None = None) -> bool:
        """Where the radar was last heard or, if it never was, on any cable."""
        places = [radar.interface] if radar and radar.interface else self.interfaces.wired
        return any(each in self.interfaces.linked for each in places)

    def record_beacon(self, t: float, beacon: RadarBeacon) -> None:
        if not (radar := self._admit(t, beacon.radar_id.lower(), beacon.make)):
            return
        radar.model = radar.model or beacon.model
        if beacon.groups:  # A beacon with no groups comes from a plotter, and must not undo the radar's own.
            radar.groups = list(beacon.groups)
            radar.beacons.extend(t)
        for other in self.by_id.values():
            if other is not radar:
                other.addresses = [each for each in other.addresses if each not in beacon.addresses]
        radar.addresses = list(dict.fromkeys([*radar.addresses, *beacon.addresses]))[-MOST_ADDRESSES:]
        for key, other in list(self.by_id.items()):
            if other is not radar and other.make == radar.make:
                self._hand_over(t, key, radar)

    def record_report(self, t: float, report: RadarReport) -> None:
        if not (radar := self._sender_of(t, report)):
            return
        if report.power is not None and (
            t - radar.heard_at > HEARD_FOR_S or self._rank(report.interface) > self._rank(radar.interface)
        ):
            radar.interface = report.interface
        radar.record(t, report)
        if report.power is not None:
            self._note_rivals(t, radar)

    def described(self, key: str) -> str:
        radar = self.by_id[key]
        return f"a {radar.name}" if self.is_anonymous(radar) else f"a {radar.name} with the id {key}"

    def is_anonymous(self, radar: NetworkRadar) -> bool:
        return self.by_id.get(radar.make) is radar

    def may_be_another(self, radar: NetworkRadar) -> bool:
        """A radar whose address has changed is anonymous until its next beacon."""
        return self.is_anonymous(radar) and any(
            each is not radar and set(each.groups) & set(radar.groups) for each in self.by_id.values()
        )

    def _rank(self, interface: str) -> tuple[bool, bool]:
        """A radar may be heard on a cable and on Wi-Fi at once."""
        return interface in self.interfaces.linked, interface in self.interfaces.wired

    def _note_rivals(self, t: float, radar: NetworkRadar) -> None:
        """Two radars are rivals only if they are heard at the same time. Otherwise one may have replaced the other."""
        since = min(each.since for each in radar.senders.values() if each.is_fresh(t))
        for other in self.by_id.values():
            is_distinct = other is not radar and not (
                self.may_be_another(other) or self.may_be_another(radar)
            )
            if is_distinct and other.heard_at >= since:
                radar.has_rival = other.has_rival = True

    def _sender_of(self, t: float, report: RadarReport) -> NetworkRadar | None:
        named = [
            each for each in self.by_id.values() if each.make == report.make and not self.is_anonymous(each)
        ]
        on_group = [each for each in named if report.group in each.groups]
        if by_address := [each for each in on_group if report.source in each.addresses]:
            return by_address[0]
        is_default = report.group in report.default_groups
        if len(on_group) == 1:
            only = on_group[0]
            # Where radars share a group, a second address may be a second radar.
            if not (is_default and any(each.address in only.addresses for each in only.senders)):
                return only
        return self._anonymous_sender_of(t, report) if on_group or is_default else None

    def _anonymous_sender_of(self, t: float, report: RadarReport) -> NetworkRadar | None:
        if not (radar := self._admit(t, report.make, report.make)):
            return None
        if t - radar.heard_at > HEARD_FOR_S and all(each.address != report.source for each in radar.senders):
            radar.groups, radar.senders = [], {}
        first_range = report.default_groups[:1] if report.group in report.default_groups else ()
        radar.groups = list(dict.fromkeys([*first_range, *radar.groups, report.group]))[:2]
        radar.may_have_more_ranges = len(radar.groups) < len(report.default_groups)
        return radar

    def _hand_over(self, t: float, key: str, radar: NetworkRadar) -> None:
        """Gives a radar what it sent before its beacon said that it was the sender."""
        other = self.by_id[key]
        moved = [
            each for each in other.senders if each.group in radar.groups and each.address in radar.addresses
        ]
        radar.senders |= {each: other.senders.pop(each) for each in moved}
        if self.may_be_another(other) and t - other.heard_at > HEARD_FOR_S:
            if moved:
                radar.model, radar.interface = radar.model or other.model, other.interface
                radar.has_rival |= other.has_rival
            del self.by_id[key]

    def _admit(self, t: float, key: str, make: str) -> NetworkRadar | None:
        """At the limit, the one that has been silent longest is forgotten."""
        if key not in self.by_id and len(self.by_id) >= MOST_RADARS:
            oldest = min(
                self.by_id, key=lambda each: (self.by_id[each].heard_at, self.by_id[each].has_been_heard)
            )
            if t - self.by_id[oldest].heard_at <= HEARD_FOR_S:
                return None
            del self.by_id[oldest]
        radar = self.by_id.setdefault(key, NetworkRadar(make))
        return radar if radar.make == make else None
