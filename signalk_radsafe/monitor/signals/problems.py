"""Why a signal cannot be believed, in an owner's words. Radars and sensors share these."""

from signalk_radsafe.config.signal import Signal
from signalk_radsafe.errors import Explanation
from signalk_radsafe.monitor.events import Problem
from signalk_radsafe.monitor.signals.signal import Belief
from signalk_radsafe.text import both

_WORDINGS: dict[Problem, tuple[str, str]] = {
    "unheard": (
        "was never heard",
        "Nothing fresh has come from {address}. Check its spelling, and what sends it.",
    ),
    "expired": ("has gone silent", "No fresh value at {address}. Check what sends it, or its max_age_s."),
    "missed": ("was cut off", "{address} has not reported since its connection was lost."),
    "replaced": (
        "was cut off",
        "{address} has not reported since the file named another server. Check that, and trigger the device.",
    ),
    "checked": ("was cut off", "{address} has not reported since someone looked."),
    "offline": ("is offline", "The device at {address} is not alive. Check its power and its network."),
    "null": ("sends null", "{address} gives no value. Check the device."),
    "unreadable": (
        "is unreadable",
        "{address} gives {text}, which is neither true nor false. Add true_for and false_for, or correct its test.",
    ),
    "fieldless": ("lacks its field", "Messages at {address} have no '{field}'. Correct its field."),
    "other source": (
        "has another source",
        "{address} comes from {text}, and never from '{source}'. Correct its source, or remove that key.",
    ),
    "sign": (
        "has the wrong sign",
        "{address} is {side}. Turn the shunt round, or write its test for that sign, such as {example}.",
    ),
    "overruled": ("is out of date", "Someone has looked, and found {address} to be out of date."),
    "stuck": (
        "may be stuck on",
        "{address} still shows someone, so it cannot show anyone else. Check the sensor.",
    ),
    "disputed": (
        "",
        "Two sources of {address} disagree, so the dangerous one, {danger}, counts. "
        "If {safe} is the right one, add source: {safe} to the signal.",
    ),
}


def explain(signal: Signal, belief: Belief, noun: str) -> Explanation:
    """For a belief that has a problem. `noun` is what the cause calls the signal."""
    phrase, fix = _WORDINGS[belief.problem or "unheard"]
    if belief.problem == "disputed":
        danger, safe = (each or "unnamed" for each in belief.about)
        return Explanation(
            f"{both(danger, safe)} disagree", fix.format(address=signal.address, danger=danger, safe=safe)
        )
    positive = signal.above is not None and signal.above >= 0
    return Explanation(
        f"{noun} {phrase}",
        fix.format(
            address=signal.address,
            field=signal.field,
            source=signal.source,
            text=f"'{belief.about[0]}'"
            if any(belief.about)
            else "something else"
            if signal.source
            else "a value",
            side="negative" if positive else "positive",
            example=f"below: {-(signal.above or 0):g}" if positive else f"above: {-(signal.below or 0):g}",
        ),
    )
