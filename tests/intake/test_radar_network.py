from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from signalk_radsafe.intake.radar_network.makes import FIXED_GROUPS, FORMATS, decode
from tests.support.radars import MAKES, RANGE_A, Garmin, Magnetron, Navico, Quantum, halo
from tests.support.timeline import NetworkTimeline

GROUPS = [*FIXED_GROUPS, *(each.group for make in MAKES for each in make().statuses())]


def shows_safety(make, datagrams):
    """After a radar has introduced itself. Each is sent for long enough to be believed."""
    line = NetworkTimeline()
    line.feed(make().beacon())
    for _ in range(4):
        for datagram in datagrams:
            line.feed(datagram)
            if not line.status.radars["main"].state.live:
                return True
        line.wait(1)
    return False


@pytest.mark.parametrize("make", MAKES)
def test_only_a_whole_status_shows_safety(make):
    whole = make().statuses()
    assert shows_safety(make, whole)
    for length in range(0, len(whole[0].hex), 2):
        assert not shows_safety(make, [replace(each, hex=each.hex[:length]) for each in whole]), length


@given(st.sampled_from(MAKES), st.binary(min_size=1, max_size=300))
def test_no_padded_status_shows_safety(make, padding):
    assert not shows_safety(make, [replace(each, hex=each.hex + padding.hex()) for each in make().statuses()])


@st.composite
def noise(draw):
    """Most begin as a real format does, so that they reach its decoder."""
    payload = bytearray(draw(st.binary(max_size=40)).ljust(draw(st.integers(0, 290)), b"\xee"))
    for offset, mark in draw(st.sampled_from([{}, *(each.signature for each in FORMATS)])).items():
        payload[offset : offset + len(mark)] = mark
    is_a_real_status = len(payload) in (9, 18, 245, 260)
    group = draw(st.sampled_from(GROUPS))
    return replace(Garmin().beacon(), group=group, hex=payload.hex() + "ee" * is_a_real_status)


@given(st.sampled_from(MAKES), st.lists(noise(), max_size=20))
def test_no_random_datagram_crashes_it_or_shows_safety(make, datagrams):
    assert not shows_safety(make, datagrams)


@given(st.sampled_from(MAKES), st.data())
def test_no_damaged_beacon_crashes_it_or_makes_a_transmitting_radar_safe(make, data):
    radar = make("transmit")
    payload = bytearray.fromhex(radar.beacon().hex)
    payload[data.draw(st.integers(0, len(payload) - 1))] = data.draw(st.integers(0, 255))
    beacon = replace(radar.beacon(), hex=payload[: data.draw(st.integers(1, len(payload)))].hex())
    whole = replace(beacon, hex=payload.hex())
    assert not shows_safety(make, [radar.statuses()[0], beacon, whole, *radar.statuses()])


@pytest.mark.parametrize("make", MAKES)
def test_a_status_of_the_wrong_length_still_shows_transmit(make):
    line, radar = NetworkTimeline(), make()
    line.hear(radar)
    radar.state = "transmit"
    line.feed(replace(status := radar.statuses()[0], hex=status.hex + "00"))
    assert line.shown() == "transmit"


def test_a_status_counts_only_on_a_group_of_its_own_make():
    assert not shows_safety(Quantum, [replace(Quantum().statuses()[0], group=RANGE_A)])
    assert not shows_safety(Quantum, [replace(Navico().statuses()[0], group=Quantum().group)])


def test_an_hd_magnetron_radar():
    status = Magnetron().statuses()[0]
    assert shows_safety(Magnetron, [replace(status, hex="01880100" + status.hex[8:].ljust(586, "0"))])


@pytest.mark.parametrize("group", ["0.0.0.0:0", "192.168.1.1:2574", "232.1.1.9:0"])
def test_a_beacon_can_name_only_a_multicast_group(group):
    assert decode(Quantum(group=group).beacon()).groups == ()
    assert decode(Navico(groups=(group,)).beacon()) is None


def test_spokes_and_plotters_are_not_decoded():
    plotter = bytearray.fromhex(Garmin().beacon().hex)
    plotter[14] = 6
    others = Quantum().spoke(), Garmin().spoke(), replace(Garmin().beacon(), hex=plotter.hex())
    assert [decode(each) for each in (*others, replace(others[0], hex="not hex"))] == [None] * 4


def test_each_is_named_as_far_as_it_is_known():
    cyclone = Quantum()
    cyclone.part_number = b"E70620"
    for radar, name in (
        (halo(), "Navico HALO"),
        (Garmin(), "Garmin GMR xHD"),
        (Quantum(), "Raymarine Quantum 2"),
        (cyclone, "Raymarine Cyclone"),
        (Magnetron(), "Raymarine radar"),
    ):
        line = NetworkTimeline()
        line.hear(radar)
        assert line.monitor.state.radars.network.by_id[radar.id].name == name
