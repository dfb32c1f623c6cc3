"""Says what was heard from each radar, sensor and tag, and what to do about those that were not heard."""

import math
from collections.abc import Iterator
from pathlib import Path

from signalk_radsafe.config.inputs import input_name
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.signal import Availability, Signal
from signalk_radsafe.monitor.alarms.wordings import flawed_tag
from signalk_radsafe.monitor.radars.api import RadarState
from signalk_radsafe.monitor.radars.view import RadarView
from signalk_radsafe.monitor.signals.problems import explain
from signalk_radsafe.radar_network.listener import CANNOT_LISTEN
from signalk_radsafe.radar_network.unheard import why_unheard
from signalk_radsafe.runtime.commissioning_file import results_in
from signalk_radsafe.runtime.hub import Hub
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.text import duration, in_a_row, length

_MEANWHILE = "trigger it during the test."
_LONGER = "--wait 30 gives you longer."


def check_radars(hub: Hub) -> Iterator[Finding]:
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


def check_sensors(hub: Hub) -> Iterator[Finding]:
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


def check_tags(hub: Hub) -> Iterator[Finding]:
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


def check_trust(config: Config, state_folder: Path) -> Iterator[Finding]:
    for place, standing in results_in(state_folder).standings(config).items():
        if not standing.is_trusted:
            detail = standing.words[0].lower() + standing.words[1:].removesuffix(".")
            yield Finding(
                "FAIL", input_name(config, place), detail, "Test it on its card, or commission the boat."
            )
