import asyncio
import contextlib
import json
import random
import tempfile
from pathlib import Path

import aiohttp
import pytest

from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.setup.server.guided import CUT_SHORT
from signalk_radsafe.setup.server.request import Request
from signalk_radsafe.setup.server.server import SetupServer
from tests.setup.server.test_forms import BOAT
from tests.support.processes import eventually


@contextlib.asynccontextmanager
async def serving(folder, url="127.0.0.1:1"):
    (folder / "boat.yaml").write_text(f"{BOAT}signalk: {{url: '{url}'}}\nweb: {{listen: '127.0.0.1:1'}}\n")
    with tempfile.TemporaryDirectory() as short:
        socket, server = Path(short, "socket"), SetupServer(folder / "boat.yaml", folder, SignalK(url=url))
        task = asyncio.create_task(server.serve(socket))
        await eventually(socket.exists)
        async with aiohttp.ClientSession(connector=aiohttp.UnixConnector(str(socket))) as session:

            async def ask(job, raw=None, **body):
                async with session.post(f"http://plugin/{job}", data=raw or json.dumps(body)) as response:
                    return response.status, await response.json()

            ask.jobs = list(server.jobs)
            yield ask
        task.cancel()
        await asyncio.wait([task])


@pytest.fixture
async def silent_server():
    """A test waits for it for several seconds."""
    server = await asyncio.start_server(lambda *ends: held.append(ends), "127.0.0.1", 0)
    held = []
    yield f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
    for _, writer in held:
        writer.close()
    server.close()


@pytest.mark.parametrize(
    "raw",
    [
        b"{",
        b"[]",
        b"\xff",
        b"[" * 5000,
        b'{"text": 1}',
        b'{"text": "\\ud800"}',
        b'{"answers": [1]}',
        b'{"token": "a\\n"}',
    ],
)
async def test_a_malformed_request_gets_a_400(tmp_path, raw):
    async with serving(tmp_path) as ask:
        assert {(await ask(job, raw))[0] for job in ask.jobs} == {400}


async def test_no_request_ends_in_a_traceback(tmp_path):
    rng = random.Random(1)
    places = [
        [],
        ["zones"],
        ["zones", "top"],
        ["radars", "x"],
        ["radars", "main", "state"],
        [1, 2],
        ["zones", "top", "box", "up", 1],
    ]
    odd = [None, 1, -1.5, True, "", "top", [], {}, [[]], {"a": None}, *places]
    texts = [
        BOAT,
        BOAT,
        BOAT,
        "",
        "a: [",
        "[1]",
        "radars: 1",
        "radars: {a: 1}\nzones: {top: [1]}\npeople: {1: x}",
    ]
    async with serving(tmp_path) as ask:
        for _ in range(300):
            change = {
                key: rng.choice(odd)
                for key in ("place", "value", "section", "name", "zone", "sides", "right", "down")
            }
            change["do"] = rng.choice(["set", "add", "remove", "confirm", "drag", []])
            body = {
                "text": rng.choice(texts),
                "change": change,
                "place": rng.choice(places),
                "number": rng.choice([-1, 0, 10**30]),
            }
            body |= {
                "typed": [[rng.choice(places), rng.choice(["1", True])]],
                "kind": rng.choice(["test", "breaker", "tag"]),
            }
            body |= {rng.choice(list(Request.model_fields)): rng.choice(odd)} if rng.random() < 0.2 else {}
            job = rng.choice([each for each in ask.jobs if each != "doctor"] + ["change"] * 10)
            assert (await ask(job, **body))[0] in (200, 400, 409), (job, body)


async def test_a_second_screen_is_asked_before_it_interrupts_and_the_first_is_then_warned(
    tmp_path, silent_server
):
    async with serving(tmp_path, silent_server) as ask:
        text = (await ask("open"))[1]["text"]
        _, first = await ask("start", screen="a", kind="gate", place=["zones", "top"], text=text)
        for job in ("start", "stop"):
            _, seen = await ask(job, screen="b", text=text, run=first["run"])
            assert (seen["must_ask"], seen["run"], seen["running"], seen["is_ours"]) == (
                True,
                first["run"],
                True,
                False,
            )
        _, second = await ask("start", screen="b", text=text, interrupt=True)
        assert (second["title"], second["warning"]) == ("Commissioning", CUT_SHORT)
        assert (await ask("stop", screen="a", run=first["run"]))[1]["running"]
        assert (await ask("mend", text=text, run=first["run"], number=0))[0] == 409
        for screen in "ba":
            assert (await ask("follow", screen=screen))[1]["warning"] == CUT_SHORT
            assert (await ask("read", screen=screen, text=CUT_SHORT))[1]["warning"] == ""


async def test_a_version_with_a_mistake_is_not_restored_and_the_refusal_says_why(tmp_path):
    (tmp_path / "boat.yaml.old-1").write_text("radars: [")
    async with serving(tmp_path) as ask:
        status, answer = await ask("restore", number=1, revision=(await ask("open"))[1]["revision"])
    assert (status, answer["error"].startswith("That version has a mistake")) == (409, True)


@pytest.mark.parametrize("was_stopped", [False, True])
async def test_a_test_that_a_restart_cut_short_warns_until_that_is_read(tmp_path, silent_server, was_stopped):
    async with serving(tmp_path, silent_server) as ask:
        _, started = await ask("start", text=(await ask("open"))[1]["text"])
        assert started["warning"] == ""
        if was_stopped:
            await ask("stop", run=started["run"])
    for expected in (CUT_SHORT * (not was_stopped),) * 2:
        async with serving(tmp_path) as ask:
            assert (await ask("follow"))[1]["warning"] == expected
    async with serving(tmp_path) as ask:
        await ask("read", text=CUT_SHORT)
    async with serving(tmp_path) as ask:
        assert (await ask("follow"))[1]["warning"] == ""
