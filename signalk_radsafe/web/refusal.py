"""How every route says no. The pages show `error` to the user."""

from aiohttp import web


def refusal(status: int, reason: str) -> web.Response:
    return web.json_response({"error": reason}, status=status)
