"""Getting and keeping a token on a secured server."""

import asyncio
import logging
import re
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, Field

from signalk_radsafe.config.schema import SignalK
from signalk_radsafe.intake.payload import pick
from signalk_radsafe.signalk.rest import Rest
from signalk_radsafe.storage.folder import StateFile, peek

log = logging.getLogger(__name__)

ACCESS_FILE = "access.json"
POLL_S = 1
ASK_AGAIN_S = 30


class Grant(BaseModel):
    client_id: str = Field(default_factory=lambda: str(uuid.uuid4()))
    href: str | None = None
    """Where a pending request is polled. The server refuses a second request, so it outlives a restart."""
    token: str | None = Field(default=None, repr=False)


class Credentials(BaseModel):
    version: Literal[1] = 1
    last_url: str | None = None
    """Lets a stop be announced even when the configuration cannot be read."""
    servers: dict[str, Grant] = {}
    """By address, so that a token is never sent to another server."""


class Access:
    def __init__(self, rest: Rest, stored: StateFile[Credentials]) -> None:
        self._rest = rest
        self._stored = stored
        self._grant = stored.value.servers.get(rest.url) or Grant()
        self._save()

    def drop_token(self) -> None:
        """Only for a 401: a network error says nothing about the token."""
        if self._grant.token:
            log.warning("The Signal K server no longer accepts our token.")
            self._save(token=None)

    async def obtain(self, tell_owner: Callable[[str, str], None]) -> None:
        """Returns once there is a token. `tell_owner` takes a message and its fix."""
        requests = f"{self._rest.url}/admin/#/security/access/requests"
        while not self._grant.token:
            refusal = await (self._poll() if self._grant.href else self._ask())
            if refusal:
                tell_owner("Check Signal K: access was refused", refusal)
            elif self._grant.href:
                tell_owner(
                    "Approve radsafe in Signal K: alarms are not shown",
                    f"Open {requests} (Security, Access Requests), and approve it as Read/Write, never expiring.",
                )
            if not self._grant.token:
                await asyncio.sleep(ASK_AGAIN_S if refusal else POLL_S)
        log.info("The Signal K server has granted access.")

    async def _ask(self) -> str | None:
        request = {
            "clientId": self._grant.client_id,
            "description": "radsafe radar monitor",
            "permissions": "readwrite",
        }
        status, body = await self._rest.request("POST", "/signalk/v1/access/requests", request)
        href = pick(body, "href")
        if status == 202 and isinstance(href, str) and href.startswith("/"):
            self._save(href=href)
        elif status == 400:  # An earlier request is pending, and its href is lost.
            self._save(client_id=str(uuid.uuid4()))
        elif status:
            return f"The server answered {status}. Under Security, Settings, allow new device registration."
        return None

    async def _poll(self) -> str | None:
        status, body = await self._rest.request("GET", self._grant.href or "")
        if not status or pick(body, "state") == "PENDING":
            return None
        token = pick(body, "accessRequest.token")
        self._save(
            href=None, token=token if isinstance(token, str) and re.fullmatch(r"[!-~]+", token) else None
        )
        if pick(body, "accessRequest.permission") == "DENIED":
            return f"The request was denied. It is made again in {ASK_AGAIN_S} s: approve it under Security."
        return None

    def _save(self, **changes: Any) -> None:
        self._grant = self._grant.model_copy(update=changes)
        self._rest.token = self._grant.token
        servers = self._stored.value.servers | {self._rest.url: self._grant}
        self._stored.set(Credentials(last_url=self._rest.url, servers=servers))


def saved_credentials(state_folder: Path) -> Credentials:
    """For a command that runs beside the service. Empty if they cannot be read."""
    try:
        return peek(state_folder / ACCESS_FILE, Credentials)
    except (OSError, ValueError):
        return Credentials()


def as_the_service(server: SignalK, state_folder: Path) -> Rest:
    rest = Rest(server)
    rest.token = saved_credentials(state_folder).servers.get(rest.url, Grant()).token
    return rest
