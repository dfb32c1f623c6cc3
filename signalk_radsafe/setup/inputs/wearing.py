"""Whether a tag is worn at the height that the file gives."""

from signalk_radsafe.monitor.people.person import WatchedPerson
from signalk_radsafe.monitor.places import Places
from signalk_radsafe.monitor.tags.wearing import WORTH_TELLING_M, Wearing
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.inputs.guide import DONE_OR_SKIP
from signalk_radsafe.setup.inputs.session import Session
from signalk_radsafe.text import length


async def try_wearing(session: Session, person: WatchedPerson) -> Finding | None:
    """None for a tag with no height, or a boat with no safe floor to walk on."""
    floors = [each.name for each in Places(session.config).by_id.values() if "passenger" in each.roles]
    if not (floors and person.state.fix and person.state.fix.height_known):
        return None
    what, units = f"How {person.name}'s tag is worn", session.config.units
    request = f"Have {person.name} put the tag on as they usually wear it, and go to {' or '.join(floors)}."
    if await session.guide.choose(request, DONE_OR_SKIP) == "skip":
        return Finding("SKIP", what, "it was not tried")
    wearing = person.wearer.wearing = Wearing()  # Until now it was carried in the hand.
    request = f"Have {person.name} walk up and down there for a quarter of a minute."
    if await session.guide.choose(request, DONE_OR_SKIP) == "skip":
        return Finding("SKIP", what, "it was not tried")
    if wearing.height_m is None:
        request = f"No walk was seen. Have {person.name} walk there again, briskly and in a straight line."
        await session.guide.choose(request, DONE_OR_SKIP)
    if wearing.height_m is None:
        fix = "Check the heights of the zones' floors. Or measure the tag's height above their feet, and give that."
        return Finding("WARN", what, "no walk was seen on the floor of a zone", fix)
    found = f"it was {length(wearing.height_m, units)} above the floor"
    if abs(person.wearer.worn_low_m) < WORTH_TELLING_M:
        return Finding("PASS", what, found)
    height_m = round(min(max(wearing.height_m, 0), person.config.height_m), 2)
    return Finding(
        "WARN",
        what,
        f"{found}, and the file says {length(person.config.below_tag_m, units)}",
        "If that floor's height is right in the file, give the tag's real height.",
        {("people", person.id, "tag_height_m"): height_m},
    )
