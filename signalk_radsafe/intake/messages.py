"""What comes in from outside: raw messages still to be decoded, or events for the monitor."""

from dataclasses import dataclass
from typing import Any

from signalk_radsafe.config.signal import Signal
from signalk_radsafe.intake.payload import MISSING, pick
from signalk_radsafe.monitor.events import Event, Reading, Trouble

REFUSAL_FAULT_S = 60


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


def readings(signal: Signal, value: Any, age_s: float = 0) -> list[Event]:
    """A signal's reading of a value. An object without the signal's field says nothing about it."""
    if signal.field and isinstance(value, dict | list):
        value = pick(value, signal.field)
    elif signal.field:
        value = None
    return [] if value is MISSING else [Reading(signal, signal.read(value), age_s)]
