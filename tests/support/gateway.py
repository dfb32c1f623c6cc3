"""An NMEA 2000 bus on loopback, spoken as a Yacht Devices RAW gateway does. It can play the plotter too."""

import asyncio
import contextlib
import json
import re

from tests.support.processes import eventually, free_port
from tests.support.signalk import NODE, SERVERS

PLOTTER, PLOTTER_NAME = 5, bytes.fromhex("0100a01c0082f0c0")
CLAIM, STATE, RESPONSE, TEXT = 60928, 126983, 126984, 126985


async def as_canboatjs_reads(lines):
    pipe = asyncio.subprocess.PIPE
    node = await asyncio.create_subprocess_exec(NODE, SERVERS / "decode-frames.js", stdin=pipe, stdout=pipe)
    output, _ = await node.communicate("\n".join(lines).encode())
    return json.loads(output)


class Gateway:
    def __init__(self):
        self.port = free_port()
        self.url = f"ydraw://127.0.0.1:{self.port}"
        self.lines = []
        self.clients = set()
        self.powered = True
        self._server = None

    async def start(self):
        self._server = await asyncio.start_server(self._converse, "127.0.0.1", self.port)

    def kill(self):
        if self._server:
            self._server.close()
        for client in self.clients:
            client.transport.abort()

    def send(self, pgn, payload, destination=255, source=PLOTTER):
        identifier = 2 << 26 | (pgn | destination if pgn >> 8 & 255 < 240 else pgn) << 8 | source
        frames = [payload]
        if len(payload) > 8:
            data = bytes([len(payload)]) + payload
            frames = [
                bytes([n]) + data[n * 7 : n * 7 + 7].ljust(7, b"\xff") for n in range(-(-len(data) // 7))
            ]
        for frame in frames:
            self._pass_on(f"{identifier:08X} {frame.hex(' ').upper()}", None)

    def answer(self, command):
        """Answers the alarm that was last on the bus: 0 acknowledges and 1 silences."""
        header = [each for each in self.payloads(STATE) if each[0] & 15 == 2][-1][:16]
        self.send(RESPONSE, header + b"plotter!" + bytes([0xFC | command]))

    def payloads(self, pgn):
        """The complete fast-packet payloads of one PGN."""
        found = []
        for line in self.lines:
            identifier, *data = line.split()[2:]
            if int(identifier, 16) >> 8 & 0x1FFFF == pgn:
                frame = bytes.fromhex("".join(data))
                if frame[0] & 31 == 0:
                    found.append(bytearray())
                if found:
                    found[-1] += frame[1:]
        return [bytes(each[1 : 1 + each[0]]) for each in found if len(each) > each[0]]

    async def decoded(self, pgn):
        return [
            message["fields"] | {"prio": message["prio"], "src": message["src"]}
            for message in await as_canboatjs_reads(self.lines)
            if message["pgn"] == pgn
        ]

    async def carries(self, pgn, /, **fields):
        async def found():
            return [each for each in await self.decoded(pgn) if fields.items() <= each.items()]

        return (await eventually(found))[-1]

    def _pass_on(self, frame, sender):
        self.lines.append(f"12:00:00.000 R {frame}")
        for client in self.clients - {sender}:
            client.write(f"{self.lines[-1]}\r\n".encode())

    async def _converse(self, reader, writer):
        self.clients.add(writer)
        # The server sends nothing until it has received a frame.
        writer.write(b"12:00:00.000 R 09F11205 00 00 00 FF 7F FF 7F FD\r\n")
        with contextlib.suppress(OSError):
            while line := await reader.readline():
                # A server that has claimed an address puts a time and an R first.
                if self.powered and (frame := line.decode().strip().rpartition(" R ")[2]):
                    self._pass_on(frame, writer)
                    if re.fullmatch(r"..EAFF.. 00 EE 00", frame.upper()):
                        self.send(CLAIM, PLOTTER_NAME)
        self.clients.discard(writer)
        writer.close()
