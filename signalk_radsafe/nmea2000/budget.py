"""How much of the bus we may use. The autopilot shares it."""

import math
from collections import deque

WINDOW_S = 1.05
"""A second, and a little for a gateway that bunches what it is given."""
# Frames in any window. Together they are under 150, of the 1,800 or so that the bus carries in a second.
FOR_ALERTS, FOR_REPLIES, FOR_CLAIMS = 112, 32, 4


def frames(payload: bytes) -> int:
    """As a fast packet, which never takes fewer."""
    return math.ceil((len(payload) + 1) / 7)


class Budget:
    def __init__(self, most: int) -> None:
        self._most = most
        self._spent: deque[tuple[float, int]] = deque()

    def spend(self, t: float, count: int, *, sparing: int = 0) -> bool:
        """Unless it would leave less than `sparing`."""
        while self._spent and t - self._spent[0][0] >= WINDOW_S:
            self._spent.popleft()
        if fits := sum(each for _, each in self._spent) + count + sparing <= self._most:
            self._spent.append((t, count))
        return fits

    def delay(self, since: float, until: float) -> None:
        """What was spent from `since` on did not leave until later."""
        self._spent = deque((until if t >= since else t, count) for t, count in self._spent)
