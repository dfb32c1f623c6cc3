"""Keeps every radar's groups joined on every interface, and passes on the datagrams that say something."""

import asyncio
import contextlib
from collections import Counter
from collections.abc import Callable, Collection

from signalk_radsafe.failures import detail, in_plain_words
from signalk_radsafe.intake.messages import refusal
from signalk_radsafe.intake.radar_network import makes
from signalk_radsafe.intake.radar_network.datagram import Datagram
from signalk_radsafe.monitor.events import Interfaces, Trouble
from signalk_radsafe.radar_network.group import MulticastGroup
from signalk_radsafe.radar_network.interfaces import ethernet_interfaces, watch_for_changes

CANNOT_LISTEN = "radar_network"
MOST_PER_SECOND = 250
"""On one group. A Quantum's has about 210 with its spokes, which count if the kernel cannot filter them."""
RETRY_S = 5

Submit = Callable[[Datagram | Interfaces | Trouble], None]


class RadarListener:
    def __init__(self, submit: Submit, announced: Callable[[], Collection[str]]) -> None:
        """`announced` gives the groups that radars have named in their beacons."""
        self._submit, self._announced = submit, announced
        self._wanted: set[str] = set()
        self._groups: dict[str, MulticastGroup] = {}
        self._names: dict[int, str] = {}
        self._interfaces: Interfaces | None = None
        self._counts = Counter[str]()
        self._counted_second = 0
        self._is_troubled = False

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        self._changed, self._crash = asyncio.Event(), loop.create_future()
        try:
            watch = watch_for_changes()
        except OSError as error:
            self._report(error)
            await loop.create_future()
            raise

        def note_a_change() -> None:
            with contextlib.suppress(OSError):  # It overflows when many come at once.
                watch.recv(1)
            self._changed.set()

        loop.add_reader(watch, note_a_change)
        try:
            while not self._crash.done():
                self._changed.clear()
                self._refresh()
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(RETRY_S if self._is_troubled else None):
                        await self._changed.wait()
            self._crash.result()
        finally:
            loop.remove_reader(watch)
            watch.close()
            for name in list(self._groups):
                self._close(name)

    def _refresh(self) -> None:
        found = ethernet_interfaces()
        self._names = {each.number: each.name for each in found}
        self._wanted, failure = self._groups_wanted(), None
        for name in self._groups.keys() - self._wanted:
            self._close(name)
        for name in self._wanted:
            try:
                if name not in self._groups:
                    self._groups[name] = MulticastGroup(name)
                    self._resume(name)
                self._groups[name].join_on(self._names)
            except OSError as error:
                failure = error
        self._report(failure)
        interfaces = Interfaces(
            linked=[each.name for each in found if each.has_link],
            wired=[each.name for each in found if each.is_wired],
        )
        if interfaces != self._interfaces:
            self._interfaces = interfaces
            self._submit(interfaces)

    def _groups_wanted(self) -> set[str]:
        return {*makes.FIXED_GROUPS, *self._announced()}

    def _read(self, name: str) -> None:
        try:
            payload, source, number = self._groups[name].receive()
        except OSError:
            return
        try:
            self._count(name)
            datagram = Datagram(source, name, payload.hex(), self._names.get(number, ""))
            # Another program's membership also delivers from interfaces that we leave out, such as loopback.
            if datagram.interface and makes.decode(datagram):
                self._submit(datagram)
                if self._groups_wanted() != self._wanted:
                    self._changed.set()
        except Exception as error:  # The event loop would only log it.
            if not self._crash.done():
                self._crash.set_exception(error)
            self._changed.set()

    def _count(self, name: str) -> None:
        """Past the limit, the group is left unread for the rest of the second."""
        loop = asyncio.get_running_loop()
        if (second := int(loop.time())) != self._counted_second:
            self._counted_second, self._counts = second, Counter()
        self._counts[name] += 1
        if self._counts[name] >= MOST_PER_SECOND:
            loop.remove_reader(self._groups[name].socket)
            loop.call_at(second + 1, self._resume, name)
            self._submit(refusal("network", "a flood of datagrams"))

    def _resume(self, name: str) -> None:
        if group := self._groups.get(name):
            asyncio.get_running_loop().add_reader(group.socket, self._read, name)

    def _close(self, name: str) -> None:
        group = self._groups.pop(name)
        asyncio.get_running_loop().remove_reader(group.socket)
        group.socket.close()

    def _report(self, error: OSError | None) -> None:
        if error:
            fix = (
                f"A radar that is not heard counts as on. The cause: {in_plain_words(error)}. "
                "If another radar program is running on this computer, close it."
            )
            self._submit(
                Trouble(
                    CANNOT_LISTEN, "Check the network: cannot listen for the radar", fix, detail=detail(error)
                )
            )
        elif self._is_troubled:
            self._submit(Trouble(CANNOT_LISTEN))
        self._is_troubled = error is not None
