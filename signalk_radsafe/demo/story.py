"""The demo's story, and what the terminal shows of it."""

import asyncio
import contextlib
import socket
import tempfile
import time
from importlib.resources import as_file, files
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.text import Text

from signalk_radsafe.config.load import load
from signalk_radsafe.config.outputs import Web
from signalk_radsafe.config.schema import Config, SignalK
from signalk_radsafe.demo.boat import SimulatedBoat
from signalk_radsafe.demo.server import StandInServer
from signalk_radsafe.intake.paths import HEARTBEAT, NOTIFICATIONS
from signalk_radsafe.physics.geometry import Point
from signalk_radsafe.runtime.tasks import first_of, until
from signalk_radsafe.service import Service

LADDER_FOOT, LADDER_TOP, ON_HARDTOP = Point(2.8, -0.6, 1.9), Point(2.8, -0.6, 4.4), Point(3.6, -0.6, 4.4)
PATIENCE_S = 10

_BADGES = {
    "alarm": ("ALARM", "bold white on red"),
    "warn": ("WARNING", "bold black on yellow"),
    "alert": ("CAUTION", "bold black on cyan"),
    "normal": ("CLEAR", "bold black on green"),
}


class Plotter:
    """Prints the notifications that reach the stand-in server, as a chartplotter would get them."""

    def __init__(self, console: Console) -> None:
        self.connected = False
        self.shown: list[str] = []
        self.active: set[str] = set()
        self._console = console
        self._started = time.monotonic()

    @property
    def saw_the_story(self) -> bool:
        return {"warn", "alarm", "normal"} <= set(self.shown)

    def narrate(self, *parts: str | tuple[str, str]) -> None:
        self._console.print(Text.assemble((f"{time.monotonic() - self._started:5.1f} s  ", "dim"), *parts))

    def receive(self, path: str, value: Any) -> None:
        self.connected |= path == HEARTBEAT
        if not path.startswith(NOTIFICATIONS) or path.endswith("fault.stopped"):
            return
        state, was_active, repeated = value["state"], bool(self.active), path in self.active
        self.active = self.active - {path} if state == "normal" else self.active | {path}
        if state != "normal" and repeated and "sound" not in value["method"]:
            self.narrate("  plotter: answered, and quiet for now.")
        elif state != "normal" or (was_active and not self.active):
            label, style = _BADGES[state]
            self.shown.append(state)
            self.narrate("  plotter: ", (f" {label:^7} ", style), f" {value['message']}")


async def play(console: Console, *, stay: bool) -> bool:
    """Whether the plotter got the warning, the alarm and the clear. With `stay`, it runs until cancelled."""
    plotter = Plotter(console)
    server = StandInServer(plotter.receive)
    boat = SimulatedBoat(server.publish)
    with tempfile.TemporaryDirectory(prefix="radsafe-demo-") as state_folder:
        async with server.serving() as url:
            config = _config(url)
            _introduce(console, config)
            service, stop = Service(config, Path(state_folder)), asyncio.Event()
            service.page.actions |= {"demo-move": boat.move, "demo-switch": boat.switch}
            service.page.shown["demo"] = lambda: True
            running = asyncio.create_task(service.run(stop))
            try:
                await first_of(boat.run(), _show(console, config, boat, plotter, stay=stay))
            finally:
                stop.set()
                await running
    return boat.visited.is_set() or plotter.saw_the_story


async def _show(
    console: Console, config: Config, boat: SimulatedBoat, plotter: Plotter, *, stay: bool
) -> None:
    with contextlib.suppress(TimeoutError):
        await first_of(_tell(boat, plotter), boat.visited.wait())
    if not (boat.visited.is_set() or plotter.saw_the_story):
        console.print(
            "\nThe demo failed: the warning, the alarm and the clear did not all arrive.", style="red"
        )
        return
    console.print("\nThis is an aid. Always switch the radar off before anyone goes aloft.", style="bold")
    if stay:
        console.print(
            f"Your turn: at {config.web.local_url}, drag a person or switch the radar. Ctrl-C ends the demo.\n"
        )
        await asyncio.Event().wait()


def _config(url: str) -> Config:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(Web().address)
        except OSError:  # The real service may be running.
            probe.bind(("127.0.0.1", 0))
        web = Web(listen=f"127.0.0.1:{probe.getsockname()[1]}")
    with as_file(files(__package__) / "boat.yaml") as file:
        return load(file).model_copy(update={"signalk": SignalK(url=url), "web": web})


def _introduce(console: Console, config: Config) -> None:
    radar = config.radars["main"]
    distance = radar.antenna().enforced(config.limit_set, "passenger").metres
    console.print("radsafe demo: the real monitor, on a simulated boat", style="bold")
    console.print(f"A {radar.model} stands on the hardtop. Guests must keep {distance:.1f} m from it.")
    console.print(f"Watch it on the helm page: {config.web.local_url}\n")


async def _tell(boat: SimulatedBoat, plotter: Plotter) -> None:
    await asyncio.wait_for(until(lambda: plotter.connected), PATIENCE_S)
    plotter.narrate("The radar is in standby. The guest is in the cockpit.")
    await asyncio.sleep(1.5)
    plotter.narrate("The skipper switches the radar to transmit. Everyone is below the beam.")
    boat.transmitting = True
    await boat.walk("guest", LADDER_FOOT, 1.0)
    plotter.narrate("The guest climbs the ladder to the hardtop.")
    await boat.walk("guest", LADDER_TOP, 0.6)
    await boat.walk("guest", ON_HARDTOP, 0.8)
    await asyncio.sleep(1)
    plotter.narrate("The guest hears the alarm and climbs down.")
    await boat.walk("guest", LADDER_TOP, 1.0)
    await boat.walk("guest", LADDER_FOOT, 1.0)
    await asyncio.wait_for(until(lambda: not plotter.active), PATIENCE_S)
