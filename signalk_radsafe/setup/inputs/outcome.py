"""Runs a commissioning to its end, however that comes, and logs the result."""

import asyncio
import contextlib
import sqlite3
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from signalk_radsafe.config.schema import Config
from signalk_radsafe.failures import in_plain_words
from signalk_radsafe.history.store import LOG_FILE, add_note
from signalk_radsafe.setup.editing.mends import Mend
from signalk_radsafe.setup.inputs.guide import Gone, Guide, Result
from signalk_radsafe.setup.inputs.steps import commission
from signalk_radsafe.text import in_a_row, printable

USUAL_WAIT_S = 60


class Outcome(NamedTuple):
    failed: bool
    summary: str
    mends: list[Mend]


async def run(config: Config, state_folder: Path, guide: Guide, wait_s: float = USUAL_WAIT_S) -> Outcome:
    """Cancelling it ends it in good order, with an outcome."""
    results: list[Result] = []

    def fail(what: str, detail: str, fix: str) -> None:
        results.append(Result("FAIL", what, detail, fix))
        with contextlib.suppress(OSError):  # The terminal may have gone.
            guide.show(results[-1])

    try:
        await commission(config, state_folder, guide, wait_s, results)
    except (Gone, OSError, asyncio.CancelledError):
        fail("Commissioning", "it was stopped before its end", "Check what state the radar is in.")
    details = [
        printable(f"{each.verdict} {each.what}: {each.detail}") for each in results if each.verdict != "PASS"
    ]
    try:
        add_note(state_folder / LOG_FILE, "commission", ". ".join([_summary(results), *details]))
    except (OSError, sqlite3.Error) as error:
        fix = "For the installed service, use sudo. Otherwise give its --state-dir."
        fail("Log", f"the result cannot be written in {state_folder}: {in_plain_words(error)}", fix)
    latching = [
        config.name_of("zones", key)
        for key, zone in config.zones.items()
        if any(each.latches for each in zone.occupied_when)
    ]
    clear_them = f" Then mark {in_a_row(latching)} clear on the helm page." if latching else ""
    return Outcome(
        any(each.verdict == "FAIL" for each in results),
        f"{_summary(results)}. Before a radar transmits again, see that everyone is clear.{clear_them}",
        [each.mend for each in results if each.mend],
    )


def _summary(results: list[Result]) -> str:
    count = Counter(each.verdict for each in results)
    outcome = "failed" if count["FAIL"] else "is incomplete" if count["SKIP"] else "passed"
    counts = f"{count['PASS']} passed, {count['FAIL']} failed, {count['SKIP']} skipped, {count['WARN']} with a warning"
    return f"Commissioning {outcome} ({counts})"
