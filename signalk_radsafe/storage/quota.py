"""A limit on how often something may happen."""

from collections.abc import Hashable


class Quota:
    """For each key, `at_once` times in a row, and then one more for every `every_s` that passes."""

    def __init__(self, at_once: int, every_s: float) -> None:
        self._at_once, self._every_s = at_once, every_s
        self._restored_at: dict[Hashable, float] = {}

    def take(self, t: float, key: Hashable = None) -> bool:
        restored_at = max(self._restored_at.get(key, t), t) + self._every_s
        if is_allowed := restored_at - t <= self._at_once * self._every_s:
            self._restored_at[key] = restored_at
        return is_allowed

    def forget_restored(self, t: float) -> list[Hashable]:
        """Returns the keys whose whole quota has come back."""
        keys = [key for key, at in self._restored_at.items() if at <= t]
        for key in keys:
            del self._restored_at[key]
        return keys
