"""Tests each link against the live boat, without disturbing a service that is running."""

import asyncio
import contextlib
import math
import os
import tempfile
from collections.abc import Iterator
from http import HTTPStatus
from pathlib import Path
from typing import Any

import aiohttp

from signalk_radsafe.config.inputs import input_keys, input_name
from signalk_radsafe.config.notes import VENUS_CAUSE, VENUS_FIX, venus_topics
from signalk_radsafe.config.radar import RadarNetwork
from signalk_radsafe.config.schema import MAYARA_PORT, Config
from signalk_radsafe.config.signal import Availability, Signal
from signalk_radsafe.config.source import DEFAULT_BROKER
from signalk_radsafe.failures import in_plain_words
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.alarms.wordings import flawed_tag
from signalk_radsafe.monitor.events import Distrust
from signalk_radsafe.monitor.radars.api import RadarState
from signalk_radsafe.monitor.radars.view import RadarView
from signalk_radsafe.monitor.signals.problems import explain
from signalk_radsafe.mqtt import client as mqtt
from signalk_radsafe.mqtt import echo
from signalk_radsafe.radar_network.listener import CANNOT_LISTEN, RadarListener
from signalk_radsafe.radar_network.unheard import why_unheard
from signalk_radsafe.runtime.commissioning_file import results_in
from signalk_radsafe.runtime.hub import Hub
from signalk_radsafe.runtime.presence_file import recall_radars
from signalk_radsafe.runtime.tasks import first_of
from signalk_radsafe.setup.doctor.outputs import check_the_bus, what_would_ring
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.signalk import http, probe
from signalk_radsafe.signalk.access import as_the_service
from signalk_radsafe.signalk.notifications import LINK_FAULT
from signalk_radsafe.signalk.radar_client import RADARS, RadarClient, radar_api
from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.signalk.stream import LINK_ERRORS
from signalk_radsafe.text import duration, in_a_row, length

_MEANWHILE = "trigger it during the test."
_LONGER = "--wait 30 gives you longer."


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
        *_radars(hub),
        *_sensors(hub),
        *(Finding("WARN", topic, VENUS_CAUSE.removesuffix("."), VENUS_FIX) for topic in venus_topics(config)),
        *_tags(hub),
        *_untrusted(config, state_folder),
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


def _radars(hub: Hub) -> Iterator[Finding]:
    monitor, network = hub.monitor, hub.monitor.state.radars.network
    heard = [network.described(key) for key, each in network.by_id.items() if each.heard(monitor.t)]
    for radar_id, radar in hub.status().radars.items():
        found, view = f"{radar.state}, from: {radar.source}", monitor.radars.views[radar_id]
        if radar.hearing:
            yield _on_its_network(hub, radar_id, view, heard)
        elif radar.assumed and heard and not hub.config.uses_radar_network:
            fix = "If that is this radar, choose its network in the set-up, or write state: {network: auto}."
            yield Finding("WARN", radar.name, f"assumed to be on, though {in_a_row(heard)} can be heard", fix)
        elif radar.state == RadarState.UNKNOWN:
            yield Finding("FAIL", radar.name, found, f"Switch the radar on, to standby. {radar.why}")
        elif radar.assumed and not hub.config.radars[radar_id].powered:
            yield Finding(
                "WARN", radar.name, "assumed to be always on", "docs/radar-state.md has ways to know."
            )
        else:
            yield Finding("PASS", radar.name, f"{found}. {radar.why}".removesuffix(". "))


