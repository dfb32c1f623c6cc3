"""Our share of the bus, and our share of the log when the bus is dead."""

import asyncio
import bisect
import errno
import gc
import itertools
import logging
import random
from dataclasses import replace

import can
import pytest
from can.interfaces.virtual import VirtualBus

from signalk_radsafe.config.outputs import Nmea2000
from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.nmea2000 import device
from signalk_radsafe.nmea2000.alerts import MOST_ON_THE_BUS, STATE_PGN, TEXT_PGN, Alerts
from signalk_radsafe.nmea2000.budget import FOR_ALERTS, frames
from signalk_radsafe.nmea2000.output import Nmea2000Output
from signalk_radsafe.runtime import journal
from signalk_radsafe.runtime.hub import Hub
from tests.support.logbook import SteppedHub
from tests.support.processes import eventually
from tests.support.timeline import boat

LONGEST = "Stop radar: " + "x" * 52


def alarm(who, occurrence=1):
    return Notification(0, f"exposure.{who}", "alarm", LONGEST, audible=True, occurrence=occurrence)


def busiest_second(times):
    return max(bisect.bisect(times, t + 1) - index for index, t in enumerate(times))


def test_in_a_storm_a_new_alarm_leaves_at_once_and_the_others_are_still_heard():
    alerts, heard = Alerts(0), {}
    for number in range(40):
        alerts.update(alarm(number))
    for tenth in range(600):
        alerts.note_request()
        if is_new := tenth > 100 and tenth % 37 == 0:
            alerts.update(alarm(f"late{tenth}"))
        due = list(alerts.due(tenth / 10))
        if is_new:
            assert [each[:2] for each in due[:2]] == [
                (f"exposure.late{tenth}", pgn) for pgn in (TEXT_PGN, STATE_PGN)
            ]
        for key, pgn, _ in due:
            heard.setdefault((key, pgn), []).append(tenth / 10)
    for pgn, longest_gap_s in ((STATE_PGN, 2.5), (TEXT_PGN, 15)):
        current = [
            times for (_, each), times in heard.items() if each == pgn and times[-1] > 60 - longest_gap_s
        ]
        assert len(current) >= MOST_ON_THE_BUS
        assert (
            max(b - a for times in current for a, b in itertools.pairwise(times) if a > 10) <= longest_gap_s
        )


@pytest.mark.parametrize("seed", range(5))
def test_nothing_that_happens_takes_more_than_the_budget_or_leaves_an_alert_active(seed):
    rng, alerts, times, t, last_state = random.Random(seed), Alerts(0), [], 0, {}

    def send():
        nonlocal t
        due = list(alerts.due(t))
        t += rng.choice([0, 0, 0.4]) if due else 0  # A slow gateway.
        alerts.note_sent(t)
        times.extend(t for _, _, data in due for _ in range(frames(data)))
        last_state.update({data[:15]: data[-1] for _, pgn, data in due if pgn == STATE_PGN})
        t += rng.uniform(0, 0.1)

    for _ in range(1500):
        changes = {
            "state": rng.choice(["alarm", "warn", "alert", "normal"]),
            "message": "x" * rng.randrange(300),
        }
        alerts.update(replace(alarm(rng.randrange(10), rng.randrange(3)), **changes))
        rng.choices([alerts.note_request, alerts.send_all_again], [20, 1])[0]()
        send()
    for number in range(10):
        alerts.update(replace(alarm(number), state="normal"))
    for _ in range(300):
        send()
    assert FOR_ALERTS * 0.8 < busiest_second(times) <= FOR_ALERTS
    assert set(last_state.values()) == {1}


@pytest.fixture
async def output(request):
    hub = getattr(request, "param", Hub)(Config.model_validate(boat()))
    output = Nmea2000Output(hub, Nmea2000(gateway=f"virtual://{request.node.name}"))
    hub.listen("journal", journal.note)
    with can.Bus(request.node.name, interface="virtual") as bus:
        running = asyncio.create_task(output.run())
        yield hub, output, bus
        assert not running.done()
        running.cancel()
        await asyncio.wait([running])


