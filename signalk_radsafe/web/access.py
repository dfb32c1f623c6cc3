"""Who may press the page's buttons."""

import hashlib
import ipaddress
import math
import secrets
import socket
import uuid
from collections.abc import Collection
from typing import Literal

from pydantic import BaseModel, Field

from signalk_radsafe.storage.folder import StateFile

WEB_FILE = "web.json"
PIN_DIGITS = 6
MOST_DEVICES = 64
FREE_GUESSES = 5
SECONDS_PER_GUESS = 60


class WebState(BaseModel):
    version: Literal[1] = 1
    pin: str = Field(default="", repr=False)
    devices: list[str] = []
    """Hashes of the tokens given to devices that know the PIN."""
    tile_id: str = ""


class Gate:
    def __init__(self, stored: StateFile[WebState]) -> None:
        self._stored = stored
        self._forgiven_at = -math.inf
        """When all wrong guesses will have been forgiven. It is shared, since a guesser can change address."""
        if not stored.value.pin:
            pin = "".join(secrets.choice("0123456789") for _ in range(PIN_DIGITS))
            stored.set(WebState(pin=pin, tile_id=str(uuid.uuid4())))

    @property
    def tile_id(self) -> str:
        return self._stored.value.tile_id

    def knows(self, token: str) -> bool:
        return _hashed(token) in self._stored.value.devices

    def wait_s(self, t: float) -> int:
        """How long until another guess is heard."""
        return math.ceil(max(self._forgiven_at - t - (FREE_GUESSES - 1) * SECONDS_PER_GUESS, 0))

    def guess(self, t: float, pin: str) -> str | None:
        """A new device's token, for the right PIN."""
        state = self._stored.value
        if self.wait_s(t):
            return None
        if not secrets.compare_digest(_hashed(pin), _hashed(state.pin)):
            self._forgiven_at = max(self._forgiven_at, t) + SECONDS_PER_GUESS
            return None
        token = secrets.token_urlsafe(24)
        self._stored.set(
            state.model_copy(update={"devices": [*state.devices, _hashed(token)][-MOST_DEVICES:]})
        )
        return token


def is_our_host(host: str, configured: Collection[str]) -> bool:
    """Whether a stranger's DNS could not have pointed this name at us."""
    host = host.lower().rstrip(".")
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return host in ("localhost", socket.gethostname().lower(), *configured) or host.endswith(".local")
    return True


def _hashed(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
