"""The sections for the page, NMEA 2000 and GPIO."""

from ipaddress import IPv4Address
from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from signalk_radsafe.config.base import Section, listed, split_url
from signalk_radsafe.config.problems import mistake

DEFAULT_PORT = 8090
THE_SERVER = "signalk"
TCP_GATEWAYS = ("ydraw", "n2kascii", "actisense", "ebyte", "maretron")
LOCAL_GATEWAYS = ("socketcan", "virtual", "ngt1", "ikonvert", "waveshare")
UNTESTED_GATEWAYS = ("actisense",)
"""Its maker's documents disagree, and nothing independent of them reads what we send."""


def _check_listen(text: str) -> str:
    split_url(text, ("http",), "127.0.0.1:8090, or 0.0.0.0:8090 for every device aboard")
    return text.strip().removeprefix("http://")


def _check_address(text: str) -> str:
    try:
        return str(IPv4Address(text))
    except ValueError:
        raise mistake(
            "This is not an IPv4 address.", "Give the Pi's address on the plotter's network."
        ) from None


def _check_gateway(url: str) -> str:
    if url.lower() == THE_SERVER:
        return THE_SERVER
    scheme, _, rest = url.partition("://")
    scheme = scheme.lower()
    if scheme in TCP_GATEWAYS:
        if split_url(url, TCP_GATEWAYS, f"{scheme}://HOST:PORT").port is None:
            raise mistake("The gateway's port is missing.", f"Write it like {scheme}://HOST:PORT.")
    elif scheme not in LOCAL_GATEWAYS or not rest:
        kinds = ", ".join(LOCAL_GATEWAYS + TCP_GATEWAYS)
        raise mistake(
            "Unknown kind of gateway.",
            f"Write signalk, socketcan://can0 or ydraw://HOST:PORT. The kinds are {kinds}.",
        )
    return f"{scheme}://{rest}"


class Tiles(Section):
    address: Annotated[str, AfterValidator(_check_address)]
    navico: bool = False
    garmin: bool = False


class Web(Section):
    listen: Annotated[str, AfterValidator(_check_listen)] = f"127.0.0.1:{DEFAULT_PORT}"
    hosts: Annotated[tuple[Annotated[str, AfterValidator(str.lower)], ...], BeforeValidator(listed)] = ()
    tiles: Tiles | None = None

    @property
    def address(self) -> tuple[str, int]:
        parts = urlsplit(f"//{self.listen}")
        return parts.hostname or "", parts.port or DEFAULT_PORT

    @property
    def local_url(self) -> str:
        """Where the page is, from the machine that serves it."""
        host, port = self.address
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"

    @model_validator(mode="after")
    def _check_tiles(self) -> Self:
        if self.tiles and self.address[0] not in ("0.0.0.0", self.tiles.address):
            fix = f"Set listen to 0.0.0.0:{self.address[1]}."
            raise mistake("A plotter could not reach the page that the tile points to.", fix, "tiles")
        if self.tiles and not (self.tiles.navico or self.tiles.garmin):
            raise mistake("No kind of plotter is chosen.", "Add navico: true or garmin: true.", "tiles")
        return self


class Nmea2000(Section):
    gateway: Annotated[str, Field(max_length=256), AfterValidator(_check_gateway)]

    @property
    def kind(self) -> str:
        return self.gateway.partition("://")[0]

    @property
    def through_the_server(self) -> bool:
        return self.gateway == THE_SERVER


class Gpio(Section):
    pin: Annotated[int, Field(ge=0, le=27)]
    active_high: bool = True
    lamp: bool = False
