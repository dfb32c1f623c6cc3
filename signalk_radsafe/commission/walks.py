"""The steps in which someone walks the boat. They are run only while every radar is off."""

import math
from collections.abc import Iterator

from signalk_radsafe.commission import signals, tags
from signalk_radsafe.commission.guide import DONE_OR_SKIP, Result
from signalk_radsafe.commission.mends import setting
from signalk_radsafe.commission.places import route
from signalk_radsafe.commission.session import Session
from signalk_radsafe.commission.signals import Expected
from signalk_radsafe.config.position import PositionSource
from signalk_radsafe.config.signal import DeviceSignal
from signalk_radsafe.config.zone import Zone
from signalk_radsafe.intake.positions import Coordinates, signalk_coordinates
from signalk_radsafe.monitor.alerts import condition
from signalk_radsafe.monitor.person import Watched


async def walk(session: Session) -> None:
    for zone_id, zone in session.config.zones.items():
        if zone.occupied_when:
            await _try_a_zone(session, zone_id, zone)
    for person in people(session):
        session.report(await _try_a_tag(session, person))


def people(session: Session) -> list[Watched]:
    """Those who are listed, and any other whose tag is awake."""
    everyone = session.monitor.people.by_id.values()
    return [
        each for each in everyone if each.id in session.config.people or each.track.fix or each.contact.flaw
    ]


async def _try_a_zone(session: Session, zone_id: str, zone: Zone) -> None:
    name, trial = zone.name or zone_id, []
    requests = {
        True: f"Zone {name}: go into it, or set off its sensors as someone going there would. Nobody need go aloft. "
        "Leave any gate open.",
        False: f"Zone {name}: leave it empty, with any gate shut.",
    }
    for occupied, request in requests.items():
        asked = session.now()
        if await session.guide.choose(request, DONE_OR_SKIP) == "skip":
            session.report(Result("SKIP", name, "its sensors were not tried"))
            return
        await session.await_signals([(each, occupied) for each in zone.occupied_when], asked)
        words = "with someone there" if occupied else "with nobody there"
        trial.append(Expected(session.listener.moment(words, asked, brief=occupied), occupied))
    found = [signals.diagnose(each, trial) for each in zone.occupied_when]
    # The list is one key of the file, so each mend holds the others' too.
    best: list[DeviceSignal] = [
        (each and each.better) or sensor for each, sensor in zip(found, zone.occupied_when, strict=True)
    ]
    for each, sensor in zip(found, zone.occupied_when, strict=True):
        if each is None:
            session.report(Result("PASS", name, f"{sensor.address} reads {signals.seen(sensor, trial)}"))
        else:
            mend = setting("zones", zone_id, "occupied_when", to=best) if each.better else {}
            session.report(Result("FAIL", name, each.cause, each.fix, mend))
    if any(each.latch for each in zone.occupied_when):
        session.guide.tell(f"The running monitor keeps {name} occupied until you mark it clear on its page.")


async def _try_a_tag(session: Session, person: Watched) -> Result:
    what, source = f"{person.name}'s tag", person.config.source(person.id)
    visits, misses = [], []
    for words, suggested in route(session.config):
        true = await session.guide.place(f"Hold {what} still, and away from your body: {words}.", suggested)
        if true is None:
            return Result("SKIP", what, "it was not tried")
        since = session.now()
        if sent := await _listen_for(session, person, source, since):
            visits.append(tags.Visit(true, tags.typical(sent)))
        elif person.fix and person.contact.heard_at >= since:  # A latitude and longitude.
            misses.append(math.dist(person.fix.at[:2], true[:2]) - person.uncertainty_m)
        else:
            return _unheard(what, person, source)
    if len(visits) > len(misses):
        return tags.judge(person.id, person.name, source, visits)
    if max(misses) > 0:
        fix = "Check gnss_antenna, and the boat's heading. If they are right, give this person a larger accuracy_m."
        mend = setting(
            "people", person.id, "accuracy_m", to=min(math.ceil(person.uncertainty_m + max(misses)), 100)
        )
        return Result(
            "FAIL", what, f"it was {max(misses):.1f} m farther out than its accuracy allows", fix, mend
        )
    return Result("PASS", what, f"it was within its accuracy of {person.uncertainty_m:.0f} m at each place")


async def _listen_for(
    session: Session, person: Watched, source: PositionSource, since: float
) -> list[Coordinates]:
    await session.pause()
    await session.listener.until(
        lambda: any(_sent(session, person, source, since)) or person.contact.heard_at >= since, session.wait_s
    )
    return list(_sent(session, person, source, since))


def _sent(session: Session, person: Watched, source: PositionSource, since: float) -> Iterator[Coordinates]:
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


def _unheard(what: str, person: Watched, source: PositionSource) -> Result:
    if flaw := person.contact.flaw:
        fault = condition(f"tag_{flaw.flaw}", person.id, who=person.name, detail=flaw.detail)
        return Result("FAIL", what, fault.message, fault.fix)
    fix = "Wake the tag, and check its path or topic, its format and its tag. A slow one needs --wait."
    return Result("FAIL", what, f"no position came from {source.address}", fix)
