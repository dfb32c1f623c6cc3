"""Gateways that are devices themselves, and send everything from their own address.

A claim of ours would give that address a second NAME, so we make none, and leave the gateway to answer for itself.
"""

import asyncio
import struct
from collections.abc import Awaitable, Callable
from typing import Any, ClassVar

import nmea2000
from nmea2000.ioclient import bdtp_wrap

from signalk_radsafe.failures import Explained
from signalk_radsafe.nmea2000.alerts import RESPONSE_PGN, STATE_PGN, TEXT_PGN
from signalk_radsafe.nmea2000.gateways import OneConnection
from signalk_radsafe.nmea2000.serial_port import open_port

REQUEST_PGN = 59904
SILENT_AFTER_S = 8.0
"""A serial port stays open when the gateway behind it has no power."""


class AddressedGateway(OneConnection):
    """The library calls these connected once the port opens, and what is sent before the set-up ends is lost."""

    def __init__(self, *where: Any, **options: Any) -> None:
        super().__init__(*where, **options)
        self.ready = asyncio.Event()

    async def attend(self) -> None:
        """Runs for as long as the connection does."""


class Ikonvert(AddressedGateway, nmea2000.IkonvertNmea2000Gateway):  # type: ignore[misc]
    STATUS, OFF_THE_BUS = b"$PDGY,000000,", b"$PDGY,000000,,,,,,"
    LISTS = (b"$PDGY,N2NET_RESET", b"$PDGY,RX_LIST", b"$PDGY,TX_LIST")
    _listed: ClassVar[set[str]] = set()
    """Ports whose gateway has our lists. It keeps them in memory that a write at every retry would wear out."""

    def __init__(self, port: str, **options: Any) -> None:
        super().__init__(port, tx_pgns=[STATE_PGN, TEXT_PGN], rx_pgns=[RESPONSE_PGN], **options)
        self._initialised = False

    async def _open_stream(self) -> Any:
        return await open_port(self.port, self.baudrate)

    async def _receive(self) -> None:
        async with asyncio.timeout(SILENT_AFTER_S):
            line = await self.reader.readline()
        if self.ready.is_set():
            if line.startswith(b"$PDGY,NAK"):
                if b"TX_LIST" in line:
                    self._listed.discard(self.port)
                raise Explained("it refuses to send our alerts")
            # The banner of a restart may come in the middle of a line.
            if line.startswith(self.OFF_THE_BUS) or b"$PDGY,TEXT" in line:
                raise Explained("it has left the bus")
        elif line.startswith(b"$PDGY,ACK,N2NET_INIT"):
            self._initialised = True
            self._listed.add(self.port)
            await self._write(b"$PDGY,TX_LIMIT,OFF\r\n")  # Each alert is another message of the same PGN.
        elif self._initialised and line.startswith(self.STATUS) and not line.startswith(self.OFF_THE_BUS):
            self.ready.set()
        await self._handle_events(self._codec.receive(line))

    async def _write(self, data: bytes) -> None:
        if self.port in self._listed and data.startswith(self.LISTS):
            await self._handle_events(self._codec.receive(b"$PDGY,ACK,SKIPPED\r\n"))
        else:
            await super()._write(data)


