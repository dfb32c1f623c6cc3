"""Runs a recording through the pipeline."""

import json
import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from signalk_radsafe.config.schema import Config
from signalk_radsafe.errors import UserError
from signalk_radsafe.intake import payload
from signalk_radsafe.intake.messages import Input, refusal
from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.pipeline import Pipeline
from signalk_radsafe.recording.lines import HEADER, VERSION, decode

LONGEST_LINE = 8 * payload.MOST_BYTES
"""Room for the largest message with every character escaped."""
LATEST_S = 1e11
RUN_ON_S = 1
"""A recording made by other means than `run --record` is given this long after its last line."""


def replay(config: Config, file: Path, skipped: Callable[[int], None]) -> Iterator[Notification]:
    """Every change of a notification. `skipped` gets the number of each line that cannot be read."""
    pipeline, has_header, t = None, False, 0.0
    for number, text in enumerate(_lines(file), 1):
        if not text.strip():
            continue
        try:
            line, item = _read(text)
        except payload.Refused as reason:
            line, item = {"t": t}, refusal("signalk", str(reason))
        except ValueError:
            skipped(number)
            continue
        if line.get(HEADER, VERSION) != VERSION:
            raise UserError(f"{file}:{number}: This was recorded by a later release.", "Upgrade radsafe.")
        if pipeline is None or HEADER in line:
            pipeline, has_header, t = Pipeline(config, line["t"]), HEADER in line, line["t"]
            if not has_header:
                pipeline.monitor.state.radars.api.trusted_for_s = math.inf
        t = max(t, line["t"])
        yield from pipeline.monitor.advance(t) if item is None else pipeline.feed(t, item)
    if pipeline is None:
        raise UserError(f"{file} holds no recording.", "Name a file made by 'radsafe run --record'.")
    if not has_header:
        yield from pipeline.monitor.advance(t + RUN_ON_S)


def _read(text: str) -> tuple[dict[str, Any], Input | None]:
    if len(text) > LONGEST_LINE:
        payload.check_size(text)
    try:
        line = json.loads(text)
    except RecursionError:
        line = payload.parse(text)
    if not isinstance(line, dict) or type(line.get("t")) not in (int, float) or not 0 <= line["t"] < LATEST_S:
        raise ValueError("no time")
    if "signalk" in line and (
        len(text) > payload.MOST_BYTES or text.count("{") + text.count("[") > payload.MOST_DEPTH
    ):
        try:
            payload.parse(json.dumps(line["signalk"], separators=(",", ":"), ensure_ascii=False))
        except payload.Refused as reason:
            return line, refusal("signalk", str(reason))
    return line, decode(line)


def _lines(file: Path) -> Iterator[str]:
    """A line that is too long is cut just past the limit."""
    try:
        with file.open(encoding="utf-8-sig", errors="replace") as stream:
            while line := stream.readline(LONGEST_LINE + 1):
                yield line
                while line and not line.endswith("\n"):
                    line = stream.readline(LONGEST_LINE)
    except OSError as error:
        raise UserError(f"Cannot read {file}: {error.strerror}.", "Check the recording's name.") from None
