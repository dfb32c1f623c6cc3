"""`init` and `doctor`, with a radar on the cable."""

import asyncio
import io
from pathlib import Path

import pytest

from signalk_radsafe.config.load import load
from signalk_radsafe.config.schema import Config
from signalk_radsafe.setup.doctor.links import examine
from signalk_radsafe.storage.presence import PRESENCE_FILE
from tests.support.cable import NEAR_END
from tests.support.namespace import ip
from tests.support.radars import Garmin, Quantum, halo
from tests.support.timeline import NetworkTimeline, boat

BOAT = ["--url=localhost:1", "--units=metres", "--name=Tern", "--type=sail", "--length=11", "--beam=3.5"]
PLACE = ["--mount=mast", "--forward=6", "--starboard=0", "--up=7"]
DOME = ["--model=Halo24", "--at-10=1", "--at-100="]


@pytest.fixture
def init(radsafe, tmp_path, monkeypatch):
    def run(*flags, typed=""):
        keyboard = io.StringIO(typed)
        keyboard.isatty = lambda: True
        monkeypatch.setattr("sys.stdin", keyboard)
        status, printed = radsafe("init", tmp_path / "boat.yaml", *BOAT, *PLACE, *flags)
        assert status == 0, printed
        return load(tmp_path / "boat.yaml").radars["main"], " ".join(printed.split())

    return run


def test_init_offers_the_radar_that_it_hears_and_sends_only_igmp(cable, init):
    cable.radars = [Quantum()]
    with cable.tapped() as frames:
        radar, printed = init(typed="\n\n\n\nyes\n")
        assert {each[23] for each in frames()} == {2}
    assert "A Raymarine Quantum 2 is on this network, in standby. Use it?" in printed
    assert (radar.model, radar.state.network, radar.remind_when_moored) == (
        "Raymarine Quantum 2",
        "auto",
        True,
    )


def test_the_owner_may_decline_it_and_a_halo_is_not_taken_for_a_dome(cable, init):
    cable.radars = [halo()]
    radar, printed = init(typed="Halo24\n\n\nno\nno\n")
    assert (radar.state, radar.remind_when_moored) == ("always", False)
    assert "if you do not know. We take" in printed


def test_of_two_radars_init_writes_the_id_of_the_one_chosen(cable, init):
    cable.radars = [Garmin(), ours := halo("transmit")]
    radar, printed = init(*DOME, typed=f"{ours.id}\n")
    assert f"A Navico HALO is on this network, and is transmitting. Its id is {ours.id}." in printed
    assert radar.state.network == ours.id


@pytest.mark.parametrize(("typed", "listens"), [("", False), ("n\n", False), ("network\n", True)])
def test_with_none_heard_init_says_which_cable_would_help(cable, init, typed, listens):
    cable.set_link(up=False)
    radar, printed = init(*DOME, typed=typed)
    assert "An Ethernet cable from this computer to the radar's network" in printed
    assert (radar.state != "always") == listens


@pytest.fixture
def doctor(tmp_path):
    def run(**radar):
        config = Config.model_validate(
            boat({"state": {"network": "auto"}} | radar, signalk={"url": "localhost:1"})
        )
        found = next(each for each in asyncio.run(examine(config, tmp_path, 2)) if each.what == "main radar")
        return f"{found.verdict} {found.detail}. {found.fix}"

    return run


def test_doctor_names_the_radar_and_uses_the_groups_that_the_service_has_learnt(cable, doctor, tmp_path):
    line, radar = NetworkTimeline(), halo()
    line.hear(radar)
    (tmp_path / PRESENCE_FILE).write_text(line.stored().model_dump_json())
    radar.has_a_beacon, cable.radars = False, [radar]
    assert doctor().startswith(f"PASS standby. The network has a Navico HALO with the id {radar.id}")


def test_doctor_offers_it_to_a_boat_that_assumes_and_corrects_a_wrong_id(cable, doctor):
    cable.radars = [radar := Quantum()]
    assert "WARN assumed to be on, though a Raymarine Quantum 2" in doctor(state="always")
    assert (found := doctor(state={"network": "12345678"})).startswith("FAIL")
    assert radar.id in found


def test_doctor_names_the_cause_when_nothing_is_heard(cable, doctor):
    assert f"FAIL nothing is heard from it, though {NEAR_END} has a link" in doctor()
    assert "FAIL a Furuno radar does not announce its state" in doctor(model="DRS4D-NXT")
    cable.radars = [Quantum(None, group="0.0.0.0:0")]
    cable.radars[0].datagrams = lambda: [cable.radars[0].beacon()]
    assert "FAIL a Raymarine Quantum announces itself, but not where" in doctor()
    cable.set_link(up=False)
    assert "FAIL no network cable has a link" in doctor()


def test_doctor_names_rp_filter_when_the_kernel_drops_the_radar(cable, doctor):
    cable.radars, setting = [Garmin()], Path(f"/proc/sys/net/ipv4/conf/{NEAR_END}/rp_filter")
    for mode in "12":
        setting.write_text(mode)
        assert f"net.ipv4.conf.{NEAR_END}.rp_filter=0" in doctor()
    ip(f"route add default dev {NEAR_END}")
    assert doctor().startswith("PASS")
