"""What every section of the configuration shares."""

import re
import ssl
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import SplitResult, urlsplit

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    WrapValidator,
    model_validator,
)

from signalk_radsafe.config.problems import mistake
from signalk_radsafe.config.units import Unfit, measure
from signalk_radsafe.physics.geometry import Point
from signalk_radsafe.text import printable

ID_PATTERN = re.compile(r"[\w-]{1,48}")
"""An id becomes one segment of a Signal K path."""

FARTHEST_M = 500


@dataclass(frozen=True)
class UnknownKey:
    """Stands in for the value of a key that a section lacks, so that the error can suggest a spelling."""

    known: tuple[str, ...]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _prepare(cls, data: Any) -> Any:
        if data is None:
            return {}
        if not isinstance(data, dict):
            return data
        known = tuple(cls.model_fields)
        return {key: value if key in known else UnknownKey(known) for key, value in data.items()}


def in_unit(value: Any, unit: str) -> Any:
    """Converts a figure that has a unit of its own. Anything else is left for pydantic to read or refuse."""
    try:
        figure = measure(value, unit) if isinstance(value, str) and not _is_bare(value) else None
    except Unfit as error:
        raise mistake(error.cause, error.fix) from None
    return value if figure is None else figure


def _is_bare(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def plausible(low: float, high: float, unit: str, hint: str) -> WrapValidator:
    """A figure in `unit`, or with a unit of its own. One outside low..high is most often in another unit."""

    def check(given: Any, as_number: Callable[[Any], float]) -> float:
        value = as_number(in_unit(given, unit))
        if value < 0 <= low:
            raise mistake(f"{value:g} is negative.", f"Give a figure from {low:g} to {high:g} {unit}.")
        if not low <= value <= high:
            raise mistake(f"{value:g} {unit} looks like the wrong unit: expected {low:g} to {high:g}.", hint)
        return value

    return WrapValidator(check)


def folded(value: Any) -> Any:
    """A fixed word, in whatever case it was typed."""
    return unicodedata.normalize("NFKC", value).strip().casefold() if isinstance(value, str) else value


any_case = BeforeValidator(folded)


def split_url(url: str, schemes: tuple[str, ...], example: str) -> SplitResult:
    """An address with a host. With no scheme, it gets the first. Errors leave it out: it may hold a password."""
    try:
        parts = urlsplit(url.strip() if "://" in url else f"{schemes[0]}://{url.strip()}")
        valid = (
            parts.scheme in schemes and parts.port != 0 and re.fullmatch(r"[\w.:%-]+", parts.hostname or "")
        )
        (parts.hostname or "").encode("idna")
    except ValueError:
        valid = False
    if not valid:
        raise mistake("This is not an address that can be used here.", f"Write it like {example}.")
    return parts


def _check_id(text: str) -> str:
    if not ID_PATTERN.fullmatch(text):
        suggestion = re.sub(r"[^\w-]+", "_", text)[:48] or "main"
        raise mistake(
            "An id takes 1 to 48 letters, digits, - and _, since it becomes part of a Signal K path.",
            f"Call it {suggestion}, and put the full wording in its 'name'.",
        )
    return text


def _check_span(span: tuple[float, float]) -> tuple[float, float]:
    low, high = span
    if low > high:
        fix = f"Write [{high:g}, {low:g}]. Or, if only one end has a unit, give the other its own."
        raise mistake(f"The two ends, {low:g} and {high:g}, are swapped.", fix)
    return span


def _beside_config(path: Path, info: ValidationInfo) -> Path:
    folder: Path = (info.context or {}).get("folder", Path())
    return (folder / path).absolute()


def _check_certificates(path: Path) -> Path:
    try:
        ssl.create_default_context(cafile=path)
    except (OSError, ValueError):
        raise mistake(
            f"No certificate can be read from {path}.",
            "Name a PEM file that this user may read. The installed service cannot see into a home folder: "
            "copy the file to /etc/radsafe, with mode 644.",
        ) from None
    return path


IN_METRES = "A bare number is in metres, not feet or centimetres. For those, write the unit: 25 ft or 762 cm."
ordered = AfterValidator(_check_span)

Id = Annotated[str, AfterValidator(_check_id)]
Name = Annotated[str, Field(min_length=1, max_length=80), AfterValidator(printable)]
Coordinate = Annotated[float, plausible(-FARTHEST_M, FARTHEST_M, "m", IN_METRES)]
CoordinateSpan = Annotated[tuple[Coordinate, Coordinate], ordered]
File = Annotated[Path, AfterValidator(_beside_config)]
CertificateFile = Annotated[File, AfterValidator(_check_certificates)]
in_seconds = BeforeValidator(lambda value: in_unit(value, "s"))
Seconds = Annotated[float, Field(gt=0), in_seconds]


class Position(Section):
    forward: Coordinate
    starboard: Coordinate
    up: Coordinate

    @property
    def point(self) -> Point:
        return Point(self.forward, self.starboard, self.up)


def listed(value: Any) -> Any:
    """Lets one item stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]
