"""An HTTP client that finds `localhost` on a boat with no network."""

import asyncio
import socket

import aiohttp
from aiohttp.abc import AbstractResolver, ResolveResult


class _Resolver(AbstractResolver):
    """aiohttp's own finds no IPv4 address, not even 127.0.0.1, if the only link has none, as a radar's cable may."""

    async def resolve(
        self, host: str, port: int = 0, family: socket.AddressFamily = socket.AF_INET
    ) -> list[ResolveResult]:
        found = await asyncio.get_running_loop().getaddrinfo(
            host, port, family=family, type=socket.SOCK_STREAM
        )
        return [
            ResolveResult(
                hostname=host,
                host=socket.getnameinfo(address, socket.NI_NUMERICHOST | socket.NI_NUMERICSERV)[0],
                port=port,
                family=kind,
                proto=protocol,
                flags=socket.AI_NUMERICHOST,
            )
            for kind, _, protocol, _, address in found
        ]

    async def close(self) -> None:
        pass


def session(timeout_s: float) -> aiohttp.ClientSession:
    return aiohttp.ClientSession(
        connector=aiohttp.TCPConnector(resolver=_Resolver()),
        timeout=aiohttp.ClientTimeout(timeout_s),
        cookie_jar=aiohttp.DummyCookieJar(),
    )
