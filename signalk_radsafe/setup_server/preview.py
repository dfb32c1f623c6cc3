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
from signalk_radsafe.editing.spans import spans
from signalk_radsafe.survey.assess import survey
from signalk_radsafe.survey.report import scene
from signalk_radsafe.text import length, printable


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
            f"{config.radars[key].name or each.model or key}: "
            f"passengers keep {length(each.public.metres, config.units, rounding=math.ceil)}, "
            f"and crew {length(each.occupational.metres, config.units, rounding=math.ceil)}"
            f"{', by a cautious estimate' * bool(each.estimate)}."
            for key, each in result.radars.items()
        ],
        "zones": [
            {
                "id": key,
                "name": zone.name,
                "verdict": zone.verdict,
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
