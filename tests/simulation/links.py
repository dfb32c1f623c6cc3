"""The Signal K server and the MQTT broker, as the service hears them."""

import json
import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from signalk_radsafe.intake.messages import MqttMessage, SignalKMessage
from signalk_radsafe.monitor.events import Link, Trouble

EPOCH = datetime(2026, 6, 1, tzinfo=UTC)


def stamp(t):
    return (EPOCH + timedelta(seconds=t)).isoformat()


@dataclass
class Outage:
    """A spell in which the service heard nothing on one link."""

    start: float
    end: float = math.inf
    has_boot: bool = False


class Carrier:
    def __init__(self, world):
        self.world = world
        self.reachable = True
        self.misdirected = False
        """The file names another server, which works but has none of the boat's devices."""
        self.connected = False
        self.outage = Outage(0, has_boot=True)
        """The latest."""
        self.kept = {}
        """What a new client is sent first."""
        self.backlog = None

    @property
    def delivers(self):
        return self.connected and not self.misdirected

    def publish(self, address, value, source="a", keep=True, on_delivery=None):
        report = address, value, source, self.world.t, on_delivery
        if keep:
            self.kept[address, source] = report
        if self.backlog is not None:
            self.backlog.append(report)
        elif self.delivers:
            self._deliver(report, replayed=False)

    def catch_up(self):
        backlog, self.backlog = self.backlog or [], None
        for report in backlog if self.delivers else ():
            self._deliver(report, replayed=False)

    def connect(self):
        service = self.world.service
        if self.connected or not (self.reachable and service.running):
            return
        self.connected = True
        self._greet()
        service.feed(Link(self.name, up=True))
        service.feed(Trouble(self.name))
        if not self.misdirected:
            self.outage.end = self.world.t
            for report in list(self.kept.values()):
                self._deliver(report, replayed=True)

    def disconnect(self):
        if self.outage.end < math.inf:
            self.outage = Outage(self.world.t)
        self.connected = False

    def report_the_loss(self):
        self.world.service.feed(Link(self.name, up=False))
        self.world.service.feed(Trouble(self.name, f"Check {self.name}: no connection", blinding=True))

    def _deliver(self, report, replayed):
        address, value, source, sent_at, on_delivery = report
        self.world.service.feed(self._message(address, value, source, sent_at, replayed))
        if on_delivery:
            on_delivery(sent_at, replayed)

    def _greet(self):
        pass


class Server(Carrier):
    name = "signalk"

    def time_out(self, address, source):
        """As with `enforceDataTimeouts`."""
        if (report := self.kept.get((address, source))) and self.delivers:
            entry = {
                "path": address,
                "value": None,
                "state": {"timedOut": True, "lastValue": {"value": report[1]}},
            }
            self.world.service.feed(SignalKMessage({"updates": [{"$source": source, "values": [entry]}]}))

    def _greet(self):
        self.world.service.feed(SignalKMessage({"self": "vessels.boat", "timestamp": stamp(self.world.t)}))

    def _message(self, address, value, source, sent_at, replayed):
        update = {"$source": source, "values": [{"path": address, "value": value}]}
        if replayed:
            update["timestamp"] = stamp(sent_at)
        return SignalKMessage({"updates": [update]}, replayed)


class Broker(Carrier):
    name = "mqtt.default"

    def _message(self, address, value, source, sent_at, replayed):
        return MqttMessage(address, value if isinstance(value, str) else json.dumps(value), replayed)
