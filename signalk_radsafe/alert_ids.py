"""The 16-bit numbers by which NMEA 2000 knows our notifications."""

import zlib

LARGEST = 65_000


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