@pytest.mark.parametrize("output", [SteppedHub], indirect=True)
async def test_all_our_frames_under_a_storm_of_requests(output):
    """The test moves the clock, so a frame that leaves late cannot be counted in the wrong second."""
    hub, output, bus = output
    for number in range(40):
        output.publish(alarm(number))
    heard = []

    def storm():
        heard.extend(iter(lambda: bus.recv(0), None))
        for pgn in (STATE_PGN, TEXT_PGN, 60928, 126996, 126464, 127250) * 5:
            bus.send(can.Message(arbitration_id=0x18EAFF05, data=pgn.to_bytes(3, "little")))
        return len(heard)

    for seconds in range(1, 6):
        hub.t = (seconds - 1) * 1.1
        await eventually(lambda seconds=seconds: storm() > 100 * seconds)
        rounds = itertools.count()
        await eventually(lambda rounds=rounds: storm() and next(rounds) == 5)
        assert len(heard) < 150 * seconds
    assert {STATE_PGN, TEXT_PGN, 126996, 0xEEFF} <= {frame.arbitration_id >> 8 & 0x1FFFF for frame in heard}


@pytest.mark.parametrize("was_up", [False, True])
@pytest.mark.parametrize(
    ("number", "failing"), [(errno.ENETDOWN, "send"), (errno.ENETDOWN, "send recv"), (errno.ENOBUFS, "send")]
)
async def test_a_dead_bus_is_one_fault_and_one_line(output, monkeypatch, caplog, number, failing, was_up):
    hub, output, _ = output
    output.publish(alarm("guest"))
    if was_up:
        await output.flush()
    attempts = []
    new_device = device.new_device
    monkeypatch.setattr(device, "new_device", lambda gateway: attempts.append(gateway) or new_device(gateway))

    def refuse(*_, **__):
        raise can.CanOperationError(f"Failed to transmit: [Errno {number}]", number)

    with monkeypatch.context() as patch:
        for method in failing.split():
            patch.setattr(VirtualBus, method, refuse)
        await eventually(lambda: len(attempts) >= 3)
    gc.collect()  # A task's exception is logged when the task is collected.
    (line,) = [each for each in caplog.records if each.levelno >= logging.WARNING]
    assert ("fault.nmea2000" in line.message, line.exc_info) == (True, None)
    await eventually(lambda: not hub.is_active("fault.nmea2000"))


def states(alerts, start, end):
    due = (each for tenth in range(start * 10, end * 10) for each in alerts.due(tenth / 10))
    return {data[:15]: data[-1] for _, pgn, data in due if pgn == STATE_PGN}


def test_each_of_a_crowd_that_ends_together_gets_a_normal_frame_and_again_after_an_outage():
    alerts = Alerts(0)
    for number in range(40):
        alerts.update(alarm(number))
        states(alerts, number, number + 1)
    for number in range(40):
        alerts.update(replace(alarm(number), state="normal"))
    assert list(states(alerts, 40, 52).values()) == [1] * 40
    assert states(alerts, 52, 54) == {}
    alerts.send_all_again()
    assert list(states(alerts, 54, 90).values()) == [1] * 40
    alerts.send_all_again()
    assert states(alerts, 90, 92) == {}


@pytest.mark.parametrize("key", ["approach.late", "fault.stopped"])
def test_a_new_warning_and_then_a_new_alarm_wait_behind_no_repeats(key):
    alerts = Alerts(0)
    for number in range(14):
        alerts.update(alarm(number))
    states(alerts, 0, 20)
    alerts.update(Notification(0, key, "warn", LONGEST, audible=key != "fault.stopped"))
    assert next(alerts.due(19.9))[0] == key
    alerts.update(alarm("late"))
    assert next(alerts.due(19.9))[0] == "exposure.late"


