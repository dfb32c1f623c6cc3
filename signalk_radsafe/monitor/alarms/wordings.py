"""The wording and priority of the monitor's own notifications.

The cause of a faulty radar or signal is worded where it is found, and a `Trouble` by the part that reports it.
"""

from functools import lru_cache
from typing import Literal, NamedTuple

from signalk_radsafe.errors import Explanation
from signalk_radsafe.monitor.events import NoFix, Trouble
from signalk_radsafe.monitor.exposure import Hazards
from signalk_radsafe.text import at_place, printable, shortened

NotificationState = Literal["alarm", "warn", "alert", "normal"]

TEST_KEY = "test.alarm"

LONGEST_MESSAGE = 64
"""What fits on the two lines of a plotter's card."""

STOPPED = Trouble(
    "stopped",
    "Keep clear of the radar: monitoring has stopped",
    "Nobody is being watched. Start radsafe again.",
    blinding=True,
)


class Wording(NamedTuple):
    kind: str
    state: NotificationState
    message: str
    fix: str = ""
    sound: bool = False
    urgency: int = 0


_STOP = "Stop the radar, or move away from it."
_FIND = "Find them. Check the tag's battery and its gateway. If they are safe, dismiss the tag."
_CHECK_RADAR = "It counts as transmitting until its state is known. {detail}"
_LOOK = "{detail} If you can see that nobody is there, mark the zone clear."
_BY_HAND = "Stop it at its own display or breaker. {detail}"

FAILED_INPUTS: dict[str | int, str] = {
    "state": "its state",
    "powered": "its power signal",
    "occupied_when": "a sensor",
    "position": "the tag",
}

WORDINGS = {
    "exposure": Wording("exposure", "alarm", "Stop radar: {who} in beam {at}", _STOP, True, 1),
    "exposure_keep_out": Wording("exposure", "alarm", "Stop radar: {who} {at} (keep-out)", _STOP, True, 1),
    "exposure_unknown": Wording("exposure", "alarm", "Stop radar (state unknown): {who} {at}", _STOP, True),
    "approach": Wording("approach", "warn", "Keep clear: {who} near beam {at}", _STOP, True, 1),
    "approach_unknown": Wording(
        "approach", "warn", "Keep clear (radar unknown): {who} near beam {at}", _STOP, True
    ),
    "standby": Wording(
        "standby",
        "alert",
        "Do not transmit: {who} {at}",
        "Do not start the radar until they are clear.",
    ),
    "leave_off": Wording(
        "standby", "alert", "Leave the radar off: {who} {at}", "Do not switch it on until they are down."
    ),
    "power_unknown": Wording(
        "power",
        "warn",
        "Check {where}: it no longer counts as switched off",
        "Someone is still near it. See that its breaker is off, and then say so on the helm page.",
        True,
    ),
    "power": Wording(
        "power",
        "warn",
        "Switch {where} off: it has power during a job",
        "Someone is still near it. Switch it off at its breaker, and then say so on the helm page.",
        True,
        1,
    ),
    "reminder": Wording(
        "reminder",
        "warn",
        "Put {where} in standby: the boat is moored",
        "It has been set to transmit for 10 minutes. People ashore and on other boats may be in its beam.",
        True,
    ),
    "test": Wording(
        "test", "alarm", "TEST ONLY: radar monitor alarm", "Nobody is exposed. It ends by itself.", True
    ),
    "radar_unknown": Wording("fault.radar", "warn", "Check {where}: {who}", _CHECK_RADAR),
    "radar_doubted": Wording("fault.radar", "warn", "Check {where}: {who}", "{detail}"),
    "tag_lost": Wording("fault.tag", "warn", "Check on {who}: tag lost", _FIND),
    "tag_lost_near": Wording("fault.tag", "warn", "Check on {who}: tag lost {at}", _FIND),
    "tag_frozen": Wording("fault.tag", "warn", "Check on {who}: tag frozen", _FIND),
    "tag_unit": Wording("fault.tag", "warn", "Check on {who}: tag far off; wrong unit?", "{detail}"),
    "tag_zero": Wording(
        "fault.tag",
        "warn",
        "Check on {who}: tag stuck at zero",
        "Find them. Its system has lost the tag, or its unit is wrong. If they are safe, dismiss the tag.",
    ),
    "tag_repeated": Wording(
        "fault.tag",
        "warn",
        "Check on {who}: tag repeats an old position",
        "Find them. Have the device take a new position. If they are safe, dismiss the tag.",
    ),
    "tag_coarse": Wording(
        "fault.tag",
        "warn",
        "Check on {who}: position too coarse",
        "Find them. Turn on precise location on the device. If they are safe, dismiss the tag.",
    ),
    "tag_unplaced": Wording(
        "fault.tag",
        "warn",
        "Check the boat's GPS: cannot place {who}",
        "Their device reports, but the boat's own position is missing from Signal K, at navigation.position.",
    ),
    "tag_shared": Wording(
        "fault.tag",
        "warn",
        "Check on {who}: tag is in two places",
        "Two tags may be sending under one name, so either counts. Give each its own topic or name.",
    ),
    "tag_unseen": Wording("fault.tag", "warn", "Check on {who}: no position from tag", _FIND),
    "sensor": Wording("fault.sensor", "warn", "Check {where}: {who}", _LOOK),
    "sensor_missed": Wording(
        "fault.sensor",
        "warn",
        "Check {where}: someone may have gone in unseen",
        "Its gate or button could not be heard for a while. If you can see that nobody is there, mark the zone clear.",
    ),
    "zone_gone": Wording(
        "fault.zone",
        "warn",
        "Check {where}: it may be occupied, and is now unwatched",
        "It has left the configuration. If someone is still there, mark the zone that took its place.",
    ),
    "forgotten": Wording(
        "fault.damaged",
        "warn",
        "Check {where}: someone there may have been forgotten",
        "What the monitor had stored was damaged, or could not be saved. If you can see that nobody is there, "
        "mark the zone clear. Anyone who is aloft must start their job again.",
    ),
    "commission_lost": Wording(
        "fault.commission",
        "warn",
        "Check {where}: {who} must be commissioned again",
        "The results of commissioning were damaged, so it is not trusted until it has passed.",
    ),
    "commission": Wording(
        "fault.commission",
        "warn",
        "Check {where}: {who} failed commissioning",
        "It is no longer trusted. Apply the fix that commissioning gave, or mend it and commission again.",
    ),
    "unproved": Wording(
        "fault.commission",
        "warn",
        "Check {where}: {who} is not proved yet",
        "It is not trusted until it has passed its test. Test it in the set-up, or commission the boat.",
    ),
    "crowd": Wording(
        "fault.input",
        "warn",
        "Check position sources: too many people",
        "New ids are ignored; listed people are still watched. Find what is publishing them.",
    ),
    "interlock_acted": Wording(
        "interlock",
        "warn",
        "Keep a lookout: {where} stopped for {who}",
        "The interlock put the radar in standby. Restart it yourself once everyone is clear of the beam.",
        True,
    ),
    "interlock_failed": Wording(
        "fault.interlock", "warn", "Stop {where} by hand: interlock failed", _BY_HAND, True
    ),
    "interlock_gave_way": Wording(
        "fault.interlock", "warn", "Stop {where} by hand: it was restarted", _BY_HAND, True
    ),
}


