"""Has the kernel drop the spokes and all else that we do not decode, which is about 98% of what a radar sends."""

import array
import socket
import struct
from collections.abc import Iterable

_ATTACH_FILTER = 26
_INSTRUCTION = struct.Struct("HBBI")
"""Classic BPF: an operation, how far to jump if it is true and if it is false, and an operand."""
_LOAD_BYTE, _JUMP_IF_EQUAL, _RETURN = 0x30, 0x15, 0x06
_UDP_HEADER_BYTES = 8
_KEEP, _DROP = 0xFFFF_FFFF, 0


def keep_only(receiver: socket.socket, signatures: Iterable[dict[int, bytes]]) -> None:
    """Each signature gives the bytes that a payload must have, by their offset."""
    program = array.array("B")
    for signature in signatures:
        wanted = [(start + n, byte) for start, mark in signature.items() for n, byte in enumerate(mark)]
        for done, (offset, byte) in enumerate(wanted, 1):
            to_the_next_signature = 2 * (len(wanted) - done) + 1
            program.frombytes(_INSTRUCTION.pack(_LOAD_BYTE, 0, 0, _UDP_HEADER_BYTES + offset))
            program.frombytes(_INSTRUCTION.pack(_JUMP_IF_EQUAL, 0, to_the_next_signature, byte))
        program.frombytes(_INSTRUCTION.pack(_RETURN, 0, 0, _KEEP))
    program.frombytes(_INSTRUCTION.pack(_RETURN, 0, 0, _DROP))
    address, size = program.buffer_info()
    receiver.setsockopt(
        socket.SOL_SOCKET, _ATTACH_FILTER, struct.pack("HP", size // _INSTRUCTION.size, address)
    )
