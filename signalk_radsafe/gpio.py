"""A buzzer or a lamp on a GPIO pin."""

import asyncio
import contextlib
import fcntl
import itertools
import os
import struct
import threading
import warnings
from collections.abc import Iterable
from pathlib import Path

from signalk_radsafe.config.outputs import Gpio
from signalk_radsafe.failures import detail
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.alarms.wordings import TEST_KEY
from signalk_radsafe.monitor.events import Trouble
from signalk_radsafe.runtime.hub_api import HubApi

Pattern = tuple[tuple[bool, float], ...]
"""On or off, and for how many seconds. It repeats."""

ALARM: Pattern = ((True, 0.15), (False, 0.1), (True, 0.15), (False, 0.1), (True, 0.15), (False, 0.35))
WARNING: Pattern = ((True, 0.5), (False, 1.5))
STEADY: Pattern = ((True, 60),)
OFF: Pattern = ((False, 60),)

RETRY_S = 10
DEVICES = Path("/dev")
HEADER_LABELS = ("pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835")
"""The labels of the chip behind the 40 pins, on a Pi 5, a Pi 4 and the others."""
_GET_CHIP_INFO = 0x8044B401
_CHIP_INFO = struct.Struct("32s32sI")


def pattern(active: Iterable[Notification], *, lamp: bool) -> Pattern:
    found = {(notification.state == "alarm", notification.sounding) for notification in active}
    if (True, True) in found:
        return ALARM
    if (False, True) in found:
        return WARNING
    return STEADY if lamp and (True, False) in found else OFF


def header_chip() -> int | None:
    """Its number changes from one kernel to the next, and gpiozero tries only 0 and 4."""
    for device in sorted(DEVICES.glob("gpiochip[0-9]*")):
        with contextlib.suppress(OSError), device.open("rb", buffering=0) as chip:
            _, label, _ = _CHIP_INFO.unpack(fcntl.ioctl(chip, _GET_CHIP_INFO, bytes(_CHIP_INFO.size)))
            if label.rstrip(b"\0").decode(errors="replace") in HEADER_LABELS:
                return int(device.name.removeprefix("gpiochip"))
    return None


def choose_the_chip() -> None:
    from gpiozero import Device

    if Device.pin_factory or "GPIOZERO_PIN_FACTORY" in os.environ or (chip := header_chip()) is None:
        return
    with contextlib.suppress(ImportError):  # Without lgpio, gpiozero has other drivers for an older Pi.
        from gpiozero.pins.lgpio import LGPIOFactory

        Device.pin_factory = LGPIOFactory(chip)


class GpioOutput:
    name = "gpio"

    def __init__(self, hub: HubApi, config: Gpio) -> None:
        self._hub = hub
        self._config = config
        self._pattern: Pattern | None = OFF
        """None tells the thread to end."""
        self._changed = threading.Event()

    def publish(self, notification: Notification) -> None:
        wanted = pattern(self._hub.active(), lamp=self._config.lamp)
        if self._pattern not in (wanted, None):
            self._pattern = wanted
            self._changed.set()

    async def flush(self) -> None:
        pass

    async def run(self) -> None:
        # A thread of its own: a pin's driver may block, and the rhythm must not stumble when the loop is busy.
        thread = threading.Thread(target=self._drive, args=[asyncio.get_running_loop()], daemon=True)
        thread.start()
        try:
            await asyncio.Event().wait()
        finally:
            self._pattern = None
            self._changed.set()
            await asyncio.to_thread(thread.join, 1)

    def _drive(self, loop: asyncio.AbstractEventLoop) -> None:
        while self._pattern is not None:
            try:
                self._play(loop)
            except Exception as error:  # Each pin driver has errors of its own.
                fix = "Install the gpio extra and python3-lgpio, and join the gpio group."
                trouble = Trouble(
                    self.name,
                    f"Check the buzzer: cannot use GPIO {self._config.pin}",
                    fix,
                    blinding=True,
                    detail=detail(error),
                )
                with contextlib.suppress(RuntimeError):  # The loop has ended.
                    loop.call_soon_threadsafe(self._hub.submit, trouble)
                self._changed.clear()
                self._changed.wait(RETRY_S)

    def _play(self, loop: asyncio.AbstractEventLoop) -> None:
        from gpiozero import OutputDevice, PinFactoryFallback

        warnings.simplefilter("ignore", PinFactoryFallback)
        choose_the_chip()
        with OutputDevice(self._config.pin, active_high=self._config.active_high) as pin:
            loop.call_soon_threadsafe(self._hub.submit, Trouble(self.name))
            while True:
                self._changed.clear()
                if (playing := self._pattern) is None:
                    pin.off()
                    return
                for on, seconds in itertools.cycle(playing):
                    pin.value = on
                    if on and playing is ALARM:
                        loop.call_soon_threadsafe(
                            self._hub.confirm, self.name, TEST_KEY, "the pin was driven"
                        )
                    if self._changed.wait(seconds):
                        break
