"""Why a connection or a file failed, in an owner's words. The error's own text is for the log."""

import errno
import re

_BY_NUMBER = {
    errno.ECONNREFUSED: "nothing is listening there",
    errno.ECONNRESET: "the connection was cut",
    errno.EPIPE: "the connection was cut",
    errno.ETIMEDOUT: "it does not answer",
    errno.EHOSTUNREACH: "that address cannot be reached",
    errno.ENETUNREACH: "the network is down",
    errno.ENETDOWN: "the network is down",
    errno.EADDRINUSE: "another program is using that port",
    errno.EADDRNOTAVAIL: "this computer does not have that address",
    errno.ENODEV: "there is no such device",
    errno.ENOENT: "a file or device that it needs is missing",
    errno.EACCES: "permission is refused",
    errno.EPERM: "permission is refused",
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk is full",
    errno.EFBIG: "the disk is full",
    errno.EROFS: "the disk is read-only",
    errno.EIO: "the disk or device has failed",
}
# Libraries wrap an error and keep only its text, so that is what is matched.
_BY_TEXT = {
    r"certificate": "its certificate is not trusted",
    r"\bssl\b|\btls\b": "a secure connection could not be made",
    r"errno -\d|name or service|name resolution|nodename": "that name is not known on the network",
    r"not authori[sz]ed|user name or password": "it refuses the user name or password",
    r"timed? ?out": "it does not answer",
    r"http \d{3}|valid http": "what answers there is not the right server",
    r"close frame|disconnected|closed|connection (was )?lost|\b10\d\d \(": "the connection was cut",
    r"disk is full": "the disk is full",
    r"readonly|read-only": "the disk is read-only",
    r"disk i/o": "the disk or device has failed",
    r"later release": "it was written by a later release",
    r"is locked": "another program is holding it",
    r"unable to open": "it cannot be opened",
}


class Explained(OSError):
    """An error whose text is already in an owner's words."""


def in_plain_words(error: BaseException) -> str:
    """A clause with no capital and no full stop."""
    if isinstance(error, Explained):
        return str(error)
    text = str(error).lower()
    if (found := re.search(r"errno (\d+)", text)) and int(found[1]) in _BY_NUMBER:
        return _BY_NUMBER[int(found[1])]
    for pattern, words in _BY_TEXT.items():
        if re.search(pattern, text):
            return words
    if cause := error.__cause__:
        return in_plain_words(cause)
    return "the log has the reason" if text else "it does not answer"


def detail(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")
