"""Flags that try another radar or place, with or without a configuration file."""

import contextlib
import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from pydantic import ValidationError

from signalk_radsafe.config.load import explain
from signalk_radsafe.config.schema import Config
from signalk_radsafe.config.spec import RadarSpec, SafeDistance
from signalk_radsafe.errors import UserError, with_fix
from signalk_radsafe.text import printable

_SECTIONS = {
    "safe_distance": list(SafeDistance.model_fields),
    "spec": [key for key in RadarSpec.model_fields if key not in ("modes", "vertical_beamwidth_deg")],
}
_FIGURES = ["vertical_beamwidth_deg", "antenna_length_m"]
_AXES = ["forward", "starboard", "up"]
_KEPT_FROM_THE_MOUNT = ("position", "self_levelling")


def add_arguments(parser: ArgumentParser) -> None:
    trial = parser.add_argument_group("try something else, without editing the file")
    trial.add_argument("--model", metavar="NAME", help="another radar, by name; see 'radsafe models'")
    trial.add_argument("--up", metavar="LENGTH", help="another height for the antenna, such as 7.6 or 25ft")
    trial.add_argument("--forward", metavar="LENGTH", help="another distance forward")
    trial.add_argument(
        "--starboard", metavar="LENGTH", help="another distance to starboard; port is negative"
    )
    trial.add_argument(
        "--assume-turning",
        metavar="YES|NO",
        nargs="?",
        const="yes",
        help="whether to count on the antenna turning",
    )
    trial.add_argument("--radar", metavar="ID", help="which radar to change, if there are several")
    trial.add_argument("--limits", metavar="NAME", help="icnirp, icnirp-1998, fcc or iec")
    figures = parser.add_argument_group("add to what is known of the radar, as in the configuration")
    for key in (*_SECTIONS["safe_distance"], *_SECTIONS["spec"], *_FIGURES):
        figures.add_argument(_flag(key), metavar="KIND" if key == "transmitter" else "N")


def changes_a_radar(arguments: Namespace) -> bool:
    return bool(_strength(arguments) or _given(arguments, [*_AXES, *_FIGURES, "assume_turning"]))


def apply(config: Config | None, arguments: Namespace) -> Config:
    strength = _strength(arguments)
    if config is None and not strength:
        raise UserError(
            "No radar is given.", "Name the boat's file, or give --model, --at-10 or a spec. See --help."
        )
    try:
        return _tried(config, arguments, is_another_radar=config is None or "model" in strength)
    except ValidationError as error:
        with contextlib.suppress(ValidationError):
            alone = _tried(config, arguments, is_another_radar=True) if strength else None
            if alone:
                print(
                    "These figures do not fit the file's radar, so they are tried as another radar.",
                    file=sys.stderr,
                )
                return alone
        raise UserError(flag_errors(error, arguments)) from None


def _tried(config: Config | None, arguments: Namespace, *, is_another_radar: bool) -> Config:
    settings: dict[str, Any] = (
        dict(config) if config else {"radars": {"main": {"position": dict.fromkeys(_AXES, 0)}}}
    )
    if changes_a_radar(arguments) or arguments.radar:
        radar_id = _chosen(list(settings["radars"]), arguments.radar)
        radar = dict(settings["radars"][radar_id])
        if (
            is_another_radar
        ):  # Nothing of the old radar may shape the new one's zone, not even assume_turning.
            radar = {key: radar[key] for key in _KEPT_FROM_THE_MOUNT if key in radar} | {"state": "always"}
        if arguments.vertical_beamwidth_deg is not None:
            radar["vertical_beamwidth_assumed"] = False
        for key, value in (_strength(arguments) | {"position": _given(arguments, _AXES)}).items():
            radar[key] = dict(radar.get(key) or {}) | value if isinstance(value, dict) else value
        radar |= _given(arguments, [*_FIGURES, "assume_turning"])
        settings["radars"] = settings["radars"] | {radar_id: radar}
    return Config.model_validate(settings | _given(arguments, ["limits"]))


def _strength(arguments: Namespace) -> dict[str, Any]:
    sections = {section: _given(arguments, keys) for section, keys in _SECTIONS.items()}
    return _given(arguments, ["model"]) | {section: each for section, each in sections.items() if each}


def _given(arguments: Namespace, keys: list[str]) -> dict[str, Any]:
    return {key: getattr(arguments, key) for key in keys if getattr(arguments, key) is not None}


def flag_errors(error: ValidationError, arguments: Namespace) -> str:
    lines = []
    for each in error.errors():
        place = (*each["loc"], *each.get("ctx", {}).get("below", ()))
        flag = next((f"{_flag(str(key))}: " for key in reversed(place) if str(key) in arguments), "")
        cause, fix = map(printable, explain(each))
        lines.append(with_fix(flag + cause, fix))
    return "\n".join(lines)


def _chosen(ids: list[str], wanted: str | None) -> str:
    if wanted in ids or (wanted is None and len(ids) == 1):
        return wanted or ids[0]
    raise UserError("Which radar is meant?", f"Give --radar with one of: {', '.join(ids)}.")


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")