class Ngt1(AddressedGateway, nmea2000.Ngt1Nmea2000Gateway):  # type: ignore[misc]
    """It drops any PGN that is not on its list. The library adds to that list, but never says whether it could."""

    COMMAND, ANSWERS = 0xA1, 0x40000
    SAVE, MODE, ENABLE, ACTIVATE = 0x01, 0x11, 0x47, 0x4B
    ALREADY_ENABLED, DEFAULT_RATE = -996, 0xFFFFFFFE
    DEAF_FOR_S = 0.6
    """After the library has set its mode."""

    def __init__(self, port: str, **options: Any) -> None:
        super().__init__(port, **options)
        self._answers: asyncio.Queue[tuple[int, int]] = asyncio.Queue(64)

    async def attend(self) -> None:
        await asyncio.sleep(self.DEAF_FOR_S)
        results = {
            await self._ask(self.ENABLE, struct.pack("<IBII", pgn, 1, self.DEFAULT_RATE, self.DEFAULT_RATE))
            for pgn in (STATE_PGN, TEXT_PGN)
        } - {self.ALREADY_ENABLED}
        # Saving wears its memory, so only after a change.
        if any(results) or (results and (await self._ask(self.SAVE) or await self._ask(self.ACTIVATE))):
            raise Explained("it refuses to send our alerts")
        self.ready.set()
        while True:  # On a quiet bus it says nothing unless asked.
            await asyncio.sleep(SILENT_AFTER_S / 4)
            await self._ask(self.MODE)

    async def _ask(self, command: int, data: bytes = b"") -> int:
        """The error code of its answer. The question is repeated, since it ignores any that comes while it is busy."""
        block = bytes([self.COMMAND, len(data) + 1, command]) + data
        while not self._answers.empty():
            self._answers.get_nowait()
        for _ in range(4):
            await self._write(bdtp_wrap(block + bytes([-sum(block) % 256])))
            try:
                async with asyncio.timeout(SILENT_AFTER_S / 4):
                    while (answer := await self._answers.get())[0] != command:
                        pass
            except TimeoutError:
                continue
            return answer[1]
        raise TimeoutError

    async def _open_stream(self) -> Any:
        return await open_port(self.port, self.baudrate)

    async def _handle_events(self, events: list[Any]) -> None:
        for _, pgn, _, _, data in (event for kind, event in events if kind == "frame"):
            if 0 <= pgn - self.ANSWERS < 256 and len(data) >= 11 and not self._answers.full():
                self._answers.put_nowait((pgn - self.ANSWERS, struct.unpack_from("<i", data, 7)[0]))
        await super()._handle_events(events)


class Maretron(AddressedGateway, nmea2000.MaretronIpgNmea2000Gateway):  # type: ignore[misc]
    async def _handle_events(self, events: list[Any]) -> None:
        await super()._handle_events(events)
        for kind, event in events:
            if kind == "error" and "authentication" in event:
                raise Explained("it has a password, and radsafe cannot give one")
            if kind == "send" and event.startswith(b"SET_MODE"):  # Which follows a successful login.
                self.ready.set()


class BorrowedAddress:
    """Takes the place of the library's device."""

    address = 255
    """The gateway puts in its own."""

    def __init__(self, client: AddressedGateway) -> None:
        self.client = client
        self._on_message: Callable[[Any], Awaitable[None]] | None = None
        self._on_request: Callable[[Any, int], Awaitable[bool]] | None = None
        self._attending: asyncio.Task[None] | None = None
        client.set_receive_callback(self._receive)

    @property
    def state(self) -> Any:
        return nmea2000.State.DISCONNECTED if self.client.failure else self.client.state

    def set_receive_callback(self, callback: Callable[[Any], Awaitable[None]]) -> None:
        self._on_message = callback

    def set_iso_request_handler(self, handler: Callable[[Any, int], Awaitable[bool]]) -> None:
        self._on_request = handler

    async def start(self) -> None:
        await self.client.connect()
        self._attending = asyncio.create_task(self._attend())

    async def wait_ready(self) -> None:
        while self.state == nmea2000.State.CONNECTED:
            if self.client.ready.is_set():
                return
            await asyncio.sleep(0.05)
        raise self.client.failure or ConnectionError("the connection was lost")

    async def send(self, message: Any) -> None:
        await self.client.send(message)

    async def close(self) -> None:
        if self._attending:
            self._attending.cancel()
        await self.client.close()

    async def _attend(self) -> None:
        try:
            await self.client.attend()
        except Exception as error:  # It is reported as the reason for the fault.
            self.client.failure = self.client.failure or error

    async def _receive(self, message: Any) -> None:
        # We do not know the gateway's address, and an alert sent once more does no harm.
        if message.PGN == REQUEST_PGN and self._on_request:
            await self._on_request(message, message.get_field_int_value_by_id("pgn"))
        elif message.PGN == RESPONSE_PGN and self._on_message:
            await self._on_message(message)
