"""No kernel here has a GPIO chip, so the ioctl and lgpio are stood in for."""

import struct
import sys
from pathlib import Path
from unittest.mock import MagicMock

import pytest
from gpiozero import Device

from signalk_radsafe import gpio

BOARDS = {
    "Pi 5, from 11": ({11: "gpio-brcmstb@107d508500", 12: "gpio-brcmstb@107d517c00", 15: "pinctrl-rp1"}, 15),
    "Pi 5, early": ({0: "gpio-brcmstb@107d508500", 4: "pinctrl-rp1"}, 4),
    "Pi 4, after a chip that fails": ({0: None, 1: "pinctrl-bcm2711", 2: "raspberrypi-exp-gpio"}, 1),
    "not a Pi": ({0: "INT3450:00"}, None),
}


@pytest.mark.parametrize(("chips", "wanted"), BOARDS.values(), ids=BOARDS)
def test_the_header_s_chip_is_found_by_its_label(tmp_path, monkeypatch, chips, wanted):
    def chip_info(chip, *_):
        name = Path(chip.name).name
        if not (label := chips[int(name.removeprefix("gpiochip"))]):
            raise OSError
        return struct.pack("32s32sI", name.encode(), label.encode(), 54)

    for number in chips:
        (tmp_path / f"gpiochip{number}").touch()
    monkeypatch.setattr(gpio, "DEVICES", tmp_path)
    monkeypatch.setattr("fcntl.ioctl", chip_info)
    monkeypatch.setitem(sys.modules, "lgpio", lgpio := MagicMock())
    monkeypatch.setattr(Device, "pin_factory", None)
    try:
        gpio.choose_the_chip()
    finally:
        sys.modules.pop("gpiozero.pins.lgpio", None)
    assert [call.args[0] for call in lgpio.gpiochip_open.call_args_list] == ([wanted] if wanted else [])
