"""Inputs to notifications, with no I/O: the one path that `run`, `replay` and the tests share."""

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.geographic import Locator
from signalk_radsafe.intake.messages import Input, MqttMessage, SignalKMessage
from signalk_radsafe.intake.mqtt import MqttDecoder
from signalk_radsafe.intake.radar_network import makes
from signalk_radsafe.intake.radar_network.datagram import Datagram
from signalk_radsafe.intake.signalk import SignalKDecoder
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.monitor import Monitor
from signalk_radsafe.storage.presence import Presence


class Pipeline:
    def __init__(self, config: Config, t: float = 0) -> None:
        self.monitor = Monitor(config, t)
        locator = Locator()
        self.signalk = SignalKDecoder(config, locator)
        self.mqtt = MqttDecoder(config, locator)

    @property
    def malformed(self) -> int:
        """How many messages, or values in them, were skipped."""
        return self.signalk.malformed + self.mqtt.malformed

    def reconfigure(self, config: Config) -> list[Notification]:
        """Keeps all that is known of the radars and the people, and every alarm that still holds."""
        self.signalk.configure(config)
        self.mqtt.configure(config)
        return self.monitor.reconfigure(config)

    def feed(self, t: float, item: Input) -> list[Notification]:
        if isinstance(item, SignalKMessage):
            return self.monitor.handle(t, self.signalk.decode(t, item))
        if isinstance(item, MqttMessage):
            return self.monitor.handle(t, self.mqtt.decode(t, item))
        if isinstance(item, Datagram):
            event = makes.decode(item)
            return self.monitor.handle(t, [event] if event else [])
        if isinstance(item, Presence):
            return self.monitor.restore(t, item.restore())
        return self.monitor.handle(t, [item])
