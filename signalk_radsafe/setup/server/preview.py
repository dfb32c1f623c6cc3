"""What the set-up shows of a text that may not have been saved: its mistakes, its drawing and its help."""

import math
from pathlib import Path
from typing import Any

from ruamel.yaml.error import YAMLError

from signalk_radsafe.config.json_schema import description
from signalk_radsafe.config.load import load
from signalk_radsafe.config.notes import cannot_alarm, notes
from signalk_radsafe.config.problems import ConfigError
from signalk_radsafe.config.schema import Config
from signalk_radsafe.drawing.svg import Drawing
from signalk_radsafe.physics.antenna import Antenna
from signalk_radsafe.setup.editing.spans import spans
from signalk_radsafe.survey.assess import RadarSurvey, survey
from signalk_radsafe.survey.report import scene
from signalk_radsafe.survey.verdict import WITHOUT_THE_PULSE_RULE
from signalk_radsafe.text import Units, length, printable


def check(file: Path, text: str) -> dict[str, Any]:
    """What `check` and `zones` would say if the file held this."""
    try:
        return {"problems": [], "preview": _preview(load(file, text))}
    except ConfigError as error:
        problems = [
            {"line": line, "cause": printable(cause), "fix": printable(fix)}
            for line, cause, fix in error.problems
        ]
        return {"problems": problems, "preview": None}


def help_for_each_key(text: str) -> list[dict[str, Any]]:
    """Each covers a key and its value, in UTF-16 as a browser counts. An inner one follows the one round it."""
    try:
        root = spans(text)
    except YAMLError:
        return []
    counts = [0]
    for character in text + " ":
        counts.append(counts[-1] + 1 + (character > "\uffff"))
    return [
        {"from": counts[span.key.start], "to": counts[span.end], "key": span.key.text, "help": meaning}
        for place, span in (root.keys() if root else ())
        if span.key and (meaning := description(place))
    ]


def _preview(config: Config) -> dict[str, Any]:
    result = survey(config)
    drawn = scene(config, result)
    views = {"side": Drawing(drawn, "side"), "plan": Drawing(drawn, "plan")}
    pointless = [f"{each.cause} {each.fix}" for each in cannot_alarm(config)]
    return {
        "views": {name: {"svg": each.svg(), **each.frame()} for name, each in views.items()},
        "distances": [
            *(_distances(each, config.units) for each in result.radars.values()),
            *filter(None, [result.choice, result.for_the_sensitive]),
        ],
        "depends_on_turning": bool(result.names_of(lambda zone: zone.depends_on_turning)),
        "zones": [
            {
                "id": key,
                "name": zone.name,
                "verdict": zone.verdict,
                "who": zone.who,
                "colour": shown.verdict,
                "guessed": zone.guessed,
                "edges": {name: each.edges(shown) for name, each in views.items()},
            }
            for (key, zone), shown in zip(result.zones.items(), drawn.zones, strict=True)
        ],
        "warnings": pointless,
        "notes": [
            each for each in (result.beyond_the_hull, *notes(config)) if each and each not in pointless
        ],
    }


def _distances(radar: RadarSurvey, units: Units) -> str:
    def kept(antenna: Antenna) -> str:
        public, crew = (
            length(antenna.enforced(radar.limits, role).metres, units, rounding=math.ceil)
            for role in ("passenger", "crew")
        )
        return f"passengers keep {public}, and crew {crew}"

    how = ", by a cautious estimate" * bool(radar.estimate)
    how += f", {WITHOUT_THE_PULSE_RULE}" * radar.antenna.skips_pulse_rule(radar.limits)
    if not radar.has_turning_figure:
        return f"{radar.name}: {kept(radar.antenna)}{how}."
    turning, stalled = map(kept, radar.cases.values())
    return f"{radar.name}: while the antenna turns, {turning}{how}. If it stalled, {stalled}."
