import asyncio

import pytest

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.runtime import systemd
from signalk_radsafe.runtime.parts import Part
from signalk_radsafe.service import Service
from tests.support.processes import eventually, free_port
from tests.support.timeline import INSIDE, boat, message, position


@pytest.fixture
def service(tmp_path):
    config = boat(
        {"state": "always"},
        signalk={"url": f"127.0.0.1:{free_port()}"},
        web={"listen": f"127.0.0.1:{free_port()}"},
    )
    return Service(Config.model_validate(config), tmp_path)


def keys(service):
    return {notification.key for notification in service.hub.active()}


async def test_a_crashed_part_is_restarted_with_a_fault(service):
    starts, stop = [], asyncio.Event()

    async def flaky():
        starts.append(None)
        raise KeyError

    service.fixed_parts["flaky"] = Part(flaky)
    running = asyncio.create_task(service.run(stop))
    await eventually(lambda: len(starts) == 2)
    assert "fault.internal.flaky" in keys(service)
    stop.set()
    await running


async def test_a_crash_in_the_monitor_ends_the_service(service, monkeypatch):
    monkeypatch.setattr(service.hub, "tick", lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        await service.run(asyncio.Event())
    assert "fault.stopped" in keys(service)


async def test_a_broken_output_keeps_nothing_from_the_others(service):
    heard = []
    service.hub.listen("broken", lambda notification: 1 / 0)
    service.hub.listen("sound", lambda notification: heard.append(notification.key))
    service.hub.submit(SignalKMessage(message({"crew.guest.position": position(INSIDE)})))
    assert heard == ["exposure.guest", "fault.internal.broken"]


def test_the_watchdog_is_fed_only_while_the_monitor_s_time_moves(monkeypatch):
    sent = []
    monkeypatch.setenv("WATCHDOG_USEC", "8000000")
    monkeypatch.setattr(systemd, "notify", sent.append)
    watchdog = systemd.Watchdog()
    for evaluated_at in (1, 2, 3, 4, 4, 4, 4, 4):
        watchdog.feed(evaluated_at)
    assert sent == ["WATCHDOG=1"] * 2
