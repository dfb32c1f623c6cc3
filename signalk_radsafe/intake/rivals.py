"""Notices two sources that take turns to place one person."""

from dataclasses import dataclass

from signalk_radsafe.config.schema import MOST_PEOPLE

LEADS_FOR_S = 5


@dataclass(slots=True)
class _Turns:
    leader: str
    heard_at: float
    last: str
    ousted: str | None = None
    established: bool = False


class RivalSources:
    """Mixed into one track, each source's fixes would pass for the other's wild ones. So the quicker one leads."""

    def __init__(self) -> None:
        self._people: dict[str, _Turns] = {}

    def is_second(self, t: float, person: str, source: str) -> bool:
        """Such a source may raise an alarm, but not clear one."""
        if (turns := self._people.get(person)) is None:
            if len(self._people) > 2 * MOST_PEOPLE:
                self._people.clear()
            self._people[person] = _Turns(source, t, source)
            return False
        last, turns.last = turns.last, source
        if source == turns.leader:
            turns.heard_at, turns.established = t, True
            return False
        if (
            source != last
            and t - turns.heard_at <= LEADS_FOR_S
            and (turns.established or source == turns.ousted)
        ):
            return True
        self._people[person] = _Turns(source, t, source, turns.leader)
        return False
