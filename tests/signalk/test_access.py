from http import HTTPStatus

from websockets.asyncio.server import serve

from tests.support.inprocess import Running
from tests.support.processes import eventually, free_port


async def test_the_stream_is_tried_again_after_a_401_in_case_security_was_turned_off(tmp_path, monkeypatch):
    monkeypatch.setattr("signalk_radsafe.signalk.client.ASK_AGAIN_S", 0.2)
    port, handshakes, accepted = free_port(), [], []

    def refuse_the_first(connection, request):
        if "/stream" not in request.path:
            return connection.respond(HTTPStatus.NOT_FOUND, "")
        handshakes.append(request)
        return connection.respond(HTTPStatus.UNAUTHORIZED, "") if len(handshakes) == 1 else None

    async def accept(connection):
        accepted.append(connection)
        await connection.wait_closed()

    async with (
        serve(accept, "127.0.0.1", port, process_request=refuse_the_first),
        Running(tmp_path, signalk={"url": f"127.0.0.1:{port}"}),
    ):
        await eventually(lambda: accepted)
    assert len(handshakes) >= 2
