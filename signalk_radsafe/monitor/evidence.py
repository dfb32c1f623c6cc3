"""What is known of every signal. Danger is believed from any source; safety needs fresh and undisputed word."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from signalk_radsafe.config.signal import Signal
from signalk_radsafe.monitor.events import Doubt, Link, Reading
from signalk_radsafe.monitor.witness import Witness

MOST_SOURCES = 16
DISPUTE_FAULT_S = 15
"""Two sound sources of one value differ for a moment at each change."""
FIELDLESS_FAULT_S = 10
RECENT_LIFE_S = 60
DOUBT_STANDS_S = 60
"""How long one source's bad value outweighs a good one that another has sent since."""


class Finding(NamedTuple):
    value: bool | None
    doubt: Doubt | None = None
    """Why it is unknown or, for `disputed`, why it may be wrong."""
    overdue: bool = False
    """The doubt has lasted long enough to be a fault."""
    about: tuple[str, ...] = ()
    """The two sources of a dispute, the dangerous one first; or the word that could not be read."""


@dataclass
class _File:
    """All that is known of one signal."""

    expected_since: float
    witnesses: dict[str, Witness] = field(default_factory=dict)
    disputed_since: float = math.inf
    offline_since: float = math.inf
    affirmed_at: float = -math.inf
    """When it was last observed to be true."""


class Evidence:
    """It outlives a reload, so nothing that it holds needs handing over."""

    def __init__(self) -> None:
        self._files: dict[Signal, _File] = {}

    def expect(self, t: float, signals: Collection[Signal]) -> None:
        self._files = {signal: self._files.get(signal) or _File(t) for signal in signals}

    def record(self, t: float, reading: Reading) -> bool:
        """Whether it is news."""
        file = self._files[reading.signal]
        witnesses = file.witnesses
        if reading.value:
            file.affirmed_at = max(file.affirmed_at, t - reading.age_s)
        if reading.source not in witnesses and len(witnesses) >= MOST_SOURCES:
            danger = reading.signal.DANGER
            del witnesses[
                min(witnesses, key=lambda key: (witnesses[key].value == danger, witnesses[key].arrived))
            ]
        return witnesses.setdefault(reading.source, Witness()).take(t, reading)

    def follow(self, link: Link) -> None:
        """A change may be missed while a link is down, so what it last carried is no longer known."""
        for signal, file in self._files.items() if not link.up else ():
            if signal.link != link.name:
                continue
            for witness in file.witnesses.values():
                # A server that restarts may rename its sources, so only a standing dispute keeps an old one alive.
                if math.isinf(file.disputed_since):
                    witness.value = None
                witness.miss()

    def overrule(self, t: float, signal: Signal, *, stuck: bool) -> None:
        """A person has looked. That outranks old word of danger, but not a device that still gives it."""
        vouched_for = self._alive(t, signal) is True and not stuck
        for witness in self._files[signal].witnesses.values():
            current = witness.still_reporting(t, signal.max_age_s) or (vouched_for and not witness.doubt)
            if witness.value == signal.DANGER and not current:
                witness.value, witness.observed = None, t
                witness.doubt = witness.doubt or "overruled"

    def heard_at(self, signal: Signal) -> float | None:
        """When the latest word was observed. Minus infinity if that is unknown, and None if there was none."""
        return max((witness.observed for witness in self._files[signal].witnesses.values()), default=None)

    def reports_danger_since(self, t: float, signal: Signal, since: float) -> bool:
        """By a later report, or by a standing one from a device that is alive."""
        witnesses = self._files[signal].witnesses.values()
        return self._alive(t, signal) is True or any(
            each.value == signal.DANGER and each.observed > since for each in witnesses
        )

    def last_said_danger(self, signal: Signal) -> bool:
        return any(each.value == signal.DANGER for each in self._files[signal].witnesses.values())

    def shows_life(self, t: float, signal: Signal) -> bool:
        """Whether a radar's signal shows that it has power: by a value that stands, or by a recent one."""
        value, recent_s = self.weigh(t, signal).value, min(signal.max_age_s or math.inf, RECENT_LIFE_S)
        stirred_at = max(
            (each.stirred_at for each in self._files[signal].witnesses.values()), default=-math.inf
        )
        return bool(value) or t - stirred_at <= recent_s or (value is False and math.isfinite(stirred_at))

    def weigh(self, t: float, signal: Signal) -> Finding:
        file, alive = self._files[signal], self._alive(t, signal)
        if alive is False or (alive is None and _not_back_yet(file)):
            _note_offline(t, file, signal)
            return Finding(None, "offline", True)
        file.offline_since = math.inf
        max_age_s = signal.max_age_s or (math.inf if alive else signal.DEFAULT_MAX_AGE_S)
        danger = safe = None
        danger_is_fresh = False
        for source, witness in file.witnesses.items():
            witness.settle(t)
            if witness.value == signal.DANGER:
                # Whatever its age, it counts from when it came.
                danger, danger_is_fresh = (
                    source,
                    danger_is_fresh or _within(t, witness.arrived, max_age_s, witness),
                )
            elif witness.value is not None:
                since = witness.arrived if alive and math.isinf(witness.observed) else witness.observed
                safe = source if _within(t, since, max_age_s, witness) else safe
        if danger is not None and safe is not None:
            file.disputed_since = min(file.disputed_since, t)
            return Finding(
                signal.DANGER, "disputed", t - file.disputed_since >= DISPUTE_FAULT_S, (danger, safe)
            )
        if danger is None or danger_is_fresh:
            file.disputed_since = math.inf
        if danger_is_fresh:
            return Finding(signal.DANGER)
        return _unless_in_doubt(t, file, signal, safe, max_age_s)

    def _alive(self, t: float, signal: Signal) -> bool | None:
        """None where nothing says, as when a device's availability is not turned on."""
        if not signal.signs_of_life:
            return None
        found = {each: self.weigh(t, each).value for each in signal.signs_of_life}
        if any(
            value is False or (value is None and self._beat_is_late(t, each)) for each, value in found.items()
        ):
            return False
        return all(found.values()) or None

    def _beat_is_late(self, t: float, heartbeat: Signal) -> bool:
        file = self._files[heartbeat]
        return t - max(file.affirmed_at, file.expected_since) >= (heartbeat.max_age_s or math.inf)


