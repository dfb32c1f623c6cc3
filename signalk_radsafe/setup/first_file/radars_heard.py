"""Listens for radars while the owner answers the set-up's questions."""

import asyncio
import contextlib
import threading
import time
from collections.abc import Iterator
from typing import NamedTuple

from signalk_radsafe.intake.radar_network import makes
from signalk_radsafe.intake.radar_network.datagram import Datagram
from signalk_radsafe.monitor.events import Interfaces, RadarBeacon, Trouble
from signalk_radsafe.monitor.radars.api import Power
from signalk_radsafe.monitor.radars.network import NetworkRadar, NetworkRadars
from signalk_radsafe.radar_network.listener import RadarListener
from signalk_radsafe.runtime.tasks import first_of, until

FIRST_LISTEN_S = 6
"""Enough for a radar's state and its model, except that a HALO may take 30 s to find."""

_DOING = {
    Power.OFF: ", and says that it is off",
    Power.STANDBY: ", in standby",
    Power.TRANSMIT: ", and is transmitting",
}


class HeardRadar(NamedTuple):
    id: str | None
    name: str
    sentence: str
    """Such as "A Raymarine Quantum 2 is on this network, in standby." """

    @property
    def with_its_id(self) -> str:
        return f"{self.sentence} Its id is {self.id}." if self.id else self.sentence


class RadarsHeard:
    def __init__(self) -> None:
        self._network = NetworkRadars()
        self._lock = threading.Lock()
        self._is_listening = False
        self._started_at = time.monotonic()

    async def listen(self) -> None:
        await RadarListener(self._record, self._network.groups).run()

    @contextlib.contextmanager
    def listening_in_a_thread(self) -> Iterator[None]:
        """For a caller that blocks on the keyboard."""
        done = threading.Event()
        thread = threading.Thread(
            target=lambda: asyncio.run(first_of(self.listen(), until(done.is_set, 0.1)))
        )
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()

    def so_far(self) -> list[HeardRadar]:
        """A radar that has fallen silent stays on offer."""
        network = self._network
        with self._lock:
            return [
                HeardRadar(None if network.is_anonymous(radar) else key, radar.name, _sentence(radar))
                for key, radar in network.by_id.items()
                if radar.has_been_heard and not network.may_be_another(radar)
            ]

    def after_a_first_listen(self) -> list[HeardRadar]:
        """Waits, for the owner who types faster than a radar speaks."""
        while time.monotonic() - self._started_at < FIRST_LISTEN_S and self._is_worth_waiting():
            time.sleep(0.05)
        return self.so_far()

    def _is_worth_waiting(self) -> bool:
        return not self._is_listening or self._network.has_link()

    def _record(self, item: Datagram | Interfaces | Trouble) -> None:
        with self._lock:
            if isinstance(item, Interfaces):
                self._network.interfaces = item
            elif isinstance(item, Datagram) and (event := makes.decode(item)):
                if isinstance(event, RadarBeacon):
                    self._network.record_beacon(time.monotonic(), event)
                else:
                    self._network.record_report(time.monotonic(), event)
            self._is_listening = True


def _sentence(radar: NetworkRadar) -> str:
    heard = radar.heard(time.monotonic())
    if heard is None:
        return f"A {radar.name} has been heard on this network."
    return f"A {radar.name} is on this network{_DOING.get(heard.power, '')}."
