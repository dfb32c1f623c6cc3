import asyncio
import struct

import can

from signalk_radsafe.config.outputs import Nmea2000
from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.events import Answer, Drill
from signalk_radsafe.nmea2000.alerts import MOST_ON_THE_BUS, STATE_PGN, TEXT_PGN, Alerts
from signalk_radsafe.nmea2000.device import new_device
from signalk_radsafe.nmea2000.ids import NAME, AlertIds
from signalk_radsafe.nmea2000.output import Nmea2000Output
from signalk_radsafe.runtime.hub import Hub
from tests.support.processes import eventually
from tests.support.timeline import boat

KEY = "exposure.guest"


def alarm(occurrence=1, key=KEY, state="alarm", **more):
    return Notification(0, key, state, "Stop radar", **{"audible": True, "occurrence": occurrence} | more)


def sent(alerts, start, end):
    return [
        (tenth / 10, pgn, data)
        for tenth in range(start * 10, end * 10)
        for _, pgn, data in alerts.due(tenth / 10)
    ]


def test_text_comes_first_and_each_keeps_its_rate_and_normal_frames_end_it():
    alerts = Alerts(0)
    alerts.update(alarm())
    frames = sent(alerts, 0, 21)
    assert [t for t, pgn, _ in frames if pgn == TEXT_PGN] == [0, 10, 20]
    assert [t for t, pgn, _ in frames if pgn == STATE_PGN] == list(range(21))
    assert frames[0][1] == TEXT_PGN
    name = struct.pack("<HQ", AlertIds().of(KEY), NAME).hex()
    assert frames[1][2].hex() == f"120500{name}000001d8ffffffffffffffff110a02"
    alerts.update(alarm(state="normal"))
    assert [data[-1] for _, _, data in sent(alerts, 21, 60)] == [1, 1, 1]


def test_an_answer_to_an_earlier_occurrence_is_ignored():
    alerts = Alerts(0)
    alerts.update(alarm())
    old = sent(alerts, 0, 1)[0][2][:16]
    alerts.update(alarm(state="normal"))
    alerts.update(alarm(2))
    frames = sent(alerts, 1, 5)
    assert all(data[:16] != old for _, _, data in frames), "a Normal frame followed the new alarm"
    assert alerts.answer(old + bytes(9)) is None
    assert alerts.answer(frames[0][2][:16] + bytes(8) + b"\xfd") == Answer("silenced", KEY)


def test_a_crowd_of_cautions_neither_swamps_the_bus_nor_hides_an_alarm():
    alerts = Alerts(0)
    for number in range(300):
        alerts.update(alarm(key=f"standby.p{number}", state="alert", audible=False))
    alerts.update(alarm())
    due = [each for tenth in range(100) for each in alerts.due(tenth / 10)]
    assert (len({key for key, _, _ in due}), due[0][0]) == (MOST_ON_THE_BUS, KEY)
    assert all(data[16] & 1 for key, pgn, data in due if pgn == STATE_PGN and key != KEY), (
        "a caution would sound"
    )


async def test_the_alerts_name_the_device_that_the_library_claims():
    device = new_device("virtual://names")
    assert device.own_name == NAME
    await device.close()


async def test_on_a_can_bus():
    hub = Hub(Config.model_validate(boat()))
    output = Nmea2000Output(hub, Nmea2000(gateway="virtual://boat"))
    hub.listen(output.name, output.publish)
    with can.Bus("boat", interface="virtual") as bus:
        running = asyncio.create_task(output.run())
        hub.submit(Drill(on=True))
        await eventually(lambda: hub.confirmations)
        pgns = [frame.arbitration_id >> 8 & 0x1FFFF for frame in iter(lambda: bus.recv(0), None)]
        running.cancel()
        await asyncio.wait([running])
    assert pgns.index(0xEEFF) < pgns.index(TEXT_PGN)
