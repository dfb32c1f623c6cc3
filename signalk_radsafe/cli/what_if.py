"""Flags that try another radar or height, with or without a configuration file."""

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
_SHAPE = ["vertical_beamwidth_deg", "antenna_length_m"]
_KEPT_FROM_THE_MOUNT = ("position", "self_levelling")


def add_arguments(parser: ArgumentParser) -> None:
    trial = parser.add_argument_group("try something else, without editing the file")
    trial.add_argument("--model", metavar="NAME", help="a radar by name; see 'radsafe models'")
    trial.add_argument("--up", metavar="LENGTH", help="another height for the antenna, such as 7.6 or 25ft")
    trial.add_argument("--radar", metavar="ID", help="which radar to change, if there are several")
    trial.add_argument("--limits", metavar="NAME", help="icnirp, icnirp-1998, fcc or iec")
    figures = parser.add_argument_group("or describe a radar, as in the configuration")
    for key in (*_SECTIONS["safe_distance"], *_SECTIONS["spec"], *_SHAPE):
        figures.add_argument(_flag(key), metavar="KIND" if key == "transmitter" else "N")


def apply(config: Config | None, arguments: Namespace) -> Config:
    def given(keys: list[str]) -> dict[str, Any]:
        return {key: getattr(arguments, key) for key in keys if getattr(arguments, key) is not None}

    strength = given(["model"]) | {section: given(keys) for section, keys in _SECTIONS.items() if given(keys)}
    if config is None and not strength:
        raise UserError(
            "No radar is given.", "Name the boat's file, or give --model, --at-10 or a spec. See --help."
        )
    settings: dict[str, Any] = (
        dict(config)
        if config
        else {"radars": {"main": {"position": dict.fromkeys(("forward", "starboard", "up"), 0)}}}
    )
    if strength or given(["up", "radar", *_SHAPE]):
        radar_id = _chosen(list(settings["radars"]), arguments.radar)
        radar = dict(settings["radars"][radar_id])
        if strength:  # Nothing of the old radar may shape the new one's zone.
            radar = (
                {key: value for key, value in radar.items() if key in _KEPT_FROM_THE_MOUNT}
                | strength
                | {"state": "always"}
            )
        radar |= given(_SHAPE) | {"position": dict(radar["position"]) | given(["up"])}
        settings["radars"] = settings["radars"] | {radar_id: radar}
    try:
        return Config.model_validate(settings | given(["limits"]))
    except ValidationError as error:
        raise UserError(flag_errors(error, arguments)) from None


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
