"""All that an output or a connection may ask of the hub. The monitor itself is not on offer."""

from collections.abc import Awaitable
from typing import Protocol

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.deltas import Json
from signalk_radsafe.intake.messages import Input
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.alarms.interlock import Standby
from signalk_radsafe.monitor.sample import Sample
from signalk_radsafe.monitor.status import Glance, Status


class HubApi(Protocol):
    run_id: str

    @property
    def config(self) -> Config: ...

    @property
    def malformed(self) -> int: ...

    @property
    def at_rest(self) -> bool: ...

    def now(self) -> float: ...

    def pause(self, period_s: float, at_rest_s: float | None = None) -> Awaitable[None]: ...

    def status(self) -> Status: ...

    def glance(self) -> Glance: ...

    def active(self) -> list[Notification]: ...

    def is_active(self, key: str) -> bool: ...

    def sample(self, subject: str) -> Sample | None: ...

    def subscriptions(self) -> list[Json]: ...

    def commands(self) -> Awaitable[list[Standby]]: ...

    def submit(self, item: Input) -> None: ...

    def confirm(self, output: str, key: str, how: str) -> None: ...
