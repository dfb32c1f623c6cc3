"""The listener on real sockets, at one end of a virtual cable."""

import asyncio
import contextlib
import socket
from dataclasses import replace

import pytest

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.radar_network.datagram import Datagram
from signalk_radsafe.radar_network.group import MulticastGroup
from signalk_radsafe.radar_network.listener import MOST_PER_SECOND, RadarListener
from signalk_radsafe.runtime.hub import Hub
from tests.support.cable import NEAR_END
from tests.support.processes import eventually
from tests.support.radars import MAKES, Garmin, Quantum
from tests.support.timeline import boat


@contextlib.asynccontextmanager
async def listening():
    hub = Hub(Config.model_validate(boat({"state": {"network": "auto"}})))
    task = asyncio.create_task(RadarListener(hub.submit, hub.radar_groups).run())
    try:
        await asyncio.sleep(0)
        yield hub
    finally:
        task.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await task


async def hears(hub, state):
    await eventually(lambda: (radar := hub.status().radars["main"]).state == state and not radar.assumed)


def has_link(hub):
    return hub.status().radars["main"].hearing.has_link


@pytest.mark.parametrize("make", MAKES)
async def test_it_hears_each_make_and_nothing_but_igmp_leaves(cable, make):
    with cable.tapped() as frames:
        async with listening() as hub:
            cable.radars = [radar := make()]
            for radar.state in ("standby", "transmit"):
                await hears(hub, radar.state)
        await eventually(frames)
        assert {(each[12:14], each[23]) for each in frames()} == {(b"\x08\x00", socket.IPPROTO_IGMP)}


async def test_the_interface_and_the_cable_may_come_and_go(cable):
    cable.remove_the_interface()
    cable.radars = [radar := Quantum()]
    async with listening() as hub:
        # More often than a socket has room for memberships.
        for radar.state in ("standby", "transmit") * 6:
            cable.add_the_interface()
            await hears(hub, radar.state)
            cable.remove_the_interface()
            await eventually(lambda: not has_link(hub))
        cable.add_the_interface()
        cable.set_link(up=False)
        radar.state = "standby"
        cable.set_link(up=True)
        await hears(hub, "standby")
        assert has_link(hub)
        cable.set_link(up=False)
        await eventually(lambda: not has_link(hub))
        assert not hub.is_active("fault.radar_network")


@pytest.mark.parametrize("sharing", [socket.SO_REUSEADDR, socket.SO_REUSEPORT])
async def test_another_program_on_the_same_port_hears_the_radar_too(cable, sharing):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as other:
        other.setsockopt(socket.SOL_SOCKET, sharing, 1)
        other.bind(("", 50100))
        other.settimeout(10)
        async with listening() as hub:
            cable.send(status := Garmin("transmit").statuses()[0])
            await hears(hub, "transmit")
            assert other.recv(100).hex() == status.hex


async def test_a_port_that_cannot_be_shared_is_a_fault_until_it_is_free(cable):
    cable.radars = [Garmin()]
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as other:
        other.bind(("", 50100))
        async with listening() as hub:
            await eventually(lambda: hub.is_active("fault.radar_network"))
            other.close()
            await hears(hub, "standby")
            assert not hub.is_active("fault.radar_network")


async def test_a_flood_is_a_fault_and_does_not_hide_the_radar(cable):
    async with listening() as hub:
        heard, radar = [], Garmin("transmit")
        hub.taps.append(lambda _, item: isinstance(item, Datagram) and heard.append(item))

        async def flood():
            for _ in range(MOST_PER_SECOND):
                cable.send(Quantum().beacon())
                await asyncio.sleep(0)
            return hub.is_active("fault.input.network")

        await eventually(flood)
        cable.radars = [radar]
        await hears(hub, "transmit")
        cable.send(last := Quantum(id="d6800009").beacon())
        await eventually(lambda: cable.send(last) or last in heard)


def test_the_kernel_drops_the_spokes(cable):
    radar = Quantum()
    group = MulticastGroup(radar.group)
    with group.socket:
        group.join_on([socket.if_nametoindex(NEAR_END)])
        group.socket.settimeout(10)
        cable.send(radar.spoke(), replace(radar.spoke(), hex=""), status := radar.statuses()[0])
        assert group.receive() == (bytes.fromhex(status.hex), radar.address, socket.if_nametoindex(NEAR_END))


async def test_a_failure_of_the_monitor_reaches_whoever_runs_the_listener(cable):
    def submit(item):
        if isinstance(item, Datagram):
            raise KeyError("planted")

    cable.radars = [Garmin()]
    with pytest.raises(KeyError, match="planted"):
        await RadarListener(submit, set).run()
