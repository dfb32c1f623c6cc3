"""The YAML file, read and saved as text so that its comments stay."""

import hashlib
import shutil
from collections.abc import Collection
from pathlib import Path
from typing import Any

from signalk_radsafe.config.document import read_text
from signalk_radsafe.config.load import load
from signalk_radsafe.config.notes import notes
from signalk_radsafe.config.problems import ConfigError
from signalk_radsafe.drawing.svg import Drawing
from signalk_radsafe.errors import UserError
from signalk_radsafe.failures import in_plain_words
from signalk_radsafe.runtime.state import write_atomically
from signalk_radsafe.survey.assess import posted, survey
from signalk_radsafe.survey.report import scene
from signalk_radsafe.text import printable

MOST_COPIES = 20


def read(file: Path) -> dict[str, str]:
    text = read_text(file) if file.exists() else ""
    return {"text": text, "revision": _revision(file)}


def check(file: Path, text: str) -> dict[str, Any]:
    """What `check` and `zones` would say if the file held this."""
    try:
        config = load(file, text)
    except ConfigError as error:
        problems = [
            {"line": line, "cause": printable(cause), "fix": printable(fix)}
            for line, cause, fix in error.problems
        ]
        return {"problems": problems, "preview": None}
    result = survey(config)
    drawn = scene(config, result)
    preview = {
        "side": Drawing(drawn, "side").svg(),
        "plan": Drawing(drawn, "plan").svg(),
        "distances": [
            f"{config.radars[key].name or key}: passengers keep {posted(each.public.metres)}, "
            f"and crew {posted(each.occupational.metres)}{', by a cautious estimate' * bool(each.estimate)}."
            for key, each in result.radars.items()
        ],
        "zones": [
            {"name": zone.name, "verdict": zone.verdict, "colour": shown.verdict}
            for zone, shown in zip(result.zones.values(), drawn.zones, strict=True)
        ],
        "notes": [each for each in (result.beyond_the_hull, *notes(config)) if each],
    }
    return {"problems": [], "preview": preview}


def save(file: Path, text: str, revision: str, occupied: Collection[str] = ()) -> dict[str, str]:
    """`revision` is of the file that was edited. Raises UserError, and then nothing has changed."""
    if revision != _revision(file):
        raise UserError(
            "The file has been changed since you opened it.", "Copy your text, and open this page again."
        )
    for zone_id in set(occupied) - load(file, text).zones.keys():
        raise UserError(
            f"The zone {zone_id} is occupied, and this text lacks it.",
            "Mark it clear first, on the helm page.",
        )
    try:
        copy = _keep_a_copy(file) if file.exists() else ""
        # Through any link, and with the permissions that it had.
        write_atomically(file.resolve(), text, file.stat().st_mode & 0o777 if copy else 0o600)
    except OSError as error:
        raise UserError(
            f"The file was not saved: {in_plain_words(error)}.", "Free some space, and try again."
        ) from None
    return {"revision": _revision(file), "copy": copy}


def _revision(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest() if file.exists() else ""


def _keep_a_copy(file: Path) -> str:
    ends = (each.name.rpartition("-")[2] for each in file.parent.glob(f"{file.name}.old-*"))
    numbers = sorted(int(each) for each in ends if each.isdecimal())
    copy = file.with_name(f"{file.name}.old-{max(numbers, default=0) + 1}")
    shutil.copy2(file, copy)
    for number in numbers[: 1 - MOST_COPIES]:
        file.with_name(f"{file.name}.old-{number}").unlink(missing_ok=True)
    return copy.name
