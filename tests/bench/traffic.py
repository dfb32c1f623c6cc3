"""One second of what a transmitting radar and its plotter send, at the rates of the captures."""

import contextlib
import itertools
import threading
from dataclasses import replace

from tests.support.radars import Garmin, Quantum


def of_a_quantum():
    radar = Quantum("transmit")
    plotters_beacon = replace(radar.beacon(), hex="00000000388c81d42a".ljust(72, "0"))
    chatter = replace(radar.spoke(), hex="07002800".ljust(40, "0"))
    return [*radar.datagrams(), *[radar.spoke()] * 185, *[plotters_beacon] * 20, *[chatter] * 25]


def of_a_garmin():
    radar = Garmin("transmit")
    return [*radar.datagrams(), *radar.statuses(), *[radar.report(0x0925, 0)] * 90, *[radar.spoke()] * 580]


@contextlib.contextmanager
def playing(cable, each_second):
    """They are spread over the second, so that each wakes a listener by itself."""
    ended = threading.Event()

    def play():
        for datagram in itertools.cycle(each_second):
            if ended.wait(0.9 / len(each_second)):
                return
            cable.send(datagram)

    player = threading.Thread(target=play)
    player.start()
    try:
        yield
    finally:
        ended.set()
        player.join()
