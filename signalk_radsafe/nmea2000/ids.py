"""The numbers by which NMEA 2000 knows us and our notifications."""

import zlib
from typing import Any

from signalk_radsafe.intake.payload import number

LARGEST = 65_000
ALERT_SYSTEM = 5
"""As signalk-to-nmea2000 uses."""

UNIQUE_NUMBER = zlib.crc32(b"radsafe") % 2**21
"""Fixed, as a boat has one monitor, and the server's copies of our alerts must be recognised after any restart."""
MANUFACTURER_CODE, DEVICE_FUNCTION, DEVICE_CLASS = 999, 110, 20
"""No registered maker; an alarm enunciator, among safety systems."""
NAME = (
    UNIQUE_NUMBER | MANUFACTURER_CODE << 21 | DEVICE_FUNCTION << 40 | 1 << 48 | DEVICE_CLASS << 49 | 0xC << 60
)


def is_our_name(value: Any) -> bool:
    """The server holds a 64-bit NAME in a float, so its lowest bits are lost."""
    return abs((number(value) or 0) - NAME) <= 2**12


class AlertIds:
    """A key has the same number in every run, unless another that is in use has taken it."""

    def __init__(self) -> None:
        self._by_key: dict[str, int] = {}

    def of(self, key: str) -> int:
        if key not in self._by_key:
            candidate, taken = (
                zlib.crc32(key.encode(errors="replace")) % LARGEST + 1,
                set(self._by_key.values()),
            )
            while candidate in taken:
                candidate = candidate % LARGEST + 1
            self._by_key[key] = candidate
        return self._by_key[key]

    def release(self, key: str) -> None:
        self._by_key.pop(key, None)
