"""Finds the values that followed the owner's switch, gate or button, and the test by which to read each."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from pydantic import ValidationError

from signalk_radsafe.config.signal import DeviceSignal, RadarSignal, scalar, token
from signalk_radsafe.config.zone import Sensor
from signalk_radsafe.intake.payload import pick_each
from signalk_radsafe.setup.editing.mends import plain
from signalk_radsafe.setup.inputs import devices, meanings
from signalk_radsafe.setup.inputs.moments import Channel
from signalk_radsafe.setup.inputs.signals import (
    WORDS_FOR_SOMEONE,
    Expected,
    Kind,
    changed,
    events_in,
    follows,
    is_another_load,
    is_inverted_unproven,
    retest,
    seen,
)

OFF_SHARE = 0.25
"""A reading must fall at least this far with the breaker, or it may only have wandered."""
HIGHEST_CODE = 15
"""A switch that reports numbers rests at zero, or has small codes for its states."""
_NAMES_AN_ITEM = "component", "id", "name"


class Candidate(NamedTuple):
    signal: DeviceSignal
    device: devices.Recognised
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
        if reports[-1].t < 0 or not meanings.may_be_an_input(channel):  # Before 0, it has sent nothing new.
            continue
        alone = [each._replace(moment=each.moment.only(channel)) for each in trial]
        fields = dict.fromkeys(field for stage in alone for field in _fields_in(stage, channel))
        signals = [each for field in fields for each in _following(kind, channel, field, alone)]
        others = [each for each in fields if kind == "motion" and each not in {one.field for one in signals}]
        holding = [each for field in others for each in _following(kind, channel, field, alone[:-1])]
        if not (signals := signals + holding):
            continue
        has_rival = any(
            each.address == channel.address and each.source != channel.source for each in last.heard
        )
        repeats = any(one.value == other.value for one, other in pairwise(reports))
        for signal in [each for each in signals if _is_usual(each)] or signals:
            device = devices.recognise(channel, signal.field, last)
            # A bridge outlives its devices, so it cannot vouch for a breaker's old "off".
            wills = device.wills if device.has_its_own_will or isinstance(signal, Sensor) else []
            found.append(
                Candidate(
                    changed(signal, available=wills or None, source=channel.source if has_rival else None),
                    device,
                    seen(signal, [each for each in alone if each.moment.values(signal)]),
                    repeats,
                    signal in holding,
                )
            )
    return sorted(found, key=lambda each: _rank(kind, each))


def _rank(kind: Kind, candidate: Candidate) -> tuple[object, ...]:
    signal = candidate.signal
    return (
        not meanings.is_named_like(kind, signal),
        not _is_usual(signal),
        candidate.is_holding,
        not candidate.device.name,
        len(signal.field or ""),
        len(signal.address),  # So `has_target` comes before `has_moving_target`, which loses someone still.
        signal.address,
    )


def _is_usual(signal: DeviceSignal) -> bool:
    return meanings.names_an_event(signal) if signal.is_event else not (signal.has_levels or signal.true_for)


def _fields_in(stage: Expected, channel: Channel) -> Iterator[str | None]:
    for heard in stage.moment.heard.get(channel, ()):
        yield from _fields(heard.value) if isinstance(heard.value, dict) else [None]


def _fields(value: dict[str, Any], before: str = "") -> Iterator[str]:
    for key, each in value.items():
        if isinstance(each, dict):
            yield from _fields(each, f"{before}{key}.")
        elif not isinstance(each, list):
            yield before + key
        else:
            for item in (one for one in each if isinstance(one, dict)):
                name = next((one for one in _NAMES_AN_ITEM if one in item), None)
                yield from _fields(
                    item, f"{before}{key}[{name}={item[name]}]." if name else f"{before}{key}.0."
                )


def _following(kind: Kind, channel: Channel, field: str | None, trial: list[Expected]) -> list[DeviceSignal]:
    units = trial[-1].moment.units.get(channel.address, "") if channel.broker is None else ""
    is_a_measure = meanings.is_a_measure(kind, channel.address, field, units)
    if not (is_a_measure or meanings.may_be_a_switch(channel.address, field, units)):
        return []
    keys = devices.source_keys(channel) | ({"field": field} if field else {})
    try:
        signal = RadarSignal(**keys) if kind in ("breaker", "state") else Sensor(**keys)
    except ValidationError:  # No file could name it.
        return []
    words = {token(value) for each in trial for value in each.moment.values(signal)}
    if kind == "button" or (kind == "gate" and meanings.names_an_event(signal) and words != {0, 1}):
        return _as_events(signal, channel, trial[1])
    if kind == "motion" and words and words <= WORDS_FOR_SOMEONE:  # It has yet to say its word for nobody.
        return [changed(signal, true_for=sorted(words, key=str))] if trial[-1].truth else []
    # A gate shuts behind whoever went through, and so does anything else that calls itself a contact.
    latches = kind == "gate" or (kind == "motion" and field == "contact")
    signal = changed(signal, latch=latches or None)
    # One that reports only changes may not have spoken at first.
    trial = [each for each in trial if each.needed or each.moment.values(signal)]
    values = {scalar(value) for each in trial for value in each.moment.values(signal)} - {0, 1}
    if is_a_measure and any(isinstance(each, float) for each in values):
        better = retest(changed(signal, above=0), trial)  # Even whole watts will differ on another day.
    else:
        better = signal if follows(signal, trial) else retest(signal, trial)
    if better is None or (better.has_levels and not is_a_measure) or not _is_plausible(kind, better, trial):
        return []
    return [] if is_inverted_unproven(better, trial) else [better]


def _is_plausible(kind: Kind, signal: DeviceSignal, trial: Sequence[Expected]) -> bool:
    """Among hundreds of values that wander, some follow by chance."""
    at_rest, in_use = (
        [token(value) for each in trial if each.truth == truth for value in each.moment.values(signal)]
        for truth in (False, True)
    )
    if "offline" in at_rest + in_use:  # So does a device that has merely lost its network.
        return False
    if not at_rest:  # One that reports only changes, and has yet to time out.
        return meanings.is_named_like("motion", signal)
    off, on = ([abs(each) for each in group if isinstance(each, float)] for group in (at_rest, in_use))
    most_off, least_on = max(off, default=0), min(on, default=0)
    if signal.has_levels:
        return kind != "breaker" or (
            most_off <= OFF_SHARE * least_on and not is_another_load(most_off, least_on)
        )
    is_a_code = min(off + on, default=0) == 0 or max(off + on) <= HIGHEST_CODE
    return (
        is_a_code
        and (len(set(at_rest)) == 1 or kind == "state")
        and (len(trial) > 2 or not signal.true_for or isinstance(at_rest[0], str))
    )


def _as_events(signal: DeviceSignal, channel: Channel, used: Expected) -> list[DeviceSignal]:
    """One for each new word, since a radio bridge hears the neighbours too."""
    asked, messages = used.moment.since, used.moment.heard.get(channel, ())
    counter = next(filter(None, (meanings.counter_of(signal, each.value) for each in messages)), None)
    signal = changed(signal, event=True, counter=counter)
    (reports,) = used.moment.reports(signal) or [[]]
    new_at = {each.t for each in events_in(reports) if each.t >= asked}
    words = dict.fromkeys(
        token(value)
        for each in messages
        if each.t in new_at
        for value in (pick_each(each.value, signal.field) if signal.field else [each.value])
    )
    unasked = {token(each.value) for each in reports if 0 <= each.t < asked and not counter}
    if meanings.names_an_event(signal):
        return [changed(signal, **_test_for(word)) for word in words if word not in {*unasked, None}]
    at_rest = [each for each in reports if each.t < asked] or reports
    if {*words} == {0, 1} and token(at_rest[-1].value) == token(reports[-1].value) == 1:  # Normally closed.
        return [changed(signal, equals=False)]
    # A full battery reads 1 too, and so does a channel's number in every message. They never read anything else.
    may_be_a_label = signal.field not in (None, "state", "value")
    is_steady = (len(reports) > 1 or may_be_a_label) and {token(each.value) for each in reports} == {1}
    is_a_press = (
        1 in words and 1 not in unasked and (not is_steady or meanings.is_named_like("button", signal))
    )
    return [signal] if is_a_press else []


def _test_for(word: object) -> dict[str, object]:
    """`equals` cannot take a code such as 12E456, which reads as too large a number."""
    return {} if word == 1 else {"true_for": [word]} if scalar(word) is None else {"equals": word}
