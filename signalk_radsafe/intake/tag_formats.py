"""Position payloads on MQTT. A maker's format is the generic one with its fields filled in."""

from typing import Any

from signalk_radsafe.config.person import Person
from signalk_radsafe.config.position import Fields, PositionSource
from signalk_radsafe.intake.geographic import Locator, Report
from signalk_radsafe.intake.own_ship import place
from signalk_radsafe.intake.payload import number, pick
from signalk_radsafe.intake.positions import Coordinates, Surroundings, coordinates
from signalk_radsafe.monitor.events import Event, Fix, NoFix

POZYX_2D_HEIGHTS = (0, 1000)
"""The usual constants, which are known for what they are at first sight."""
FLAT_AT_FIRST, FLAT_LATER = 3, 10
"""A real height can be the same millimetre by chance, but not this many times running."""

OWNTRACKS_KEYS = ("_type", "lat", "lon", "acc", "tst")


def layout(source: PositionSource) -> Fields:
    if source.format == "dwm1001":
        return Fields(x="position.x", y="position.y", z="position.z")
    if source.format == "pozyx":
        return Fields(x="data.coordinates.x", y="data.coordinates.y", z="data.coordinates.z", tag="tagId")
    return source.fields


class Flatness:
    """In its 2D and 2.5D modes, Pozyx gives every fix the same height, which the owner may have chosen."""

    def __init__(self) -> None:
        self._last: Coordinates | None = None
        self._varied = False
        self._run = 0

    @property
    def flat(self) -> bool:
        if self._varied:
            return self._run >= FLAT_LATER
        return self._run >= FLAT_AT_FIRST or bool(self._last and self._last[2] in POZYX_2D_HEIGHTS)

    @property
    def suspect(self) -> bool:
        return self._run > 1 and not self.flat

    def note(self, sent: Coordinates) -> None:
        last, self._last = self._last, sent
        if last is None or last[2] != sent[2]:
            self._varied, self._run = last is not None, 1
        elif last != sent or not self._varied:  # Otherwise the whole tag has hung, which is another fault.
            self._run += 1


class TagReader:
    def __init__(self, person_id: str, person: Person, source: PositionSource) -> None:
        self.person_id = person_id
        self.person = person
        self.source = source
        self.fields = layout(source)
        self._flatness = Flatness() if source.format == "pozyx" else None

    @property
    def paths_read(self) -> list[str]:
        return list(OWNTRACKS_KEYS if self.source.format == "owntracks" else dict(self.fields).values())

    def sent(self, report: Any) -> Coordinates | None:
        fields = self.fields
        if pick(report, "success") is False:
            return None
        return coordinates(pick(report, fields.x), pick(report, fields.y), pick(report, fields.z))

    def read(
        self, t: float, report: Any, surroundings: Surroundings, locator: Locator, *, stale: bool
    ) -> list[Event]:
        if self.source.format == "owntracks":
            return self._owntracks(t, report, locator, stale=stale)
        if (sent := self.sent(report)) is None:
            return []
        x, y, z = sent
        has_height = z is not None and self.source.has_height
        if flatness := self._flatness:
            if not (x or y):  # In 2D, a lost target keeps its height.
                return [NoFix(self.person_id, "zero")]
            flatness.note(sent)
            stale |= has_height and flatness.suspect
            has_height &= not flatness.flat
        at = self.source.to_boat(x, y, z)
        fix = Fix(self.person_id, at, has_height, self.person.accuracy_m or 0, stale)
        return [surroundings.judge(fix, sent, self.source)]

    def _owntracks(self, t: float, report: Any, locator: Locator, *, stale: bool) -> list[Event]:
        # Other types share the topic, and a waypoint has a latitude and longitude too.
        if pick(report, "_type") != "location" or not (
            found := place(pick(report, "lat"), pick(report, "lon"))
        ):
            return []
        accuracy_m = max(self.person.accuracy_m or 0, number(pick(report, "acc")) or 0)
        taken = number(pick(report, "tst"))
        return locator.locate(
            t, Report(self.person_id, found, accuracy_m, taken, stale, stamped_when_taken=True)
        )
