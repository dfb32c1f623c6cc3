"""What is scored: the real monitor, and a plain threshold. Each turns reports into announcements."""

from enum import IntEnum
from typing import NamedTuple

from signalk_radsafe.config.schema import Config
from signalk_radsafe.intake.messages import SignalKMessage
from signalk_radsafe.pipeline import Pipeline
from tests.score.boat import AXES


class Level(IntEnum):
    QUIET = 0
    WARNING = 1
    ALARM = 2


class Announcement(NamedTuple):
    t: float
    level: Level
    """It stands until the next announcement."""
    sounds: bool
    """A new sound begins. That of a fault counts too."""


def monitor(boat, reports):
    pipeline = Pipeline(Config.model_validate(boat.settings() | {"people": {"guest": {}}}))
    standing, heard, announcements = set(), set(), []
    for report in reports:
        value = {"path": "crew.guest.position", "value": dict(zip(AXES, report.position, strict=True))}
        for change in pipeline.feed(report.t, SignalKMessage({"updates": [{"values": [value]}]}, False)):
            if change.state == "normal":
                standing.discard(change.key)
            else:
                standing.add(change.key)
            sound = change.key, change.occurrence
            is_new = change.state != "normal" and "sound" in change.method and sound not in heard
            if is_new:
                heard.add(sound)
            announcements.append(Announcement(change.t, _level(standing), is_new))
    return announcements


def _level(standing):
    if "exposure.guest" in standing:
        return Level.ALARM
    return Level.WARNING if "approach.guest" in standing else Level.QUIET


def threshold(boat, reports):
    """Alarms exactly while the last report puts the body in the beam."""
    announcements, was_inside = [], False
    for report in reports:
        inside = boat.in_beam(report.body)
        if inside != was_inside:
            announcements.append(Announcement(report.t, Level.ALARM if inside else Level.QUIET, inside))
        was_inside = inside
    return announcements
