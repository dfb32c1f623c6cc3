"""A stand-in for each kind of gateway, with a plotter behind it. None uses the `nmea2000` library."""

import asyncio
import base64
import contextlib
import os
import re
import struct
import termios
import tty
from collections import namedtuple

from tests.support.gateway import as_canboatjs_reads
from tests.support.processes import free_port

PLOTTER, OWN_ADDRESS, EVERYONE = 5, 33, 255
REQUEST, CLAIM, HEADING, STATE, RESPONSE, TEXT = 59904, 60928, 127250, 126983, 126984, 126985
FAST = {126208, 126464, 126996, 126998, STATE, RESPONSE, TEXT}

Message = namedtuple("Message", "pgn source data")


def identifier(pgn, destination):
    return 2 << 26 | (pgn | destination if pgn >> 8 & 255 < 240 else pgn) << 8 | PLOTTER


def pgn_of(identifier):
    pgn = identifier >> 8 & 0x1FFFF
    return pgn & ~255 if pgn >> 8 & 255 < 240 else pgn


def wrap(block):
    """Actisense's framing."""
    return b"\x10\x02" + (block + bytes([-sum(block) % 256])).replace(b"\x10", b"\x10\x10") + b"\x10\x03"


class StandIn:
    """A kind gives the `PACKET` that it reads, what it does to `take` one, and how it would `say` a message."""

    PACKET = rb"[^\n]*\n"
    BAUD = None
    """For those on a serial port."""
    own_address = False

    def __init__(self, folder):
        self._path, self.port = folder / type(self).__name__, free_port()
        self.url = f"{self.KIND}://{self._path if self.BAUD else f'127.0.0.1:{self.port}'}"
        self.messages = []
        """What it has put on the bus."""
        self.lines = []
        """The same, for canboatjs."""
        self.mistakes = []
        self.connections = 0
        self.powered = True
        self._parts = {}
        self._server = self._client = self._terminal = None

    async def start(self):
        self._unread = b""
        self.reset()
        if self.BAUD:
            self._terminal = ours, theirs = os.openpty()
            tty.setraw(theirs)
            os.set_blocking(ours, False)
            self._path.symlink_to(os.ttyname(theirs))
            asyncio.get_running_loop().add_reader(ours, lambda: self._feed(os.read(ours, 4096)))
        else:
            self._server = await asyncio.start_server(self._converse, "127.0.0.1", self.port)
        self._ticking = asyncio.create_task(self._keep_ticking())

    def kill(self):
        if self._terminal or self._server:
            self._ticking.cancel()
        if self._terminal:
            asyncio.get_running_loop().remove_reader(self._terminal[0])
            self._path.unlink()
            for end in self._terminal:
                os.close(end)
        if self._server:
            self._server.close()
        if self._client:
            self._client.transport.abort()
        self._server = self._client = self._terminal = None

    def jam(self):
        """The port takes no more output."""
        termios.tcflow(self._terminal[1], termios.TCOOFF)

    def reset(self):
        pass

    def greet(self):
        pass

    def tick(self):
        pass

    def write(self, data):
        if self.powered and self._terminal:
            with contextlib.suppress(BlockingIOError):
                os.write(self._terminal[0], data)
        elif self.powered and self._client:
            self._client.write(data)

    def send(self, pgn, data, destination=EVERYONE):
        """From the plotter."""
        self.write(self.say(pgn, data, destination))

    def payloads(self, pgn):
        return [each.data for each in self.messages if each.pgn == pgn]

    async def decoded(self):
        """The first of each PGN, as canboatjs reads it."""
        return {each["pgn"]: each["fields"] for each in reversed(await as_canboatjs_reads(self.lines))}

    def carry(self, pgn, source, data, line=None):
        self.messages.append(Message(pgn, source, data))
        plain = f"2026-01-01T12:00:00.000Z,2,{pgn},{source},255,{len(data)},{data.hex(',')}"
        self.lines.append(line or plain)

    def carry_frame(self, identifier, data):
        self.lines.append(f"12:00:00.000 R {identifier:08X} {data.hex(' ').upper()}")
        pgn = pgn_of(identifier)
        if pgn in FAST:
            data = self._parts[pgn] = (self._parts[pgn] if data[0] & 31 else b"") + data[1:]
            if len(data) <= data[0]:
                return
            data = data[1 : 1 + data[0]]
        self.messages.append(Message(pgn, identifier & 255, data))

    def say(self, pgn, data, destination):
        frames = [data]
        if pgn in FAST:
            data = bytes([len(data)]) + data
            frames = [
                bytes([0x40 + at // 7]) + data[at : at + 7].ljust(7, b"\xff") for at in range(0, len(data), 7)
            ]
        return b"".join(self.say_frame(identifier(pgn, destination), frame) for frame in frames)

    def _feed(self, data):
        if self.BAUD and termios.tcgetattr(self._terminal[1])[4] != getattr(termios, f"B{self.BAUD}"):
            self.mistakes.append("the wrong speed")
        self._unread += data if self.powered else b""
        while packet := re.match(self.PACKET, self._unread, re.DOTALL):
            self._unread = self._unread[packet.end() :]
            try:
                self.take(packet[0])
            except Exception as error:
                self.mistakes.append((packet[0], error))

    async def _converse(self, reader, writer):
        self._client, self._unread = writer, b""
        self.connections += 1
        self.greet()
        with contextlib.suppress(OSError):
            while data := await reader.read(4096):
                self._feed(data)
        if self._client is writer:
            self._client = None
        writer.close()

    async def _keep_ticking(self):
        while True:
            await asyncio.sleep(0.1)
            self.tick()


class YachtDevicesRaw(StandIn):
    KIND = "ydraw"

    def take(self, packet):
        name, data = re.fullmatch(r"(\w{8}) (.+)\r\n", packet.decode()).groups()
        self.carry_frame(int(name, 16), bytes.fromhex(data))
        self.write(b"12:00:00.000 T " + packet)

    def say_frame(self, identifier, data):
        return f"12:00:00.000 R {identifier:08X} {data.hex(' ').upper()}\r\n".encode()


class N2kAscii(StandIn):
    KIND = "n2kascii"
    form = "A173321.107 {}\r\n"

    def take(self, packet):
        line = packet.decode()
        source, pgn, data = re.fullmatch(r"A\d{6}\.\d{3} (\w\w)\w\w\d (\w{5}) (\w+)\r\n", line).groups()
        self.carry(int(pgn, 16), int(source, 16), bytes.fromhex(data), line.strip())

    def say(self, pgn, data, destination):
        return self.form.format(f"{PLOTTER:02X}{destination:02X}2 {pgn:05X} {data.hex().upper()}").encode()


class Ebyte(StandIn):
    KIND = "ebyte"
    PACKET = rb".{13}"

    def take(self, packet):
        kind, identifier, data = struct.unpack(">BI8s", packet)
        assert 0x80 < kind <= 0x88
        self.carry_frame(identifier, data[: kind & 15])

    def say_frame(self, identifier, data):
        return struct.pack(">BI8s", 0x80 | len(data), identifier, data)


class Waveshare(StandIn):
    KIND, BAUD = "waveshare", 2_000_000
    PACKET = rb".{20}"

    def reset(self):
        self._set_up = False

    def take(self, packet):
        assert (packet[:2], packet[19]) == (b"\xaa\x55", sum(packet[2:19]) % 256)
        if packet[2] == 2:
            # 250 kbit/s, extended frames, no filter, not silent.
            self._set_up = packet[3:15] == b"\x05\x02" + bytes(10)
        else:
            assert self._set_up
            assert packet[2:5] == b"\x01\x02\x01"
            identifier, length, data = struct.unpack_from("<IB8s", packet, 5)
            self.carry_frame(identifier, data[:length])

    def say_frame(self, identifier, data):
        body = struct.pack("<3BIB8sx", 1, 2, 1, identifier, len(data), data)
        return b"\xaa\x55" + body + bytes([sum(body) % 256])


class Bst(StandIn):
    PACKET = rb"\x10\x02(?:[^\x10]|\x10\x10)*\x10\x03"

    def take(self, packet):
        block = packet[2:-2].replace(b"\x10\x10", b"\x10")
        assert sum(block) % 256 == 0
        self.take_block(block[:-1])


class ActisenseFrames(Bst):
    """BST 95."""

    KIND = "actisense"

    def take_block(self, block):
        kind, length, identifier = struct.unpack_from("<BBxxI", block)
        assert (kind, length) == (0x95, len(block) - 2)
        assert identifier >> 31, "not marked as for the bus"
        self.carry_frame(identifier & 0x1FFFFFFF, block[8:])
        self.write(wrap(block))

    def say_frame(self, identifier, data):
        return wrap(struct.pack("<BBHI", 0x95, 6 + len(data), 0x1010, identifier) + data)


class ActisenseMessages(Bst):
    """BST D0. It ignores any other format."""

    KIND = "actisense"

    def greet(self):
        self.send(HEADING, bytes(8))

    def take_block(self, block):
        if block[0] == 0xD0:
            length, identifier, control = struct.unpack_from("<xHxIB", block)
            assert (length, control) == (len(block), 8 | (pgn_of(identifier) in FAST))
            self.carry(pgn_of(identifier), identifier & 255, block[13:])

    def say(self, pgn, data, destination):
        header = 0xD0, 13 + len(data), destination, identifier(pgn, destination), pgn in FAST, 0x1010
        return wrap(struct.pack("<BHBIBI", *header) + data)


class Ngt1(Bst):
    """It drops, without a word, any PGN that is not on its active list."""

    KIND, BAUD = "ngt1", 115_200
    own_address = True

    def __init__(self, folder):
        super().__init__(folder)
        self.saved = {REQUEST, CLAIM, 126996}
        self.saves = 0
        self.refuses = False

    def reset(self):
        self._listed, self._active, self._mode = set(self.saved), set(self.saved), 1

    def take_block(self, block):
        assert block[1] == len(block) - 2
        if block[0] == 0x94:
            pgn = int.from_bytes(block[3:6], "little")
            assert block[7] == len(block) - 8
            if pgn in self._active:
                self.carry(pgn, OWN_ADDRESS, block[8:])
            return
        assert block[0] == 0xA1
        command, data, error = block[2], block[3:], 0
        if command == 0x11:
            self._mode = data[0] if data else self._mode
            data = bytes([self._mode, 0])
        elif command == 0x47:
            pgn, enable = struct.unpack("<IB8x", data)
            error = -997 if self.refuses else -996 if pgn in self._listed else 0
            self._listed |= {pgn} if enable and not error else set()
        elif command == 0x01:
            self.saved, self.saves = set(self._listed), self.saves + 1
        elif command == 0x4B:
            self._active = set(self._listed)
        else:
            return
        self.write(wrap(struct.pack("<4BHIi", 0xA0, 12 + len(data), command, 1, 14, 123456, error) + data))

    def say(self, pgn, data, destination):
        header = struct.pack(
            "<BBIBBIB", 0x93, 11 + len(data), pgn << 8 | 2, destination, PLOTTER, 0, len(data)
        )
        return wrap(header + data) if self._mode == 2 else b""


class Ikonvert(StandIn):
    """Off the bus until it is initialised, and sends only what is on its list."""

    KIND, BAUD = "ikonvert", 230_400
    own_address = True
    refuses = False
    saved, saves = frozenset({REQUEST, CLAIM, 126996}), 0

    def reset(self):
        self._online, self.limited = False, True

    def restart(self):
        self._online, self.limited = False, True
        self._tell("TEXT,Digital_Yacht_iKonvert_v2")

    def tick(self):
        self._tell(f"000000,4,,5,482,{OWN_ADDRESS},0" if self._online else "000000,,,,,,")

    def take(self, packet):
        line = packet.decode().removesuffix("\r\n")
        start, command, *rest = line.split(",")
        if start == "!PDGY":
            _, data = rest
            if self._online and int(command) in self.saved and not self.refuses:
                self.carry(int(command), OWN_ADDRESS, base64.b64decode(data, validate=True), line)
            else:
                self._tell("NAK,PGN_NOT_IN_TX_LIST")
        elif command == "N2NET_OFFLINE":
            self.restart()
        elif self._online and command != "TX_LIMIT":
            self._tell("NAK,ALREADY_INITIALISED")
        else:
            assert command in ("N2NET_RESET", "N2NET_INIT", "RX_LIST", "TX_LIST", "TX_LIMIT")
            if command == "N2NET_RESET":
                self.saved = Ikonvert.saved
            elif command == "TX_LIST":
                self.saved, self.saves = self.saved | set(map(int, rest)), self.saves + 1
            self._online |= command == "N2NET_INIT"
            self.limited &= (command, rest) != ("TX_LIMIT", ["OFF"])
            self._tell(f"ACK,{command}" + ",ALL" * (rest == ["ALL"]))

    def say(self, pgn, data, destination):
        return f"!PDGY,{pgn},2,{PLOTTER},{destination},0.563,{base64.b64encode(data).decode()}\r\n".encode()

    def _tell(self, words):
        self.write(f"$PDGY,{words}\r\n".encode())


class NavLink2(Ikonvert):
    """An iKonvert on Wi-Fi, as the server's driver speaks to it, on a bus with a compass."""

    BAUD = None

    def take(self, packet):
        line = packet.strip()
        if line.startswith(b"$PDGY,N2NET_MODE"):
            self._tell("ACK,N2NET_MODE")
        else:
            super().take(line)

    def tick(self):
        super().tick()
        if self._online:
            self.send(HEADING, bytes.fromhex("000000ff7fff7ffd"))


class Maretron(StandIn):
    KIND = "maretron"
    PACKET = rb"[A-Z][^\0]*\0|\xa5....(?:" + b"|".join(rb"\x%02x.{%d}" % (n, n) for n in range(224)) + b")"
    own_address = True
    refuses = False

    def greet(self):
        self._binary = False

    def take(self, packet):
        if packet == b'CONNECT\t""\t\tMOBILE\0':
            welcome = b"SERVER_VERSION\t4.2\tIPG100\0INSTANCE_DATA\t33\t1\0CONNECTED\t1234\0"
            self.write(b"NO\0" if self.refuses else welcome)
        elif packet == b"SET_MODE\tBINARY\0":
            self._binary = True
        else:
            flags, high, low, source = packet[1:5]
            pgn = pgn_of(((flags & 1) << 16 | high << 8 | low) << 8)
            assert self._binary
            assert (source, flags >> 1 & 3) == (255, 2 if pgn in FAST else 1)
            self.carry(pgn, OWN_ADDRESS, packet[6:], packet.hex())

    def say(self, pgn, data, destination):
        flags = 0xA0 | (4 if pgn in FAST else 2) | pgn >> 16
        return bytes([0xA5, flags]) + identifier(pgn, destination).to_bytes(4)[1:] + bytes([len(data)]) + data


KINDS = [
    YachtDevicesRaw,
    N2kAscii,
    Ebyte,
    Waveshare,
    ActisenseFrames,
    ActisenseMessages,
    Ngt1,
    Ikonvert,
    Maretron,
]
