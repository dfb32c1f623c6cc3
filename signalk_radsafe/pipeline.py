"""Inputs to notifications, with no I/O: the one path that `run`, `replay` and the tests share."""

from signalk_radsafe.config.schema import Config
from signalk_radsafe.inputs import Input, SignalKMessage
from signalk_radsafe.monitor.annunciator import Notification
from signalk_radsafe.monitor.monitor import Monitor
from signalk_radsafe.signalk.decode import SignalKDecoder


class Pipeline:
    def __init__(self, config: Config, t: float = 0) -> None:
        self.monitor = Monitor(config, t)
        self.signalk = SignalKDecoder(config)

    @property
    def malformed(self) -> int:
        """How many messages, or values in them, were skipped."""
        return self.signalk.malformed

    def feed(self, t: float, item: Input) -> list[Notification]:
        if isinstance(item, SignalKMessage):
            return self.monitor.handle(t, self.signalk.decode(t, item))
        return self.monitor.handle(t, [item])