def reworded_crowd():
    """As when the radar's state becomes unknown. There is more to say than the budget allows."""
    alerts = Alerts(0)
    for number in range(12):
        alerts.update(alarm(number))
    states(alerts, 0, 20)
    for number in range(12):
        alerts.update(replace(alarm(number), message=LONGEST.replace("x", "y")))
    for tenth in range(200, 205):  # None is overdue yet.
        list(alerts.due(tenth / 10))
    assert alerts.has_news()
    return alerts


@pytest.mark.parametrize("state", ["alarm", "warn"])
def test_rewording_leaves_room_for_what_is_new(state):
    alerts = reworded_crowd()
    alerts.update(replace(alarm("late"), state=state))
    assert [key for key, _, _ in alerts.due(20.4)] == ["exposure.late"] * 2


def test_an_alarm_s_end_waits_behind_no_rewording():
    alerts = reworded_crowd()
    alerts.update(replace(alarm(0), state="normal"))
    sent = [(pgn, data[-1]) for tenth in range(204, 225) for _, pgn, data in alerts.due(tenth / 10)]
    assert TEXT_PGN not in dict(sent[: sent.index((STATE_PGN, 1))])


def test_nor_behind_the_ends_of_cautions_when_a_radar_starts_on_a_crowd():
    alerts = Alerts(0)
    cautions = [Notification(0, f"standby.{number}", "alert", "Do not transmit") for number in range(8)]
    for each in cautions:
        alerts.update(each)
    states(alerts, 0, 10)
    for number, each in enumerate(cautions):
        alerts.update(alarm(number))
        alerts.update(replace(each, state="normal"))
    (key, _, data), *_ = alerts.due(10)
    alerts.update(replace(alarm(key.removeprefix("exposure.")), state="normal"))
    assert next(name for name, state in states(alerts, 11, 20).items() if state == 1) == data[:15]


@pytest.mark.parametrize("standing", [8, 12])
@pytest.mark.parametrize("news", ["rewordings", "warnings", "warnings that end"])
def test_no_run_of_news_lets_a_sounding_alarm_lapse(standing, news):
    """As when the server comes and goes. A plotter drops an alert whose states cease."""
    alerts, heard = Alerts(0), {f"exposure.{number}": [] for number in range(standing)}
    for number in range(standing):
        alerts.update(alarm(number))
    states(alerts, 0, 20)
    for tenth in range(200, 400):
        if tenth % 5 == 0 and news == "rewordings":
            for number in range(standing):
                alerts.update(replace(alarm(number), message=f"{LONGEST}{tenth}"))
        elif tenth % 5 == 0:
            for number in range(4):
                alerts.update(replace(alarm(f"{number}-{tenth}"), state="warn"))
                if news == "warnings that end":
                    alerts.update(replace(alarm(f"{number}-{tenth - 5}"), state="normal"))
        for key, pgn, _ in alerts.due(tenth / 10):
            if pgn == STATE_PGN and key in heard:
                heard[key].append(tenth / 10)
    gaps = [b - a for times in heard.values() for a, b in itertools.pairwise([19, *times, 40])]
    assert max(gaps) < 3


def test_a_full_bus_still_hears_each_rewording():
    alerts = Alerts(0)
    for number in range(MOST_ON_THE_BUS):
        alerts.update(alarm(number))
    states(alerts, 0, 20)
    for number in range(MOST_ON_THE_BUS):
        alerts.update(replace(alarm(number), message=LONGEST.replace("x", "y")))
    states(alerts, 20, 35)
    assert not alerts.has_news()


async def test_stopping_waits_until_the_bus_has_heard_of_it(output):
    _, output, bus = output
    for number in range(20):
        output.publish(alarm(number))
    output.publish(Notification(0, "fault.stopped", "warn", "!!!!!!!!!!!!!!"))
    await output.flush()
    assert any(b"!!!!!!!" in frame.data for frame in iter(lambda: bus.recv(0), None))
