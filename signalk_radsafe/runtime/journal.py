"""The service's running commentary, on standard error."""

import contextlib
import logging
import os
import queue
import sys
import threading
from collections.abc import Iterator

from signalk_radsafe.monitor.alarms.annunciator import Notification

log = logging.getLogger("signalk_radsafe")

MOST_WAITING = 1000


def note(notification: Notification) -> None:
    level = logging.WARNING if notification.active and not notification.response else logging.INFO
    advice = f" | {notification.fix}" if notification.key.startswith("fault.") and notification.fix else ""
    if notification.detail:
        advice += f" | {notification.detail}"
    state = notification.response or notification.state
    log.log(level, "%s %s: %s%s", state, notification.key, notification.message, advice)


class _Background(logging.Handler):
    """Hands lines to a thread, and drops them if it is stuck: a stalled log must not delay an alarm."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: queue.Queue[str | None] = queue.Queue(MOST_WAITING)

    def emit(self, record: logging.LogRecord) -> None:
        self.put(self.format(record) + "\n")

    def put(self, line: str | None) -> None:
        with contextlib.suppress(queue.Full):
            self.lines.put_nowait(line)

    def write_until_closed(self) -> None:
        while (line := self.lines.get()) is not None:
            with contextlib.suppress(OSError):
                os.write(sys.stderr.fileno(), line.encode(errors="replace"))


@contextlib.contextmanager
def background_logging() -> Iterator[None]:
    handler = _Background()
    stamp = "" if "JOURNAL_STREAM" in os.environ else "%(asctime)s "
    logging.basicConfig(level=logging.WARNING, format=f"{stamp}%(levelname)s %(message)s", handlers=[handler])
    log.setLevel(logging.INFO)
    writer = threading.Thread(target=handler.write_until_closed, daemon=True)
    writer.start()
    try:
        yield
    finally:
        handler.put(None)
        writer.join(1)
