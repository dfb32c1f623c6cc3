"""The hours of a period, and what the log lacks of it."""

from dataclasses import dataclass, replace

from signalk_radsafe.history.period import Period
from signalk_radsafe.history.reader import Log
from signalk_radsafe.history.records import CANNOT_TELL, DROPPED
from signalk_radsafe.text import duration


@dataclass(frozen=True)
class Totals:
    period: Period
    """With both its ends, and no part in the future."""
    monitored_s: float
    unrecorded_s: float
    """How much of the monitored time was logged by a release that did not record transmission."""
    cannot_tell_s: float
    transmit_s: dict[tuple[str, bool], float]
    """By the radar's id, and whether it was uncertain."""
    dropped: set[str]
    """The kinds of which the log has lost entries. An empty name stands for any kind."""

    @property
    def unmonitored_s(self) -> float:
        return self.period.until - self.period.since - self.monitored_s


def totals(log: Log, asked: Period) -> Totals:
    first, last = (log.runs[0].start, log.runs[-1].end) if log.runs else (log.now, log.now)
    until = min(asked.until, max(log.now, last))
    period = replace(asked, since=min(asked.since if asked.has_a_start else first, until), until=until)
    seconds = log.seconds(period, ["unmonitored", CANNOT_TELL, "transmit"])
    stalled_s = seconds.get(("unmonitored", "", False), 0)
    return Totals(
        period,
        monitored_s=max(sum(period.overlap_s(each.start, each.end) for each in log.runs) - stalled_s, 0),
        unrecorded_s=_unrecorded_s(log, period),
        cannot_tell_s=seconds.get((CANNOT_TELL, "", False), 0),
        transmit_s={(key, unsure): s for (kind, key, unsure), s in seconds.items() if kind == "transmit"},
        dropped={each.id for each in log.entries(Period(asked.since), [DROPPED])},
    )


def omissions(log: Log, period: Period) -> list[str]:
    """A sentence for each way in which the log falls short of the period."""
    if not log.runs:
        return ["The log is empty."]
    found = []
    if (period.since if period.has_a_start else period.until) < log.runs[0].start:
        found.append(f"The log has nothing from before {period.words(log.runs[0].start)}.")
    if period.since > max(log.now, log.runs[-1].end):
        found.append(f"The period has yet to start: the computer's clock reads {period.words(log.now)}.")
    if unrecorded_s := _unrecorded_s(log, period):
        last = max(
            each.end for each in log.runs if each.run.id not in log.full_runs and each.start < period.until
        )
        found.append(
            f"Transmission was not recorded for {duration(unrecorded_s)} of monitoring, up to "
            f"{period.words(min(last, period.until))}, because an earlier release kept the log. "
            "Nor were jobs, changes to the boat's file, or the time spent unable to tell."
        )
    if misdated_s := _misdated_s(log, period):
        found.append(
            f"The computer's clock was wrong for {duration(misdated_s)} of monitoring in or near this period. "
            "That time is counted as if it followed straight on from the monitoring before it."
        )
    for each in log.entries(Period(period.since), [DROPPED]):
        found.append(f"{each.message}: {period.words(each.start.timestamp())}.")
    return found


def _unrecorded_s(log: Log, period: Period) -> float:
    return sum(
        period.overlap_s(each.start, each.end) for each in log.runs if each.run.id not in log.full_runs
    )


def _misdated_s(log: Log, period: Period) -> float:
    """Such a run may have been at any time before the next one whose date is believed."""
    total, latest = 0.0, max(log.now, log.runs[-1].end)
    for each in reversed(log.runs):
        if not each.clock_wrong:
            latest = each.start
        elif period.overlap_s(each.start, latest):
            total += each.run.alive_s
    return total
