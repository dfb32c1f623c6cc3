import errno
import os
import socket
import sqlite3
import ssl

import aiomqtt
import pytest
from websockets.exceptions import ConnectionClosedError, InvalidMessage

from signalk_radsafe.failures import Explained, in_plain_words


def numbered(number, *more):
    return OSError(number, os.strerror(number), *more)


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (numbered(errno.ECONNREFUSED), "nothing is listening"),
        (aiomqtt.MqttError(str(numbered(errno.EHOSTUNREACH))), "cannot be reached"),
        (numbered(errno.ENOENT, "/etc/tls/password"), "is missing"),
        (numbered(errno.ENOSPC), "disk is full"),
        (sqlite3.OperationalError("database or disk is full"), "disk is full"),
        (socket.gaierror(-2, "Name or service not known"), "name is not known"),
        (ssl.SSLCertVerificationError(1, "[SSL: CERTIFICATE_VERIFY_FAILED] self-signed"), "not trusted"),
        (aiomqtt.MqttError("[code:135] Not authorized"), "user name or password"),
        (ConnectionClosedError(None, None), "was cut"),
        (InvalidMessage("did not receive a valid HTTP response"), "not the right server"),
        (TimeoutError(), "does not answer"),
        (Explained("it does not let us read gate"), "read gate"),
        (numbered(errno.EPROTO), "the log has the reason"),
    ],
)
def test_an_error_in_an_owner_s_words(error, words):
    assert words in in_plain_words(error)
