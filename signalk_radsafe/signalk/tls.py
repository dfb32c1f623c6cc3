"""A server with SSL on: trusting its certificate, and saying how when we do not."""

import ssl
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import aiohttp

from signalk_radsafe.signalk import http

CERTIFICATE = "ssl-cert.pem"
TIMEOUT_S = 5

_LOCALHOST = ((("commonName", "localhost"),),)
_NOT_YET_VALID, _EXPIRED, _WEAK_KEY = 9, 10, 66
_OTHER_NAME = (62, 64)


class Obstacle(NamedTuple):
    cause: str
    """A clause with no capital and no full stop."""
    fix: str
    url: str
    """Where the server really is."""


def context(ca_file: Path | None) -> ssl.SSLContext:
    made = ssl.create_default_context(cafile=ca_file)
    # The certificate that a server makes for itself names only localhost. Where nothing else is trusted,
    # only the holder of its key can pass, and the name would add nothing.
    names = [(each["subject"], each["issuer"]) for each in made.get_ca_certs()] if ca_file else []
    if names == [(_LOCALHOST, _LOCALHOST)] and made.cert_store_stats()["x509"] == 1:
        made.check_hostname = False
    return made


async def obstacle(http_url: str, trusted: ssl.SSLContext | None) -> Obstacle | None:
    """None unless it is SSL that keeps us from the server."""
    url = "ws" + http_url.removeprefix("http")
    try:
        async with (
            http.session(TIMEOUT_S) as session,
            session.get(f"{http_url}/signalk", ssl=trusted or True, allow_redirects=False) as response,
        ):
            moved = urlsplit(response.headers.get("Location", ""))
        if trusted or moved.scheme != "https" or moved.hostname != urlsplit(url).hostname:
            return None
        host = f"[{moved.hostname}]" if ":" in moved.netloc.rpartition(":")[0] else moved.hostname
        url = f"wss://{host}:{moved.port or 443}{urlsplit(url).path}"
        return Obstacle("the server has SSL on", _how_to_trust(url), url)
    except aiohttp.ClientConnectorCertificateError as error:
        return _refused(getattr(error.certificate_error, "verify_code", 0), url)
    except (aiohttp.ClientError, OSError, ValueError):
        return None


def _refused(code: int, url: str) -> Obstacle:
    renew = (
        "make a new one: openssl req -x509 -newkey rsa:2048 -nodes -days 3650 -subj /CN=localhost "
        f"-keyout ~/.signalk/ssl-key.pem -out ~/.signalk/{CERTIFICATE} ; and restart the server. {_how_to_trust(url)}"
    )
    if code in (_NOT_YET_VALID, _EXPIRED):
        return Obstacle(
            "its SSL certificate is out of date", f"Check this computer's date. If it is right, {renew}", url
        )
    if code == _WEAK_KEY:
        return Obstacle("its SSL certificate is too weak", f"On the server's computer, {renew}", url)
    if code in _OTHER_NAME:
        return Obstacle("its SSL certificate is for another name", "Use that name in signalk.url.", url)
    return Obstacle("its SSL certificate is not trusted", _how_to_trust(url), url)


def _how_to_trust(url: str) -> str:
    return (
        "Copy the server's certificate beside radsafe's configuration, as with: "
        f"sudo install -m 644 ~/.signalk/{CERTIFICATE} /etc/radsafe ; "
        f'then set signalk: {{url: "{url}", ca_file: {CERTIFICATE}}} and reload. '
        f"Where the plugin runs the monitor, copy nothing, and give ca_file: ../../{CERTIFICATE}"
    )
