"""Of all that was overheard, what followed the owner's switch, gate or button, and with which test."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from pydantic import ValidationError

from signalk_radsafe.config.signal import DeviceSignal, RadarSignal, scalar, token
from signalk_radsafe.config.zone import Sensor
from signalk_radsafe.setup.editing.mends import plain
from signalk_radsafe.setup.inputs import devices
from signalk_radsafe.setup.inputs.moments import Channel
from signalk_radsafe.setup.inputs.radars import is_another_load
from signalk_radsafe.setup.inputs.signals import (
    Expected,
    changed,
    follows,
    is_inverted_unproven,
    retest,
    seen,
)

Kind = Literal["breaker", "gate", "motion", "button"]

MOST_CANDIDATES = 12
OFF_SHARE = 0.25
"""A reading must fall at least this far with the breaker, or it may only have wandered."""

_HOUSEKEEPING = re.compile(r"linkquality|battery|rssi|temperature|illuminance|last_seen|uptime|update", re.I)
_MEASURES = {"breaker": re.compile("current|amp|power|volt", re.I), "motion": re.compile("distance", re.I)}
_EVENTS = re.compile(r"(action|Button\d\.Action|RfReceived\.Data)$")
_PRESENCE = re.compile("occupancy|presence", re.I)
# These can follow by chance, or read "off" when only a network has gone.
_NO_INPUT = re.compile(r"^(navigation|radars)\.|(online|connected|availability|LWT)$", re.I)


class Candidate(NamedTuple):
    signal: DeviceSignal
    device: str
    """Empty unless the manual has a recipe for it."""
    seen: str
    repeats: bool
    """It reports even when nothing has changed."""
    is_holding: bool
    """It still shows someone there, as a motion sensor may for minutes."""

    @property
    def event(self) -> str:
        """The word or the code that it would wait for."""
        words = (self.signal.equals, *self.signal.true_for) if self.signal.is_event else ()
        return next((str(plain(each)) for each in words if each is not None), "")


def candidates(kind: Kind, trial: Sequence[Expected]) -> list[Candidate]:
    """The likeliest first."""
    last, found = trial[-1].moment, []
    for channel, reports in last.heard.items():
        if reports[-1].t < 0 or devices.is_a_command(channel):  # Before 0, it has sent nothing new.
            continue
        alone = [each._replace(moment=each.moment.only(channel)) for each in trial]
        fields = dict.fromkeys(field for stage in alone for field in _fields_in(stage, channel))
        signals = [each for field in fields for each in _following(kind, channel, field, alone)]
        others = [each for each in fields if kind == "motion" and each not in {one.field for one in signals}]
        holding = [each for field in others for each in _following(kind, channel, field, alone[:-1])]
        if not (signals := signals + holding):
            continue
        device, alive_at = devices.recognise(channel, last, needs_its_own=kind == "breaker")
        has_rival = any(
            each.address == channel.address and each.source != channel.source for each in last.heard
        )
        more = {"available": alive_at or None, "source": channel.source if has_rival else None}
        repeats = any(one.value == other.value for one, other in pairwise(reports))
        for signal in [each for each in signals if _is_usual(each)] or signals:
            found.append(
                Candidate(
                    changed(signal, **more),
                    device,
                    seen(signal, [each for each in alone if each.moment.values(signal)]),
                    repeats,
                    signal in holding,
                )
            )
    return sorted(found, key=_rank)[:MOST_CANDIDATES]


def _rank(candidate: Candidate) -> tuple[bool, bool, bool, bool, str]:
    signal = candidate.signal
    return (
        not _is_usual(signal),
        not _shows_presence(signal),
        candidate.is_holding,
        not candidate.device,
        signal.address,
    )


def _shows_presence(signal: DeviceSignal) -> bool:
    return bool(_PRESENCE.search(signal.field or signal.address))


def _is_usual(signal: DeviceSignal) -> bool:
    if signal.is_event:
        return bool(_EVENTS.search(signal.field or signal.address))
    return not (signal.has_levels or signal.true_for)


def _fields_in(stage: Expected, channel: Channel) -> Iterator[str | None]:
    for heard in stage.moment.heard.get(channel, ()):
        yield from _fields(heard.value) if isinstance(heard.value, dict) else [None]


def _fields(value: dict[str, Any], before: str = "") -> Iterator[str]:
    for key, each in value.items():
        if isinstance(each, dict):
            yield from _fields(each, f"{before}{key}.")
        elif not (isinstance(each, list) or _HOUSEKEEPING.search(before + key)):
            yield before + key


def _following(kind: Kind, channel: Channel, field: str | None, trial: list[Expected]) -> list[DeviceSignal]:
    if _NO_INPUT.search(channel.address) or _NO_INPUT.search(field or ""):
        return []
    keys = devices.source_keys(channel) | ({"field": field} if field else {})
    try:
        signal = RadarSignal(**keys) if kind == "breaker" else Sensor(**keys)
    except ValidationError:  # No file could name it.
        return []
    if kind == "button" or (kind == "gate" and _EVENTS.search(field or channel.address)):
        return _as_events(signal, trial)
    # One that reports only changes may not have spoken at first.
    trial = [each for each in trial if each.needed or each.moment.values(signal)]
    values = {scalar(value) for each in trial for value in each.moment.values(signal)} - {0, 1}
    if _is_a_measure(kind, signal) and any(isinstance(each, float) for each in values):
        better = retest(changed(signal, above=0), trial)  # Even whole watts will differ on another day.
    else:
        better = signal if follows(signal, trial) else retest(signal, trial)
    if better is None or not _is_plausible(kind, better, trial):
        return []
    # A gate shuts behind whoever went through, and so does anything else that calls itself a contact.
    if kind == "gate" or (kind == "motion" and field == "contact"):
        better = changed(better, latch=True)
    return [] if is_inverted_unproven(better, trial) else [better]


def _is_a_measure(kind: Kind, signal: DeviceSignal) -> bool:
    return kind in _MEASURES and bool(_MEASURES[kind].search(f"{signal.address} {signal.field}"))


def _is_plausible(kind: Kind, signal: DeviceSignal, trial: Sequence[Expected]) -> bool:
    """Among hundreds of values that wander, some follow by chance."""
    at_rest, in_use = (
        [token(value) for each in trial if each.truth == truth for value in each.moment.values(signal)]
        for truth in (False, True)
    )
    if "offline" in at_rest + in_use:  # So does a device that has merely lost its network.
        return False
    if not at_rest:  # One that reports only changes, and has yet to time out.
        return _shows_presence(signal)
    if not signal.has_levels:
        return len(set(at_rest)) == 1 and (
            len(trial) > 2 or not signal.true_for or isinstance(at_rest[0], str)
        )
    if not _is_a_measure(kind, signal):
        return False
    off, on = ([abs(each) for each in group if isinstance(each, float)] for group in (at_rest, in_use))
    most_off, least_on = max(off, default=0), min(on, default=0)
    return kind != "breaker" or (most_off <= OFF_SHARE * least_on and not is_another_load(most_off, least_on))


def _as_events(signal: DeviceSignal, trial: Sequence[Expected]) -> list[DeviceSignal]:
    """One for each new word, since a radio bridge hears the neighbours too."""
    asked = trial[1].moment.since
    reports = [each for source in trial[1].moment.reports(signal) for each in source]
    usual = {token(each.value) for each in reports if 0 <= each.t < asked}
    words = dict.fromkeys(token(each.value) for each in reports if each.t >= asked)
    return [
        changed(signal, event=True, **_test_for(word))
        for word in words
        if word not in {*usual, None} and (word == 1 or _EVENTS.search(signal.field or signal.address))
    ]


def _test_for(word: object) -> dict[str, object]:
    """`equals` cannot take a code such as 12E456, which reads as too large a number."""
    return {} if word == 1 else {"true_for": [word]} if scalar(word) is None else {"equals": word}
