"""The running service: it chooses the parts that the configuration calls for, and connects them to the hub."""

import asyncio
import logging
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from signalk_radsafe.config.load import load
from signalk_radsafe.config.problems import ConfigError
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import Signal
from signalk_radsafe.config.source import broker_link
from signalk_radsafe.gpio import GpioOutput
from signalk_radsafe.history.store import LOG_FILE
from signalk_radsafe.history.writer import History
from signalk_radsafe.intake.messages import Input
from signalk_radsafe.monitor.alarms.wordings import STOPPED
from signalk_radsafe.monitor.events import Dismiss, Isolate, Job, Mark, Trouble
from signalk_radsafe.monitor.monitor import TICK_AT_REST_S, TICK_S
from signalk_radsafe.nmea2000.output import Nmea2000Output
from signalk_radsafe.recording.recorder import Recorder
from signalk_radsafe.runtime import journal, systemd
from signalk_radsafe.runtime.commissioning_file import CommissioningWatch
from signalk_radsafe.runtime.drill import drill
from signalk_radsafe.runtime.hub import Hub
from signalk_radsafe.runtime.parts import Part, Parts
from signalk_radsafe.runtime.presence_file import PresenceFile
from signalk_radsafe.runtime.tasks import first_of
from signalk_radsafe.signalk.access import ACCESS_FILE, Access, Credentials
from signalk_radsafe.signalk.bus import ServerBusOutput
from signalk_radsafe.signalk.client import SignalKClient
from signalk_radsafe.signalk.radar_client import RadarClient
from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.signalk.vessel import identity
from signalk_radsafe.storage.folder import StateFile
from signalk_radsafe.web.access import WEB_FILE, Gate, WebState
from signalk_radsafe.web.log_routes import LogRoutes
from signalk_radsafe.web.server import Additions, WebServer
from signalk_radsafe.web.tiles import TileAnnouncer

log = logging.getLogger(__name__)

FAREWELL_S = 2
_BUTTONS = Mark, Job, Dismiss, Isolate