class Condition(NamedTuple):
    """Something that is the case now, and that people should be told of."""

    key: str
    state: NotificationState
    message: str
    fix: str = ""
    sound: bool = False
    urgency: int = 0
    """A rise in urgency sounds again, whatever was acknowledged."""
    entries: int = 0
    """Counts each time that someone comes in. A change in it sounds again."""
    hazards: Hazards = frozenset()
    """A hazard that the notification has not had before sounds again."""
    lesser_hazards: Hazards = frozenset()
    """An answer covers these too, so they will not sound if they later become its hazards."""
    detail: str = ""
    """For the log alone."""

    def is_the_same_news(self, other: "Condition") -> bool:
        return self == other or (self.detail != other.detail and self == other._replace(detail=self.detail))

    def with_hazards(self, hazards: Hazards, lesser: Hazards = frozenset()) -> "Condition":
        return Condition(*self[:7], hazards, lesser)


@lru_cache(maxsize=1024)
def condition(
    wording: str,
    subject: str,
    *,
    who: str = "",
    where: str = "",
    detail: str = "",
    sound: bool = False,
    entries: int = 0,
) -> Condition:
    """`who`, `where` and `detail` fill the gaps in the wording. In a fault, `who` is its cause."""
    kind, state, template, fix, always_sounds, urgency = WORDINGS[wording]
    template = template.replace("{at}", at_place(where).removesuffix(where) + "{where}")
    room = LONGEST_MESSAGE - len(template.format(who="", where=""))
    # A fault's cause matters more than the whole of a long name.
    least = room // 5 if kind in ("fault.radar", "fault.sensor", "fault.commission") else room // 2
    where = shortened(where, max(room - len(who), least)) if "{where}" in template else ""
    message = template.format(who=shortened(who, room - len(where)), where=where)
    return Condition(
        f"{kind}.{subject}",
        state,
        message,
        printable(fix.format(detail=detail).strip()),
        sound or always_sounds,
        urgency,
        entries,
    )


def faulty_sensor(zone_id: str, name: str, fault: Explanation, *, sound: bool) -> Condition:
    return condition("sensor", zone_id, who=fault.cause, where=name, detail=fault.fix, sound=sound)


def flawed_tag(flaw: NoFix, who: str, *, sound: bool = False) -> Condition:
    return condition(f"tag_{flaw.flaw}", flaw.person, who=who, detail=flaw.detail, sound=sound)


def reported(trouble: Trouble, *, sound: bool) -> Condition:
    message = printable(trouble.message, LONGEST_MESSAGE)
    return Condition(
        f"fault.{trouble.what}",
        "warn",
        message,
        printable(trouble.fix),
        sound,
        detail=printable(trouble.detail),
    )


def ended_message(message: str) -> str:
    """What was the case, without the call to act on it."""
    return shortened(f"Ended: {message.partition(': ')[2] or message}", LONGEST_MESSAGE)
