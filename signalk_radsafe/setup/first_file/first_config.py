"""A commented configuration, from the answers."""

import json
from collections.abc import Iterator

from signalk_radsafe.config import catalogue
from signalk_radsafe.physics.distances import WIDEST_VERTICAL_DEG
from signalk_radsafe.setup.first_file.first_zones import freeboard_m, zone_lines
from signalk_radsafe.setup.first_file.interview import Answers
from signalk_radsafe.text import in_a_row


def first_config(answers: Answers) -> str:
    return "".join(f"{line}\n" for line in _lines(answers))


def _lines(answers: Answers) -> Iterator[str]:
    deck = freeboard_m(answers)
    yield "# Written by radsafe init. After any change, run: radsafe check THIS_FILE"
    yield "# Lengths are metres from the middle of the stern, at the waterline. You may write others, such as 25 ft."
    if answers.name:
        yield f"name: {json.dumps(answers.name, ensure_ascii=False)}"
    if answers.units == "feet":
        yield "units: feet  # for what is shown; a bare number in this file is still metres"
    yield f"hull: {{length_m: {answers.length:.2f}, beam_m: {answers.beam:.2f}, freeboard_m: {deck:.2f}}}"
    certificate = f", ca_file: {json.dumps(str(file))}" if (file := answers.server.ca_file) else ""
    yield f"\nsignalk: {{url: {json.dumps(answers.server.url)}{certificate}}}"
    if mayara := answers.state.mayara:
        yield f"mayara: {{url: {json.dumps(mayara.url)}}}"
    yield "\n# Remove the # to open the helm page from other devices aboard, on port 8090."
    yield '#web: {listen: "0.0.0.0:8090"}'
    yield "\nradars:\n  main:"
    yield from (f"    {line}" for line in _radar(answers))
    yield "\n# Where people go, from their feet to their heads."
    yield "# A guessed one comes from the boat's size. Measure it, and then remove that line."
    yield "# Mark a zone occupied on the helm page, or fit a sensor (see docs/sensors.md)."
    yield "zones:"
    yield from (f"  {line}" for line in zone_lines(answers))


def _radar(answers: Answers) -> Iterator[str]:
    strength = answers.strength
    if answers.from_mayara:
        yield f"# The position's {in_a_row(answers.from_mayara)} came from mayara. Check with a tape measure."
    starboard = f"{answers.starboard:.2f}" if answers.starboard else "0"
    position = f"forward: {answers.forward:.2f}, starboard: {starboard}, up: {answers.up:.2f}"
    yield f"position: {{{position}}}  # the antenna's centre"
    if strength.model and catalogue.find(strength.model):
        yield f"model: {strength.model}  # confirm its distances against your handbook"
    elif strength.model:
        yield f"model: {json.dumps(strength.model, ensure_ascii=False)}"
        if not strength.safe_distance:
            yield "# Its safe distance is a cautious estimate. To replace that with the handbook's distance to 10 W/m²,"
            yield "# put the distance in the next line, and remove the #."
            yield "#safe_distance: {at_10: METRES}"
    for key, figures in (("safe_distance", strength.safe_distance), ("spec", strength.spec)):
        if figures:
            yield f"{key}: {{{', '.join(f'{name}: {_plain(value)}' for name, value in figures.items())}}}"
    for key in ("antenna_length_m", "vertical_beamwidth_deg"):
        if value := getattr(strength, key):
            yield f"{key}: {value:g}"
    if strength.needs_a_beamwidth:
        yield f"vertical_beamwidth_deg: {WIDEST_VERTICAL_DEG}  # the widest in the catalogue"
        yield "vertical_beamwidth_assumed: true  # remove this line once the figure above is the handbook's"
    if answers.assume_turning is not None:
        yield f"assume_turning: {json.dumps(answers.assume_turning)}  # whether to count on the antenna turning"
    if answers.state.remind:
        yield "remind_when_moored: true"
    if answers.state.source == "mayara":
        yield "state: {radar_api: auto}  # from mayara"
    elif answers.state.source == "network":
        yield f"state: {{network: {answers.state.network_id}}}  # it counts as on whenever it is not heard"
    else:
        yield "state: always  # it counts as on until you tell the helm page otherwise; see docs/radar-state.md"


def _plain(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)
