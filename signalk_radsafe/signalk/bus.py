"""Our NMEA 2000 alerts, on the bus that the server holds, by way of our plugin."""

import asyncio
import math
import random
from dataclasses import replace
from http import HTTPStatus
from typing import Any, NamedTuple

from signalk_radsafe.config.outputs import Nmea2000
from signalk_radsafe.intake import paths, payload
from signalk_radsafe.intake.payload import number, pick
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.alarms.wordings import STOPPED
from signalk_radsafe.monitor.events import Response, Trouble
from signalk_radsafe.nmea2000.alerts import OCCURRENCES, Alerts
from signalk_radsafe.nmea2000.ids import ALERT_SYSTEM, is_our_name
from signalk_radsafe.nmea2000.output import CHECK_EVERY_S, RETRY_S, SETTLED_S, Nmea2000Output
from signalk_radsafe.runtime.hub_api import HubApi
from signalk_radsafe.signalk.rest import Rest

ROUTE = "/signalk/v1/api/vessels/self/" + paths.BUS.replace(".", "/")
IDLE_CHECK_S = 10
STOPPED_KEY = f"fault.{STOPPED.what}"
TWICE = Trouble(
    "nmea2000_twice",
    "Check NMEA 2000: each alert is sent twice",
    "Turn off Notifications in the signalk-to-nmea2000 plugin.",
    lasts_s=2.5 * IDLE_CHECK_S,
)

_COMMANDS: dict[str, Response] = {"Acknowledge": "acknowledged", "Temporary Silence": "silenced"}
_FIXES = {
    0: "The Signal K server does not answer.",
    401: "Approve radsafe as Read/Write, under Security in the server.",
    403: "Approve radsafe as Read/Write, under Security in the server.",
    503: "The server has no NMEA 2000 connection that it can write to. See its Data Connections.",
}
_NO_PLUGIN = "With gateway: signalk, the signalk-radsafe plugin must be installed in the server, and enabled."


class BusReport(NamedTuple):
    """The plugin's answer to a PUT."""

    status: int
    said: Any

    @property
    def obstacle(self) -> str | None:
        """What the owner must do before alerts reach the bus, if anything."""
        if isinstance(fix := pick(self.said, "obstacle"), str):
            return fix
        return None if self.status == HTTPStatus.OK else _FIXES.get(self.status, _NO_PLUGIN)

    @property
    def kinds(self) -> list[str]:
        """The server's names for the kinds of gateway that it holds."""
        return list(map(str, kinds)) if isinstance(kinds := pick(self.said, "kinds"), list) else []

    @property
    def other_plugin_sends(self) -> bool:
        """signalk-to-nmea2000 puts notifications on the bus."""
        return pick(self.said, "twice") is True


async def put(rest: Rest, messages: list[dict[str, Any]]) -> BusReport:
    """With no messages it only looks, and disturbs nothing."""
    status, reply = await rest.request("PUT", ROUTE, {"value": messages})
    try:
        return BusReport(status, payload.parse(str(pick(reply, "message"))))
    except ValueError:
        return BusReport(status, None)


class ServerBusOutput(Nmea2000Output):
    """Each PUT carries what is due, and its reply what the plugin has heard since the last."""

    def __init__(self, hub: HubApi, config: Nmea2000, rest: Rest) -> None:
        super().__init__(hub, config)
        self._rest = rest

    def publish(self, notification: Notification) -> None:
        super().publish(notification)
        # A plugin that is disabled loses its route before it stops us, and nobody would be left to end that fault.
        if self._hub.is_active(STOPPED_KEY) and self._hub.is_active(f"fault.{self.name}"):
            self._hub.submit(Trouble(self.name))

    async def run(self) -> None:
        put_at = refused_at = -math.inf
        while True:
            now = self._hub.now()
            due = list(self._alerts.due(now))
            if due or now - put_at >= (RETRY_S if self._down else IDLE_CHECK_S):
                put_at = now
                messages = [{"pgn": pgn, "data": data.hex()} for _, pgn, data in due]
                report = await put(self._rest, messages + self._will())
                self._alerts.note_sent(self._hub.now())
                if report.obstacle and self._hub.is_active(STOPPED_KEY):
                    self._down = report.obstacle
                elif report.obstacle:
                    # Once one obstacle is out of the way, the fault must name the next.
                    self._down = self._down if self._down == report.obstacle else ""
                    self._report_down(report.obstacle, f"HTTP status {report.status}")
                    refused_at = self._hub.now()
                elif now - refused_at >= RETRY_S + SETTLED_S:
                    self._report_up()
                if report.status != HTTPStatus.OK:
                    self._alerts.send_all_again()
                    await asyncio.sleep(RETRY_S)
                    continue
                for key, _, _ in due:
                    self._hub.confirm(self.name, key, "the server took it")
                self._hear(report)
            await self._wakeup.wait(CHECK_EVERY_S)

    def _will(self) -> list[dict[str, Any]]:
        """For the plugin to send when we hang or are stopped, and then when we are back."""
        someone_near = any(
            each.key.startswith(("exposure.", "approach.", "standby.")) for each in self._hub.active()
        )
        stopped = Notification(0, STOPPED_KEY, "warn", STOPPED.message or "", audible=someone_near)
        alerts, will = Alerts(random.randrange(OCCURRENCES)), []
        for when, notification in (("stopped", stopped), ("back", replace(stopped, state="normal"))):
            alerts.update(notification)
            will += [{"pgn": pgn, "data": data.hex(), "when": when} for _, pgn, data in alerts.due(0)]
        return will

    def _hear(self, report: BusReport) -> None:
        heard = report.said
        if report.other_plugin_sends:
            self._hub.submit(TWICE)
        if pick(heard, "requested") is True:
            self._alerts.note_request()
        answers = pick(heard, "answers")
        for answer in answers if isinstance(answers, list) else ():
            # The server names the fields in either of two ways, and has rounded the NAMEs.
            fields = {str(key).replace(" ", "").lower(): each for key, each in dict(answer).items()}
            response = _COMMANDS.get(str(fields.get("responsecommand")))
            ours = fields.get("alertsystem") == ALERT_SYSTEM and is_our_name(
                fields.get("datasourcenetworkidname")
            )
            occurrence = number(fields.get("alertid")), number(fields.get("alertoccurrencenumber"))
            if response and ours and (found := self._alerts.answer_by_number(*occurrence, response)):
                self._hub.submit(found)