class Service:
    def __init__(self, config: Config, state_folder: Path, recording: Path | None = None) -> None:
        self.hub = hub = Hub(config)
        self._state_folder = state_folder
        self._recorder = Recorder(recording, hub) if recording else None
        self._history = History(hub, state_folder / LOG_FILE)
        hub.listen("history", self._history.note, late=True)
        hub.listen("journal", journal.note, late=True)
        self._presence = PresenceFile(
            state_folder, hub, has_run_before=os.path.exists(state_folder / WEB_FILE)
        )
        commissioning = CommissioningWatch(state_folder, hub, hub.monitor.state)
        self._credentials = StateFile(state_folder / ACCESS_FILE, Credentials, hub.submit)
        web_state = StateFile(state_folder / WEB_FILE, WebState, hub.submit)
        self._files: list[StateFile[Any]] = [self._presence, self._credentials, web_state]
        hub.taps += [self._remember_buttons, self._history.note_button]

        log_routes = LogRoutes(hub, state_folder, self._history.write, lambda: identity(self._rest))
        self.page = Additions(shown={"episodes": self._history.recent}, private_routes=log_routes.routes())
        self.fixed_parts = {f"store-{file.name}": Part(file.run) for file in self._files} | {
            "log": Part(self._history.run),
            "commissioning": Part(commissioning.run),
        }
        """The parts that are the same for every configuration."""
        if self._recorder:
            self.fixed_parts["recorder"] = Part(self._recorder.run)
        self._gate = Gate(web_state)
        self._rest = Rest(config.signalk)
        self._parts = Parts(hub)
        self._changing = asyncio.Lock()

    async def run(self, stop: asyncio.Event) -> None:
        """Until `stop` is set. A failure of the monitor itself is raised, to end the process."""
        await self._parts.become(self._wanted_parts())
        systemd.notify("READY=1")
        try:
            await first_of(self._keep_time(), stop.wait())
        finally:
            systemd.notify("STOPPING=1")
            async with self._changing:
                await self._shut_down()

    async def reload(self, file: Path) -> None:
        async with self._changing:
            try:
                config = await asyncio.to_thread(load, file)
            except ConfigError as error:
                log.error("The old configuration stays in force:\n%s", error)
                line, cause, fix = error.problems[0]
                self._refuse_reload(f"Line {line}: {cause} {fix}")
                return
            for zone_id in set(self.hub.monitor.zones.occupied) - config.zones.keys():
                self._refuse_reload(
                    f"The zone {zone_id} is occupied, and the new file lacks it. Mark it clear first."
                )
                return
            rest = self._rest
            if config.signalk != self.hub.config.signalk:
                self._rest = Rest(config.signalk)
            else:
                rest.read_the_certificate()
            self.hub.reconfigure(config)
            self.hub.submit(Trouble("config"))
            await self._parts.become(self._wanted_parts())
            if rest is not self._rest:
                await rest.close()
            log.info("Reloaded %s", file)

    async def _keep_time(self) -> None:
        watchdog = systemd.Watchdog()
        while True:
            await self.hub.pause(TICK_S, TICK_AT_REST_S)
            self.hub.tick()
            watchdog.feed(self.hub.monitor.t)
            self._history.tick(self.hub.monitor.t)
            self._log_remarks()
            self._presence.follow()

    def _refuse_reload(self, why: str) -> None:
        self.hub.submit(
            Trouble(
                "config", "Check the configuration: reload refused", f"The old one is still in force. {why}"
            )
        )

    def _wanted_parts(self) -> dict[str, Part]:
        config = self.hub.config
        return (
            self._output_parts(config)
            | self._input_parts(config)
            | self._page_parts(config)
            | self.fixed_parts
        )

    def _output_parts(self, config: Config) -> dict[str, Part]:
        hub = self.hub
        client = SignalKClient(
            hub, self._rest, Access(self._rest, self._credentials), after_restart=not self._parts.outputs
        )
        settings = (
            config.signalk,
            hub.subscriptions(),
            _signals_on("signalk", config),
            config.nmea2000,
        )
        parts = {"signalk": replace(Part.of(client, settings), link=("signalk", config.signalk.url))}
        if config.nmea2000:
            bus = (
                ServerBusOutput(hub, config.nmea2000, self._rest)
                if config.nmea2000.through_the_server
                else Nmea2000Output(hub, config.nmea2000)
            )
            parts["nmea2000"] = Part.of(
                bus, (config.nmea2000, config.nmea2000.through_the_server and config.signalk)
            )
        if config.gpio:
            parts["gpio"] = Part.of(GpioOutput(hub, config.gpio), config.gpio)
        if config.mqtt.publishes:
            from signalk_radsafe.mqtt.output import MqttOutput

            parts["mqtt"] = Part.of(MqttOutput(hub, config), config, "output.mqtt")
        return parts

    def _input_parts(self, config: Config) -> dict[str, Part]:
        parts = {}
        if config.uses_radar_api:
            radars = RadarClient(self.hub, self._rest, self._history.note_command)
            parts["radar-api"] = Part(radars.poll_forever, config.mayara or config.signalk)
            parts["interlock"] = Part(radars.command_forever, config.mayara or config.signalk)
        if config.uses_radar_network:
            from signalk_radsafe.radar_network.listener import CANNOT_LISTEN, RadarListener

            listener = RadarListener(self.hub.submit, self.hub.radar_groups)
            parts["radar-network"] = Part(listener.run, fault=CANNOT_LISTEN)
        for name, broker, topics in config.brokers_read():
            from signalk_radsafe.mqtt.client import MqttClient

            client, link = MqttClient(self.hub, name, broker, topics, self._state_folder), broker_link(name)
            settings = broker, topics, _signals_on(link, config)
            parts[f"mqtt-{name}"] = Part(client.run, settings, link, link=(link, broker.address))
        return parts

    def _page_parts(self, config: Config) -> dict[str, Part]:
        server = WebServer(self.hub, config.web, self._gate, self.page, self._drill)
        parts = {"web": Part(server.run, config.web, "web")}
        if tiles := config.web.tiles:
            announcer = TileAnnouncer(self.hub, tiles.address, config.web.address[1])
            if tiles.navico:
                parts["navico"] = Part(announcer.to_navico, config.web, "tile.navico")
            if tiles.garmin:
                parts["garmin"] = Part(announcer.to_garmin, config.web, "tile.garmin")
        return parts

    async def _drill(self) -> dict[str, str | None]:
        return await drill(self.hub, [output.name for output in self._parts.outputs])

    def _log_remarks(self) -> None:
        for remark in self.hub.take_remarks():
            log.info("%s %s: %s", remark.kind, remark.subject, remark.message)
            self._history.note_remark(remark)

    def _remember_buttons(self, t: float, item: Input) -> None:
        if isinstance(item, _BUTTONS):
            asyncio.get_running_loop().call_soon(self._presence.follow)

    async def _shut_down(self) -> None:
        self.hub.submit(STOPPED)
        self._log_remarks()
        self._presence.follow(at_once=True)
        flushes = [output.flush() for output in self._parts.outputs] + [file.flush() for file in self._files]
        await asyncio.wait(
            [asyncio.ensure_future(each) for each in [*flushes, self._history.write()]], timeout=FAREWELL_S
        )
        await self._parts.stop()
        await self._rest.close()
        if self._recorder:
            await self._recorder.close()


def _signals_on(link: str, config: Config) -> set[Signal]:
    """An edited signal has no value until its link reconnects, and so replays what it holds."""
    return {signal for signal in config.signals() if signal.link == link}
