"""What the owner is asked to do with an input. A search asks once, and the input's test asks again and again."""

import re
from typing import Literal, NamedTuple

from signalk_radsafe.config.signal import DeviceSignal
from signalk_radsafe.config.zone import Sensor
from signalk_radsafe.setup.inputs.guide import DONE_OR_SKIP
from signalk_radsafe.setup.inputs.safety import everyone_is_clear
from signalk_radsafe.setup.inputs.session import Session
from signalk_radsafe.setup.inputs.signals import Kind

Use = Kind | Literal["event"]
"""An `event` is a button, or a gate that has no "shut"."""
_MOVEMENT = re.compile("occupancy|presence|motion|pir|person|target", re.I)


class Step(NamedTuple):
    request: str
    words: str
    """For what was read then."""
    in_use: bool = False


_STEPS: dict[Use, list[Step]] = {
    "breaker": [
        Step("Put {name} in standby, and then switch it OFF at its breaker.", "when off"),
        Step("Switch the breaker of {name} ON. Do not transmit.", "when on", True),
        Step("Switch it OFF again.", "when off again"),
    ],
    "gate": [
        Step("See that the gate is shut.", "when shut"),
        Step("Open the gate, and keep it open. Nobody need go through it.", "when open", True),
        Step("Shut the gate.", "when shut again"),
    ],
    "motion": [
        Step("See that nobody is near the sensor.", "at first"),
        Step(
            "Set the sensor off, as someone going there would. Nobody need go aloft.",
            "with someone there",
            True,
        ),
        Step("Move away from the sensor.", "once they had left"),
    ],
    "button": [
        Step("Go to the button, but do not press it yet.", "at first"),
        Step("Press the button once.", "when pressed", True),
    ],
    "event": [
        Step("Go to the button or the gate, but do not use it yet.", "at first"),
        Step("Press the button once, or open the gate and shut it.", "when used", True),
    ],
}
CHANGES_IN_A_TEST = 4


def steps_of_a_search(use: Use) -> list[Step]:
    return _STEPS[use]


def steps_of_a_test(use: Use) -> list[Step]:
    first, *again = _STEPS[use]
    return [first, *again * (CHANGES_IN_A_TEST // len(again))]


def use_of(signal: DeviceSignal) -> Use:
    """How an input that is in the file is tested."""
    if not isinstance(signal, Sensor):
        return "breaker"
    if signal.event:
        return "event"
    return "gate" if signal.latch and not _MOVEMENT.search(f"{signal.address} {signal.field}") else "motion"


async def may_begin(session: Session, use: Use) -> bool:
    """Asked once the input is at rest, and before it is first used."""
    why = "A radar may start to transmit as soon as it has power."
    return use != "breaker" or await everyone_is_clear(session, why)


async def is_done(session: Session, step: Step, name: str) -> bool:
    """`name` is the radar's, for a breaker."""
    return await session.guide.choose(step.request.format(name=name), DONE_OR_SKIP) == "done"
