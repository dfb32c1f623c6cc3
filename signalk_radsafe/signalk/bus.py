"""Our NMEA 2000 alerts, on the bus that the server holds, by way of our plugin."""

import asyncio
import contextlib
import math
import random
from dataclasses import replace
from typing import Any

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


def refusal(status: int) -> str | None:
    """The fix for a PUT that was answered so, if it needs one."""
    return None if status == 200 else _FIXES.get(status, _NO_PLUGIN)


class ServerBusOutput(Nmea2000Output):
    """Each PUT carries what is due, and its reply what the plugin has heard since the last."""

    def __init__(self, hub: HubApi, config: Nmea2000, rest: Rest) -> None:
        super().__init__(hub, config)
        self._rest = rest

    async def run(self) -> None:
        put_at = refused_at = -math.inf
        while True:
            now = self._hub.now()
            due = list(self._alerts.due(now))
            if due or self._down or now - put_at >= IDLE_CHECK_S:
                put_at = now
                messages = [{"pgn": pgn, "data": data.hex()} for _, pgn, data in due]
                status, reply = await self._rest.request("PUT", ROUTE, {"value": messages + self._will()})
                self._alerts.note_sent(self._hub.now())
                if fix := refusal(status):
                    self._report_down(fix, f"HTTP status {status}")
                    self._alerts.send_all_again()
                    refused_at = self._hub.now()
                    await asyncio.sleep(RETRY_S)
                    continue
                if now - refused_at >= RETRY_S + SETTLED_S:
                    self._report_up()
                for key, _, _ in due:
                    self._hub.confirm(self.name, key, "the server took it; look at the plotter")
                with contextlib.suppress(ValueError):
                    self._hear(payload.parse(str(pick(reply, "message"))))
            await self._wakeup.wait(CHECK_EVERY_S)

    def _will(self) -> list[dict[str, Any]]:
        """For the plugin to send when we hang or are stopped, and then when we are back."""
        someone_near = any(
            each.key.startswith(("exposure.", "approach.", "standby.")) for each in self._hub.active()
        )
        stopped = Notification(
            0, f"fault.{STOPPED.what}", "warn", STOPPED.message or "", audible=someone_near
        )
        alerts, will = Alerts(random.randrange(OCCURRENCES)), []
        for when, notification in (("stopped", stopped), ("back", replace(stopped, state="normal"))):
            alerts.update(notification)
            will += [{"pgn": pgn, "data": data.hex(), "when": when} for _, pgn, data in alerts.due(0)]
        return will

    def _hear(self, heard: Any) -> None:
        if pick(heard, "twice") is True:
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
