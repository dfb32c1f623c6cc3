"""A serial port as a stream. The library's own writes a traceback when unplugged, and drains on the event loop."""

import asyncio
import errno
import os
import threading
from typing import Any

import serial  # type: ignore[import-untyped]

from signalk_radsafe.failures import Explained

STALLED_AFTER_S = 2


class SerialPort:
    """As much of a stream writer as the library uses."""

    def __init__(self, port: Any) -> None:
        self.reader = asyncio.StreamReader()
        self._port = port
        self._fd: int = port.fileno()
        self._unsent = bytearray()
        self._closed = False
        asyncio.get_running_loop().add_reader(self._fd, self._read)

    def get_extra_info(self, name: str) -> None:
        return None

    def write(self, data: bytes) -> None:
        self._unsent += data

    async def drain(self) -> None:
        async with asyncio.timeout(STALLED_AFTER_S):
            while self._unsent:
                if self._closed:
                    raise ConnectionError("the port is closed")
                try:
                    del self._unsent[: os.write(self._fd, self._unsent)]
                except BlockingIOError:
                    await asyncio.sleep(0.01)

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            asyncio.get_running_loop().remove_reader(self._fd)
            # The kernel holds a close for up to 30 s while there is output that the device has not taken.
            threading.Thread(target=self._port.close, daemon=True).start()

    def _read(self) -> None:
        try:
            data = os.read(self._fd, 4096)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if data:
            self.reader.feed_data(data)
        else:
            self.reader.set_exception(Explained("it was unplugged"))
            self.close()


async def open_port(path: str, baud: int) -> tuple[asyncio.StreamReader, SerialPort]:
    try:
        # Two programs on one port would each get half of what it says.
        port = SerialPort(await asyncio.to_thread(serial.serial_for_url, path, baud, exclusive=True))
    except OSError as error:
        if error.errno == errno.EWOULDBLOCK:
            raise Explained("another program is holding it") from error
        raise
    return port.reader, port