_BAD_VALUES: tuple[Doubt, ...] = ("null", "unreadable", "sign")


def _note_offline(t: float, file: _File, signal: Signal) -> None:
    file.offline_since = min(file.offline_since, t)
    # A radar may be switched on while its device is away, so "off" must be said afresh.
    for witness in file.witnesses.values() if math.isfinite(signal.DEFAULT_MAX_AGE_S) else ():
        if witness.value != signal.DANGER and not witness.doubt and witness.observed <= file.offline_since:
            witness.miss()


def _not_back_yet(file: _File) -> bool:
    """Losing word of a device that was offline does not bring it back."""
    since = file.offline_since
    return math.isfinite(since) and all(each.observed <= since for each in file.witnesses.values())


def _within(t: float, since: float, max_age_s: float, witness: Witness) -> bool:
    return not witness.doubt and t - since <= max_age_s


def _unless_in_doubt(t: float, file: _File, signal: Signal, safe: str | None, max_age_s: float) -> Finding:
    """The safe value, if `safe` names a source that gives it and no other casts doubt. Otherwise, why not."""
    good_at = -math.inf if safe is None else file.witnesses[safe].observed
    for each in file.witnesses.values():
        if each.doubt in _BAD_VALUES and each.observed >= min(good_at, t - DOUBT_STANDS_S):
            return Finding(None, each.doubt, True, (each.word,))
    if safe is not None:
        return Finding(not signal.DANGER)
    latest = max(file.witnesses.values(), key=lambda each: each.arrived, default=Witness())
    if latest.doubt == "fieldless":
        return Finding(None, "fieldless", t - latest.arrived >= FIELDLESS_FAULT_S)
    if latest.doubt == "overruled" and t - latest.arrived > max_age_s:
        return Finding(None, "expired", True)
    if latest.doubt:
        return Finding(None, latest.doubt, latest.doubt != "overruled")
    if latest.value is not None and (latest.value == signal.DANGER or math.isfinite(latest.observed)):
        return Finding(None, "expired", True)
    # A device that reports only changes has no time by which it should have spoken.
    return Finding(None, "unheard", t - file.expected_since >= min(max_age_s, signal.DEFAULT_MAX_AGE_S))
