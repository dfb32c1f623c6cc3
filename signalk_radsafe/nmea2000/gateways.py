"""Gateways through which we claim our own address: the library's clients, mended where they depart from the makers."""

import asyncio
from typing import Any

import nmea2000
from nmea2000.encoder import create_encoder
from nmea2000.input_formats import N2KFormat
from nmea2000.ioclient import bdtp_unwrap, bdtp_wrap

from signalk_radsafe.failures import Explained
from signalk_radsafe.nmea2000.serial_port import open_port

ATTEMPTS = 4
"""They take 3.5 s, so the reason is known before the output gives up waiting."""


class OneConnection(nmea2000.AsyncIOClient):  # type: ignore[misc]
    """Left alone, the library hides why it cannot connect, and redials a gateway that hangs up with no pause."""

    failure: Exception | None = None
    _used = False

    async def connect(self) -> None:
        if not self._used:
            self._used = True
            await super().connect()

    def log_before_retry(self, retry_state: Any) -> None:
        if retry_state.attempt_number >= ATTEMPTS:
            raise retry_state.outcome.exception()

    async def _receive_impl(self) -> None:
        try:
            await self._receive()
        except OSError as error:
            self.failure = error
            raise

    async def _receive(self) -> None:
        await super()._receive_impl()

    async def _read(self) -> bytes:
        if not (data := await self.reader.read(4096)):
            raise ConnectionError("the connection was lost")
        return bytes(data)

    def _hear(self, decoder: Any, data: bytes | str) -> None:
        try:
            message = decoder.decode(data)
        except Exception:  # Another device's bad message must not cost us the bus.
            return
        if message is not None:
            self.queue.put_nowait(message)


class YachtDevicesRaw(OneConnection, nmea2000.TextNmea2000Gateway):  # type: ignore[misc]
    def __init__(self, host: str, port: int, **options: Any) -> None:
        super().__init__(host, port, output_format=N2KFormat.CAN_FRAME_ASCII, **options)


class N2kAscii(OneConnection, nmea2000.TextNmea2000Gateway):  # type: ignore[misc]
    def __init__(self, host: str, port: int, **options: Any) -> None:
        super().__init__(host, port, output_format=N2KFormat.N2K_ASCII, **options)

    async def _receive(self) -> None:
        if not (line := await self.reader.readline()):
            raise ConnectionError("the connection was lost")
        # The time may lack its milliseconds, and more fields may follow the data. The library drops both.
        fields = line.decode(errors="replace").split()
        self._hear(self.decoder, " ".join(fields[1:4] if len(fields) > 3 else fields))


class Ebyte(OneConnection, nmea2000.EByteNmea2000Gateway):  # type: ignore[misc]
    """Every frame takes 13 bytes. The library neither pads a short one nor accepts one that is padded."""

    SIZE, HEADER = 13, 5
    EXTENDED, REMOTE = 0x80, 0x40

    def _encode_impl(self, message: Any) -> list[bytes]:
        return [frame.ljust(self.SIZE, b"\0") for frame in super()._encode_impl(message)]

    async def _receive(self) -> None:
        frame = await self.reader.readexactly(self.SIZE)
        if frame == b"Sorry,Limited":  # The library would go on sending for 30 s.
            raise Explained("it has too many clients")
        length = frame[0] & ~(self.EXTENDED | self.REMOTE)
        if length > 8:  # Nothing marks the start of a frame, so only a new connection finds it again.
            raise Explained("what it sends is not CAN frames")
        if frame[0] - length == self.EXTENDED:
            self._hear(self.decoder, frame[: self.HEADER + length])


class Actisense(OneConnection, nmea2000.ActisenseBstNmea2000Gateway):  # type: ignore[misc]
    """Speaks as it is spoken to: CAN frames (BST 95) or whole messages (BST D0). The library sends only the first."""

    FRAMES, MESSAGES = 0x95, 0xD0

    def __init__(self, host: str, port: int, **options: Any) -> None:
        super().__init__(host, port, **options)
        formats = {self.FRAMES: N2KFormat.BST_95, self.MESSAGES: N2KFormat.BST_D0}
        self._encoders = {key: create_encoder(each) for key, each in formats.items()}
        self._decoders = {key: nmea2000.NMEA2000Decoder(each, **options) for key, each in formats.items()}
        self._spoken = self.FRAMES
        self._unread = bytearray()

    def _encode_impl(self, message: Any) -> list[bytes]:
        blocks = [bytearray(each[:-1]) for each in self._encoders[self._spoken].encode(message)]
        for block in blocks:  # The library marks each as coming from the bus, and none as a fast packet.
            if self._spoken == self.FRAMES:
                block[7] |= 0x80
            else:
                block[8] |= 0x08 | bool(self.decoder.is_fast_pgn(message.PGN))
        return [bdtp_wrap(bytes([*block, -sum(block) % 256])) for block in blocks]

    async def _receive(self) -> None:
        self._unread += await self._read()
        used = 1
        while used:
            block, used = bdtp_unwrap(self._unread)
            del self._unread[:used]
            if block and block[0] in self._decoders and sum(block) % 256 == 0:
                self._spoken = block[0]
                self._hear(self._decoders[block[0]], block)


class Waveshare(OneConnection, nmea2000.WaveShareNmea2000Gateway):  # type: ignore[misc]
    BAUD = 2_000_000
    SETTINGS = bytes([0x02, 0x05, 0x02]).ljust(17, b"\0")
    """Packets of 20 bytes, 250 kbit/s, extended frames; no filter."""
    GAP_S = 0.001
    """It loses frames that come faster than the bus takes them, and one lost frame loses the whole alert."""

    async def _connect_impl(self) -> None:
        self.reader, self.writer = await open_port(self.port, self.BAUD)
        self._buffer = bytearray()
        self._turn = asyncio.Lock()
        await self._send_impl(bytes([0xAA, 0x55, *self.SETTINGS, sum(self.SETTINGS) % 256]))

    async def _send_impl(self, encoded_message: bytes) -> None:
        async with self._turn:
            await super()._send_impl(encoded_message)
            await asyncio.sleep(self.GAP_S)

    async def _receive(self) -> None:
        await super()._receive()
        del self._buffer[:-20]  # The library keeps for ever what is not a packet.
