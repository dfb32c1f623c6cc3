import asyncio
import contextlib
import gc
import logging
import time

import pytest

from signalk_radsafe.config.notes import notes
from signalk_radsafe.config.outputs import LOCAL_GATEWAYS, TCP_GATEWAYS, Nmea2000
from signalk_radsafe.config.schema import Config
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.events import Answer, Trouble
from signalk_radsafe.nmea2000 import addressed_gateways, device, gateways, output, serial_port
from tests.support import gateway_kinds as kinds
from tests.support.gateway_kinds import CLAIM, KINDS, OWN_ADDRESS, REQUEST, RESPONSE, STATE, TEXT
from tests.support.processes import eventually
from tests.support.timeline import boat

KEY = "exposure.guest"
LONGEST = "Stop radar: guest in beam at main radar. ".ljust(201, "x") + "!"


class FakeHub:
    """Our real output with one alarm, and what it reports."""

    now = staticmethod(time.monotonic)

    def __init__(self, url):
        self.submitted, self.confirmed = [], []
        self.output = output.Nmea2000Output(self, Nmea2000(gateway=url))
        self.output.publish(Notification(0, KEY, "alarm", LONGEST, audible=True, occurrence=1))

    def submit(self, item):
        self.submitted.append(item)

    def confirm(self, name, key, how):
        self.confirmed.append(key)

    @property
    def faults(self):
        """The advice of each fault, and an empty string for each recovery."""
        return [each.fix for each in self.submitted if isinstance(each, Trouble)]


@pytest.fixture(autouse=True)
def hurried(monkeypatch, caplog):
    """Retries come quickly, and the log may hold nothing but arrivals on the bus."""
    monkeypatch.setattr(gateways, "ATTEMPTS", 1)
    monkeypatch.setattr(output, "RETRY_S", 0.05)
    monkeypatch.setattr(output, "SETTLED_S", 0)
    gc.collect()
    caplog.set_level(logging.INFO)
    yield
    gc.collect()  # A task's lost exception is logged only now.
    records = caplog.get_records("call") + caplog.records
    assert [each.getMessage() for each in records if each.levelno > logging.INFO or each.exc_info] == []


@contextlib.asynccontextmanager
async def running(gateway, *, present=True):
    if present:
        await gateway.start()
    hub = FakeHub(gateway.url)
    task = asyncio.create_task(hub.output.run())
    try:
        yield hub
    finally:
        task.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await task
        gateway.kill()
    assert gateway.mistakes == []


async def alarm_arrives(gateway):
    await eventually(lambda: gateway.payloads(TEXT) and gateway.payloads(STATE))


async def answer_arrives(gateway, hub):
    answers = hub.submitted.count(Answer("acknowledged", KEY))
    gateway.send(RESPONSE, gateway.payloads(STATE)[-1][:16] + b"plotter\x10\xfc")
    await eventually(lambda: hub.submitted.count(Answer("acknowledged", KEY)) > answers)


def test_every_kind_has_a_stand_in():
    assert {kind.KIND for kind in KINDS} == {*TCP_GATEWAYS, *LOCAL_GATEWAYS} - {"socketcan", "virtual"}


@pytest.mark.parametrize("kind", KINDS)
async def test_an_alert_goes_out_and_the_plotter_is_heard(kind, tmp_path, monkeypatch):
    monkeypatch.setattr("signalk_radsafe.nmea2000.alerts.TEXT_EVERY_S", 3600)
    gateway = kind(tmp_path)
    async with running(gateway) as hub:
        await alarm_arrives(gateway)
        await answer_arrives(gateway, hub)
        address = gateway.messages[-1].source
        gateway.send(REQUEST, TEXT.to_bytes(3, "little"), address)
        decoded = await gateway.decoded()
        await eventually(lambda: len(gateway.payloads(TEXT)) == 2)
    assert hub.faults == []
    assert (decoded[STATE]["alertType"], decoded[STATE]["alertState"]) == ("Alarm", "Active")
    assert decoded[TEXT]["alertTextDescription"] == LONGEST
    assert decoded[TEXT]["alertId"] == decoded[STATE]["alertId"]
    if kind.own_address:  # A claim would give the gateway's address a second NAME.
        assert {each[:2] for each in gateway.messages} == {(STATE, OWN_ADDRESS), (TEXT, OWN_ADDRESS)}
    else:
        assert decoded[CLAIM]["deviceClass"] == "Safety systems"
        assert {each.source for each in gateway.messages if each.pgn in (CLAIM, STATE, TEXT)} == {address}


