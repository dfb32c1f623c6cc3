"""The HTTP routes of the server, or of mayara."""

from typing import Any, NamedTuple

import aiohttp

from signalk_radsafe.config.schema import Mayara, SignalK
from signalk_radsafe.intake import payload
from signalk_radsafe.signalk import http, tls

TIMEOUT_S = 2.0


class Reply(NamedTuple):
    status: int
    """0 where there was no answer."""
    body: Any = None


class Rest:
    def __init__(self, config: SignalK | Mayara) -> None:
        self.url = config.http_url
        self.token: str | None = None
        self._ca_file = config.ca_file
        self._session: aiohttp.ClientSession | None = None
        self.read_the_certificate()

    def read_the_certificate(self) -> None:
        """It may have been replaced, under the same name."""
        self.tls = tls.context(self._ca_file) if self.url.startswith("https") else None

    @property
    def headers(self) -> dict[str, str]:
        return {"Authorization": f"Bearer {self.token}"} if self.token else {}

    async def request(self, method: str, route: str, body: Any = None) -> Reply:
        if self._session is None:
            self._session = http.session(TIMEOUT_S)
        try:
            async with self._session.request(
                method,
                self.url + route,
                json=body,
                headers=self.headers,
                ssl=self.tls or True,
                allow_redirects=False,
            ) as response:
                content = b""
                async for chunk in response.content.iter_any():
                    content += chunk
                    payload.check_size(content)
        except (aiohttp.ClientError, OSError, payload.Refused):
            return Reply(0)
        try:
            return Reply(response.status, payload.parse(content.decode()))
        except ValueError:
            return Reply(response.status)

    async def ssl_obstacle(self) -> tls.Obstacle | None:
        return await tls.obstacle(self.url, self.tls)

    async def close(self) -> None:
        if self._session:
            await self._session.close()
            self._session = None


async def enabled_plugins(rest: Rest) -> list[str] | None:
    """Their ids. None if the server does not say."""
    # signalk-notification-player applies its settings only once someone has asked this, as we do on connecting.
    plugins = payload.pick((await rest.request("GET", "/signalk/v2/features?enabled=1")).body, "plugins")
    return [str(payload.pick(plugin, "id")) for plugin in plugins] if isinstance(plugins, list) else None


async def plugin_enabled(rest: Rest, plugin_id: str) -> bool | None:
    plugins = await enabled_plugins(rest)
    return None if plugins is None else plugin_id in plugins
