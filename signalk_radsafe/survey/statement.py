"""What the log says of a period, for the page in front of the survey."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from signalk_radsafe.config.schema import Config
from signalk_radsafe.history.entries import Entry
from signalk_radsafe.history.period import Period
from signalk_radsafe.history.reader import Log
from signalk_radsafe.history.records import CANNOT_TELL, EVIDENCE
from signalk_radsafe.history.settings import radar_names
from signalk_radsafe.history.totals import Totals, omissions, totals
from signalk_radsafe.text import Units, capitalised, hours_and_minutes

MOST_LISTED = 2000
"""The most entries of each kind that a statement lists."""
LINES_ON_THE_PAGE, LETTERS_ON_A_LINE = 26, 80
"""What is left for the radars, the omissions and the list, on Letter paper."""
HEADINGS = {
    "exposure": "Exposures",
    "job": "Jobs",
    "configuration": "Changes to the boat's file",
    "commission": "Tests of inputs",
}


class Listed(NamedTuple):
    when: str
    lasted: str
    summary: str
    details: str


@dataclass(frozen=True)
class Statement:
    identity: Mapping[str, str]
    period: str
    hours: list[tuple[str, str]]
    counts: dict[str, int]
    listed: dict[str, list[Listed]]
    """Both are by heading."""
    omissions: list[str]

    @property
    def list_fits_the_page(self) -> bool:
        texts = [
            *self.omissions,
            *(f"{each.summary} {each.details}" for rows in self.listed.values() for each in rows),
        ]
        lines = sum(len(text) // LETTERS_ON_A_LINE + 1.5 for text in texts)
        return len(self.hours) + 2 * sum(map(bool, self.listed.values())) + lines <= LINES_ON_THE_PAGE


def statement(log: Log, asked: Period, config: Config, identity: Mapping[str, str]) -> Statement:
    found = totals(log, asked)
    period, counts = found.period, log.counts(asked, EVIDENCE)
    ends = (f"{period.words(each)} {period.local(each):%Z}" for each in (period.since, period.until))
    return Statement(
        identity,
        " to ".join(ends),
        _hours(found, config),
        {HEADINGS[kind]: counts[kind] for kind in EVIDENCE},
        {
            HEADINGS[kind]: [
                _listed(each, period, config.units)
                for each in log.entries(asked, [kind], units=config.units, most=MOST_LISTED)
            ]
            for kind in EVIDENCE
        },
        omissions(log, asked),
    )


def _hours(found: Totals, config: Config) -> list[tuple[str, str]]:
    def recorded(kind: str, seconds: float) -> str:
        if found.unrecorded_s >= found.monitored_s:
            return "Not recorded"
        return _time(seconds) + " or more" * bool(found.unrecorded_s or found.dropped & {kind, ""})

    rows = [
        ("Monitored", _time(found.monitored_s)),
        (
            "Of that, unable to tell because of a fault or a silent input",
            recorded(CANNOT_TELL, found.cannot_tell_s),
        ),
        ("Not monitored, or not in the log", _time(found.unmonitored_s)),
    ]
    names = radar_names(config)
    for key in dict.fromkeys([*names, *(key for key, _ in found.transmit_s)]):
        name = names.get(key, f"{key} (since removed)")
        for is_a_guess, how in ((False, "known to transmit"), (True, "assumed to transmit")):
            seconds = found.transmit_s.get((key, is_a_guess), 0)
            rows.append((f"{capitalised(name)}, {how}", recorded("transmit", seconds)))
    return rows


def _time(seconds: float) -> str:
    return f"{seconds:.0f} s" if 0 < seconds < 60 else hours_and_minutes(round(seconds / 60)) or "0 min"


def _listed(entry: Entry, period: Period, units: Units) -> Listed:
    summary, details = entry.summary, entry.details(units)
    if entry.kind == "commission":  # The log has each of its steps.
        summary, *steps = re.split(r"\. (?=(?:PASS|FAIL|WARN|SKIP) )", summary)
        details = " ".join([*(f"Failed: {each[5:]}." for each in steps if each.startswith("FAIL")), details])
    return Listed(period.words(entry.start.timestamp()), entry.lasted, summary, details)
