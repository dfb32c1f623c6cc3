"""Tests each link against the live boat, without disturbing a service that is running."""

import asyncio
import contextlib
import os
import tempfile
from http import HTTPStatus
from pathlib import Path
from typing import Any

import aiohttp

from signalk_radsafe.config.inputs import input_keys
from signalk_radsafe.config.notes import VENUS_CAUSE, VENUS_FIX, venus_topics
from signalk_radsafe.config.radar import RadarNetwork
from signalk_radsafe.config.schema import MAYARA_PORT, Config
from signalk_radsafe.config.source import DEFAULT_BROKER
from signalk_radsafe.failures import in_plain_words
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.events import Distrust
from signalk_radsafe.mqtt import client as mqtt
from signalk_radsafe.mqtt import echo
from signalk_radsafe.radar_network.listener import RadarListener
from signalk_radsafe.runtime.hub import Hub
from signalk_radsafe.runtime.presence_file import recall_radars
from signalk_radsafe.runtime.tasks import first_of
from signalk_radsafe.setup.doctor.inputs import check_radars, check_sensors, check_tags, check_trust
from signalk_radsafe.setup.doctor.outputs import check_the_bus, what_would_ring
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.signalk import http, probe
from signalk_radsafe.signalk.access import as_the_service
from signalk_radsafe.signalk.notifications import LINK_FAULT
from signalk_radsafe.signalk.radar_client import RADARS, RadarClient, radar_api
from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.signalk.stream import LINK_ERRORS


async def examine(config: Config, state_folder: Path, listen_s: float) -> list[Finding]:
    hub, rest = Hub(config), as_the_service(config.signalk, state_folder)
    recall_radars(state_folder, hub)
    hub.submit(
        Distrust([], dict.fromkeys(input_keys(config).values()))
    )  # Here only their links are in question.
    try:
        page = await _page(config)
        server, mayara, brokers, bus, sound, _ = await asyncio.gather(
            _server(rest),
            _mayara(config, rest),
            _brokers(config),
            check_the_bus(config, rest, page),
            what_would_ring(config, rest),
            _listen(hub, rest, listen_s),
        )
    finally:
        await rest.close()
    return [
        *server,
        *mayara,
        *check_radars(hub),
        *check_sensors(hub),
        *(Finding("WARN", topic, VENUS_CAUSE.removesuffix("."), VENUS_FIX) for topic in venus_topics(config)),
        *check_tags(hub),
        *check_trust(config, state_folder),
        *brokers,
        *bus,
        sound,
        _folder(state_folder),
        _service(config, page),
    ]


async def _listen(hub: Hub, rest: Rest, seconds: float) -> None:
    async def stream() -> None:
        with contextlib.suppress(*LINK_ERRORS):
            await probe.listen(rest, hub.subscriptions(), hub.submit)
        await asyncio.Event().wait()

    config = hub.config
    jobs = [stream(), *(mqtt.MqttClient(hub, *each).run() for each in config.brokers_read())]
    if config.uses_radar_api:
        jobs.append(RadarClient(hub, rest, lambda radar, command: None).poll_forever())
    if any(isinstance(each.state, RadarNetwork) or each.state == "always" for each in config.radars.values()):
        jobs.append(RadarListener(hub.submit, hub.radar_groups).run())
    await first_of(asyncio.sleep(seconds), *jobs)
    hub.tick()


async def _server(rest: Rest) -> list[Finding]:
    failure = await probe.deliver(rest, Notification(0, LINK_FAULT, "normal", "Radar monitor checked"))
    if failure not in (None, probe.DROPPED):
        fix = "Start the server, or correct signalk.url. It is not always on port 3000."
        if obstacle := await rest.ssl_obstacle():
            failure, fix = obstacle.cause, obstacle.fix
        return [Finding("FAIL", "Signal K", f"cannot reach {rest.url}: {failure}", fix)]
    reached = Finding("PASS", "Signal K", f"reached {rest.url}")
    if failure is None:
        return [reached, Finding("PASS", "Writes", "the server passes on our notifications")]
    fix = (
        f"Start the service, and approve its request as Read/Write under Security at {rest.url}/admin. "
        "If you have, run this with sudo or --state-dir, so that it can read the token."
    )
    return [reached, Finding("FAIL", "Writes", "the server drops our notifications", fix)]


async def _mayara(config: Config, server: Rest) -> list[Finding]:
    if not (config.mayara and config.uses_radar_api):
        return []
    async with radar_api(config.mayara, server) as rest:
        status, _ = await rest.request("GET", RADARS)
    if status == HTTPStatus.OK:
        return [Finding("PASS", "mayara", f"reached {rest.url}")]
    cause = f"{rest.url} serves no Radar API (it answered {status})" if status else f"cannot reach {rest.url}"
    fix = f"Start mayara, or correct mayara.url. It is usually on port {MAYARA_PORT}."
    if rest.tls:
        fix += " If it makes its own certificate, name that file as mayara.ca_file."
    return [Finding("FAIL", "mayara", cause, fix)]


async def _brokers(config: Config) -> list[Finding]:
    used = {name: broker for name, broker, _ in config.brokers_read()} | (
        {DEFAULT_BROKER: config.mqtt} if config.mqtt.publishes else {}
    )
    findings = []
    for name, broker in used.items():
        what, (host, port) = f"Broker {name}", broker.address
        try:
            async with mqtt.connected(broker) as client:
                if broker is not config.mqtt or not config.mqtt.publishes:
                    findings.append(Finding("PASS", what, f"reached {host}:{port}"))
                elif await echo.passes_alarms(client, config.mqtt.prefix):
                    findings.append(
                        Finding("PASS", what, f"reached {host}:{port}, which passes on our alarms")
                    )
                else:
                    fix = echo.access_fix(config.mqtt.prefix)
                    findings.append(Finding("FAIL", what, f"{host}:{port} drops our alarms", fix))
        except mqtt.LINK_ERRORS as error:
            findings.append(
                Finding(
                    "FAIL",
                    what,
                    f"{host}:{port}: {in_plain_words(error)}",
                    "Start it, or correct its url and password.",
                )
            )
    return findings


def _folder(folder: Path) -> Finding:
    try:
        existing = next(
            each for each in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(each)
        )
        with tempfile.TemporaryFile(dir=existing, buffering=0) as trial:
            trial.write(bytes(4096))
            os.fsync(trial.fileno())
    except OSError as error:
        fix = "Free some space, or give another --state-dir. For the installed service, run this with sudo."
        return Finding("FAIL", "State folder", f"cannot write to {folder}: {error.strerror}", fix)
    return Finding("PASS", "State folder", f"{folder} can be written")


async def _page(config: Config) -> dict[str, Any] | None:
    """What the running service shows, if there is one."""
    with contextlib.suppress(aiohttp.ClientError, OSError, ValueError):
        async with (
            http.session(2) as session,
            session.get(f"{config.web.local_url}/api/status?unseen") as response,
        ):
            page = await response.json()
        return page if isinstance(page, dict) and "notifications" in page else None
    return None


def _service(config: Config, page: dict[str, Any] | None) -> Finding:
    if page is None:
        return Finding(
            "WARN",
            "Service",
            "it is not running",
            "Start it: sudo systemctl restart radsafe, or radsafe run CONFIG.",
        )
    for each in page["notifications"]:
        if each["key"].startswith("fault."):
            return Finding("WARN", "Service", f"running, with a fault: {each['message']}", each["fix"])
    return Finding("PASS", "Service", f"running; its page is at {config.web.local_url}")
