"""The life of a notification: raised, silenced, acknowledged, sounded again, ended."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, replace

from signalk_radsafe.monitor.alerts import Condition, State, ended_message
from signalk_radsafe.monitor.events import Answer, Response

SILENCE_S = 30
REMINDER_S = 360

PRIORITY: dict[State, int] = {"alarm": 0, "warn": 1, "alert": 2, "normal": 3}


@dataclass(frozen=True, slots=True)
class Notification:
    t: float
    key: str
    """Such as `exposure.guest`."""
    state: State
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


def urgency(notification: Notification) -> tuple[int, bool]:
    """Lower is more urgent."""
    return PRIORITY[notification.state], not notification.sounding


def by_priority(notifications: Iterable[Notification]) -> list[Notification]:
    return sorted(notifications, key=urgency)


class Annunciator:
    def __init__(self) -> None:
        self.active: dict[str, Notification] = {}
        self._owned: dict[str, dict[str, Condition]] = {}
        self._sounds_again_at: dict[str, float] = {}
        self._worst_urgency: dict[str, int] = {}
        self._occurrences = itertools.count(1)
        self._changes: dict[str, Notification] = {}

    def report(self, t: float, owner: str, conditions: list[Condition]) -> None:
        """Replaces all that `owner` reported before."""
        if not conditions and owner not in self._owned:
            return
        before = self._owned.pop(owner, {})
        now = {condition.key: condition for condition in conditions}
        if now:
            self._owned[owner] = now
        for key, condition in now.items():
            if condition != before.get(key):
                self._raise(t, condition, before.get(key))
        for key in before:
            if key not in now:
                self._sounds_again_at.pop(key, None)
                del self._worst_urgency[key]
                ended = self.active.pop(key)
                self._changes[key] = Notification(
                    t, key, "normal", ended_message(ended.message), occurrence=ended.occurrence
                )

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
        for key in [key for key, due in self._sounds_again_at.items() if t >= due]:
            del self._sounds_again_at[key]
            self._change(replace(self.active[key], t=t, response=None, occurrence=next(self._occurrences)))

    def take_changes(self) -> list[Notification]:
        """What has changed since the last call, the most urgent first."""
        if not self._changes:
            return []
        changes, self._changes = self._changes, {}
        return by_priority(changes.values())

    def _raise(self, t: float, now: Condition, before: Condition | None) -> None:
        # Against the worst so far, so that a state which flickers to unknown does not undo an answer.
        worst = self._worst_urgency.get(now.key, 0) if before else 0
        self._worst_urgency[now.key] = max(worst, now.urgency)
        if before is None or now.urgency > worst or now.sound > before.sound or now.entry != before.entry:
            self._sounds_again_at.pop(now.key, None)
            occurrence, response = next(self._occurrences), None
        else:
            occurrence, response = self.active[now.key].occurrence, self.active[now.key].response
        self._change(
            Notification(
                t, now.key, now.state, now.message, now.fix, now.sound, occurrence, response, now.detail
            )
        )

    def _change(self, notification: Notification) -> None:
        self.active[notification.key] = self._changes[notification.key] = notification