async def test_a_gateway_that_is_absent_or_goes_is_one_fault_until_it_returns(tmp_path, caplog, monkeypatch):
    tried, new_device = [], device.new_device
    monkeypatch.setattr(device, "new_device", lambda url: tried.append(url) or new_device(url))

    async def stays_away_and_returns(gateway, hub):
        before = tried.count(gateway.url)
        await eventually(lambda: tried.count(gateway.url) > before + 3)
        gateway.messages.clear()
        await gateway.start()
        await alarm_arrives(gateway)
        await answer_arrives(gateway, hub)

    async def comes_and_goes(gateway):
        async with running(gateway, present=False) as hub:
            await stays_away_and_returns(gateway, hub)
            gateway.kill()
            await stays_away_and_returns(gateway, hub)
        assert [bool(each) for each in hub.faults] == [True, False, True, False], gateway.url
        assert ("is missing" if gateway.BAUD else "nothing is listening") in hub.faults[0]

    await asyncio.gather(*(comes_and_goes(kind(tmp_path)) for kind in KINDS))
    assert len(caplog.records) == 2 * len(KINDS)


@pytest.mark.parametrize("kind", [kinds.Ikonvert, kinds.Ngt1])
async def test_a_gateway_with_no_power_behind_an_open_port_is_a_fault(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(addressed_gateways, "SILENT_AFTER_S", 2)
    gateway = kind(tmp_path)
    async with running(gateway) as hub:
        await alarm_arrives(gateway)
        gateway.powered = False
        await eventually(lambda: hub.faults)
        assert "it does not answer" in hub.faults[0]
        gateway.reset()
        gateway.messages.clear()
        gateway.powered = True
        await alarm_arrives(gateway)
    assert hub.faults[-1] == ""
    assert gateway.saves == 1


@pytest.mark.parametrize(
    ("kind", "words"), [(kinds.Ikonvert, "refuses"), (kinds.Ngt1, "refuses"), (kinds.Maretron, "password")]
)
async def test_a_gateway_that_refuses_is_a_fault(kind, words, tmp_path):
    gateway = kind(tmp_path)
    gateway.refuses = True
    async with running(gateway) as hub:
        await eventually(lambda: hub.faults)
    assert words in hub.faults[0]
    assert gateway.messages == []


async def test_an_ikonvert_that_restarts_or_loses_its_list_is_set_up_again(tmp_path):
    gateway = kinds.Ikonvert(tmp_path)
    async with running(gateway) as hub:
        await alarm_arrives(gateway)
        gateway.restart()
        gateway.messages.clear()
        await alarm_arrives(gateway)
        assert not gateway.limited
        gateway.saved = frozenset()
        gateway.messages.clear()
        await alarm_arrives(gateway)
    assert [bool(each) for each in hub.faults] == [True, False, True, False]


async def test_a_gateway_that_drops_us_after_each_alert_is_one_fault(tmp_path, monkeypatch):
    monkeypatch.setattr(output, "SETTLED_S", 3600)
    gateway = kinds.Ikonvert(tmp_path)
    async with running(gateway) as hub:
        for _ in range(3):
            await alarm_arrives(gateway)
            gateway.restart()
            gateway.messages.clear()
    assert [bool(each) for each in hub.faults] == [True]


async def test_a_port_that_takes_nothing_is_a_fault(tmp_path, monkeypatch):
    monkeypatch.setattr(serial_port, "STALLED_AFTER_S", 0.2)
    gateway = kinds.Ikonvert(tmp_path)
    async with running(gateway) as hub:
        await alarm_arrives(gateway)
        gateway.jam()
        await eventually(lambda: hub.faults)
    assert "it does not answer" in hub.faults[0]


async def test_a_port_that_another_program_holds_is_left_alone(tmp_path):
    gateway = kinds.Waveshare(tmp_path)
    await gateway.start()
    _, held = await serial_port.open_port(gateway.url.partition("://")[2], gateway.BAUD)
    with contextlib.closing(held):
        async with running(gateway, present=False) as hub:
            await eventually(lambda: hub.faults)
    assert "another program is holding it" in hub.faults[0]


async def test_a_waveshare_gets_a_pause_after_every_frame(tmp_path, monkeypatch):
    steps, sleep, write = [], asyncio.sleep, serial_port.SerialPort.write

    async def noted_sleep(seconds):
        await sleep(seconds)
        steps.extend(["pause"] if seconds == gateways.Waveshare.GAP_S else [])

    monkeypatch.setattr(asyncio, "sleep", noted_sleep)
    monkeypatch.setattr(
        serial_port.SerialPort, "write", lambda port, data: steps.append(len(data)) or write(port, data)
    )
    gateway = kinds.Waveshare(tmp_path)
    async with running(gateway):
        await alarm_arrives(gateway)
    assert (set(steps[::2]), set(steps[1::2])) == ({20}, {"pause"})


@pytest.mark.parametrize(("junk", "words"), [(b"Sorry,Limited", "too many clients"), (b"x" * 13, "not CAN")])
async def test_an_ebyte_that_is_full_or_out_of_step_is_a_fault(junk, words, tmp_path):
    gateway = kinds.Ebyte(tmp_path)
    async with running(gateway) as hub:
        await alarm_arrives(gateway)
        gateway.write(junk)
        await eventually(lambda: hub.faults)
    assert words in hub.faults[0]


async def test_n2k_ascii_may_have_whole_seconds_and_further_fields(tmp_path):
    gateway = kinds.N2kAscii(tmp_path)
    async with running(gateway) as hub:
        await alarm_arrives(gateway)
        gateway.write(b"\xff not a message\r\n\r\n")
        for gateway.form in ("A173321 {}\r\n", "A173321.107 {} more\r\n"):
            await answer_arrives(gateway, hub)
    assert hub.faults == []


async def test_a_gateway_that_hangs_up_is_not_redialled_without_a_pause(tmp_path, monkeypatch):
    monkeypatch.setattr(output, "RETRY_S", 3600)
    monkeypatch.setattr(output, "TIMEOUT_S", 0.5)
    gateway = kinds.YachtDevicesRaw(tmp_path)
    gateway.greet = lambda: gateway._client.close()
    async with running(gateway) as hub:
        await eventually(lambda: hub.faults and gateway.connections)
    assert gateway.connections == 1


@pytest.mark.parametrize("kind", [kinds.Ebyte, kinds.Ngt1])
async def test_the_doctor_reaches_only_a_gateway_that_is_there(kind, tmp_path):
    gateway = kind(tmp_path)
    with pytest.raises(TimeoutError):
        await device.reach(gateway.url)
    await gateway.start()
    await device.reach(gateway.url)
    gateway.kill()
    assert gateway.messages == []


@pytest.mark.parametrize(
    ("url", "noted"), [("Actisense://gateway:60001", True), ("ebyte://gateway:8881", False)]
)
def test_check_notes_an_untested_kind(url, noted):
    config = Config.model_validate(boat({"state": "always"}, nmea2000={"gateway": url}))
    assert any("untested" in note and "radsafe test-alarm" in note for note in notes(config)) == noted
