"""Our packed plugin, in a real server."""

import asyncio
import contextlib
import hashlib
import json
import signal
import subprocess
import sys
from pathlib import Path

import aiohttp

from tests.support.processes import eventually, free_port
from tests.support.timeline import boat

ROOT = Path(__file__).parents[2]
ID = "signalk-radsafe"
INSTALL_S = 180
BIN = Path(sys.executable).parent


def install(packed, server_folder):
    """As the App Store does."""
    (server_folder / "package.json").write_text("{}")
    npm = [BIN / "npm", "--save", "--ignore-scripts", "--offline", "--no-audit", "install", "--", packed]
    subprocess.run(npm, cwd=server_folder, check=True, capture_output=True)


class Plugin:
    def __init__(self, rig):
        self.rig, self.server = rig, rig.server
        self.package = self.server.folder / "node_modules" / ID
        self.folder = self.server.folder / "plugin-config-data" / ID
        self.file = self.folder / "radsafe.yaml"
        self.expected_tracebacks = 0
        self.venvs = self.server.folder / f"{ID}-python.log"
        self.server.environment |= {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(ROOT / ".venv/wheels")}
        self.shorten(listenMs=300, provedAfterMs=15_000, firstRetryS=6)

    def shorten(self, **waits):
        """Before the server starts. The names are those of lib/waits.js."""
        self.server.environment["RADSAFE_TEST_WAITS"] = json.dumps(waits)

    def install(self, packed):
        install(packed, self.server.folder)

    @property
    def wheel(self):
        return next((self.package / "wheel").iterdir())

    def enable(self, *, installed=True, **options):
        """Before the server starts. `installed` stands the tests' own venv in for a first start."""
        self.folder.mkdir(parents=True, exist_ok=True)
        options = {"url": f"http://127.0.0.1:{self.rig.web_port}"} | options
        self.folder.with_suffix(".json").write_text(json.dumps({"enabled": True, "configuration": options}))
        if installed:
            venv = self.venvs / f"venv-{hashlib.sha256(self.wheel.read_bytes()).hexdigest()[:12]}"
            (venv / "bin").mkdir(parents=True)
            (venv / "bin/radsafe").symlink_to(BIN / "radsafe")
            (venv / "radsafe-ready").touch()

    def go_offline(self):
        self.server.environment["PIP_FIND_LINKS"] = str(self.rig.folder)

    async def restart_the_server(self, meanwhile=lambda: None):
        self.server.kill(signal.SIGTERM)
        await eventually(lambda: not (self.rig.boat.latest or self.processes()))
        meanwhile()
        await self.server.start()

    def describe(self, radar=None, **sections):
        places = {"signalk": {"url": self.server.url}, "web": {"listen": f"127.0.0.1:{free_port()}"}}
        self.file.write_text(json.dumps(boat(radar or {"state": "always"}, **places | sections), indent=1))

    async def says(self, words, timeout=90):
        """In its status on the server's dashboard."""
        url = f"{self.server.url}/signalk/v1/stream?subscribe=none&serverevents=all"
        async with (
            asyncio.timeout(timeout),
            aiohttp.ClientSession(headers=self.server.headers) as session,
            session.ws_connect(url) as socket,
        ):
            while True:
                event = await socket.receive_json()
                for each in event["data"] if event.get("type") == "PROVIDERSTATUS" else ():
                    if each["id"] == ID and words in (each.get("message") or ""):
                        return each["message"]

    async def request(self, method, route, body=None, headers=None):
        async with (
            aiohttp.ClientSession(headers=self.server.headers if headers is None else headers) as session,
            session.request(
                method, self.server.url + route, json=body, ssl=self.server.tls or True
            ) as response,
        ):
            return response.status, await response.text()

    async def set_up(self, job, **body):
        status, text = await self.request("POST", f"/plugins/{ID}/setup/{job}", body)
        return status, json.loads(text)

    def processes(self, word=""):
        """The ids of those that it has started."""
        found = []
        for each in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if (each / "cwd").readlink() == self.folder and word in (each / "cmdline").read_text():
                    found.append(int(each.name))
        return found

    @property
    def monitor(self):
        (pid,) = self.processes("\0run\0")
        return pid
