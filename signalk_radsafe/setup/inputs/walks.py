"""The test of a tag: it is held at known places, and then worn. Every radar must be off."""

import math
from collections.abc import Iterator
from dataclasses import replace

from signalk_radsafe.config.inputs import input_keys
from signalk_radsafe.config.position import PositionSource
from signalk_radsafe.intake.positions import Coordinates, signalk_coordinates
from signalk_radsafe.monitor.alarms.wordings import flawed_tag
from signalk_radsafe.monitor.people.person import WatchedPerson
from signalk_radsafe.setup.editing.in_place import Edits
from signalk_radsafe.setup.editing.mends import mended
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.inputs import tags
from signalk_radsafe.setup.inputs.places import route
from signalk_radsafe.setup.inputs.session import Session
from signalk_radsafe.setup.inputs.wearing import try_wearing
from signalk_radsafe.text import length


async def prove_a_tag(session: Session, person_id: str, *, was_just_found: bool = False) -> None:
    """A tag that `was_just_found` has no frame to be wrong about, so it takes the frame that fits."""
    person, place = session.monitor.people.by_id[person_id], ("people", person_id, "position")
    visits: list[tags.Visit] = []
    finding = await _visit_the_places(session, person, visits)
    if finding.verdict == "FAIL" and place in finding.mend:
        # Four places are more than it takes to fit a frame, so they prove it too.
        fitted = mended(session.config, finding.mend)
        again = tags.judge(
            person_id, person.name, fitted.people[person_id].source(person_id), visits, fitted.units
        )
        if was_just_found:
            await session.listener.adopt(fitted)
            finding = replace(again, mend=finding.mend)
        elif again.verdict == "PASS":
            session.tell_the_monitor(finding.what, input_keys(fitted)[place], passed=True)
    session.report(finding, place)
    if finding.verdict == "PASS" and (
        worn := await try_wearing(session, session.monitor.people.by_id[person_id])
    ):
        session.report(worn)


async def _visit_the_places(session: Session, person: WatchedPerson, visits: list[tags.Visit]) -> Finding:
    what, source = f"{person.name}'s tag", person.config.source(person.id)
    misses, units = [], session.config.units
    for words, suggested in route(session.config):
        true = await session.guide.place(
            f"Hold {what} still, and away from your body: {words}.", suggested, units
        )
        if true is None:
            return Finding("SKIP", what, "it was not tried")
        since = session.now()
        if sent := await _listen_for(session, person, source, since):
            visits.append(tags.Visit(true, tags.typical(sent)))
        elif person.state.fix and person.tag.heard_at >= since:  # A latitude and longitude.
            misses.append(math.dist(person.state.fix.at[:2], true[:2]) - person.uncertainty_m)
        else:
            return _unheard(what, person, source)
    if len(visits) > len(misses):
        return tags.judge(person.id, person.name, source, visits, units)
    if max(misses) > 0:
        fix = "Check where the boat's GPS antenna is, and its heading. If they are right, allow for a larger error."
        mend: Edits = {
            ("people", person.id, "accuracy_m"): min(math.ceil(person.uncertainty_m + max(misses)), 100)
        }
        return Finding(
            "FAIL",
            what,
            f"it was {length(max(misses), units)} farther out than its accuracy allows",
            fix,
            mend,
        )
    return Finding(
        "PASS", what, f"it was within its accuracy of {length(person.uncertainty_m, units, 0)} at each place"
    )


async def _listen_for(
    session: Session, person: WatchedPerson, source: PositionSource, since: float
) -> list[Coordinates]:
    await session.pause()
    await session.wait_for(
        lambda: any(_sent(session, person, source, since)) or person.tag.heard_at >= since,
        "The tag has not reported since it was put there. Some sleep until they are moved.",
    )
    return list(_sent(session, person, source, since))


def _sent(
    session: Session, person: WatchedPerson, source: PositionSource, since: float
) -> Iterator[Coordinates]:
    """What the tag's system has sent, before any unit or frame is applied."""
    readers = session.listener.hub.pipeline.mqtt.topics.get(source.address) if source.topic else None
    for channel, reports in session.listener.moment("").heard.items():
        for value in (each.value for each in reports if each.t >= since and channel.carries(source)):
            if readers is None:
                found = [signalk_coordinates(value)]
            else:
                found = [
                    reader.sent(report)
                    for report in (value if isinstance(value, list) else [value])
                    for reader in readers.tags_in(report)
                    if reader.person_id == person.id
                ]
            yield from (each for each in found if each and any(each[:2]))


def _unheard(what: str, person: WatchedPerson, source: PositionSource) -> Finding:
    if flaw := person.tag.flaw:
        fault = flawed_tag(flaw, person.name)
        return Finding("FAIL", what, fault.message, fault.fix)
    fix = "Wake the tag, and check that it is the right one."
    return Finding("FAIL", what, f"no position came from {source.address}", fix)
