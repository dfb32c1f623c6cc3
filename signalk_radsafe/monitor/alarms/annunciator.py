"""The life of a notification: raised, silenced, acknowledged, sounded again, ended."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from signalk_radsafe.monitor.alarms.wordings import Condition, NotificationState, ended_message
from signalk_radsafe.monitor.events import Answer, Response
from signalk_radsafe.monitor.exposure import Hazards

SILENCE_S = 30
REMINDER_S = 360
"""An alarm that was acknowledged sounds again after this long. A warning does not."""

PRIORITY: dict[NotificationState, int] = {"alarm": 0, "warn": 1, "alert": 2, "normal": 3}
"""The order in which they are listed."""


@dataclass(frozen=True, slots=True)
class Notification:
    t: float
    key: str
    """Such as `exposure.guest`."""
    state: NotificationState
    message: str
    fix: str = ""
    audible: bool = False
    """Whether it sounds until someone responds."""
    occurrence: int = 0
    """New each time that it must be noticed afresh."""
    response: Response | None = None
    detail: str = ""
    """For the log alone."""

    @property
    def active(self) -> bool:
        return self.state != "normal"

    @property
    def sounding(self) -> bool:
        return self.audible and self.response is None

    @property
    def method(self) -> list[str]:
        if not self.active or self.response == "acknowledged":
            return []
        return ["visual", "sound"] if self.sounding else ["visual"]


def rank(notification: Notification) -> tuple[int, bool]:
    """A key for sorting, which puts the most pressing first."""
    return PRIORITY[notification.state], not notification.sounding


def by_priority(notifications: Iterable[Notification]) -> list[Notification]:
    return sorted(notifications, key=rank)


@dataclass(slots=True)
class _Raised:
    owner: str
    condition: Condition
    worst_urgency: int
    """Urgency is 0 while the radar's state is unknown, and otherwise 1.

    The highest so far is kept, so that a state which flickers to unknown and back does not undo an answer.
    """
    covered: Hazards
    """The hazards that it has sounded for, and milder ones: an answer in a beam covers a keep-out zone too."""

    def must_sound_again(self, now: Condition) -> bool:
        """Whether an answer that was given so far does not cover what is now the case."""
        return (
            now.urgency > self.worst_urgency
            or (now.sound and not self.condition.sound)
            or now.entries != self.condition.entries
            or not now.hazards <= self.covered
        )


class Annunciator:
    def __init__(self) -> None:
        self.active: dict[str, Notification] = {}
        self._raised: dict[str, _Raised] = {}
        self._keys_of: dict[str, dict[str, None]] = {}
        self._sounds_again_at: dict[str, float] = {}
        self._occurrences = 0
        self._changes: dict[str, Notification] = {}

    def report(self, t: float, owner: str, conditions: list[Condition]) -> None:
        """`owner` is a part of the monitor. Whatever it reported before, and now leaves out, has ended."""
        if not conditions and owner not in self._keys_of:
            return
        # Each step is noted only once it is done, so the next report makes up for one that an exception cut short.
        keys = self._keys_of.setdefault(owner, {})
        for condition in conditions:
            self._raise(t, owner, condition)
            keys[condition.key] = None
        reported = {condition.key for condition in conditions}
        for key in [each for each in keys if each not in reported]:
            # A reload may have passed an id from a zone to a person.
            if key in self._raised and self._raised[key].owner == owner:
                self._end(t, key)
            del keys[key]
        if not keys:
            del self._keys_of[owner]

    def answer(self, t: float, answer: Answer) -> None:
        for key, notification in list(self.active.items()):
            if answer.key not in (None, key) or notification.response in ("acknowledged", answer.response):
                continue
            if answer.response == "silenced":
                if not notification.audible:
                    continue
                self._sounds_again_at[key] = t + SILENCE_S
            elif notification.state == "alarm":
                self._sounds_again_at[key] = t + REMINDER_S
            else:
                self._sounds_again_at.pop(key, None)
            self._change(replace(notification, t=t, response=answer.response))

    def tick(self, t: float) -> None:
        """Undoes each answer whose time has run out."""
        for key in [key for key, due in self._sounds_again_at.items() if t >= due]:
            self._change(replace(self.active[key], t=t, response=None, occurrence=self._next_occurrence()))
            del self._sounds_again_at[key]

    def take_changes(self) -> list[Notification]:
        """What has changed since the last call, the most urgent first."""
        if not self._changes:
            return []
        changes, self._changes = self._changes, {}
        return by_priority(changes.values())

    def _raise(self, t: float, owner: str, now: Condition) -> None:
        key, was = now.key, self._raised.get(now.key)
        if was is None or was.owner != owner:
            is_new, worst, covered = True, 0, Hazards()
        elif was.condition is now or was.condition.is_the_same_news(now):
            return
        else:
            is_new, worst, covered = was.must_sound_again(now), was.worst_urgency, was.covered
        raised = _Raised(owner, now, max(worst, now.urgency), covered | now.hazards | now.lesser_hazards)
        if is_new:
            occurrence, response = self._next_occurrence(), None
        else:
            occurrence, response = self.active[key].occurrence, self.active[key].response
        told = Notification(
            t, key, now.state, now.message, now.fix, now.sound, occurrence, response, now.detail
        )
        if is_new or replace(self.active[key], t=t) != told:
            self._change(told)
        if is_new:
            self._sounds_again_at.pop(key, None)
        self._raised[key] = raised

    def _end(self, t: float, key: str) -> None:
        was = self.active[key]
        self._changes[key] = Notification(
            t, key, "normal", ended_message(was.message), occurrence=was.occurrence
        )
        self._sounds_again_at.pop(key, None)
        del self._raised[key], self.active[key]

    def _next_occurrence(self) -> int:
        self._occurrences += 1
        return self._occurrences

    def _change(self, notification: Notification) -> None:
        self.active[notification.key] = self._changes[notification.key] = notification
