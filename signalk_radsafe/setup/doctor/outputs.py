"""Whether an alarm would ring anywhere, and whether it would reach the NMEA 2000 bus."""

import asyncio
from typing import Any, NamedTuple

from signalk_radsafe.config.schema import Config
from signalk_radsafe.nmea2000.alerts import STATE_PGN, TEXT_PGN
from signalk_radsafe.nmea2000.output import INSTALL_THE_EXTRA
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.signalk.bus import put
from signalk_radsafe.signalk.copies import PLUGIN_ID
from signalk_radsafe.signalk.rest import Rest, enabled_plugins, plugin_enabled
from signalk_radsafe.text import in_a_row

GATEWAY_TIMEOUT_S = 4
RINGING_PLUGINS = ("signalk-ntfy", "signalk-notification-player")
PUSHOVER = "signalk-pushover-notification-relay"
PUSHOVER_IS_SILENT = "Pushover sends our warnings with no sound, even the one that monitoring has stopped"
WHAT_TO_ADD = (
    "Add one of these: the signalk-ntfy plugin, for a phone; the signalk-notification-player plugin, for a speaker "
    "on the Pi; 'nmea2000: {gateway: signalk}' in the file, for a Garmin or Raymarine plotter; or a buzzer. "
    "docs/ringing.md has the steps."
)
NGT1_FIX = (
    f"Enable PGNs {STATE_PGN} and {TEXT_PGN} in its transmit list, with Actisense's NMEA Reader. "
    "Then send a test alarm, and look at the plotter."
)


class OnTheServer(NamedTuple):
    plugins: list[str] | None = None
    """The server's enabled plugins, or None if it did not say."""
    reaches_the_bus: bool = False


async def on_the_server(config: Config, rest: Rest) -> OnTheServer:
    plugins = await enabled_plugins(rest)
    return OnTheServer(plugins, await _reaches_the_bus(config, rest, plugins or []))


async def what_would_ring(config: Config, rest: Rest) -> Finding:
    plugins, reaches_the_bus = await on_the_server(config, rest)
    routes = [f"the {each} plugin" for each in RINGING_PLUGINS if each in (plugins or ())]
    if reaches_the_bus:
        routes.append("the NMEA 2000 bus")
    if config.gpio:
        routes.append("the buzzer")
    if routes:
        return Finding(
            "PASS", "Sound", f"alarms go to {in_a_row(routes)}. Only a test alarm shows that they ring"
        )
    if PUSHOVER in (plugins or ()):
        return Finding("WARN", "Sound", PUSHOVER_IS_SILENT, WHAT_TO_ADD)
    unless = "" if plugins is not None else ", unless the server has a plugin for it, which it did not say"
    return Finding(
        "WARN", "Sound", f"only a helm page that is open will sound the alarm{unless}", WHAT_TO_ADD
    )


async def _reaches_the_bus(config: Config, rest: Rest, plugins: list[str]) -> bool:
    if config.nmea2000 and not config.nmea2000.through_the_server:
        return True  # If it does not, the service has a fault.
    if not (config.nmea2000 or PLUGIN_ID in plugins):
        return False
    report = await put(rest, [])
    return not report.obstacle and bool(config.nmea2000 or report.other_plugin_sends)


async def check_the_bus(config: Config, rest: Rest, page: dict[str, Any] | None) -> list[Finding]:
    """`page` is what the running service shows, if there is one."""
    plugin_is_on = await plugin_enabled(rest, PLUGIN_ID)
    if config.nmea2000 is None:
        found = Finding("PASS", "NMEA 2000", "by signalk-to-nmea2000, if its Notifications are on")
        return [found] if plugin_is_on else []
    gateway = config.nmea2000.gateway
    report = await put(rest, []) if config.nmea2000.through_the_server else None
    if page:  # The service holds the gateway, which may take only one client.
        failure = next(
            (each["fix"] for each in page["notifications"] if each["key"] == "fault.nmea2000"), None
        )
    else:
        failure = report.obstacle if report else await _reach(gateway)
    findings = [
        Finding("FAIL", "NMEA 2000", f"cannot use {gateway}", failure)
        if failure
        else Finding("PASS", "NMEA 2000", f"reached {gateway}")
    ]
    if report and any(kind.startswith("ngt-1") for kind in report.kinds):
        cause = "the server's NGT-1 drops alerts without saying so, unless it has been set up for them"
        findings.append(Finding("WARN", "NMEA 2000", cause, NGT1_FIX))
    if plugin_is_on:
        cause = "signalk-to-nmea2000 is on too, so both routes may send each alert"
        fix = "Turn off Notifications in that plugin, or remove nmea2000 from the configuration."
        findings.append(Finding("WARN", "NMEA 2000", cause, fix))
    return findings


async def _reach(gateway: str) -> str | None:
    try:
        from signalk_radsafe.nmea2000.device import reach

        await asyncio.wait_for(reach(gateway), GATEWAY_TIMEOUT_S)
    except ImportError:
        return INSTALL_THE_EXTRA
    except TimeoutError:
        return "Check the gateway's address and power. For a CAN hat, check that its interface is up."
    return None
