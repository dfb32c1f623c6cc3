"""A radar's name with more in it than the name: filler words, features, and an open array's power and length."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from signalk_radsafe.config import catalogue, families
from signalk_radsafe.config.problems import mistake
from signalk_radsafe.config.spec import LEAST_MAGNETRON_W
from signalk_radsafe.config.spelling import spelling
from signalk_radsafe.config.units import MOST_ROUNDING, Unfit, measure

LONGEST_NAME = 80

_POSSESSIVE = re.compile(r"(?<=[a-z])['’`´]s\b", re.IGNORECASE)
_FILLER = re.compile(
    r"^(?:an?|it is an?|it an?)\s|\b(?:the|my|our|new|old|by|from|made|model|series|type|system"
    r"|scanner|unit|kit|pack|bundle|motion ?scope|velocity ?track|target analy[sz]er|pedestal)\b",
    re.IGNORECASE,
)
_FEATURES = re.compile(
    r"(?:\b(?:with|and|incl|including|featuring|on|for|bought|fitted|installed)\b|\bw/).*", re.IGNORECASE
)
_YEAR_OR_VOLTS = r"\b(?:19[89]|20[12])\d\b|\b[\d/]+ ?v(?:olts?|dc)?\b"
_ASIDE = re.compile(rf"\(.*?\)|\[.*?\]|{_YEAR_OR_VOLTS}", re.IGNORECASE)
_POWER = re.compile(r"(?<![\w.])[\d.]+ ?-?(?:k?w|(?:kilo)?watts?)\b", re.IGNORECASE)
_SIZE = r"""(?<![\w.])[\d.]+ ?-?(?:(?:ft|feet|foot|in|inch|inches|cm|m|metres?|meters?)\b|['"’”])"""
_NOT_THE_ANTENNA = "cable|pole|post|pedestal|mast|mount|bracket|strut|tower|arch|high|up|above|boat|yacht"
_LENGTH = re.compile(rf"{_SIZE}(?! *(?:\w+ )?(?:{_NOT_THE_ANTENNA})\b)", re.IGNORECASE)
_MEASURES = re.compile(f"{_POWER.pattern}|{_SIZE}|{_YEAR_OR_VOLTS}", re.IGNORECASE)
_MODEL_MARKS = re.compile(r"\d+|hd|digital|colou?r", re.IGNORECASE)


class NamedFigures(NamedTuple):
    peak_power_w: float | None
    antenna_length_m: float | None


def recognised(name: str) -> str:
    """A form of the name that the catalogue or a family knows, or else the name itself."""
    return next((each for each in _shorter_forms(name) if _is_known(each, name)), name)


def gives_the_shape(name: str) -> bool:
    """Whether the name is enough to know that its beam is a fan, and not a ball."""
    known = recognised(name)
    listed = catalogue.find(known)
    return bool(listed.vertical_beamwidth_deg if listed else families.find(known))


def named_figures(name: str) -> NamedFigures:
    """Raises Unfit if it gives two that disagree."""
    return NamedFigures(_figure(_POWER, name, "W"), _figure(_LENGTH, name, "m"))


def understood(radar: dict[str, Any]) -> dict[str, Any]:
    """A radar's keys, with its name recognised, and with the figures in an open array's name as keys."""
    name, spec = radar.get("model"), radar.get("spec") or {}
    if not isinstance(name, str) or len(name) > LONGEST_NAME:
        return radar
    radar = radar | {"model": (known := recognised(name))}
    family = None if catalogue.find(known) else families.find(known)
    if not (family and family.antenna == "open array") or radar.get("safe_distance"):
        return radar
    try:
        peak_w, length_m = named_figures(name)
        spec = {key: value for key, value in dict(spec).items() if value}
        _check_agreement(name, peak_w, spec.get("peak_power_w"), "W")
        _check_agreement(name, length_m, radar.get("antenna_length_m"), "m")
    except Unfit as error:
        raise mistake(error.cause, error.fix, "model") from None
    except (TypeError, ValueError):  # The spec is no set of keys, which the schema will say.
        return radar
    if peak_w:
        transmitter = family.transmitter or ("magnetron" if peak_w >= LEAST_MAGNETRON_W else "solid-state")
        radar["spec"] = {"transmitter": transmitter, "peak_power_w": peak_w} | spec
    return radar | ({"antenna_length_m": length_m} if length_m and not radar.get("antenna_length_m") else {})


def _shorter_forms(name: str) -> Iterator[str]:
    """Each leaves out more. A power or a kind of antenna is put back, since it may mean a stronger radar."""
    yield name
    kept = [*_POWER.findall(name), *filter(None, [spelling(name).antenna])]
    shorter = name
    for pattern in (_POSSESSIVE, _FEATURES, _FILLER, _ASIDE, _LENGTH):
        shorter = " ".join(pattern.sub("" if pattern is _POSSESSIVE else " ", shorter).split()).strip(" ,-")
        has = [*_POWER.findall(shorter), spelling(shorter).antenna]
        yield " ".join([shorter, *(each for each in kept if each not in has)])
    model = catalogue.find(" ".join([_POWER.sub("", shorter), spelling(name).antenna or ""]))
    if model and all(_is_numbered_for(model.name, each) for each in _figures(_POWER, name, "W")):
        yield model.name


def _is_numbered_for(model: str, peak_power_w: float) -> bool:
    """The catalogue gives no power, but a model's number starts with it: 12 kW in 1234, and 250 W in 254."""
    leading = f"{peak_power_w:.0f}".rstrip("0")
    return bool(re.search(rf"(?<!\d){leading}\d{{1,2}}(?!\d)", model))


def _is_known(form: str, name: str) -> bool:
    """By its model, and not only as some dome or some open array."""
    left_out = _model_marks(name) - _model_marks(form)
    if model := catalogue.find(form):
        lengths = [] if form == name else _figures(_LENGTH, name, "m")
        return not left_out and all(_agree(each, model.antenna_length_m or each) for each in lengths)
    family = families.find(form)
    return bool(family and family.maker) and not any(map(str.isdigit, left_out))


def _model_marks(name: str) -> set[str]:
    """What may tell one model from another, and so must not be left out of a name."""
    return set(_MODEL_MARKS.findall(_MEASURES.sub(" ", name).lower()))


def _figure(pattern: re.Pattern[str], name: str, unit: str) -> float | None:
    figures = _figures(pattern, name, unit)
    if figures and not _agree(min(figures), max(figures)):
        raise Unfit(f"'{name}' gives two figures that do not agree.", "Check them, and give only one.")
    return max(figures, default=None)


def _figures(pattern: re.Pattern[str], name: str, unit: str) -> list[float]:
    return [figure for each in pattern.findall(name) if (figure := measure(each.replace("-", ""), unit))]


def _check_agreement(name: str, named: float | None, given: Any, unit: str) -> None:
    if named and given and (figure := measure(str(given), unit)) and not _agree(named, figure):
        raise Unfit(
            f"'{name}' does not agree with the {figure:g} {unit} that is given too.", "Correct one of them."
        )


def _agree(one: float, other: float) -> bool:
    return abs(one - other) <= MOST_ROUNDING * max(one, other)
