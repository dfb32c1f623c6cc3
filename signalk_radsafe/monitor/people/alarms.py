"""What people are told about someone who wears a tag, given how close that person is to each group of radars."""

from signalk_radsafe.monitor.alarms.wordings import Condition, condition, flawed_tag
from signalk_radsafe.monitor.exposure import Exposure, exposure_wording, responsible
from signalk_radsafe.monitor.people.person import WatchedPerson
from signalk_radsafe.monitor.people.proximity import Level
from signalk_radsafe.monitor.radars.radars import Radars
from signalk_radsafe.monitor.radars.view import Group
from signalk_radsafe.monitor.tags.tag import Health


def update_alarms(person: WatchedPerson, radars: Radars) -> list[Condition]:
    """It also sets `person.exposure`, which the interlock and the log read."""
    person.exposure = None
    live_level = person.level(radars.live)
    if live_level == Level.INSIDE:
        return _exposed(person, radars)
    if person.level(radars.ready) == Level.INSIDE:
        # No beam reaches them yet, but one would if a radar in standby were started.
        where = person.settle_whereabouts(radars.ready, _responsible(person, radars, radars.ready)).name
        found = _tag_fault(person, radars, where)
        if live_level == Level.NEAR:
            found.append(_approach(person, radars, _responsible(person, radars, radars.live), where))
        return [*found, condition("standby", person.id, who=person.name, where=where)]
    if live_level == Level.NEAR:
        near = person.settle_whereabouts(radars.live, _responsible(person, radars, radars.live))
        return [*_tag_fault(person, radars, near.name), _approach(person, radars, near.radars, near.name)]
    person.forget_whereabouts()
    return _tag_fault(person, radars, "")


def _exposed(person: WatchedPerson, radars: Radars) -> list[Condition]:
    culprits = _responsible(person, radars, radars.live)
    whereabouts = person.settle_whereabouts(radars.live, culprits)
    where = whereabouts.name
    person.exposure = Exposure(person.id, person.name, where, culprits)
    wording = exposure_wording(unknown=radars.all_unknown(culprits), keep_out=whereabouts.keep_out)
    alarm = condition(wording, person.id, who=person.name, where=where, entries=person.state.entries)
    # The keep-out zones are the lesser hazards: an answer that is given in a beam covers them too.
    hazards, lesser_hazards = person.describer.hazards(whereabouts)
    return [alarm.with_hazards(hazards, lesser_hazards), *_tag_fault(person, radars, where)]


def _approach(person: WatchedPerson, radars: Radars, near: Group, where: str) -> Condition:
    wording = "approach_unknown" if radars.all_unknown(near) else "approach"
    return condition(wording, person.id, who=person.name, where=where).with_hazards(radars.hazards(near))


def _responsible(person: WatchedPerson, radars: Radars, group: Group) -> Group:
    """The radars that each put this person at the group's level or, if none does alone, those that add up to it."""
    body, level = person.body, person.level(group)
    if len(group) == 1 or body is None:
        return group
    if by_themselves := Group(radar for radar in group if person.level(radars.alone[radar]) >= level):
        return by_themselves
    beams = {radar: radars.beams.of(radars.alone[radar], person.config.role) for radar in group}
    return responsible({radar: beam.exposure(body) for radar, (beam,) in beams.items()})


def _tag_fault(person: WatchedPerson, radars: Radars, where: str) -> list[Condition]:
    """The fault for a lost or shared tag. It sounds only if they could reach a live beam unseen.

    `where` is the place of their other notifications, and is empty if they have none.
    """
    tag = person.tag
    if not person.lost:
        return [] if tag.shared_until is None else [condition("tag_shared", person.id, who=person.name)]
    is_every_radar_off = not radars.ready
    if is_every_radar_off and person.level(radars.all) == Level.CLEAR:
        return []
    if not person.could_get_in_unseen(radars.live):
        return [_lost_tag(person, where, sound=False)]
    # If no radar is near enough by itself, it is their beams added together.
    hidden = Group(radar for radar in radars.live if person.could_get_in_unseen(radars.alone[radar]))
    return [_lost_tag(person, where, sound=True).with_hazards(radars.hazards(hidden or radars.live))]


def _lost_tag(person: WatchedPerson, where: str, *, sound: bool) -> Condition:
    tag = person.tag
    if tag.flaw:
        return flawed_tag(tag.flaw, person.name, sound=sound)
    if tag.health is Health.FROZEN:
        wording = "tag_frozen"
    elif where:
        wording = "tag_lost_near"
    else:
        wording = "tag_lost" if person.state.fix else "tag_unseen"
    return condition(wording, person.id, who=person.name, where=where, sound=sound)
