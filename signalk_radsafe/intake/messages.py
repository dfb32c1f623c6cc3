"""What comes in from outside: raw messages still to be decoded, or events for the monitor."""

from dataclasses import dataclass
from typing import Any

from signalk_radsafe.config.signal import UNREADABLE, Signal, token
from signalk_radsafe.intake.payload import MISSING, number, pick, pick_each
from signalk_radsafe.intake.radar_network.datagram import Datagram
from signalk_radsafe.monitor.events import Event, Problem, Reading, Trouble
from signalk_radsafe.storage.presence import Presence

REFUSAL_FAULT_S = 60
LONGEST_WORD = 16
"""Anything longer may be a secret, so it is neither shown nor recorded."""


@dataclass(slots=True)
class SignalKMessage:
    body: Any
    cached: bool = False
    """It came with the values that the server replays to a new subscription."""


@dataclass(slots=True)
class MqttMessage:
    topic: str
    payload: str
    retain: bool = False
    broker: str | None = None
    """None stands for whichever broker the topic is expected from."""


Input = SignalKMessage | MqttMessage | Datagram | Presence | Event


def refusal(link: str, reason: str) -> Trouble:
    """The fault for a message that is past a limit."""
    fix = "It was dropped. Find the device that sends it, and correct or remove it."
    return Trouble(f"input.{link}", f"Check {link} input: refused {reason}", fix, REFUSAL_FAULT_S)


def field_of(signal: Signal, message: Any) -> Any:
    """If the field picks several items of a list, one that shows danger counts. MISSING if it picks none."""
    if not signal.field or message is None:
        return message
    if not isinstance(message, dict | list):
        return UNREADABLE
    found = pick_each(message, signal.field) or [MISSING]
    return next((each for each in found[:-1] if signal.read(each) == signal.DANGER), found[-1])


def count_in(signal: Signal, message: Any) -> float | None:
    return number(pick(message, signal.counted_by)) if signal.counted_by else None


def reading(signal: Signal, message: Any, age_s: float, source: str = "") -> Reading:
    if signal.source not in (None, source):
        return Reading(signal, None, age_s, source, "other source", source)
    value = field_of(signal, message)
    if signal.is_event:
        has_happened = value is not MISSING and signal.read(value) is True
        return Reading(signal, has_happened, age_s, source, count=count_in(signal, message))
    if value is MISSING:
        return Reading(signal, None, age_s, source, "fieldless")
    truth = signal.read(value)
    shows_power = signal.shows_power(value, truth)
    if signal.has_wrong_sign(value):
        return Reading(signal, None, age_s, source, "sign", shows_power=shows_power)
    if truth is not None:
        marginal = signal.settles and signal.is_marginal(value)
        return Reading(signal, truth, age_s, source, marginal=marginal, shows_power=shows_power)
    word = token(value)
    shown = word if isinstance(word, str) and len(word) <= LONGEST_WORD and word.isprintable() else ""
    problem: Problem = "null" if value is None or value == "" else "unreadable"
    return Reading(signal, None, age_s, source, problem, shown, shows_power=shows_power)
