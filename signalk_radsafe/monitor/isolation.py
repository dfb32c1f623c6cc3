"""The owner's word that a radar is switched off. It outranks what is assumed or unknown, and it lapses."""

from collections import deque
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Literal, NamedTuple

from signalk_radsafe.monitor.events import Isolate

IDLE_S = 5 * 60
LONGEST_S = 8 * 3600
MOST_REMARKS = 256

RemarkKind = Literal["isolated", "isolation refused", "isolation ended"]


class Remark(NamedTuple):
    """Something for the log that is no notification."""

    t: float
    kind: RemarkKind
    radar: str
    message: str


class Lapse(NamedTuple):
    in_s: float
    """If nobody comes or goes."""
    at_the_limit: bool


@dataclass
class _Word:
    given_at: float
    needed_at: float
    """When someone was last in or near a zone."""


class Isolations:
    """It outlives a reload. It is never stored: after a restart, nobody knows what was switched meanwhile."""

    def __init__(self, sign_of_life: Callable[[float, str], str | None]) -> None:
        self._sign_of_life = sign_of_life
        self._words: dict[str, _Word] = {}
        self._someone_near = False
        self.latest: dict[str, Remark] = {}
        self.remarks: deque[Remark] = deque(maxlen=MOST_REMARKS)
        """For the caller to take and log."""

    def __contains__(self, radar_id: str) -> bool:
        return radar_id in self._words

    def __bool__(self) -> bool:
        return bool(self._words)

    def hear(self, t: float, word: Isolate) -> None:
        if not word.isolated:
            self._end(t, word.radar, "It was withdrawn.")
        elif life := self._sign_of_life(t, word.radar):
            self._remark(t, "isolation refused", word.radar, f"It is not off: {life}.")
        elif word.radar in self._words:  # Said again, it still ends within 8 hours of the first time.
            self._words[word.radar].needed_at = t
        else:
            self._words[word.radar] = _Word(t, t)
            self._remark(t, "isolated", word.radar, "Someone said that it is switched off.")

    def note_people(self, t: float, *, someone_near: bool) -> None:
        if someone_near or self._someone_near:
            for word in self._words.values():
                word.needed_at = t
        self._someone_near = someone_near

    def review(self, t: float) -> None:
        for radar_id, word in list(self._words.items()):
            if life := self._sign_of_life(t, radar_id):
                self._end(t, radar_id, f"It came to life: {life}.")
            elif t - word.given_at >= LONGEST_S:
                self._end(t, radar_id, f"It lapsed after {LONGEST_S // 3600} hours.")
            elif t - word.needed_at >= IDLE_S and not self._someone_near:
                self._end(t, radar_id, f"It lapsed: nobody was near a zone for {IDLE_S // 60} minutes.")

    def keep_only(self, t: float, radar_ids: Collection[str]) -> None:
        for radar_id in self._words.keys() - radar_ids:
            self._end(t, radar_id, "The radar has left the configuration.")

    def lapse(self, t: float, radar_id: str) -> Lapse | None:
        if (word := self._words.get(radar_id)) is None:
            return None
        limit_s, idle_s = word.given_at + LONGEST_S - t, word.needed_at + IDLE_S - t
        return Lapse(limit_s, True) if self._someone_near or limit_s < idle_s else Lapse(idle_s, False)

    def _end(self, t: float, radar_id: str, why: str) -> None:
        if self._words.pop(radar_id, None):
            self._remark(t, "isolation ended", radar_id, why)

    def _remark(self, t: float, kind: RemarkKind, radar_id: str, message: str) -> None:
        self.latest[radar_id] = Remark(t, kind, radar_id, message)
        self.remarks.append(self.latest[radar_id])
