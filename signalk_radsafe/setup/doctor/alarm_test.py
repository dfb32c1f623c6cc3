"""What a test alarm has shown. An output can only say that it was delivered: it takes a person to pass it."""

from collections.abc import Collection, Mapping

from signalk_radsafe.setup.doctor.outputs import (
    NGT1_FIX,
    PUSHOVER,
    PUSHOVER_IS_SILENT,
    WHAT_TO_ADD,
    OnTheServer,
)
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.text import in_a_row

Outputs = Mapping[str, str | None]
"""How each knows that it delivered the alarm. None for one that did not."""

NOT_DELIVERED = "The helm page shows its fault and the fix."
NAMES = {
    "signalk": "Signal K",
    "nmea2000": "NMEA 2000",
    "gpio": "the buzzer",
    "mqtt": "MQTT",
    "page": "the helm page",
}
SEEN_ON = {
    "plotter": "the chartplotter",
    "page": "a helm page",
    "push": "a push message on a phone",
    "other": "another display",
}
HEARD_ON = SEEN_ON | {"buzzer": "the buzzer", "speaker": "the Pi's speaker"}


def deliveries(outputs: Outputs) -> list[Finding]:
    return [
        Finding("DELIVERED", NAMES[name], how)
        if how
        else Finding("FAIL", NAMES[name], "not delivered", NOT_DELIVERED)
        for name, how in outputs.items()
    ]


def on_offer(places: Mapping[str, str], outputs: Outputs, server: OnTheServer) -> dict[str, str]:
    """Not a buzzer or a plotter that the alarm was never sent to. Other programs may drive a phone or a speaker."""
    fitted = {"buzzer": "gpio" in outputs, "plotter": "nmea2000" in outputs or server.reaches_the_bus}
    return {key: name for key, name in places.items() if fitted.get(key, True)}


def judge(
    outputs: Outputs, server: OnTheServer, seen: Collection[str], heard: Collection[str]
) -> list[Finding]:
    """`seen` and `heard` are a person's answers. The last finding is the verdict."""
    seen = [key for key in on_offer(SEEN_ON, outputs, server) if key in seen]
    heard = [key for key in on_offer(HEARD_ON, outputs, server) if key in heard]
    findings = []
    if outputs.get("nmea2000") and "plotter" not in seen:
        fix = f"Simrad, B&G and Lowrance show no NMEA 2000 alerts. If the gateway is an NGT-1: {NGT1_FIX}"
        findings.append(Finding("WARN", NAMES["nmea2000"], "the chartplotter did not show it", fix))
    if outputs.get("gpio") and "buzzer" not in heard:
        fix = "Check its wiring, the pin's number and active_high."
        findings.append(Finding("WARN", "Buzzer", "it was not heard", fix))
    if "push" in heard and PUSHOVER in (server.plugins or ()):
        findings.append(Finding("WARN", "Sound", PUSHOVER_IS_SILENT, WHAT_TO_ADD))
    if heard == ["page"]:
        findings.append(Finding("WARN", "Sound", "nothing will sound while that page is closed", WHAT_TO_ADD))
    saw, rang = (in_a_row([HEARD_ON[key] for key in keys]) if keys else "" for keys in (seen, heard))
    return [*findings, verdict(outputs, saw, rang)]


def verdict(outputs: Outputs, saw: str, rang: str) -> Finding:
    """`saw` and `rang` say where it was seen and heard, if it was."""
    what = "Test alarm"
    if not rang:
        fix = f"Turn up the volume, and touch each helm page once. If that is not enough: {WHAT_TO_ADD}"
        return Finding("FAIL", what, "nobody heard it", fix)
    if not saw:
        return Finding("FAIL", what, "nobody saw it", "Keep a helm page open where you steer from.")
    if failed := [NAMES[name] for name, how in outputs.items() if not how]:
        return Finding("FAIL", what, f"it was not delivered to {in_a_row(failed)}", NOT_DELIVERED)
    return Finding("PASS", what, f"you saw it on {saw}, and heard it from {rang}")