def _on_its_network(hub: Hub, radar_id: str, view: RadarView, heard: list[str]) -> Finding:
    name, radar = hub.monitor.radars.names[radar_id], hub.config.radars[radar_id]
    if view.fault:
        return Finding("FAIL", name, *view.fault)
    if trouble := hub.monitor.annunciator.active.get(f"fault.{CANNOT_LISTEN}"):
        return Finding("FAIL", name, "the monitor cannot listen for it", trouble.fix)
    if view.unpowered:
        return Finding(
            "WARN", name, "its power is off, so it was not heard", "Switch it on to standby, and try again."
        )
    if not hub.monitor.radars.network.heard(hub.monitor.t, radar_id):
        return Finding("FAIL", name, *why_unheard(radar, hub.monitor.state.radars.network))
    found = f"{'assumed to be on' if view.assumed else view.state}. The network has {in_a_row(heard)}"
    if view.assumed:
        return Finding("FAIL", name, found, view.why)
    return Finding("PASS", name, f"{found}. {view.why}".removesuffix(". "))


def _sensors(hub: Hub) -> Iterator[Finding]:
    monitor = hub.monitor
    for place, signal in monitor.config.sources():
        if not isinstance(signal, Signal):
            continue
        what = input_name(monitor.config, place)
        found, heard_at = monitor.signals.of[signal].belief, monitor.signals.of[signal].heard_at
        if heard_at is None and found.problem in ("fieldless", "other source"):
            yield Finding("FAIL", what, *explain(signal, found, signal.address))
            continue
        if heard_at is None and signal.is_event and found.problem != "offline":
            yield Finding(
                "WARN",
                what,
                f"no event from {signal.address}",
                f"Try again, and {_MEANWHILE}",
                for_a_terminal=_LONGER,
            )
            continue
        if heard_at is None:
            fix = f"If it reports only changes, try again, and {_MEANWHILE} Otherwise check its spelling."
            chosen = f" by source {signal.source}" if signal.source else ""
            yield Finding("FAIL", what, f"nothing from {signal.address}{chosen}", fix, for_a_terminal=_LONGER)
            continue
        age = (
            f"{duration(monitor.t - heard_at)} ago"
            if math.isfinite(heard_at)
            else "stored at an unknown time"
        )
        if found.problem == "unheard":
            fix = f"Only a fresh value counts. Add its available signal. Or try again, and {_MEANWHILE}"
            yield Finding(
                "WARN", what, f"{signal.address} has only a value that is {age}", fix, for_a_terminal=_LONGER
            )
        elif found.problem:
            cause, fix = explain(signal, found, signal.address)
            yield Finding("FAIL", what, f"{cause}, {age}", fix)
        elif isinstance(signal, Availability) and not found.value:
            fix = "Check the device's power and its network."
            yield Finding("FAIL", what, f"{signal.address} says offline, {age}", fix)
        else:
            yield Finding("PASS", what, f"{signal.address} reads {str(found.value).lower()}, {age}")


def _tags(hub: Hub) -> Iterator[Finding]:
    for person in hub.monitor.people.by_id.values():
        source = person.config.source(person.id).address
        fix = "Wake the tag, and check its path or topic and its format."
        if flaw := person.tag.flaw:
            fault = flawed_tag(flaw, person.name)
            # One report sent twice is how a resting phone behaves, and no mistake in the file.
            yield Finding(
                "WARN" if flaw.flaw == "repeated" else "FAIL", person.name, fault.message, fault.fix
            )
        elif person.state.fix is None or person.state.fix.stale:
            yield Finding(
                "FAIL",
                person.name,
                f"{'only an old' if person.state.fix else 'no usable'} position from {source}",
                fix,
                for_a_terminal=_LONGER,
            )
        else:
            forward, starboard, up = (length(each, hub.config.units) for each in person.state.fix.at)
            height = f"up {up}" if person.state.fix.height_known else "any height"
            age = duration(hub.monitor.t - person.tag.heard_at)
            yield Finding(
                "PASS", person.name, f"forward {forward}, starboard {starboard}, {height}, {age} ago"
            )


def _untrusted(config: Config, state_folder: Path) -> Iterator[Finding]:
    for place, standing in results_in(state_folder).standings(config).items():
        if not standing.is_trusted:
            detail = standing.words[0].lower() + standing.words[1:].removesuffix(".")
            yield Finding(
                "FAIL", input_name(config, place), detail, "Test it on its card, or commission the boat."
            )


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
