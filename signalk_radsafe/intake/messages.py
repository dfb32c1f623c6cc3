"""What comes in from outside: raw messages still to be decoded, or events for the monitor."""

from dataclasses import dataclass
from typing import Any

from signalk_radsafe.config.signal import UNREADABLE, Signal, token
from signalk_radsafe.intake.payload import MISSING, pick
from signalk_radsafe.monitor.events import Doubt, Event, Reading, Trouble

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


Input = SignalKMessage | MqttMessage | Event


def refusal(link: str, reason: str) -> Trouble:
    """The fault for a message that is past a limit."""
    fix = "It was dropped. Find the device that sends it, and correct or remove it."
    return Trouble(f"input.{link}", f"Check {link} input: refused {reason}", fix, REFUSAL_FAULT_S)


def reading(signal: Signal, value: Any, age_s: float, source: str = "") -> Reading:
    if signal.field and isinstance(value, dict | list):
        if (value := pick(value, signal.field)) is MISSING:
            return Reading(signal, None, age_s, source, "fieldless")
    elif signal.field and value is not None:
        value = UNREADABLE
    truth = signal.read(value)
    stirring = signal.is_stirring(value, truth)
    if signal.has_wrong_sign(value):
        return Reading(signal, None, age_s, source, "sign", stirring=stirring)
    if truth is not None:
        marginal = signal.settles and signal.is_marginal(value)
        return Reading(signal, truth, age_s, source, marginal=marginal, stirring=stirring)
    word = token(value)
    shown = word if isinstance(word, str) and len(word) <= LONGEST_WORD and word.isprintable() else ""
    doubt: Doubt = "null" if value is None or value == "" else "unreadable"
    return Reading(signal, None, age_s, source, doubt, shown, stirring=stirring)
