"""Keeps our alerts on the bus, and the bus connected."""

import asyncio
import logging
import math
import random
from typing import Any

from signalk_radsafe.config.outputs import Nmea2000
from signalk_radsafe.failures import detail, in_plain_words
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.events import Trouble
from signalk_radsafe.nmea2000.alerts import OCCURRENCES, RESPONSE_PGN, STATE_PGN, TEXT_PGN, Alerts
from signalk_radsafe.nmea2000.housekeeping import Housekeeping
from signalk_radsafe.runtime.hub_api import HubApi
from signalk_radsafe.runtime.tasks import Wakeup, first_of, until

log = logging.getLogger(__name__)

TIMEOUT_S = 5
STARTS_WITHIN_S = 10
"""Some gateways restart as they are set up."""
SETTLED_S = 2
"""A gateway that takes the connection and then refuses every alert must not end its fault at each try."""
NO_ADDRESS = 255
RETRY_S = 1
CHECK_EVERY_S = 0.1
INSTALL_THE_EXTRA = "Install the nmea2000 extra: pip install '.[nmea2000]' in the clone."


class Nmea2000Output:
    name = "nmea2000"

    def __init__(self, hub: HubApi, config: Nmea2000) -> None:
        self._hub = hub
        self._gateway = config.gateway
        # A plotter may remember that it acknowledged an occurrence of the last run.
        self._alerts = Alerts(random.randrange(OCCURRENCES))
        self._wakeup = Wakeup()
        self._down = ""
        """The fix, while alerts do not reach the bus."""

    def publish(self, notification: Notification) -> None:
        if notification.key != f"fault.{self.name}":
            self._alerts.update(notification)
            self._wakeup.set()

    async def flush(self) -> None:
        await until(lambda: bool(self._down) or not self._alerts.has_news(), CHECK_EVERY_S)
        self._wakeup.set()
        await self._wakeup.handled()

    async def run(self) -> None:
        try:
            from signalk_radsafe.nmea2000 import device as bus
        except ImportError:
            self._report_down(INSTALL_THE_EXTRA)
            await asyncio.Event().wait()
        while True:
            device = bus.new_device(self._gateway)
            device.set_receive_callback(lambda message: self._receive(message.PGN, bus.payload_of(message)))
            device.set_iso_request_handler(self._requested)
            housekeeping = Housekeeping(device.client, bus.payload_of, self._hub.now)
            try:
                await first_of(self._serve(bus, device), housekeeping.raise_any_failure())
            except Exception as error:  # Each kind of gateway has errors of its own.
                self._report_down(
                    f"Check the gateway at {self._gateway}, and the bus's power: {in_plain_words(error)}.",
                    detail(error),
                )
            finally:
                await device.close()
            await asyncio.sleep(RETRY_S)

    async def _serve(self, bus: Any, device: Any) -> None:
        async with asyncio.timeout(STARTS_WITHIN_S):
            await device.start()
            bus.notice_dead_peers(device)
            await device.wait_ready()
        settled_at = self._hub.now() + SETTLED_S * bool(self._down)
        self._alerts.send_all_again()
        while bus.is_connected(device):
            async with asyncio.timeout(TIMEOUT_S):
                await device.wait_ready()  # Another device may have taken our address.
                for key, pgn, payload in list(self._alerts.due(self._hub.now())):
                    await bus.send(device, pgn, payload)
                    self._hub.confirm(self.name, key, "the gateway took it")
                self._alerts.note_sent(self._hub.now())
            if self._hub.now() >= settled_at:
                settled_at = math.inf
                where = (
                    "the gateway's address" if device.address == NO_ADDRESS else f"address {device.address}"
                )
                log.info("On the NMEA 2000 bus at %s", where)
                self._report_up()
            await self._wakeup.wait(CHECK_EVERY_S)
        raise ConnectionError("the connection was lost")

    async def _receive(self, pgn: int, payload: bytes) -> None:
        if pgn == RESPONSE_PGN and (answer := self._alerts.answer(payload)):
            self._hub.submit(answer)

    async def _requested(self, message: Any, pgn: int) -> bool:
        if ours := pgn in (STATE_PGN, TEXT_PGN):
            self._alerts.note_request()
        return ours

    def _report_up(self) -> None:
        if self._down:
            self._down = ""
            self._hub.submit(Trouble(self.name))

    def _report_down(self, fix: str, cause: str = "") -> None:
        if not self._down:
            self._down = fix
            self._hub.submit(
                Trouble(
                    self.name,
                    "Check NMEA 2000: alarms do not reach the bus",
                    fix,
                    blinding=True,
                    detail=cause,
                )
            )
