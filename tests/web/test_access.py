import aiohttp
import pytest

from signalk_radsafe.storage.folder import StateFile
from signalk_radsafe.web.access import FREE_GUESSES, SECONDS_PER_GUESS, Gate, WebState
from tests.support.inprocess import Running
from tests.support.processes import eventually

ZONES = {"top": {"box": {"forward": [1, 3], "starboard": [-1, 1], "up": [3, 5]}}}
OCCUPY = {"json": {"zone": "top"}}


@pytest.fixture
async def running(tmp_path):
    async with Running(tmp_path, zones=ZONES, web={"hosts": ["boat.example"]}) as running:
        yield running


def device(address="127.0.0.1"):
    connector = aiohttp.TCPConnector(local_addr=(address, 0))
    return aiohttp.ClientSession(connector=connector, cookie_jar=aiohttp.CookieJar(unsafe=True))


async def post(session, running, route, **request):
    async with session.post(f"{running.url}/api/{route}", **request) as response:
        return response.status


@pytest.mark.parametrize(
    ("request_", "status"),
    [
        (OCCUPY, 200),
        (OCCUPY | {"headers": {"Host": "boat.example"}}, 200),
        (OCCUPY | {"headers": {"Host": "rebound.example", "Origin": "http://rebound.example"}}, 403),
        (OCCUPY | {"headers": {"Origin": "http://other.example"}}, 403),
        (OCCUPY | {"headers": {"Origin": "null"}}, 403),
        (OCCUPY | {"headers": {"X-Forwarded-For": "127.0.0.9"}}, 401),
        ({"data": '{"zone": "top"}'}, 403),
        ({"json": ["top"]}, 400),
        ({"json": {"zone": "top", "padding": "x" * 20_000}}, 413),
        ({"json": {"zone": "none"}}, 409),
    ],
)
async def test_only_our_own_page_can_act(running, request_, status):
    async with device() as session:
        assert await post(session, running, "occupy", **request_) == status
    assert ("exposure.top" in running.active) == (status == 200)


async def test_another_device_may_look_but_needs_the_pin_to_act_and_is_remembered(tmp_path, radsafe):
    async with device("127.0.0.2") as phone:
        async with Running(tmp_path, zones=ZONES) as running:
            await eventually(lambda: (tmp_path / "web.json").exists())
            pin = radsafe("pin", "--state-dir", tmp_path)[1].strip()
            async with phone.get(f"{running.url}/api/status") as response:
                assert f'"{pin}"' not in await response.text()
                assert response.ok
            for route in (
                "occupy",
                "clear",
                "acknowledge",
                "silence",
                "dismiss",
                "isolate",
                "withdraw",
                "test-alarm",
            ):
                assert await post(phone, running, route, **OCCUPY) == 401
            assert await post(phone, running, "pin", json={"pin": pin}) == 200
        async with Running(tmp_path, zones=ZONES) as restarted:
            assert await post(phone, restarted, "occupy", **OCCUPY) == 200


async def test_guesses_are_limited_even_the_right_one(tmp_path):
    stored = StateFile(tmp_path / "web.json", WebState, print)
    gate = Gate(stored)
    for _ in range(FREE_GUESSES):
        assert (gate.wait_s(0), gate.guess(0, "wrong")) == (0, None)
    assert gate.guess(SECONDS_PER_GUESS - 1, stored.value.pin) is None
    assert gate.knows(gate.guess(SECONDS_PER_GUESS, stored.value.pin))
    assert not gate.knows("")


async def test_an_answer_covers_only_what_the_page_was_showing(running):
    running.fix(1, "first")
    async with device() as session:
        async with session.get(f"{running.url}/api/status") as response:
            shown = [each["occurrence"] for each in (await response.json())["notifications"]]
        running.fix(1, "second")
        shown.append(f"an-earlier-run-{running.active['exposure.second'].occurrence}")
        await post(session, running, "acknowledge", json={"occurrences": shown})
    assert [running.active[f"exposure.{who}"].sounding for who in ("first", "second")] == [False, True]
